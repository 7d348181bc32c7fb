/* Small Jacobians whose zeros are known while compiling, and the chain rule through them. */
#ifndef HONE_MEMBER_KERNEL_JACOBIAN_H
#define HONE_MEMBER_KERNEL_JACOBIAN_H

#include "member/lane_data.h"

/* Once inlined, the pattern is a constant, and only the non-zero terms remain. */
typedef struct {
  unsigned pattern[MAX_DEFORMATIONS]; /* bit c of row r: the entry is not zero */
  lane entry[MAX_DEFORMATIONS][MAX_DEFORMATIONS];
} Jacobian;

INLINE void jacobian_start(Jacobian *jacobian) {
  UNROLLED (r, MAX_DEFORMATIONS)
    jacobian->pattern[r] = 0;
}

INLINE bool jacobian_has(const Jacobian *jacobian, int r, int c) {
  return jacobian->pattern[r] >> c & 1U;
}

INLINE void jacobian_set(Jacobian *jacobian, int r, int c, lane value) {
  jacobian->entry[r][c] = value;
  jacobian->pattern[r] |= 1U << c;
}

INLINE void jacobian_set3(Jacobian *jacobian, int r, int c, Vec3 values) {
  UNROLLED (i, 3)
    jacobian_set(jacobian, r, c + i, values.v[i]);
}

/* y = J x */
INLINE void jacobian_push(const Jacobian *jacobian, int rows, int columns, const lane *x, lane *y) {
  UNROLLED (r, rows) {
    y[r] = EMPTY_SUM;
    UNROLLED (c, columns)
      if (jacobian_has(jacobian, r, c))
        y[r] += jacobian->entry[r][c] * x[c];
  }
}

/* x += J' y */
INLINE void jacobian_pull(const Jacobian *jacobian, int rows, int columns, const lane *y, lane *x) {
  UNROLLED (c, columns)
    UNROLLED (r, rows)
      if (jacobian_has(jacobian, r, c))
        x[c] += jacobian->entry[r][c] * y[r];
}

/* inner += J' outer J, both packed. */
INLINE void jacobian_pull_hessian(const Jacobian *jacobian, int rows, int columns,
                                  const lane *outer, lane *inner) {
  UNROLLED (c, columns) {
    lane column[MAX_DEFORMATIONS];
    UNROLLED (r, rows) {
      column[r] = EMPTY_SUM;
      UNROLLED (k, rows)
        if (jacobian_has(jacobian, k, c))
          column[r] += outer[packed(r, k)] * jacobian->entry[k][c];
    }
    UNROLLED (b, columns)
      UNROLLED (r, rows)
        if (b <= c && jacobian_has(jacobian, r, b))
          inner[packed(c, b)] += jacobian->entry[r][b] * column[r];
  }
}

/* The same for a square J and a `diagonal` outer matrix. */
INLINE void jacobian_pull_diagonal(const Jacobian *jacobian, int size, const lane *diagonal,
                                   lane *inner) {
  UNROLLED (r, size)
    UNROLLED (c, size)
      if (jacobian_has(jacobian, r, c)) {
        const lane scaled = diagonal[r] * jacobian->entry[r][c];
        UNROLLED (b, size)
          if (b <= c && jacobian_has(jacobian, r, b))
            inner[packed(c, b)] += jacobian->entry[r][b] * scaled;
      }
}

INLINE void start_sums(lane *sums, int count) {
  UNROLLED (i, count)
    sums[i] = EMPTY_SUM;
}

#endif
