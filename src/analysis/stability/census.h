/* Counts buckling factors by inertia, to see whether any is missing and where to look for it.

   K0 + Kg(constant) + s Kg(load) has one negative pivot for each positive factor below s. */
#ifndef HONE_ANALYSIS_STABILITY_CENSUS_H
#define HONE_ANALYSIS_STABILITY_CENSUS_H

#include "analysis/stability/spectrum.h"

enum { CENSUS_MEMORY = 64 };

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
  int tally_count;       /* ever taken; the newest CENSUS_MEMORY are kept */
  Tally tallies[CENSUS_MEMORY];
} Census;

/* All collective. Factors the matrix at `shift`, or just below it if that is singular. */
Status census_factor(Census *census, double shift, Inertia *inertia);

/* Whether the `wanted` lowest factors, or all that exist, have been found. `guess` is where the
   next one may be. */
Status census_check(Census *census, int wanted, double guess, bool *complete);

/* After a check that failed: factors the matrix at a shift below the lowest missing factor, and so
   near it that the next `sought` stand out from the rest. `halvings` forces it nearer still. */
Status census_approach(Census *census, int sought, int halvings);

#endif
