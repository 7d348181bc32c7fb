/* The NURBS basis, the plan's symmetries, and the map from design variables to heights. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "design/solver/dense.h"
#include "design/surface/surface.h"

enum { SIDE = 9, NODES = SIDE * SIDE, MEMBERS = 2 * SIDE * (SIDE - 1) };

/* A square grid far from the origin, on a paraboloid, held around its edge. */
typedef struct {
  Error error;
  Model model;
  Node nodes[NODES];
  Member members[MEMBERS];
} Grid;

static void build_grid(Grid *grid) {
  grid->model = (Model){.arena = {.error = &grid->error},
                        .node_count = NODES,
                        .nodes = grid->nodes,
                        .members = grid->members};
  for (int n = 0; n < NODES; n++) {
    const int i = n / SIDE - SIDE / 2;
    const int j = n % SIDE - SIDE / 2;
    grid->nodes[n] = (Node){.x = {1e6 + i, -2e6 + j, -0.1 * (i * i + j * j)},
                            .fixed = abs(i) == SIDE / 2 || abs(j) == SIDE / 2 ? 07 : 0,
                            .springs = -1};
    if (i < SIDE / 2)
      grid->members[grid->model.member_count++] = (Member){.node = {n, n + SIDE}};
    if (j < SIDE / 2)
      grid->members[grid->model.member_count++] = (Member){.node = {n, n + 1}};
  }
}

static double height_at(const Nurbs *nurbs, const double *heights, double s, double t) {
  int controls[64];
  double shares[64];
  nurbs_basis(nurbs, (double[2]){s, t}, controls, shares);
  double height = 0;
  for (int k = 0; k < nurbs_reach(nurbs); k++) {
    assert_true(shares[k] >= 0);
    height += shares[k] * heights[controls[k]];
  }
  return height;
}

static void weights_give_an_exact_circle(void **state) {
  (void)state;
  const Nurbs arc = {{3, 1}, {2, 0}, (double[]){1, M_SQRT1_2, 1}};
  for (int k = 0; k <= 10; k++) {
    const double x = height_at(&arc, (double[]){1, 1, 0}, k / 10.0, 0);
    const double y = height_at(&arc, (double[]){0, 1, 1}, k / 10.0, 0);
    assert_true(fabs(hypot(x, y) - 1) < 1e-15);
  }
}

/* The mean of the knots that a control spans. */
static double greville(int controls, int degree, int index) {
  double sum = 0;
  for (int k = index + 1; k <= index + degree; k++)
    sum += fmin(fmax(k - degree, 0), controls - degree);
  return sum / (degree * (controls - degree));
}

static void every_degree_reproduces_a_twisted_plane(void **state) {
  (void)state;
  for (int degree = 1; degree <= 7; degree++) {
    const Nurbs nurbs = {{8, 5}, {degree, 3}, NULL};
    double heights[8 * 5];
    for (int c = 0; c < 8 * 5; c++)
      heights[c] = (1 + 2 * greville(8, degree, c / 5)) * (3 - greville(5, 3, c % 5));
    for (int k = 0; k <= 12; k++) {
      const double s = k / 12.0;
      const double t = (5 * k % 13) / 12.0;
      assert_true(fabs(height_at(&nurbs, heights, s, t) - (1 + 2 * s) * (3 - t)) < 1e-13);
    }
  }
}

static void an_inner_cubic_has_its_known_values(void **state) {
  (void)state;
  const Nurbs nurbs = {{1, 7}, {0, 3}, NULL};
  const double middle[7] = {[3] = 1};
  assert_true(fabs(height_at(&nurbs, middle, 0, 0.5) - 2.0 / 3) < 1e-15);
  assert_true(fabs(height_at(&nurbs, middle, 0, 0.25) - 1.0 / 6) < 1e-15);
}

static SymmetrySet symmetries_of(Grid *grid, const double *field) {
  SymmetrySet found = 0;
  assert_int_equal(plan_symmetries(&grid->model, field, field != NULL, &grid->model.arena, &found),
                   HONE_OK);
  return found;
}

static void symmetries_are_found(void **state) {
  (void)state;
  Grid grid;
  build_grid(&grid);
  assert_int_equal(symmetries_of(&grid, NULL), 0376);
  double drift[NODES];
  for (int n = 0; n < NODES; n++)
    drift[n] = grid.nodes[n].x[0] - 1e6;
  assert_int_equal(symmetries_of(&grid, drift), 1U << MIRROR_Y);
  grid.nodes[SIDE + 1].x[2] += 0.01;
  assert_int_equal(symmetries_of(&grid, NULL), 1U << SWAP_AXES);
  grid.nodes[SIDE + 2].fixed = 04;
  assert_int_equal(symmetries_of(&grid, NULL), 0);
  arena_release(&grid.model.arena);
}

static void random_moves(Grid *grid, const OptimizeSpec *spec, SymmetrySet symmetries,
                         Surface *surface, double x[NODES], double moves[NODES]) {
  unsigned short seed[3] = {3, 1, 4};
  assert_int_equal(surface_create(&grid->model, spec, symmetries, &grid->model.arena, surface),
                   HONE_OK);
  for (int k = 0; k < surface->variable_count; k++)
    x[k] = erand48(seed) - 0.5;
  surface_moves(surface, x, moves);
}

static void variables_are_slopes_and_supports_stay(void **state) {
  (void)state;
  Grid grid;
  Surface surface;
  double x[NODES];
  double moves[NODES];
  build_grid(&grid);
  random_moves(&grid, &(OptimizeSpec){.controls = {5, 4}, .degree = {3, 2}}, 0, &surface, x, moves);
  assert_int_equal(surface.variable_count, 20);
  for (int n = 0; n < NODES; n++)
    assert_true((moves[n] == 0) == (grid.nodes[n].fixed != 0));

  double squares = 0;
  for (int m = 0; m < MEMBERS; m++) {
    double chord[3];
    member_chord(&grid.model, &grid.members[m], NULL, chord);
    const double rise = moves[grid.members[m].node[1]] - moves[grid.members[m].node[0]];
    squares += rise * rise / dense_dot(3, chord, chord);
  }
  assert_true(fabs(sqrt(squares / MEMBERS) / dense_norm(20, x) - 1) < 1e-3);

  double gradient[20];
  surface_gradient(&surface, moves, gradient);
  assert_true(fabs(dense_dot(20, gradient, x) / dense_dot(NODES, moves, moves) - 1) < 1e-12);
  arena_release(&grid.model.arena);
}

static void symmetric_designs_have_fewer_variables(void **state) {
  (void)state;
  Grid grid;
  Surface surface;
  double x[NODES];
  double moves[NODES];
  build_grid(&grid);
  OptimizeSpec spec = {.controls = {5, 5}, .degree = {3, 3}, .mirror = {true, false}};
  random_moves(&grid, &spec, 0, &surface, x, moves);
  assert_int_equal(surface.variable_count, 15);
  for (int n = 0; n < NODES; n++)
    assert_true(fabs(moves[n] - moves[(SIDE - 1 - n / SIDE) * SIDE + n % SIDE]) < 1e-12);
  random_moves(&grid, &spec, 0376, &surface, x, moves);
  assert_int_equal(surface.variable_count, 6);
  for (int n = 0; n < NODES; n++)
    assert_true(fabs(moves[n] - moves[n % SIDE * SIDE + n / SIDE]) < 1e-12);
  spec.controls[1] = 4; /* the net no longer has the diagonals */
  random_moves(&grid, &spec, 0376, &surface, x, moves);
  assert_int_equal(surface.variable_count, 6);
  assert_int_equal(surface.symmetries, 016);
  arena_release(&grid.model.arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(weights_give_an_exact_circle),
      cmocka_unit_test(every_degree_reproduces_a_twisted_plane),
      cmocka_unit_test(an_inner_cubic_has_its_known_values),
      cmocka_unit_test(symmetries_are_found),
      cmocka_unit_test(variables_are_slopes_and_supports_stay),
      cmocka_unit_test(symmetric_designs_have_fewer_variables),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
