/* Counts buckling factors by inertia, to see whether any is missing and where to look for it.

   K0 + Kg(constant) + s Kg(load) has one negative pivot for each positive factor below s. */
#ifndef HONE_ANALYSIS_STABILITY_STURM_COUNT_H
#define HONE_ANALYSIS_STABILITY_STURM_COUNT_H

#include "analysis/stability/spectrum.h"

enum { STURM_MEMORY = 64 };

typedef struct {
  double shift;
  int below; /* factors */
} Tally;

typedef struct {
  Structure *structure;
  Loading loading; /* its factor is the shift that is factored now */
  const double *u_constant, *u_load;
  double *u;             /* a full vector to work in */
  const Spectrum *found; /* ascending */
  double margin;         /* a count this near a factor, relatively, is not trusted */
  double ceiling;        /* factors above it are round-off */
  int tally_count;       /* ever taken; the newest STURM_MEMORY are kept */
  Tally tallies[STURM_MEMORY];
} SturmCount;

/* All collective. Factors the matrix at `shift`, or just below it if that is singular. */
Status sturm_factor(SturmCount *sturm, double shift, Inertia *inertia);

/* Whether the `wanted` lowest factors, or all that exist, have been found. `guess` is where the
   next one may be. */
Status sturm_check(SturmCount *sturm, int wanted, double guess, bool *complete);

/* After a check that failed: factors the matrix at a shift below the lowest missing factor, and so
   near it that the next `sought` stand out from the rest. `halvings` forces it nearer still. */
Status sturm_approach(SturmCount *sturm, int sought, int halvings);

#endif
