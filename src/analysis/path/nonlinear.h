/* `type: nonlinear`. Collective. */
#ifndef HONE_ANALYSIS_PATH_NONLINEAR_H
#define HONE_ANALYSIS_PATH_NONLINEAR_H

#include "analysis/job.h"

Status nonlinear_run(const Job *job);

#endif
