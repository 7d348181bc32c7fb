#include "design/solver/dense.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

double dense_dot(int count, const double *x, const double *y) {
  double even = 0;
  double odd = 0;
  for (int k = 0; k + 1 < count; k += 2) {
    even += x[k] * y[k];
    odd += x[k + 1] * y[k + 1];
  }
  return even + odd + (count % 2 ? x[count - 1] * y[count - 1] : 0);
}

double dense_norm(int count, const double *x) {
  return sqrt(dense_dot(count, x, x));
}

void dense_zero(int count, double *y) {
  memset(y, 0, (size_t)count * sizeof *y);
}

void dense_copy(int count, const double *x, double *y) {
  memmove(y, x, (size_t)count * sizeof *y);
}

void dense_add(int count, double a, const double *x, double *y) {
  for (int k = 0; k < count; k++)
    y[k] += a * x[k];
}

void dense_multiply(int rows, int columns, const double *matrix, const double *x, double *y) {
  for (int row = 0; row < rows; row++)
    y[row] = dense_dot(columns, dense_row(matrix, columns, row), x);
}

bool dense_eigen(int size, double *matrix, double *values) {
  return LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', size, matrix, size, values) == 0;
}
