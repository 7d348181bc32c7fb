/* Small displacements of the elastic structure, with the stiffness that prestress gives, and with
   the one-way members slack that should be. One factor serves for as long as those stay the same.
   All collective. */
#ifndef HONE_ANALYSIS_LINEAR_SOLVER_H
#define HONE_ANALYSIS_LINEAR_SOLVER_H

#include "structure/structure.h"

typedef struct {
  Structure *structure;
  double *residual, *correction;
  bool factored;   /* clear it if anything else is factored, or members' slack is changed */
  bool loose;      /* slack members leave a mechanism, which the load does not drive */
  bool unstrung;   /* the last solve called structure_unstring_slack */
  Error mechanism; /* names that */
} LinearSolver;

Status linear_solver_create(Structure *structure, Arena *arena, LinearSolver *solver);

/* Gives the structure the stiffness of the prestress in `constant`, which may be NULL, and factors
   it. `u` is scratch. */
Status linear_solver_begin(LinearSolver *solver, const Load *constant, double *u);

/* Leaves `u` evaluated. */
Status linear_solver_solve(LinearSolver *solver, Loading loading, double *u);

#endif
