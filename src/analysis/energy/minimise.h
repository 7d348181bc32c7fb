/* The sequence of quadratic programs. */
#ifndef HONE_ANALYSIS_ENERGY_MINIMISE_H
#define HONE_ANALYSIS_ENERGY_MINIMISE_H

#include "analysis/energy/problem.h"

/* From the elastic answer, or from a checkpoint. Collective. */
Status minimise(Problem *problem);

#endif
