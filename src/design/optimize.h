/* The `optimize` analysis: raises a shell's buckling load by moving its nodes up and down. */
#ifndef HONE_DESIGN_OPTIMIZE_H
#define HONE_DESIGN_OPTIMIZE_H

#include "analysis/job.h"

/* Gives HONE_REFUSED if the surface or the limits that `spec` asks for do not suit the model. It
   makes no MPI call. */
Status optimize_check(const Model *model, const AnalysisSpec *spec, Error *error);

/* Collective. Gives HONE_FAILED, on every rank alike, if it cannot finish. */
Status optimize_run(const Job *job);

#endif
