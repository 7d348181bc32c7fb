/* The corotational frame of an element, which takes rigid motion out of it exactly.

   The frame lies halfway between the two end sections. With t the tangent of a quarter of their
   relative rotation, along its axis, the ends are turned by -+ psi / 2 in the frame, psi = 4 atan
   t. The chord n leaves the frame's x axis by the slopes e2 . n and e3 . n.

   Any small move of the ends is a rigid spin by their mean spin, and a deforming part
   x = (d, D, warp b, warp a): d changes the chord, and the ends spin by -+ D / 2. To second order,
     the frame spins by   m = D x t (1 + D . t / 4) / 2,
     t becomes            t + s D / 2 + s (D (t . D) - t (D . D) / 2) / 4,   s = (1 + t . t) / 2. */
#ifndef HONE_MEMBER_KERNEL_COROTATION_H
#define HONE_MEMBER_KERNEL_COROTATION_H

#include "member/kernel/jacobian.h"

/* The element's deflection in its frame. The sections' rotation along it is psi xi / 2 plus a
   parabola whose mean is the bubble; twist has a cubic part too, whose end slope is its wave. */
enum { STRETCH, BUBBLE_Y, BUBBLE_Z, PSI_X, PSI_Y, PSI_Z, BUBBLE_X, WAVE_X };

/* Where the parts of x start. */
enum { X_CHORD = 0, X_SPIN = 3, X_WARP_B = 6, X_WARP_A = 7 };

typedef struct {
  Vec3 chord, direction;
  lane inverse_length;
  lane bending_share[2]; /* of its flexibility about y and z that is not due to shear */
  Mat3 axes;             /* rows e1, e2, e3 */
  Vec3 t;
  lane t2, s;
  lane f, f1, f2; /* atan(|t|) / |t|, and its derivatives by t . t */
  lane deflection[MAX_DEFORMATIONS];
} Corotation;

INLINE void corotate(int freedoms, const ElementLanes *element, const SectionLanes *section,
                     const Station *a, const Station *b, Corotation *frame) {
  const Vec3 moved = vec3_sub(b->u, a->u);
  frame->chord = vec3_add(element->chord, moved);
  const lane length = vec3_norm(frame->chord);
  frame->inverse_length = 1.0 / length;
  frame->direction = vec3_scale(frame->inverse_length, frame->chord);

  const Quat relative = quat_multiply(b->q, quat_conjugate(a->q));
  frame->s = 1.0 / (1.0 + relative.w);
  const Quat middle = {a->q.w + b->q.w, vec3_add(a->q.v, b->q.v)};
  frame->axes = mat3_transpose(quat_matrix_scaled(middle, frame->s));
  frame->t = vec3_scale(frame->s, relative.v);
  const lane x = frame->t2 = vec3_dot(frame->t, frame->t);
  frame->f = 1.0 + x * (-1.0 / 3 + x * (1.0 / 5 + x * (-1.0 / 7 + x * (1.0 / 9))));
  frame->f1 = -1.0 / 3 + x * (2.0 / 5 + x * (-3.0 / 7 + x * (4.0 / 9)));
  frame->f2 = 2.0 / 5 + x * (-6.0 / 7 + x * (12.0 / 9));

  const lane length2 = element->length * element->length;
  const lane flexible[2] = {length2 + section->shear_length2[0],
                            length2 + section->shear_length2[1]};
  const lane both = length2 / (flexible[0] * flexible[1]);
  frame->bending_share[0] = both * flexible[1];
  frame->bending_share[1] = both * flexible[0];

  lane *y = frame->deflection;
  y[STRETCH] = vec3_dot(moved, vec3_add(element->chord, frame->chord)) / (length + element->length);
  y[BUBBLE_Y] = -frame->bending_share[0] * vec3_dot(frame->axes.row[2], frame->direction);
  y[BUBBLE_Z] = frame->bending_share[1] * vec3_dot(frame->axes.row[1], frame->direction);
  vec3_store(y + PSI_X, vec3_scale(4.0 * frame->f, mat3_apply(frame->axes, frame->t)));
  if (freedoms > WARP) {
    y[BUBBLE_X] = element->length * (a->warp - b->warp) * (1.0 / 12);
    y[WAVE_X] = element->length * (a->warp + b->warp) * 0.5 - y[PSI_X];
  }
}

/* True past a relative turn of about 100 degrees, or where the chord has left the sections. */
INLINE lane_mask corotation_overbent(const Corotation *frame) {
  return (frame->t2 > 0.22) | (vec3_dot(frame->axes.row[0], frame->direction) < 0.5);
}

/* The derivative of axis . n by x. */
INLINE void set_slope_row(const Corotation *frame, Vec3 axis, int row, Jacobian *jacobian) {
  const Vec3 n = frame->direction;
  const Vec3 across = vec3_axpy(-vec3_dot(axis, n), n, axis);
  jacobian_set3(jacobian, row, X_CHORD, vec3_scale(frame->inverse_length, across));
  jacobian_set3(
      jacobian, row, X_SPIN,
      vec3_axpy(0.5 * vec3_dot(frame->t, n), axis, vec3_scale(-0.5 * vec3_dot(frame->t, axis), n)));
}

/* The bubbles are these two vectors dotted with n. */
INLINE Vec3 bubble_axis(const Corotation *frame, int bubble) {
  return bubble == BUBBLE_Y ? vec3_scale(-frame->bending_share[0], frame->axes.row[2])
                            : vec3_scale(frame->bending_share[1], frame->axes.row[1]);
}

/* The derivative of the deflection by x. */
INLINE void corotation_jacobian(int freedoms, const ElementLanes *element, const Corotation *frame,
                                Jacobian *jacobian) {
  jacobian_start(jacobian);
  jacobian_set3(jacobian, STRETCH, X_CHORD, frame->direction);
  set_slope_row(frame, bubble_axis(frame, BUBBLE_Y), BUBBLE_Y, jacobian);
  set_slope_row(frame, bubble_axis(frame, BUBBLE_Z), BUBBLE_Z, jacobian);
  UNROLLED (i, 3) {
    const Vec3 axis = frame->axes.row[i];
    const Vec3 row = vec3_axpy(4.0 * frame->s * frame->f1 * vec3_dot(axis, frame->t), frame->t,
                               vec3_scale(2.0 * frame->s * frame->f, axis));
    jacobian_set3(jacobian, PSI_X + i, X_SPIN, row);
    if (i == 0 && freedoms > WARP)
      jacobian_set3(jacobian, WAVE_X, X_SPIN, vec3_scale(lane_all(-1), row));
  }
  if (freedoms > WARP) {
    jacobian_set(jacobian, BUBBLE_X, X_WARP_A, element->length * (1.0 / 12));
    jacobian_set(jacobian, BUBBLE_X, X_WARP_B, element->length * (-1.0 / 12));
    jacobian_set(jacobian, WAVE_X, X_WARP_A, element->length * 0.5);
    jacobian_set(jacobian, WAVE_X, X_WARP_B, element->length * 0.5);
  }
}

/* Adds the Hessian by x of force . deflection, with `force` held fixed. */
INLINE void corotation_add_geometric(int freedoms, const Corotation *frame, const lane *force,
                                     lane *hessian) {
  const Vec3 n = frame->direction, t = frame->t;
  const lane inverse = frame->inverse_length, one = lane_all(1), zero = EMPTY_SUM;

  /* The bubbles do the work shear . n, where `shear` turns with the frame. */
  const Vec3 shear = vec3_axpy(force[BUBBLE_Y], bubble_axis(frame, BUBBLE_Y),
                               vec3_scale(force[BUBBLE_Z], bubble_axis(frame, BUBBLE_Z)));
  const lane shear_n = vec3_dot(shear, n), shear_t = vec3_dot(shear, t), n_t = vec3_dot(n, t);
  const lane string = (force[STRETCH] - shear_n * inverse) * inverse;
  const Vec3 partner =
      vec3_axpy(-2.0 * inverse * inverse, vec3_axpy(-shear_n, n, shear), vec3_scale(-string, n));
  packed_add_block(hessian, X_CHORD, X_CHORD, one, mat3_symmetric_outer(n, partner, string));
  const Mat3 mixed = mat3_axpy(one, mat3_outer(shear, vec3_axpy(-n_t, n, t)),
                               mat3_symmetric_outer(vec3_scale(shear_t, n), n, -shear_t));
  packed_add_block(hessian, X_SPIN, X_CHORD, 0.5 * inverse, mixed);
  packed_add_block(hessian, X_SPIN, X_SPIN, lane_all(0.25),
                   mat3_symmetric_outer(vec3_cross(t, shear), vec3_cross(t, n), zero));

  /* psi does the work 4 f moment . t. The rest of the frame's spin is gathered here too. */
  Vec3 local = vec3_load(force + PSI_X);
  if (freedoms > WARP)
    local.v[0] -= force[WAVE_X];
  const Vec3 moment = mat3_apply_transposed(frame->axes, local);
  const lane s = frame->s, moment_t = vec3_dot(moment, t);
  const lane curved = s * frame->f1, rate = frame->f + 2.0 * frame->f1 * frame->t2;
  const lane along_t = 4.0 * moment_t * (s * s * frame->f2 + curved) + 0.25 * shear_n;
  const Vec3 beside = vec3_axpy(0.25 * n_t, shear, vec3_scale(-0.25 * shear_t, n));
  const Vec3 other =
      vec3_axpy(s * (4.0 * curved + 2.0 * frame->f), moment, vec3_axpy(along_t, t, beside));
  const lane diagonal = s * moment_t * (2.0 * curved - rate) - 0.25 * shear_n * frame->t2;
  packed_add_block(hessian, X_SPIN, X_SPIN, one, mat3_symmetric_outer(t, other, diagonal));
}

/* The deforming part x of the stations' moves `a` and `b`. */
INLINE void corotation_deforming(int freedoms, const Corotation *frame, const lane *a,
                                 const lane *b, lane *x) {
  const Vec3 spin_a = vec3_load(a + 3), spin_b = vec3_load(b + 3);
  vec3_store(x + X_CHORD,
             vec3_axpy(lane_all(0.5), vec3_cross(frame->chord, vec3_add(spin_a, spin_b)),
                       vec3_sub(vec3_load(b), vec3_load(a))));
  vec3_store(x + X_SPIN, vec3_sub(spin_b, spin_a));
  if (freedoms > WARP) {
    x[X_WARP_B] = b[WARP];
    x[X_WARP_A] = a[WARP];
  }
}

/* The forces on the two stations, from the gradient by x. */
INLINE void corotation_forces(int freedoms, const Corotation *frame, const lane *gradient, lane *a,
                              lane *b) {
  const Vec3 force = vec3_load(gradient + X_CHORD), moment = vec3_load(gradient + X_SPIN);
  const Vec3 couple = vec3_scale(lane_all(0.5), vec3_cross(force, frame->chord));
  vec3_store(a, vec3_scale(lane_all(-1), force));
  vec3_store(b, force);
  vec3_store(a + 3, vec3_sub(couple, moment));
  vec3_store(b + 3, vec3_add(couple, moment));
  if (freedoms > WARP) {
    a[WARP] = gradient[X_WARP_A];
    b[WARP] = gradient[X_WARP_B];
  }
}

/* m S(d), row by row. */
INLINE Mat3 rows_cross(Mat3 m, Vec3 d) {
  return mat3_rows(vec3_cross(m.row[0], d), vec3_cross(m.row[1], d), vec3_cross(m.row[2], d));
}

/* m + S(a) */
INLINE Mat3 add_skew(Mat3 m, Vec3 a) {
  UNROLLED (i, 3) {
    m.row[(i + 2) % 3].v[(i + 1) % 3] += a.v[i];
    m.row[(i + 1) % 3].v[(i + 2) % 3] -= a.v[i];
  }
  return m;
}

/* The element's matrix from the Hessian by x. With w the sum of the two spins, to second order
     d = du + c x w / 2 - w x du / 2 + w x (w x c) / 8,   D = dw - w x dw / 4,
   and `force` and `moment`, the gradient by d and D, do work on the second-order terms. */
INLINE void corotation_matrix(int freedoms, const Corotation *frame, const lane *hessian,
                              Vec3 force, Vec3 moment, lane *matrix) {
  const int turn_b = 3, turn_a = freedoms;
  const lane one = lane_all(1);
  const Vec3 half = vec3_scale(lane_all(0.5), frame->chord);
  const Mat3 uu = packed_block(hessian, X_CHORD, X_CHORD);
  const Mat3 du = packed_block(hessian, X_SPIN, X_CHORD);
  const Mat3 dd = packed_block(hessian, X_SPIN, X_SPIN);
  const Mat3 carried = mat3_transpose(rows_cross(uu, half));
  const Mat3 wu = add_skew(carried, vec3_scale(lane_all(0.5), force));
  const Mat3 ww = mat3_axpy(lane_all(0.5), arm_hessian(force, half), rows_cross(carried, half));
  const Mat3 dw = add_skew(rows_cross(du, half), vec3_scale(lane_all(-0.25), moment));
  const Mat3 even = mat3_axpy(one, dw, mat3_transpose(dw));
  const Mat3 odd = mat3_axpy(-one, dw, mat3_transpose(dw));

  packed_set_block(matrix, 0, 0, uu);
  packed_set_block(matrix, turn_b, 0, mat3_axpy(one, du, wu));
  packed_set_block(matrix, turn_a, 0, mat3_axpy(-one, du, wu));
  packed_set_block(matrix, turn_b, turn_b, mat3_axpy(one, even, mat3_axpy(one, dd, ww)));
  packed_set_block(matrix, turn_a, turn_a, mat3_axpy(-one, even, mat3_axpy(one, dd, ww)));
  packed_set_block(matrix, turn_a, turn_b, mat3_axpy(one, odd, mat3_axpy(-one, dd, ww)));
  if (freedoms <= WARP)
    return;
  UNROLLED (end, 2) {
    const int from = X_WARP_B + end, to = (end ? turn_a : turn_b) + 3;
    const Vec3 by_chord = vec3_load(hessian + packed(from, X_CHORD));
    const Vec3 by_spin = vec3_load(hessian + packed(from, X_SPIN));
    const Vec3 by_sum = vec3_cross(by_chord, half);
    UNROLLED (i, 3) {
      matrix[packed(to, i)] = by_chord.v[i];
      matrix[packed(to, turn_b + i)] = by_sum.v[i] + by_spin.v[i];
      matrix[packed(to, turn_a + i)] = by_sum.v[i] - by_spin.v[i];
    }
    matrix[packed(to, to)] = hessian[packed(from, from)];
  }
  matrix[packed(turn_a + 3, turn_b + 3)] = hessian[packed(X_WARP_A, X_WARP_B)];
}

#endif
