/* What users read off a solved problem. Collective. */
#ifndef HONE_ANALYSIS_ENERGY_RESULTS_H
#define HONE_ANALYSIS_ENERGY_RESULTS_H

#include "analysis/energy/problem.h"

typedef struct {
  Fields fields;
  double energy;   /* complementary, less the work of the reactions on the settlements */
  double rotation; /* the largest of any section or chord, or the largest stretch of a chord */
  int yielded;     /* members */
} Results;

Status results_gather(Problem *problem, Results *results);

/* Only the energy. */
Status results_energy(Problem *problem, double *energy);

#endif
