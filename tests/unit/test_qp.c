/* The dual quadratic programming method. HS numbers are those of Hock and Schittkowski, Test
   Examples for Nonlinear Programming Codes, 1981. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "design/solver/dense.h"
#include "design/solver/qp.h"

/* Each row is a, then b, for a.x >= b. */
typedef struct {
  int size, row_count;
  const double *hessian, *linear, *rows;
} Programme;

typedef struct {
  Error error;
  Arena arena;
  Qp qp;
} Solver;

static int open_solver(void **state) {
  Solver *solver = calloc(1, sizeof *solver);
  if (solver)
    solver->arena.error = &solver->error;
  *state = solver;
  return solver ? 0 : -1;
}

static int close_solver(void **state) {
  arena_release(&((Solver *)*state)->arena);
  free(*state);
  return 0;
}

static double shortfall(const Programme *programme, int row, const double *x) {
  const double *a = dense_row(programme->rows, programme->size + 1, row);
  return a[programme->size] - dense_dot(programme->size, a, x);
}

static bool solve(Solver *solver, const Programme *programme) {
  const int n = programme->size;
  Qp *qp = &solver->qp;
  assert_int_equal(qp_create(n, &solver->arena, qp), HONE_OK);
  dense_copy(n * n, programme->hessian, qp->basis);
  assert_true(qp_start(qp, programme->linear));
  for (;;) {
    int worst = 0;
    for (int row = 1; row < programme->row_count; row++)
      worst = shortfall(programme, row, qp->x) > shortfall(programme, worst, qp->x) ? row : worst;
    if (shortfall(programme, worst, qp->x) < 1e-10)
      return true;
    const double *a = dense_row(programme->rows, n + 1, worst);
    if (!qp_enforce(qp, a, a[n], worst))
      return false;
  }
}

/* With every row met, these conditions prove the minimum of a convex programme. */
static void assert_optimal(const Qp *qp, const Programme *programme) {
  const int n = programme->size;
  for (int i = 0; i < n; i++) {
    double gradient =
        programme->linear[i] + dense_dot(n, dense_row(programme->hessian, n, i), qp->x);
    for (int k = 0; k < qp->active_count; k++)
      gradient -= qp->multipliers[k] * dense_row(programme->rows, n + 1, qp->tags[k])[i];
    assert_true(fabs(gradient) < 1e-8);
  }
  for (int k = 0; k < qp->active_count; k++) {
    assert_true(qp->multipliers[k] >= 0);
    assert_true(fabs(shortfall(programme, qp->tags[k], qp->x)) < 1e-8);
  }
}

static void assert_solution(Solver *solver, const Programme *programme, const double *expected) {
  assert_true(solve(solver, programme));
  assert_optimal(&solver->qp, programme);
  for (int k = 0; k < programme->size; k++)
    assert_true(fabs(solver->qp.x[k] - expected[k]) < 1e-10);
}

#define NUMBERS(...) ((const double[]){__VA_ARGS__})

/* Its third constraint to be taken in depends on the first two. */
static void kumakawa_example_b1(void **state) {
  const Programme programme = {
      2, 6, NUMBERS(5, 3, 3, 5), NUMBERS(-95, -105),
      NUMBERS(-1, -2, -10, -3, -1, -15, -2, -3, -30, 15, -13, 0, 1, 0, 0, 0, 1, 0)};
  assert_solution(*state, &programme, NUMBERS(4, 3));
}

static void hs21(void **state) {
  const Programme programme = {2, 5, NUMBERS(0.02, 0, 0, 2), NUMBERS(0, 0),
                               NUMBERS(10, -1, 10, 1, 0, 2, -1, 0, -50, 0, 1, -50, 0, -1, -50)};
  assert_solution(*state, &programme, NUMBERS(2, 0));
}

static void hs35(void **state) {
  const Programme programme = {3, 4, NUMBERS(4, 2, 2, 2, 4, 0, 2, 0, 2), NUMBERS(-8, -6, -4),
                               NUMBERS(-1, -1, -2, -3, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0)};
  assert_solution(*state, &programme, NUMBERS(4.0 / 3, 7.0 / 9, 4.0 / 9));
}

static void hs76(void **state) {
  const Programme programme = {4, 7, NUMBERS(2, 0, -1, 0, 0, 1, 0, 0, -1, 0, 2, 1, 0, 0, 1, 1),
                               NUMBERS(-1, -3, 1, -1),
                               NUMBERS(-1, -2, -1, -1, -5, -3, -1, -2, 1, -4, 0, 1, 4, 0, 1.5, 1, 0,
                                       0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0)};
  assert_solution(*state, &programme, NUMBERS(3.0 / 11, 23.0 / 11, 0, 6.0 / 11));
}

static void repeated_and_opposed_rows(void **state) {
  const Programme programme = {2, 5, NUMBERS(1, 0, 0, 1), NUMBERS(0, 0),
                               NUMBERS(1, 1, 2, 1, 1, 2, 100, 100, 150, -1, -1, -2, 0, 0, 0)};
  assert_solution(*state, &programme, NUMBERS(1, 1));
}

static void contradictions_are_found(void **state) {
  const double *identity = NUMBERS(1, 0, 0, 1);
  const double *zero = NUMBERS(0, 0);
  const Programme triangle = {2, 3, identity, zero, NUMBERS(1, 0, 1, 0, 1, 1, -0.3, -0.7, -0.9)};
  const Programme parallel = {2, 2, identity, zero, NUMBERS(0.1, 0.3, 1, -0.7, -2.1, -6)};
  const Programme empty_row = {2, 1, identity, zero, NUMBERS(0, 0, 1)};
  assert_false(solve(*state, &triangle));
  assert_false(solve(*state, &parallel));
  assert_false(solve(*state, &empty_row));
}

static void an_indefinite_matrix_is_declined(void **state) {
  Solver *solver = *state;
  assert_int_equal(qp_create(2, &solver->arena, &solver->qp), HONE_OK);
  dense_copy(4, NUMBERS(1, 2, 2, 1), solver->qp.basis);
  assert_false(qp_start(&solver->qp, NUMBERS(0, 0)));
}

/* Every third row is the sum of the two before it, and half of the rest pass through one point. */
static void fill_degenerate_rows(int n, int count, unsigned short seed[3], double *rows) {
  for (int row = 0; row < count; row++) {
    double *a = dense_row(rows, n + 1, row);
    for (int k = 0; k < n; k++)
      a[k] = erand48(seed) - 0.5;
    a[n] = erand48(seed) < 0.5 ? 0 : -erand48(seed);
    for (int k = 0; row % 3 == 2 && k <= n; k++)
      a[k] = a[k - (n + 1)] + a[k - 2 * (n + 1)];
  }
}

static void random_degenerate_programmes(void **state) {
  Solver *solver = *state;
  unsigned short seed[3] = {1, 2, 3};
  for (int n = 1; n <= 40; n++) {
    const int count = 2 * n + n * (n % 4);
    double *hessian = arena_take(&solver->arena, (size_t)n * n, sizeof(double));
    double *linear = arena_take(&solver->arena, n, sizeof(double));
    double *rows = arena_take(&solver->arena, (size_t)count * (n + 1), sizeof(double));
    for (int i = 0; i < n; i++) {
      linear[i] = 20 * erand48(seed) - 10;
      for (int j = 0; j <= i; j++)
        hessian[i * n + j] = hessian[j * n + i] = i == j ? 1 + sqrt(n) : erand48(seed) - 0.5;
    }
    fill_degenerate_rows(n, count, seed, rows);
    const Programme programme = {n, count, hessian, linear, rows};
    assert_true(solve(solver, &programme));
    assert_optimal(&solver->qp, &programme);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(kumakawa_example_b1),
      cmocka_unit_test(hs21),
      cmocka_unit_test(hs35),
      cmocka_unit_test(hs76),
      cmocka_unit_test(repeated_and_opposed_rows),
      cmocka_unit_test(contradictions_are_found),
      cmocka_unit_test(an_indefinite_matrix_is_declined),
      cmocka_unit_test(random_degenerate_programmes),
  };
  return cmocka_run_group_tests(tests, open_solver, close_solver);
}
