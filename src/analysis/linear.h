/* `type: linear`. Collective. */
#ifndef HONE_ANALYSIS_LINEAR_H
#define HONE_ANALYSIS_LINEAR_H

#include "analysis/job.h"

Status linear_run(const Job *job);

#endif
