/* `type: energy`. Collective. */
#ifndef HONE_ANALYSIS_ENERGY_ENERGY_H
#define HONE_ANALYSIS_ENERGY_ENERGY_H

#include "analysis/job.h"

Status energy_run(const Job *job);

#endif
