#include "design/solver/qp.h"

#include <lapacke.h>
#include <math.h>

#include "design/solver/dense.h"

/* A normal depends on the active ones if less than this share of it lies outside their span. */
static const double DEPENDENT = 1e-11;

Status qp_create(int size, Arena *arena, Qp *qp) {
  *qp = (Qp){.size = size};
  TRY(TAKE(arena, qp->x, size));
  TRY(TAKE(arena, qp->tags, size));
  TRY(TAKE(arena, qp->multipliers, size));
  TRY(TAKE(arena, qp->basis, (size_t)size * size));
  TRY(TAKE(arena, qp->triangle, (size_t)size * size));
  TRY(TAKE(arena, qp->projected, size));
  return TAKE(arena, qp->use, size);
}

/* With G = L L', the rows of L^-1 are orthonormal under G. */
bool qp_start(Qp *qp, const double *c) {
  const int n = qp->size;
  if (LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', n, qp->basis, n) != 0 ||
      LAPACKE_dtrtri(LAPACK_COL_MAJOR, 'U', 'N', n, qp->basis, n) != 0)
    return false;
  qp->active_count = 0;
  dense_zero(n, qp->x);
  for (int k = 0; k < n; k++) {
    double *row = dense_row(qp->basis, n, k);
    dense_zero(n - k - 1, row + k + 1);
    dense_add(n, -dense_dot(n, row, c), row, qp->x);
  }
  return true;
}

typedef struct {
  double cosine, sine;
} Turn;

static void turn_pair(Turn turn, double *first, double *second) {
  const double turned = turn.cosine * *first + turn.sine * *second;
  *second = turn.cosine * *second - turn.sine * *first;
  *first = turned;
}

/* Turns rows k and k + 1 of the basis so that `coordinates`[k + 1] becomes 0. */
static Turn turn_basis(Qp *qp, int k, double *coordinates) {
  if (coordinates[k + 1] == 0)
    return (Turn){1, 0};
  const double length = hypot(coordinates[k], coordinates[k + 1]);
  const Turn turn = {coordinates[k] / length, coordinates[k + 1] / length};
  coordinates[k] = length;
  coordinates[k + 1] = 0;
  double *first = dense_row(qp->basis, qp->size, k);
  double *second = first + qp->size;
  for (int j = 0; j < qp->size; j++)
    turn_pair(turn, first + j, second + j);
  return turn;
}

static void activate(Qp *qp, int tag, double multiplier) {
  const int place = qp->active_count++;
  for (int k = qp->size - 2; k >= place; k--)
    turn_basis(qp, k, qp->projected);
  dense_copy(qp->size, qp->projected, dense_row(qp->triangle, qp->size, place));
  qp->tags[place] = tag;
  qp->multipliers[place] = multiplier;
}

static void release(Qp *qp, int place) {
  const int n = qp->size;
  qp->active_count--;
  for (int k = place; k < qp->active_count; k++) {
    qp->tags[k] = qp->tags[k + 1];
    qp->multipliers[k] = qp->multipliers[k + 1];
    dense_copy(k + 2, dense_row(qp->triangle, n, k + 1), dense_row(qp->triangle, n, k));
  }
  for (int k = place; k < qp->active_count; k++) {
    const Turn turn = turn_basis(qp, k, dense_row(qp->triangle, n, k));
    for (int later = k + 1; later < qp->active_count; later++) {
      double *normal = dense_row(qp->triangle, n, later);
      turn_pair(turn, normal + k, normal + k + 1);
    }
  }
}

/* Splits `a` into a combination of the active normals and a rest, and gives the rest's squared
   length, which is 0 for a dependent normal. */
static double split_normal(Qp *qp, const double *a) {
  const int n = qp->size;
  const int active = qp->active_count;
  dense_multiply(n, n, qp->basis, a, qp->projected);
  dense_copy(active, qp->projected, qp->use);
  for (int k = active - 1; k >= 0; k--) {
    const double *normal = dense_row(qp->triangle, n, k);
    qp->use[k] /= normal[k];
    dense_add(k, -qp->use[k], normal, qp->use);
  }
  const double rest = dense_norm(n - active, qp->projected + active);
  return rest > DEPENDENT * dense_norm(n, qp->projected) ? rest * rest : 0;
}

/* The active constraint whose multiplier first reaches 0 as the new one's grows, or -1. */
static int first_to_leave(const Qp *qp, double *step) {
  const double least_use = DEPENDENT * dense_norm(qp->size, qp->projected);
  int first = -1;
  *step = INFINITY;
  for (int k = 0; k < qp->active_count; k++) {
    const double length = dense_norm(k + 1, dense_row(qp->triangle, qp->size, k));
    if (qp->use[k] * length > least_use && qp->multipliers[k] / qp->use[k] < *step) {
      *step = qp->multipliers[k] / qp->use[k];
      first = k;
    }
  }
  return first;
}

bool qp_enforce(Qp *qp, const double *a, double b, int tag) {
  const int n = qp->size;
  double multiplier = 0;
  for (;;) {
    const double rest = split_normal(qp, a);
    const double full_step = rest > 0 ? (b - dense_dot(n, a, qp->x)) / rest : INFINITY;
    double partial_step = INFINITY;
    const int leaving = first_to_leave(qp, &partial_step);
    const double step = fmax(0, fmin(full_step, partial_step));
    if (!isfinite(step))
      return false;
    for (int k = qp->active_count; rest > 0 && k < n; k++)
      dense_add(n, step * qp->projected[k], dense_row(qp->basis, n, k), qp->x);
    for (int k = 0; k < qp->active_count; k++)
      qp->multipliers[k] = fmax(0, qp->multipliers[k] - step * qp->use[k]);
    multiplier += step;
    if (full_step <= partial_step) {
      activate(qp, tag, multiplier);
      return true;
    }
    if (leaving < 0)
      return false;
    release(qp, leaving);
  }
}
