/* Energy against residual against tangent against solve, for every kind of member. */
#include <stdio.h>
#include <string.h>

#include "support/derivatives.h"

static const char FRAME[] =
    "hone: 1\n"
    "%s\n"
    "materials:\n"
    "  plain: {law: elastic, E: 2.0e8, nu: 0.3, weight: 70}\n"
    "  steel: {%s, nu: 0.3, weight: 70}\n"
    "sections:\n"
    "  s: {%s}\n"
    "  post: {shape: round, d: 0.1, material: plain}\n"
    "joints:\n"
    "  soft: {ux: 3.0e5, uy: 2.0e4, uz: 1.0e4, rx: 300, ry: 900, rz: 500}\n"
    "  hinge: {ry: 0, ux: 4.0e5}\n"
    "  loose: {ry: {k: 900, yield: 2, hardening: 0.1, gap: 0.002}, ux: {k: 2.0e5, yield: 30,"
    " hardening: 0.05}, rz: 700}\n"
    "nodes: [[1, 0, 0, 0], [2, 2, %s, 0.5], [3, %s], [4, 0.5, %s, 2], [5, 4, 0, 0]]\n"
    "members:\n"
    "  - [1, 1, 2, s, {%s}]\n"
    "  - [2, 2, 3, s, {%s}]\n"
    "  - [3, 3, 4, s, {%s}]\n"
    "  - [4, 1, 4, post, {divisions: 1}]\n"
    "  - [5, 4, 2, post, {divisions: 2}]\n"
    "  - [6, 5, 3, post, {divisions: 1}]\n"
    "supports:\n"
    "  - {nodes: [1, 5], fix: [ux, uy, uz, rx, ry, rz]}\n"
    "  - {nodes: [4], springs: {uz: 500, %s}}\n"
    "loads:\n"
    "  p: [{members: [1, 3], qx: 40, qz: -90}, {self_weight: [0, 0, -30]}, {nodes: [3], fx: "
    "5}%s]\n";

static const char SPAN_LOADS[] =
    ", {members: [1], fy: 30, fz: -200, at: 0.5, height: 0.1},"
    " {members: [2], qz: [20, -90], over: [0.25, 1], height: -0.08, axes: member}";

typedef enum { SPACE, PLANE, SPAN_LOADED, FIRST_TWO_IN_LINE } Variant;

typedef struct {
  const char *law, *section, *options;
  Variant variant;
} Kind;

#define BILINEAR "law: bilinear, E: 2.0e8, fy: 3.0e5, hardening: 0.02"
#define PIPE "shape: pipe, d: 0.1, t: 0.004, material: steel"
#define CHANNEL "shape: channel, h: 0.16, b: 0.08, tw: 0.006, tf: 0.01, material: steel"
#define ANGLE "shape: angle, h: 0.12, b: 0.08, t: 0.008, material: steel"
#define SHEARED                                                                                    \
  "shape: general, A: 0.003, Iy: 9.0e-6, Iz: 2.0e-6, J: 3.0e-6, Asy: 1.0e-4, Asz: 2.0e-4, "        \
  "material: plain"

static const Kind KINDS[] = {
    {BILINEAR, PIPE, "divisions: 3, bow: [0.01, 0.02]", SPACE},
    {BILINEAR, PIPE, "divisions: 4, ends: pinned, bow: [0.01, 0]", SPACE},
    {BILINEAR, PIPE, "divisions: 1, ends: [pinned, soft]", SPACE},
    {BILINEAR, PIPE, "divisions: 2, ends: [loose, hinge]", SPACE},
    {BILINEAR, PIPE, "element: bar", SPACE},
    {BILINEAR, SHEARED, "divisions: 3, roll: 25", SPACE},
    {BILINEAR, CHANNEL, "divisions: 3, bow: [0.01, 0.005], warping: [fixed, free]", SPACE},
    {BILINEAR, ANGLE, "divisions: 2, ends: [soft, hinge], roll: 40", SPACE},
    {BILINEAR, ANGLE, "divisions: 3, roll: 20", PLANE},
    {BILINEAR,
     "shape: box, h: 0.2, b: 0.1, tw: 0.005, tf_top: 0.005, tf_bottom: 0.02, material: steel",
     "divisions: 2", SPACE},
    {BILINEAR, "shape: rect, h: 0.02, b: 0.2, material: steel", "divisions: 2, ends: hinge", PLANE},
    {"law: multilinear, points: [[0.001, 2.0e5], [0.004, 3.0e5], [0.05, 4.0e5]]", CHANNEL,
     "divisions: 2, ends: pinned", SPACE},
    {"law: ramberg-osgood, E: 2.0e8, fy: 3.0e5, n: 8", PIPE, "divisions: 2", SPACE},
    {"law: menegotto-pinto, E: 2.0e8, fy: 3.0e5, hardening: 0.02, R0: 18, cR1: 0.9, cR2: 0.15",
     ANGLE, "divisions: 1", SPACE},
    {BILINEAR, PIPE ", shear: true, residual: welded", "divisions: 1", SPAN_LOADED},
    {BILINEAR, CHANNEL ", r: 0.01, shear: true, residual: rolled", "divisions: 2", SPACE},
    {BILINEAR, ANGLE, "divisions: 1", SPAN_LOADED},
    {BILINEAR, CHANNEL, "divisions: 2", FIRST_TWO_IN_LINE},
    {"law: menegotto-pinto, E: 2.0e8, fy: 3.0e5, hardening: 0.02",
     "shape: box, h: 0.2, b: 0.1, tw: 0.008, tf: 0.008, r: 0.02, residual: cold-formed, "
     "material: steel",
     "divisions: 2", SPACE},
};
enum { KIND_COUNT = sizeof KINDS / sizeof *KINDS };

static void open_kind(Rig *rig, const Kind *kind) {
  const bool plane = kind->variant == PLANE;
  char text[4096];
  (void)snprintf(text, sizeof text, FRAME, plane ? "plane: xz" : "", kind->law, kind->section,
                 plane ? "0" : "1",
                 kind->variant == FIRST_TWO_IN_LINE ? "3, 1.5, 0.75" : "3, 0, 2.5",
                 plane ? "0" : "-1.5", kind->options, kind->options, kind->options,
                 plane ? "ry: 400" : "rx: 300, ry: 400, rz: 50",
                 kind->variant == SPAN_LOADED ? SPAN_LOADS : "");
  rig_open(rig, text);
  assert_int_equal(rig->model.warping_joint_count, kind->variant == FIRST_TWO_IN_LINE);
}

static void tangent_agrees_with_differences(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    rig_deform(&rig);
    rig_check_tangent(&rig);
    rig_close(&rig);
  }
}

static void residual_is_the_gradient_of_the_energy(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    rig_check_energy(&rig, 0.05);
    rig_close(&rig);
  }
}

static void solve_inverts_the_tangent(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    rig_deform(&rig);
    const StoredTangent *stored = rig_store(
        &rig, (Evaluation){.loading = rig_loading(&rig), .condense = true, .damping = 0.01});
    Inertia inertia;
    assert_ok(&rig, structure_factor(&rig.structure, &inertia));
    const double *move = rig_random(&rig, 6, 1);
    double *forces = rig_times(&rig, stored, move);
    assert_ok(&rig, structure_solve(&rig.structure, forces, forces));
    assert_within(rig_gap(&rig, forces, move), 0, 1e-7);
    rig_close(&rig);
  }
}

static void a_solve_begun_in_the_evaluation_is_the_same_solve(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    rig_deform(&rig);
    double *residual = rig_vector(&rig), *reduced = rig_vector(&rig);
    double *rate = rig_vector(&rig), *alone = rig_vector(&rig);
    rig_evaluate(&rig, (Evaluation){.loading = rig_loading(&rig),
                                    .residual = residual,
                                    .reduced = reduced,
                                    .condense = true});
    Inertia inertia;
    assert_ok(&rig, structure_factor(&rig.structure, &inertia));
    assert_ok(&rig, structure_solve_both(&rig.structure, reduced, &rig.load, rate));
    assert_ok(&rig, structure_solve(&rig.structure, residual, residual));
    assert_ok(&rig, structure_solve_load(&rig.structure, &rig.load, alone));
    assert_within(rig_gap(&rig, reduced, residual), 0, 1e-9);
    assert_within(rig_gap(&rig, rate, alone), 0, 1e-9);
    rig_close(&rig);
  }
}

static void relaxed_members_leave_the_residual_of_their_new_pose(void **state) {
  (void)state;
  Rig rig;
  open_kind(&rig, &KINDS[1]);
  double *before = rig_vector(&rig), *relaxed = rig_vector(&rig), *after = rig_vector(&rig);
  const Relaxation relaxation = {.reach = 0.01, .moves = rig_vector(&rig)};
  assert_ok(&rig, structure_move(&rig.structure, rig_random(&rig, 13, 0.001), 1));
  rig_evaluate(&rig, (Evaluation){.residual = before});
  rig_evaluate(&rig,
               (Evaluation){.residual = relaxed, .condense = true, .relaxation = &relaxation});
  rig_evaluate(&rig, (Evaluation){.residual = after});
  assert_within(rig_gap(&rig, relaxed, after), 0, 1e-12);
  assert_true(rig_dot(&rig, before, relaxation.moves) < 0);
  rig_close(&rig);
}

static void load_vector_is_the_residuals_slope(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    rig_deform(&rig);
    double *unloaded = rig_vector(&rig), *loaded = rig_vector(&rig), *load = rig_vector(&rig);
    rig_evaluate(&rig, (Evaluation){.residual = unloaded});
    rig_evaluate(&rig, (Evaluation){.loading = {.constant = &rig.load}, .residual = loaded});
    assert_ok(&rig, structure_load_vector(&rig.structure, &rig.load, load));
    vector_add(&rig.structure, -1, loaded, unloaded);
    assert_within(rig_gap(&rig, unloaded, load), 0, 1e-9);
    rig_close(&rig);
  }
}

static void member_shares_add_up(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    const double *a = rig_random(&rig, 7, 1), *b = rig_random(&rig, 8, 1);
    double work[6] = {0}, products[6] = {0}, *residual = rig_vector(&rig);
    const StoredTangent *stored = rig_store(&rig, (Evaluation){.theory = THEORY_ELASTIC,
                                                               .u = b,
                                                               .residual = residual,
                                                               .probe = a,
                                                               .member_work = work});
    assert_ok(&rig, structure_member_products(&rig.structure, stored, a, b, products));
    assert_within(rig_gap(&rig, rig_times(&rig, stored, b), residual), 0, 1e-12);
    assert_relative(rig_total(&rig, work), rig_total(&rig, products), 1e-10);
    rig_close(&rig);
  }
}

static void geometric_gradient_is_exact(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    const double *mode = rig_random(&rig, 9, 1), *u = rig_random(&rig, 10, 1);
    double *gradient = rig_vector(&rig);
    assert_ok(&rig, structure_geometric_gradient(&rig.structure, mode, gradient));
    const StoredTangent *stored = rig_store(&rig, (Evaluation){.theory = THEORY_ELASTIC,
                                                               .u = u,
                                                               .without_material = true,
                                                               .with_geometric = true});
    assert_within(rig_dot(&rig, gradient, u), rig_dot(&rig, mode, rig_times(&rig, stored, mode)),
                  2e-6 * sqrt(rig_dot(&rig, gradient, gradient)));
    rig_close(&rig);
  }
}

static void force_gradient_is_the_transpose(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    const double *u = rig_random(&rig, 11, 1);
    const StoredTangent *stored = rig_store(&rig, (Evaluation){.theory = THEORY_ELASTIC, .u = u});
    Fields fields;
    assert_ok(&rig, fields_create(&rig.layout, &rig.arena, &fields));
    assert_ok(&rig, structure_fields(&rig.structure, false, &fields));
    double weights[6 * 18] = {0}, sums[6] = {0}, *gradient = rig_vector(&rig);
    for (int i = 0; i < 18 * rig.layout.member_count; i++) {
      const int member = rig.layout.members[i / 18];
      weights[i] = sin(1 + i % 18 + 20.0 * member);
      sums[i / 18] += weights[i] * fields.force[i / 18][i % 18 / 6][i % 6];
    }
    assert_ok(&rig, structure_force_gradient(&rig.structure, stored, weights, gradient));
    assert_relative(rig_dot(&rig, gradient, u), rig_total(&rig, sums), 1e-9);
    rig_close(&rig);
  }
}

static void an_imperfect_shape_is_free_of_stress(void **state) {
  (void)state;
  for (int k = 0; k < KIND_COUNT; k++) {
    Rig rig;
    open_kind(&rig, &KINDS[k]);
    assert_ok(&rig, structure_add_imperfection(&rig.structure, rig_random(&rig, 12, 1), 0.03));
    Balance balance;
    assert_ok(&rig, structure_evaluate(&rig.structure, &(Evaluation){0}, &balance));
    assert_within(balance.residual, 0, balance.noise);
    rig_close(&rig);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(tangent_agrees_with_differences),
      cmocka_unit_test(residual_is_the_gradient_of_the_energy),
      cmocka_unit_test(solve_inverts_the_tangent),
      cmocka_unit_test(a_solve_begun_in_the_evaluation_is_the_same_solve),
      cmocka_unit_test(relaxed_members_leave_the_residual_of_their_new_pose),
      cmocka_unit_test(load_vector_is_the_residuals_slope),
      cmocka_unit_test(member_shares_add_up),
      cmocka_unit_test(geometric_gradient_is_exact),
      cmocka_unit_test(force_gradient_is_the_transpose),
      cmocka_unit_test(an_imperfect_shape_is_free_of_stress),
  };
  return cmocka_run_group_tests(tests, rig_start_petsc, rig_end_petsc);
}
