/* Small symmetric matrices of lanes, stored as their lower triangle by rows. */
#ifndef HONE_BASE_PACKED_H
#define HONE_BASE_PACKED_H

#include "base/vec3.h"

#define PACKED_SIZE(n) ((n) * ((n) + 1) / 2)

INLINE int packed(int i, int j) {
  return i >= j ? PACKED_SIZE(i) + j : PACKED_SIZE(j) + i;
}

/* The compiler may drop an addition to -0, which it may not for +0. Sums start from this. */
#define EMPTY_SUM lane_all(-0.0)

INLINE Mat3 packed_block(const lane *matrix, int row, int column) {
  Mat3 block;
  UNROLLED (i, 3)
    UNROLLED (j, 3)
      block.row[i].v[j] = matrix[packed(row + i, column + j)];
  return block;
}

/* A block on the diagonal gives only its lower triangle. */
INLINE void packed_set_block(lane *matrix, int row, int column, Mat3 block) {
  UNROLLED (i, 3)
    UNROLLED (j, row == column ? i + 1 : 3)
      matrix[packed(row + i, column + j)] = block.row[i].v[j];
}

INLINE void packed_add_block(lane *matrix, int row, int column, lane scale, Mat3 block) {
  packed_set_block(matrix, row, column, mat3_axpy(scale, block, packed_block(matrix, row, column)));
}

/* y = matrix x */
INLINE void packed_multiply(int n, const lane *matrix, const lane *x, lane *y) {
  UNROLLED (i, n) {
    lane sum = EMPTY_SUM;
    UNROLLED (j, n)
      sum += matrix[packed(i, j)] * x[j];
    y[i] = sum;
  }
}

#endif
