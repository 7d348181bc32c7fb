/* Three-vectors and 3 x 3 matrices of lanes, passed by value. */
#ifndef HONE_BASE_VEC3_H
#define HONE_BASE_VEC3_H

#include "base/lanes.h"

typedef struct {
  lane v[3];
} Vec3;

typedef struct {
  Vec3 row[3];
} Mat3;

INLINE Vec3 vec3(lane x, lane y, lane z) {
  return (Vec3){{x, y, z}};
}
INLINE Vec3 vec3_zero(void) {
  return vec3(lane_all(0), lane_all(0), lane_all(0));
}
INLINE Vec3 vec3_load(const lane *from) {
  return vec3(from[0], from[1], from[2]);
}

INLINE void vec3_store(lane *to, Vec3 a) {
  UNROLLED (i, 3)
    to[i] = a.v[i];
}

INLINE Vec3 vec3_add(Vec3 a, Vec3 b) {
  return vec3(a.v[0] + b.v[0], a.v[1] + b.v[1], a.v[2] + b.v[2]);
}

INLINE Vec3 vec3_sub(Vec3 a, Vec3 b) {
  return vec3(a.v[0] - b.v[0], a.v[1] - b.v[1], a.v[2] - b.v[2]);
}

INLINE Vec3 vec3_scale(lane s, Vec3 a) {
  return vec3(s * a.v[0], s * a.v[1], s * a.v[2]);
}

/* s a + b */
INLINE Vec3 vec3_axpy(lane s, Vec3 a, Vec3 b) {
  return vec3_add(vec3_scale(s, a), b);
}

INLINE lane vec3_dot(Vec3 a, Vec3 b) {
  return a.v[0] * b.v[0] + a.v[1] * b.v[1] + a.v[2] * b.v[2];
}
INLINE lane vec3_norm(Vec3 a) {
  return lane_sqrt(vec3_dot(a, a));
}
INLINE Vec3 vec3_unit(Vec3 a) {
  return vec3_scale(1.0 / vec3_norm(a), a);
}

INLINE Vec3 vec3_cross(Vec3 a, Vec3 b) {
  return vec3(a.v[1] * b.v[2] - a.v[2] * b.v[1], a.v[2] * b.v[0] - a.v[0] * b.v[2],
              a.v[0] * b.v[1] - a.v[1] * b.v[0]);
}

INLINE Vec3 vec3_select(lane_mask mask, Vec3 yes, Vec3 no) {
  UNROLLED (i, 3)
    no.v[i] = lane_select(mask, yes.v[i], no.v[i]);
  return no;
}

INLINE Mat3 mat3_rows(Vec3 a, Vec3 b, Vec3 c) {
  return (Mat3){{a, b, c}};
}

INLINE Mat3 mat3_diagonal(lane s) {
  const lane zero = lane_all(0);
  return mat3_rows(vec3(s, zero, zero), vec3(zero, s, zero), vec3(zero, zero, s));
}

/* S(a) b = a x b */
INLINE Mat3 mat3_skew(Vec3 a) {
  const lane zero = lane_all(0);
  return mat3_rows(vec3(zero, -a.v[2], a.v[1]), vec3(a.v[2], zero, -a.v[0]),
                   vec3(-a.v[1], a.v[0], zero));
}

INLINE Vec3 mat3_column(Mat3 m, int j) {
  return vec3(m.row[0].v[j], m.row[1].v[j], m.row[2].v[j]);
}

INLINE Mat3 mat3_transpose(Mat3 m) {
  return mat3_rows(mat3_column(m, 0), mat3_column(m, 1), mat3_column(m, 2));
}

INLINE Vec3 mat3_apply(Mat3 m, Vec3 a) {
  return vec3(vec3_dot(m.row[0], a), vec3_dot(m.row[1], a), vec3_dot(m.row[2], a));
}

INLINE Vec3 mat3_apply_transposed(Mat3 m, Vec3 a) {
  return mat3_apply(mat3_transpose(m), a);
}

INLINE Mat3 mat3_multiply(Mat3 a, Mat3 b) {
  return mat3_rows(mat3_apply_transposed(b, a.row[0]), mat3_apply_transposed(b, a.row[1]),
                   mat3_apply_transposed(b, a.row[2]));
}

INLINE Mat3 mat3_scale(lane s, Mat3 a) {
  return mat3_rows(vec3_scale(s, a.row[0]), vec3_scale(s, a.row[1]), vec3_scale(s, a.row[2]));
}

/* s a + b */
INLINE Mat3 mat3_axpy(lane s, Mat3 a, Mat3 b) {
  return mat3_rows(vec3_axpy(s, a.row[0], b.row[0]), vec3_axpy(s, a.row[1], b.row[1]),
                   vec3_axpy(s, a.row[2], b.row[2]));
}

INLINE Mat3 mat3_inverse(Mat3 m) {
  const Mat3 cofactors = mat3_rows(vec3_cross(m.row[1], m.row[2]), vec3_cross(m.row[2], m.row[0]),
                                   vec3_cross(m.row[0], m.row[1]));
  return mat3_scale(1.0 / vec3_dot(m.row[0], cofactors.row[0]), mat3_transpose(cofactors));
}

/* For a positive definite matrix, by L D L'. Cofactors would lose the square of its condition. */
INLINE Mat3 mat3_inverse_positive(Mat3 m) {
  const lane zero = lane_all(0), one = lane_all(1), first = 1.0 / m.row[0].v[0];
  const lane a = m.row[1].v[0] * first, b = m.row[2].v[0] * first;
  const lane second = 1.0 / (m.row[1].v[1] - a * m.row[1].v[0]);
  const lane between = m.row[2].v[1] - b * m.row[1].v[0], c = between * second;
  const lane third = 1.0 / (m.row[2].v[2] - b * m.row[2].v[0] - c * between);
  const Mat3 lower =
      mat3_rows(vec3(one, zero, zero), vec3(-a, one, zero), vec3(a * c - b, -c, one));
  return mat3_multiply(mat3_transpose(lower),
                       mat3_rows(vec3_scale(first, lower.row[0]), vec3_scale(second, lower.row[1]),
                                 vec3_scale(third, lower.row[2])));
}

INLINE Mat3 mat3_outer(Vec3 a, Vec3 b) {
  return mat3_rows(vec3_scale(a.v[0], b), vec3_scale(a.v[1], b), vec3_scale(a.v[2], b));
}

/* (a b' + b a') / 2 + s I */
INLINE Mat3 mat3_symmetric_outer(Vec3 a, Vec3 b, lane s) {
  Mat3 m;
  UNROLLED (i, 3) {
    m.row[i].v[i] = a.v[i] * b.v[i] + s;
    UNROLLED (j, i)
      m.row[i].v[j] = m.row[j].v[i] = 0.5 * (a.v[i] * b.v[j] + b.v[i] * a.v[j]);
  }
  return m;
}

#endif
