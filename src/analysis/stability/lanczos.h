/* SLEPc's Krylov-Schur method on the operator sign T^-1 D, where T is the structure's factored
   tangent and D a stored one. The operator must be symmetric in the inner product of `metric`. */
#ifndef HONE_ANALYSIS_STABILITY_LANCZOS_H
#define HONE_ANALYSIS_STABILITY_LANCZOS_H

#include "structure/structure.h"

/* SLEPc sees only the unknowns of a full vector, so held freedoms and padding add no eigenvalue. */
typedef struct {
  Structure *structure;
  int unknown_count; /* on this rank */
  size_t *unknowns;  /* [unknown_count] entries of a full vector */
  double *in, *out;  /* full vectors */
} Lanczos;

typedef enum { RITZ_HIGHEST, RITZ_LOWEST, RITZ_LARGEST } RitzEnd;

typedef struct {
  const StoredTangent *driver; /* D */
  double sign;
  const StoredTangent *metric; /* positive definite */
  RitzEnd end;
  int wanted;
  int cycles, most_cycles; /* it stops after `cycles` if any pair has converged */
  double tolerance;
  const double *start;  /* must lead to something outside `known` */
  double *const *known; /* [known_count] eigenvectors to leave out */
  int known_count;

  /* Gets each converged pair, best first. The vector has unit length in the metric. It may change
     `known` and `start`. Collective. */
  Status (*take)(void *context, double value, const double *vector);
  void *context;
} LanczosRun;

/* What the last cycle's Ritz values say of the rest of the spectrum. */
typedef struct {
  double next;    /* the best one that has not converged, or 0 */
  double largest; /* in size */
} RitzHints;

/* Both collective. */
Status lanczos_create(Structure *structure, Arena *arena, Lanczos *lanczos);
Status lanczos_run(const Lanczos *lanczos, const LanczosRun *run, RitzHints *hints);

#endif
