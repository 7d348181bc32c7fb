/* What the optimiser and the path follower rely on in the stability solvers. */
#include <string.h>

#include "analysis/stability/buckling.h"
#include "analysis/stability/critical.h"
#include "analysis/stability/knockdown.h"
#include "analysis/stability/lowest_eigenpairs.h"
#include "support/rig.h"

enum { NODES = 5, MODES = 4 };

/* Four sprung ribs meet at a crown, so some modes are double. */
static const char PYRAMID[] =
    "hone: 1\n"
    "materials: {m: {law: elastic, E: 1000, nu: 0.3}}\n"
    "sections: {s: {shape: general, A: 1, Iy: 0.001, Iz: 0.002, J: 0.002, material: m}}\n"
    "joints: {j: {ry: 2}}\n"
    "member_defaults: {divisions: 4, ends: j, section: s}\n"
    "nodes: [[0, 0, 0, 1], [1, 3, 0, 0], [2, 0, 3, 0], [3, -3, 0, 0], [4, 0, -3, 0]]\n"
    "members: [[1, 1, 0, s], [2, 2, 0, s], [3, 3, 0, s], [4, 4, 0, s]]\n"
    "supports: [{nodes: [1, 2, 3, 4], fix: [ux, uy, uz]}]\n"
    "loads: {p: [{nodes: [0], fz: -1}]}\n";

static const double RAISED[NODES] = {1.03, 0, 0, 0, 0};

/* Its factors are 1, 4, 9... */
static const char COLUMN[] = "hone: 1\n"
                             "plane: xz\n"
                             "materials: {m: {law: elastic, E: 1, nu: 0.3}}\n"
                             "sections: {s: {shape: general, A: 1e7, Iy: 1, material: m}}\n"
                             "member_defaults: {divisions: 24}\n"
                             "nodes: [[1, 0, 0, 0], [2, 3.14159265358979, 0, 0]]\n"
                             "members: [[1, 1, 2, s]]\n"
                             "supports: [{nodes: [1], fix: [ux, uz]}, {nodes: [2], fix: [uz]}]\n"
                             "loads: {p: [{nodes: [2], fx: -1}]}\n";

static void assert_eigenpairs(Rig *rig, const Buckling *buckling) {
  double *elastic = rig_vector(rig), *softening = rig_vector(rig);
  assert_int_equal(buckling->count, MODES);
  for (int k = 0; k < MODES; k++) {
    const double *mode = buckling->modes[k];
    assert_ok(rig, structure_multiply(&rig->structure, buckling->elastic, mode, elastic));
    assert_ok(rig, structure_multiply(&rig->structure, buckling->geometric, mode, softening));
    vector_scale(&rig->structure, -buckling->factors[k], softening, softening);
    assert_within(rig_gap(rig, softening, elastic), 0, 1e-7);
    for (int other = 0; other < MODES; other++)
      assert_within(rig_dot(rig, buckling->modes[other], elastic), other == k, 1e-8);
  }
}

static void a_warm_start_finds_the_same_orthonormal_modes(void **state) {
  (void)state;
  Rig rig;
  rig_open(&rig, PYRAMID);
  Buckling warm, cold;
  BucklingProblem problem = {.load = &rig.load, .tolerance = 1e-10, .warm = true};
  assert_ok(&rig, buckling_create(&rig.structure, &rig.arena, MODES, &warm));
  assert_ok(&rig, buckling_create(&rig.structure, &rig.arena, MODES, &cold));
  assert_ok(&rig, buckling_solve(&warm, &problem));
  assert_eigenpairs(&rig, &warm);
  /* The second shape's factors are far below the first one's shift. */
  const double *shapes[] = {RAISED, (double[NODES]){0.4}};
  for (int shape = 0; shape < 2; shape++) {
    assert_ok(&rig, structure_reset(&rig.structure, shapes[shape]));
    problem.warm = true;
    assert_ok(&rig, buckling_solve(&warm, &problem));
    problem.warm = false;
    assert_ok(&rig, buckling_solve(&cold, &problem));
    assert_eigenpairs(&rig, &warm);
    for (int k = 0; k < MODES; k++)
      assert_relative(warm.factors[k], cold.factors[k], 1e-10);
  }
  rig_close(&rig);
}

static void the_knockdowns_slope_agrees_with_a_difference(void **state) {
  (void)state;
  Rig rig;
  rig_open(&rig, PYRAMID);
  const KnockdownFit fit = knockdown_fit(&rig.model, rig.sections, NULL);
  const KnockdownFit up = knockdown_fit(&rig.model, rig.sections, (double[NODES]){1.0001});
  const KnockdownFit down = knockdown_fit(&rig.model, rig.sections, (double[NODES]){0.9999});
  assert_relative(fit.kappa, 2 * sqrt(10), 1e-12);
  assert_relative(fit.alpha_slope, (up.alpha - down.alpha) / (up.mean_length - down.mean_length),
                  1e-7);
  rig_close(&rig);
}

/* Moves the unloaded structure by its linear response, and gives that for a factor of 1. */
static double *load_linearly(Rig *rig, double factor) {
  double *move = rig_vector(rig);
  assert_ok(rig, structure_factor_elastic(&rig->structure));
  assert_ok(rig, structure_solve_load(&rig->structure, &rig->load, move));
  assert_ok(rig, structure_move(&rig->structure, move, factor));
  return move;
}

static void a_columns_eigenvalue_is_the_share_of_its_load_still_to_come(void **state) {
  (void)state;
  Rig rig;
  rig_open(&rig, COLUMN);
  const double *response = load_linearly(&rig, 0.7);
  LowestEigenpairs eigenpairs;
  double slope = 0;
  assert_ok(&rig, eigenpairs_create(&rig.structure, &rig.arena, MODES, &eigenpairs));
  assert_ok(&rig, eigenpairs_factor(&eigenpairs, (Loading){NULL, &rig.load, 0.7}, ZERO_BAND, NULL));
  assert_ok(&rig, eigenpairs_find(&eigenpairs, false));
  assert_ok(&rig, eigenpairs_slope(&eigenpairs, response, 1, &slope));
  assert_within(eigenpairs.found.values[0], 0.3, 1e-5);
  assert_within(slope, -1, 1e-5);
  rig_close(&rig);
}

static void an_unstable_state_leads_to_the_nearest_point_or_the_first(void **state) {
  (void)state;
  for (Seek seek = SEEK_NEAREST; seek <= SEEK_LOWEST; seek++) {
    Rig rig;
    rig_open(&rig, COLUMN);
    const size_t bytes = rig.structure.pose_size * sizeof(double);
    double *committed = NULL;
    assert_ok(&rig, TAKE(&rig.arena, committed, rig.structure.pose_size));
    memcpy(committed, rig.structure.committed, bytes);
    load_linearly(&rig, 4.3);
    Pinpointer *pinpointer = NULL;
    CriticalPoint point;
    assert_ok(&rig, pinpoint_create(&rig.structure, &rig.arena, 2, &pinpointer));
    assert_ok(&rig, pinpoint(pinpointer, (Loading){NULL, &rig.load, 4.3}, seek, &point));
    assert_true(point.converged && point.losing && point.kind == CRITICAL_BIFURCATION);
    assert_relative(point.factor, seek == SEEK_NEAREST ? 4 : 1, 1e-4);
    assert_int_equal(point.unstable, seek == SEEK_NEAREST);
    assert_int_equal(point.mode_count, 2);
    assert_within(point.values[1], seek == SEEK_NEAREST ? 1 - 4.0 / 9 : 1 - 1.0 / 4, 1e-3);
    assert_memory_equal(committed, rig.structure.committed, bytes);
    rig_close(&rig);
  }
}

static void a_point_is_found_again_after_a_change_of_shape(void **state) {
  (void)state;
  Rig rig;
  rig_open(&rig, PYRAMID);
  CriticalSearch *search = NULL;
  FirstPoint before, carried, traced;
  assert_ok(&rig, critical_create(&rig.structure, &rig.arena, MODES, &search));
  assert_ok(&rig, critical_find(search, NULL, &rig.load, &before));
  assert_ok(&rig, structure_reshape(&rig.structure, RAISED, NULL));
  assert_ok(&rig,
            critical_refind(search, (Loading){NULL, &rig.load, before.point.factor}, &carried));
  assert_ok(&rig, structure_reset(&rig.structure, RAISED));
  assert_ok(&rig, critical_find(search, NULL, &rig.load, &traced));
  assert_true(carried.point.converged && traced.point.converged);
  assert_true(carried.point.factor > 1.01 * before.point.factor);
  assert_relative(carried.point.factor, traced.point.factor, 1e-7);
  assert_int_equal(carried.point.mode_count, MODES);
  rig_close(&rig);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_warm_start_finds_the_same_orthonormal_modes),
      cmocka_unit_test(the_knockdowns_slope_agrees_with_a_difference),
      cmocka_unit_test(a_columns_eigenvalue_is_the_share_of_its_load_still_to_come),
      cmocka_unit_test(an_unstable_state_leads_to_the_nearest_point_or_the_first),
      cmocka_unit_test(a_point_is_found_again_after_a_change_of_shape)};
  return cmocka_run_group_tests(tests, rig_start_petsc, rig_end_petsc);
}
