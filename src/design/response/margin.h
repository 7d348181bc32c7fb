/* The point on the path at which the lowest mode has only a given share of its stiffness left.

   It comes a little before the critical point. But where the critical load has cusps and jumps as
   the shape changes, this load is smoother, so it can lead an optimiser across them. It only
   guides: no result rests on it. Both functions are collective. */
#ifndef HONE_DESIGN_RESPONSE_MARGIN_H
#define HONE_DESIGN_RESPONSE_MARGIN_H

#include "analysis/stability/lowest_eigenpairs.h"
#include "analysis/stability/pinpoint.h"

typedef struct {
  LowestEigenpairs eigenpairs;
  double margin; /* an eigenvalue as in pinpoint.h */
  int mode_count;
  Loading loading; /* of the search under way */
} MarginSearch;

Status margin_create(Structure *structure, Arena *arena, double margin, int mode_count,
                     MarginSearch *search);

/* Loads the freshly reset structure, and leaves the point as its trial pose. It is described as a
   bifurcation of multiplicity 0, or has not `converged`. */
Status margin_find(MarginSearch *search, const Load *constant, const Load *load,
                   CriticalPoint *point);

#endif
