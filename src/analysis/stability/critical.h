/* The first critical point of a load: found from zero, or carried over from a nearby one. */
#ifndef HONE_ANALYSIS_STABILITY_CRITICAL_H
#define HONE_ANALYSIS_STABILITY_CRITICAL_H

#include "analysis/stability/pinpoint.h"

/* Where `point.converged`, the trial pose is the critical state and the last evaluation was there.
 */
typedef struct {
  CriticalPoint point;
  bool yielded;  /* some fibre or spring has left its linear range on the way */
  bool bisected; /* the eigenvalue jumps through zero, or is lost in round-off: it was bracketed */
  double stable_to; /* where no point was found: the last factor tried */
  int substeps;     /* that carrying it took; 0 if it was traced from zero */
} FirstPoint;

typedef struct CriticalSearch CriticalSearch;

/* All collective. A point comes with up to `modes` eigenpairs. Nothing but critical_create takes
   from the arena. `constant` may be NULL. */
Status critical_create(Structure *structure, Arena *arena, int modes, CriticalSearch **search);

/* Follows the path of the freshly reset structure. `converged` is false if it stays stable. Fails
   in words on a mechanism, or on a constant load that the structure cannot carry. */
Status critical_find(CriticalSearch *search, const Load *constant, const Load *load,
                     FirstPoint *first);

/* For a structure that is not path dependent. The trial pose is the critical state of `from`; these
   go on from it, and check by inertia that the new point is the first. If `converged` comes out
   false the trial pose is put back: reset the structure and call critical_find.

   critical_carry changes the load to `to`, in sub-steps as needed, and leaves K0 factored.
   critical_refind is for a small change of shape, after structure_reshape. */
Status critical_carry(CriticalSearch *search, Loading from, const Load *to, FirstPoint *first);
Status critical_refind(CriticalSearch *search, Loading from, FirstPoint *first);

#endif
