/* Pinpoints a critical point: Newton's method on equilibrium together with a zero eigenvalue of the
   tangent (Fujii, Mori and Kawahara, eq. 7 to 20).

   The eigenproblem is K mode = value M mode, where M is the elastic material stiffness of the
   deformed structure. A value is thus the share of a mode's stiffness that is left: 1 with no load,
   and about 1 - factor / (the mode's critical factor) on the way to a bifurcation. */
#ifndef HONE_ANALYSIS_STABILITY_PINPOINT_H
#define HONE_ANALYSIS_STABILITY_PINPOINT_H

#include "structure/structure.h"

typedef enum { CRITICAL_LIMIT, CRITICAL_BIFURCATION } CriticalKind;

extern const char *const CRITICAL_KIND_NAMES[2];

typedef struct {
  bool converged; /* if not, only `iterations` means anything */
  double factor;
  CriticalKind kind;
  int multiplicity;
  int unstable; /* eigenvalues that are negative here, not counting the point's own */
  bool losing;  /* the eigenvalue is positive on the side from which the load rises to the point */
  int iterations;

  /* The eigenpairs nearest zero, nearest first, so the point's own lead. They belong to the
     Pinpointer and last until its next use. */
  int mode_count;
  const double *values;           /* [mode_count] */
  double *const *modes;           /* [mode_count] full vectors with mode . M mode = 1 */
  const StoredTangent *stiffness; /* a multiple of M */
} CriticalPoint;

typedef enum {
  SEEK_NEAREST, /* the eigenvalue nearest zero */
  SEEK_LOWEST   /* the lowest of those near zero, which leads back to the first critical point */
} Seek;

typedef struct Pinpointer Pinpointer;

/* All collective. A point comes with up to `modes` eigenpairs. Nothing but pinpoint_create takes
   from the arena. */
Status pinpoint_create(Structure *structure, Arena *arena, int modes, Pinpointer **pinpointer);

/* Starts from the trial pose, which is at or near equilibrium under `loading`; its supports must
   have settled as `loading` says. It moves only the trial pose. If it converges, that is the
   critical state, and the last evaluation was there; a matrix near its tangent is factored. */
Status pinpoint(Pinpointer *pinpointer, Loading loading, Seek seek, CriticalPoint *point);

/* The same, from the critical state of `from` to that of the load `to`, which should be of like
   size and pattern. The first step is the paper's predictor (eq. 21 to 26). */
Status pinpoint_next_load(Pinpointer *pinpointer, Loading from, const Load *to,
                          CriticalPoint *point);

/* Describes the trial pose as the first critical point, without moving it: for one that has been
   bracketed by other means. Every eigenvalue that is not positive counts as the point's own. */
Status pinpoint_describe(Pinpointer *pinpointer, Loading loading, CriticalPoint *point);

#endif
