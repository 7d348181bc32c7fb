/* The tangent at the trial pose, and its eigenpairs nearest zero, as pinpoint.h defines them.

   What is factored is K + shift M, with a shift of the size of ZERO_BAND. That matrix stays regular
   at a critical point, a member's own block included, and its inertia counts the eigenvalues below
   -shift. */
#ifndef HONE_ANALYSIS_STABILITY_LOWEST_EIGENPAIRS_H
#define HONE_ANALYSIS_STABILITY_LOWEST_EIGENPAIRS_H

#include "analysis/stability/lanczos.h"
#include "analysis/stability/spectrum.h"

/* Eigenvalues smaller than this in size belong to the same critical point. */
#define ZERO_BAND 1e-5

typedef struct {
  Structure *structure;
  Loading loading; /* of the last eigenpairs_factor, as are the next three */
  double shift;
  Inertia inertia;
  Balance balance;
  Spectrum found;
  StoredTangent *metric; /* a multiple of M: use eigenpairs_weigh */
  StoredTangent *varied;
  Lanczos lanczos;
  double *start, *forces; /* full vectors */
  double *pose;
  Fields fields;
  int gained, wanted; /* pairs that the last run has added to the wanted ones */
} LowestEigenpairs;

/* All collective. */
Status eigenpairs_create(Structure *structure, Arena *arena, int capacity,
                         LowestEigenpairs *eigenpairs);

/* `residual` may be NULL. A state that is not finite comes out as singular. */
Status eigenpairs_factor(LowestEigenpairs *eigenpairs, Loading loading, double shift,
                         double *residual);

/* Finds the eigenpair nearest zero, and any that converge with it. With `lowest` it finds the
   negative ones instead, if there are any, lowest first. found.count is 0 if it fails. */
Status eigenpairs_find(LowestEigenpairs *eigenpairs, bool lowest);

/* After eigenpairs_find at this pose: goes on to the `wanted` nearest zero, copies included. */
Status eigenpairs_complete(LowestEigenpairs *eigenpairs, int wanted);

/* forces = M move, after eigenpairs_find at this pose. */
Status eigenpairs_weigh(LowestEigenpairs *eigenpairs, const double *move, double *forces);

/* The largest slope, strain or joint rotation in `move`. */
Status eigenpairs_distortion(LowestEigenpairs *eigenpairs, const double *move, double *distortion);

/* The rate at which the first eigenvalue changes as the pose moves by `move` and the factor by
   `rise`, from a central difference of the tangent (eq. 15). It keeps the pose and the factor. */
Status eigenpairs_slope(LowestEigenpairs *eigenpairs, const double *move, double rise,
                        double *slope);

#endif
