/* The linear buckling problem (K0 + Kg(constant) + factor Kg(load)) mode = 0, in the full space. */
#ifndef HONE_ANALYSIS_STABILITY_BUCKLING_H
#define HONE_ANALYSIS_STABILITY_BUCKLING_H

#include "analysis/linear_solver.h"

typedef struct {
  const Load *constant; /* may be NULL */
  const Load *load;
  double tolerance; /* of the modes; the factors' error is about its square. 0 gives 1e-8 */
  bool warm;        /* start from the last answer, as after a small change of shape */
  bool all_taut;    /* one-way members never go slack */

  /* For one of several loads: its linear displacements, which with Buckling.u_constant the caller
     has found; and a factor near its first. NULL and 0 otherwise. */
  const double *u_load;
  double guess;
} BucklingProblem;

/* The answer, and the room to find it again. Arrays belong to the arena and are overwritten by the
   next buckling_solve. */
typedef struct {
  int wanted;
  int count;             /* below `wanted` if no more exist; 0 if no factor is positive */
  double *factors;       /* [count] positive, ascending */
  double **modes;        /* [count] full vectors with mode . K0 mode = 1 */
  bool confirmed;        /* by inertia; false only where the chosen linear solver gives none */
  bool constant_buckles; /* the constant load alone is past buckling; `count` is then 0 */
  double *u_constant, *u_load; /* linear displacements; u_constant is zero without a constant */
  double strain;    /* that `load` gives for a factor of 1: a root mean square, from its energy */
  double stands_to; /* where slack members made it fail: the highest factor known to be stable */
  StoredTangent *elastic, *geometric; /* K0 and Kg(u_load) */
  LinearSolver solver;
  struct BucklingWork *work;
} Buckling;

/* Both collective. buckling_solve takes nothing from the arena. It fails on a mechanism, and leaves
   some other matrix than K0 factored. One-way members are slack as they are at the first factor. */
Status buckling_create(Structure *structure, Arena *arena, int wanted, Buckling *buckling);
Status buckling_solve(Buckling *buckling, const BucklingProblem *problem);

#endif
