/* `type: buckling` and `type: critical`. Collective. */
#ifndef HONE_ANALYSIS_STABILITY_JOBS_H
#define HONE_ANALYSIS_STABILITY_JOBS_H

#include "analysis/job.h"

Status buckling_run(const Job *job);
Status critical_run(const Job *job);

#endif
