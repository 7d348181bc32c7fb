/* Six-vectors, and symmetric matrices of up to six rows. */
#ifndef HONE_ANALYSIS_ENERGY_DENSE_H
#define HONE_ANALYSIS_ENERGY_DENSE_H

#include "base/vec3.h"

/* A wrench (force, moment), a screw (translation, rotation), or a member's six unknowns. */
typedef struct {
  double v[6];
} Vec6;

typedef struct {
  Vec6 row[6];
} Mat6;

INLINE Vec6 vec6_join(Vec3 a, Vec3 b) {
  return (Vec6){{a.v[0], a.v[1], a.v[2], b.v[0], b.v[1], b.v[2]}};
}

INLINE Vec6 vec6_load(const double values[6]) {
  return vec6_join(vec3_load(values), vec3_load(values + 3));
}

/* s a + b */
INLINE Vec6 vec6_axpy(double s, Vec6 a, Vec6 b) {
  UNROLLED (i, 6)
    b.v[i] += s * a.v[i];
  return b;
}

INLINE Vec6 vec6_scale(double s, Vec6 a) {
  return vec6_axpy(s, a, (Vec6){0});
}
INLINE Vec6 vec6_sub(Vec6 a, Vec6 b) {
  return vec6_axpy(-1, b, a);
}

INLINE double vec6_dot(Vec6 a, Vec6 b) {
  double sum = 0;
  UNROLLED (i, 6)
    sum += a.v[i] * b.v[i];
  return sum;
}

INLINE double vec6_norm(Vec6 a) {
  return sqrt(vec6_dot(a, a));
}

Mat6 mat6_identity(void);
Vec6 mat6_apply(const Mat6 *m, Vec6 a);
Vec6 mat6_apply_transposed(const Mat6 *m, Vec6 a);

/* m += s a b' */
void mat6_add_outer(Mat6 *m, double s, Vec6 a, Vec6 b);

/* rows m rows' */
Mat6 mat6_project(const Mat6 *rows, const Mat6 *m);

/* Turns `rows` into combinations of themselves for which mat6_project(rows, m) is the identity.
   Rows of zeros stay so. */
void mat6_orthonormalise(Mat6 *rows, const Mat6 *m);

/* In place. False, leaving rubbish, unless the matrix is positive definite. */
bool mat6_invert(Mat6 *m);
bool mat3_invert_definite(Mat3 *m);

#endif
