/* The shapes of the joints' imperfections. All collective.

   A shape is [model's node_count][3] on every rank, with a largest translation of 1. */
#ifndef HONE_ANALYSIS_COLLAPSE_MODES_H
#define HONE_ANALYSIS_COLLAPSE_MODES_H

#include "analysis/collapse/run.h"

/* The mode in which `run` has just collapsed. `found` is false if it hardly moves the joints. */
Status modes_find_collapse(CollapseRun *run, double *shape, bool *found);

/* The linear buckling modes among the spec's, for the run's load: mode k of the spec goes to
   shapes + 3 node_count k, and its buckling factor to factors[k], which is 0 if there is no such
   mode. It resets the structure. */
Status modes_find_buckling(const CollapseRun *run, double *shapes, double *factors);

#endif
