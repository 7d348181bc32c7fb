/* The imperfection of a nonlinear analysis: a mode of an earlier one. */
#ifndef HONE_ANALYSIS_PATH_IMPERFECTION_H
#define HONE_ANALYSIS_PATH_IMPERFECTION_H

#include "analysis/job.h"

/* Collective. Resets the structure, and gives it the job's imperfection at `amplitude`. Warns if
   that is not what an engineer would take it for. */
Status imperfection_apply(const Job *job, double amplitude);

#endif
