/* The small-displacement stiffness method on the same model, set against the energy method. */
#ifndef HONE_ANALYSIS_ENERGY_CROSS_CHECK_H
#define HONE_ANALYSIS_ENERGY_CROSS_CHECK_H

#include "analysis/energy/results.h"

/* Collective. Reports under "cross_check/". It leaves the problem on the fibres, so `results` must
 * have been gathered first. */
Status cross_check(Problem *problem, const Results *results);

#endif
