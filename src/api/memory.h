/* The memory that a run needs, against what it may have. */
#ifndef HONE_API_MEMORY_H
#define HONE_API_MEMORY_H

#include "api/handles.h"

/* Prints the estimate. */
void memory_describe(const hone_model *model, int ranks, FILE *out);

/* Collective. Gives HONE_SYSTEM on every rank if the run is not expected to fit on some machine,
   within its control group, or within a rank's resource limits. */
Status memory_check(const hone_session *session, const hone_model *model, Error *error);

/* The least limit set on a control group of the process or above it; INFINITY if none. `groups` is
   a file like /proc/self/cgroup, and `root` is where they are mounted. */
double memory_group_limit(const char *groups, const char *root);

#endif
