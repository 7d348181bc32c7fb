/* Finite rotations of lanes: unit quaternions, rotation vectors and their derivatives. */
#ifndef HONE_BASE_ROTATION_H
#define HONE_BASE_ROTATION_H

#include "base/vec3.h"

typedef struct {
  lane w;
  Vec3 v;
} Quat;

INLINE Quat quat_identity(void) {
  return (Quat){lane_all(1), vec3_zero()};
}
INLINE Quat quat_conjugate(Quat q) {
  return (Quat){q.w, vec3_scale(lane_all(-1), q.v)};
}

INLINE Quat quat_multiply(Quat a, Quat b) {
  return (Quat){a.w * b.w - vec3_dot(a.v, b.v),
                vec3_axpy(a.w, b.v, vec3_axpy(b.w, a.v, vec3_cross(a.v, b.v)))};
}

INLINE Quat quat_unit(Quat q) {
  const lane inverse = 1.0 / lane_sqrt(q.w * q.w + vec3_dot(q.v, q.v));
  return (Quat){inverse * q.w, vec3_scale(inverse, q.v)};
}

INLINE Vec3 quat_rotate(Quat q, Vec3 a) {
  const Vec3 twice = vec3_scale(lane_all(2), vec3_cross(q.v, a));
  return vec3_add(vec3_axpy(q.w, twice, a), vec3_cross(q.v, twice));
}

/* The matrix of a quaternion of any length; `scale` is 2 over its squared length. */
INLINE Mat3 quat_matrix_scaled(Quat q, lane scale) {
  const lane x = q.v.v[0], y = q.v.v[1], z = q.v.v[2];
  const lane sx = scale * x, sy = scale * y, sz = scale * z;
  return mat3_rows(vec3(1.0 - sy * y - sz * z, sx * y - sz * q.w, sx * z + sy * q.w),
                   vec3(sx * y + sz * q.w, 1.0 - sx * x - sz * z, sy * z - sx * q.w),
                   vec3(sx * z - sy * q.w, sy * z + sx * q.w, 1.0 - sx * x - sy * y));
}

INLINE Mat3 quat_matrix(Quat q) {
  return quat_matrix_scaled(q, lane_all(2));
}

/* The least rotation that takes one unit vector to another. */
INLINE Quat quat_between(Vec3 from, Vec3 to) {
  return quat_unit((Quat){1.0 + vec3_dot(from, to), vec3_cross(from, to)});
}

/* m! times the sum over k of (-x)^k / (2k + m)!, with x the squared angle. For m = 0 and 1 these
   are the cosine and sinc. The series has no branch and no singular point, so it suits lanes. */
INLINE lane rotation_series(lane x, int m, int terms) {
  lane sum = lane_all(1);
  UNROLLED (step, terms) {
    const int k = terms - step;
    sum = 1.0 - x * (1.0 / ((2 * k + m - 1) * (2 * k + m))) * sum;
  }
  return sum;
}

/* Exact to round-off for a whole turn, and to 1e-10 for two. */
INLINE Quat quat_from_vector(Vec3 angle) {
  const lane half2 = 0.25 * vec3_dot(angle, angle);
  return (Quat){rotation_series(half2, 0, 16),
                vec3_scale(0.5 * rotation_series(half2, 1, 16), angle)};
}

/* `q` turned by about `spin`: exact to the sixth order in it, and a rotation for any size. */
INLINE Quat quat_turn(Quat q, Vec3 spin) {
  const lane x = vec3_dot(spin, spin);
  const Quat turn = {lane_all(1), vec3_scale(0.5 + x * (1.0 / 24 + x * (1.0 / 240)), spin)};
  return quat_unit(quat_multiply(turn, q));
}

/* A change d of the rotation vector p is the spin T d + dT[d] d / 2, to second order, with
   T = I + alpha S(p) + beta S(p)^2. The slopes are twice the derivatives by |p|^2. */
typedef struct {
  Vec3 angle;
  lane alpha, beta, alpha_slope, beta_slope;
} SpinMap;

INLINE SpinMap spin_map(Vec3 angle) {
  const lane x = vec3_dot(angle, angle);
  const lane fourth = rotation_series(x, 4, 24) * (1.0 / 24);
  const lane fifth = rotation_series(x, 5, 24) * (1.0 / 120);
  const lane beta = 1.0 / 6 - x * fifth;
  return (SpinMap){angle, 0.5 - x * fourth, beta, 2.0 * fourth - beta, 3.0 * fifth - fourth};
}

INLINE Mat3 spin_map_matrix(const SpinMap *map) {
  const Vec3 p = map->angle;
  const Mat3 even =
      mat3_symmetric_outer(vec3_scale(map->beta, p), p, 1.0 - map->beta * vec3_dot(p, p));
  return mat3_axpy(map->alpha, mat3_skew(p), even);
}

/* The Hessian, by the rotation vector, of the work that `moment` does on the second-order spin. */
INLINE Mat3 spin_map_hessian(const SpinMap *map, Vec3 moment) {
  const Vec3 p = map->angle;
  const Vec3 across = vec3_cross(moment, p);
  const Vec3 partner =
      vec3_axpy(map->alpha_slope, across,
                vec3_axpy(map->beta_slope, vec3_cross(across, p), vec3_scale(-map->beta, moment)));
  return mat3_symmetric_outer(p, partner, map->beta * vec3_dot(moment, p));
}

/* The Hessian, by the spin, of the work of a fixed `force` at the end of a turning `arm`. */
INLINE Mat3 arm_hessian(Vec3 force, Vec3 arm) {
  return mat3_symmetric_outer(force, arm, -vec3_dot(force, arm));
}

#endif
