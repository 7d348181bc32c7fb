/* What the optimiser learns of second derivatives by comparing the base with another point. */
#ifndef HONE_DESIGN_SOLVER_CURVATURE_H
#define HONE_DESIGN_SOLVER_CURVATURE_H

#include "design/solver/problem.h"

/* Powell's damped BFGS update of `hessian` [n][n], for a `step` that changed the Lagrangian's
   gradient by `change`. It overwrites `change` and `scratch` [n]. */
void curvature_update(int n, double *hessian, const double *step, double *change, double *scratch);

/* gradient += weight times the gradient of trace(multipliers block). */
void curvature_add_block(int n, const Block *block, double weight, const double *multipliers,
                         double *gradient);

/* Turns a block's `multipliers` from the old base's `old_size` eigenvectors to the first `new_size`
   of `spectrum`. Gives the part of their trace that the new eigenvectors cannot hold. */
double curvature_carry(const Eigenvalues *spectrum, int old_size, int new_size,
                       double *multipliers);

/* Shifts the block's matrix so that its linear model gives the `spectrum` found after `step`. */
void curvature_correct(int n, const Eigenvalues *spectrum, const double *step, Block *block);

#endif
