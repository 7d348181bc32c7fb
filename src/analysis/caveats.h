/* Warnings of what the members' theory leaves out. All collective. */
#ifndef HONE_ANALYSIS_CAVEATS_H
#define HONE_ANALYSIS_CAVEATS_H

#include "analysis/job.h"
#include "structure/overloads.h"

/* Each gives whether it warned. `when` ends with a space unless it is "": "at step 3, ". */
Status caveat_of_shear(const Job *job, Extreme shear, const char *when, bool *warned);
Status caveat_of_slenderness(const Job *job, Extreme slender, const char *when, bool *warned);

/* Both, for the state of the last evaluation, which has been committed and read into `fields`. */
Status caveats_of_state(const Job *job, const Fields *fields, const char *when);

/* `share` is EnergyShares.shear. `of` names the move: "the deflection". */
Status caveat_of_omitted_shear(const Job *job, Extreme share, const char *of);

/* The same for an elastic `move`, with a check on parts that were made less stiff. It overwrites
   the last evaluation. */
Status caveat_of_move(const Job *job, const double *move, const char *of);

/* After an analysis that ended with `status`, which it gives back. Where round-off is in doubt, it
   warns of that, and names it first as the cause of a failure. */
Status caveat_of_round_off(const Job *job, Status status);

/* Where following loads bear on stability. */
Status caveat_of_following(const Job *job, Loading loading);

/* Where a linear theory takes as straight a cable that, at its force in `fields`, sags enough to be
   softer. */
Status caveat_of_sag(const Job *job, Loading loading, const Fields *fields, bool *warned);

/* Passes on the `status` of a linear theory, adding to a mechanism among cables what may help. */
Status caveat_of_mechanism(const Job *job, Status status);

#endif
