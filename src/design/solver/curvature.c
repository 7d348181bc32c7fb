#include "design/solver/curvature.h"

#include <lapacke.h>

#include "design/solver/dense.h"

typedef double Square[BLOCK_CAPACITY][BLOCK_CAPACITY];

/* The update keeps at least this share of the old curvature along the step. */
static const double KEPT_CURVATURE = 0.2;

void curvature_update(int n, double *hessian, const double *step, double *change, double *scratch) {
  double *expected = scratch;
  dense_multiply(n, n, hessian, step, expected);
  const double before = dense_dot(n, step, expected);
  double after = dense_dot(n, step, change);
  if (after < KEPT_CURVATURE * before) {
    const double share = (1 - KEPT_CURVATURE) * before / (before - after);
    for (int k = 0; k < n; k++)
      change[k] = share * change[k] + (1 - share) * expected[k];
    after = KEPT_CURVATURE * before;
  }
  if (!(before > 0 && after > 0))
    return;
  for (int k = 0; k < n; k++) {
    dense_add(n, change[k] / after, change, dense_row(hessian, n, k));
    dense_add(n, -expected[k] / before, expected, dense_row(hessian, n, k));
  }
}

void curvature_add_block(int n, const Block *block, double weight, const double *multipliers,
                         double *gradient) {
  for (int i = 0; i < block->size; i++)
    for (int j = 0; j <= i; j++)
      dense_add(n, (i == j ? 1 : 2) * weight * multipliers[pair_index(i, j)],
                dense_row(block->gradients, n, pair_index(i, j)), gradient);
}

/* The nearest matrix with orthonormal rows or columns to the overlap's first `rows` and `columns`.
   Eigenvectors that coincide turn freely among themselves, and this says how far they have. */
static bool find_turn(const Eigenvalues *spectrum, int rows, int columns, Square turn) {
  Eigenvalues copy = *spectrum;
  Square left;
  Square right;
  double singular[BLOCK_CAPACITY];
  double unconverged[BLOCK_CAPACITY];
  if (rows == 0 || columns == 0 ||
      LAPACKE_dgesvd(LAPACK_ROW_MAJOR, 'S', 'S', rows, columns, copy.overlap[0], BLOCK_CAPACITY,
                     singular, left[0], BLOCK_CAPACITY, right[0], BLOCK_CAPACITY, unconverged) != 0)
    return false;
  for (int i = 0; i < rows; i++) {
    dense_zero(columns, turn[i]);
    for (int k = 0; k < rows && k < columns; k++)
      dense_add(columns, left[i][k], right[k], turn[i]);
  }
  return true;
}

static double entry(const double *pairs, int i, int j) {
  return pairs[i > j ? pair_index(i, j) : pair_index(j, i)];
}

/* Entry (i, j) of turn' matrix turn. */
static double turned_entry(const double *matrix, int size, Square turn, int i, int j) {
  double sum = 0;
  for (int k = 0; k < size; k++)
    for (int l = 0; l < size; l++)
      sum += turn[k][i] * entry(matrix, k, l) * turn[l][j];
  return sum;
}

double curvature_carry(const Eigenvalues *spectrum, int old_size, int new_size,
                       double *multipliers) {
  double old[PAIR_CAPACITY];
  dense_copy(PAIR_CAPACITY, multipliers, old);
  dense_zero(PAIR_CAPACITY, multipliers);
  double lost = 0;
  for (int i = 0; i < old_size; i++)
    lost += entry(old, i, i);
  Square turn;
  if (!find_turn(spectrum, old_size, new_size, turn))
    return lost;
  Eigenvalues copy = *spectrum;
  for (int i = 0; i < new_size; i++) {
    lost -= turned_entry(old, old_size, copy.overlap, i, i);
    for (int j = 0; j <= i; j++)
      multipliers[pair_index(i, j)] = turned_entry(old, old_size, turn, i, j);
  }
  return lost;
}

void curvature_correct(int n, const Eigenvalues *spectrum, const double *step, Block *block) {
  Square turn;
  if (spectrum->size < block->size || !find_turn(spectrum, block->size, spectrum->size, turn))
    return;
  for (int i = 0; i < block->size; i++)
    for (int j = 0; j <= i; j++) {
      const int pair = pair_index(i, j);
      block->matrix[pair] = -dense_dot(n, dense_row(block->gradients, n, pair), step);
      for (int k = 0; k < spectrum->size; k++)
        block->matrix[pair] += turn[i][k] * spectrum->values[k] * turn[j][k];
    }
}
