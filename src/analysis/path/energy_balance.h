/* The checks on a path: reactions against loads, and work against energy. All collective. */
#ifndef HONE_ANALYSIS_PATH_ENERGY_BALANCE_H
#define HONE_ANALYSIS_PATH_ENERGY_BALANCE_H

#include "analysis/continuation/path.h"
#include "analysis/job.h"

typedef struct {
  double work, stored, dissipated;
  double released;     /* in crossed snaps, as the motion that a real one would set off */
  double largest_work; /* so far, to judge the balance by */

  /* At the committed state, as in InnerWork. */
  double conjugate, variable_sag, constant_sag;

  double force_error, force_scale;
  double noise; /* the work that round-off in the forces could have done */
} EnergyBalance;

/* Takes up a new loading at the committed state, whose `fields` these are. */
Status energy_balance_begin(EnergyBalance *energy, const Path *path, const Fields *fields);

/* Enters the step from `before` that has just been accepted. `crossed` says if it held a snap. That
   is told from the path's shape alone, so work left over in any other step counts as an error. */
Status energy_balance_enter(EnergyBalance *energy, Path *path, const PathPoint *before,
                            const Step *step, const Fields *fields, bool *crossed);

/* Of the largest work. Not collective. */
double energy_balance_released_share(const EnergyBalance *energy);

/* `automatic` says that the analysis has no `steps`. */
Status energy_balance_report(const EnergyBalance *energy, const Job *job, bool automatic);

#endif
