/* The KSP on the joints' matrix: MUMPS's L D L' unless PETSc's options choose another. */
#ifndef HONE_STRUCTURE_JOINT_SOLVER_H
#define HONE_STRUCTURE_JOINT_SOLVER_H

#include <petscksp.h>

#include "structure/joint_system.h"

typedef struct {
  Error *error;
  Mat matrix; /* borrowed */
  KSP ksp;
  Mat mumps;    /* the KSP's factor, if it is MUMPS's */
  bool direct;  /* a Cholesky factor, which has an inertia */
  int headroom; /* per cent more working memory than MUMPS estimates */
} JointSolver;

/* Whether the options ask for a solver that takes the upper triangle alone. */
Status joint_solver_takes_upper(bool *upper_only, Error *error);

/* All collective. */
Status joint_solver_create(Mat matrix, JointSolver *solver, Error *error);
void joint_solver_destroy(JointSolver *solver);
Status joint_solver_factor(JointSolver *solver, Inertia *inertia);
Status joint_solver_solve(JointSolver *solver, Vec forces, Vec moves);

#endif
