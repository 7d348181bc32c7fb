/* The checks on a path: reactions against loads, and work against energy. All collective. */
#ifndef HONE_ANALYSIS_PATH_LEDGER_H
#define HONE_ANALYSIS_PATH_LEDGER_H

#include "analysis/job.h"
#include "analysis/path/stepper.h"

typedef struct {
  double work, stored, dissipated;
  double released;       /* in crossed snaps, as the motion that a real one would set off */
  double largest_work;   /* so far, to judge the balance by */
  double settling_force; /* at the committed state: the work of reactions for a unit of factor */
  double force_error, force_scale;
} Ledger;

/* Takes up a new loading at the committed state, whose `fields` these are. */
Status ledger_begin(Ledger *ledger, const Path *path, const Fields *fields);

/* Enters the step from `before` that has just been accepted. `crossed` says if it held a snap. */
Status ledger_enter(Ledger *ledger, Path *path, const PathPoint *before, const Stride *stride,
                    const Fields *fields, bool *crossed);

Status ledger_report(const Ledger *ledger, const Job *job);

#endif
