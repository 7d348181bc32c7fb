/* The small dense algebra of the optimiser. Matrices are stored by rows. */
#ifndef HONE_DESIGN_SOLVER_DENSE_H
#define HONE_DESIGN_SOLVER_DENSE_H

#include <stdbool.h>
#include <stddef.h>

static inline double *dense_row(const double *matrix, int columns, int row) {
  return (double *)matrix + (size_t)row * (size_t)columns;
}

double dense_dot(int count, const double *x, const double *y);
double dense_norm(int count, const double *x);
void dense_zero(int count, double *y);
void dense_copy(int count, const double *x, double *y);

/* y += a x */
void dense_add(int count, double a, const double *x, double *y);

/* y = matrix x */
void dense_multiply(int rows, int columns, const double *matrix, const double *x, double *y);

/* Replaces a symmetric matrix by its eigenvectors, one a row, in ascending order of `values`. */
bool dense_eigen(int size, double *matrix, double *values);

#endif
