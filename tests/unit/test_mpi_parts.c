/* Cables, imposed strain, arms, skew supports and following loads, against differences. */
#include <stdio.h>

#include "support/derivatives.h"

/* Two slender legs and a cross beam, with a third member from node 4 to node 5. */
static const char FRAME[] =
    "hone: 1\n"
    "materials:\n"
    "  plain: {law: elastic, E: 2.0e8, nu: 0.3, weight: 70, alpha: 1.0e-5}\n"
    "  steel: {law: bilinear, E: 2.0e8, nu: 0.3, fy: 3.0e5, hardening: 0.02, weight: 70,"
    " alpha: 1.0e-5}\n"
    "sections:\n"
    "  leg: {shape: rect, h: 0.04, b: 0.03, material: plain}\n"
    "  wire: {shape: round, d: 0.002, material: plain}\n"
    "  rope: {shape: round, d: 0.002, material: steel}\n"
    "  tube: {shape: pipe, d: 0.03, t: 0.002, material: steel}\n"
    "nodes: [[1, 0, 0, 0], [2, 0.3, 0.2, 3], [3, 2, 0.4, 3.2], [4, 2.2, 1, 2.6], [5, 3, -1, 0]]\n"
    "faces: [[1, 2, 3], [2, 5, 4, 3]]\n"
    "member_defaults: {divisions: 2}\n"
    "members:\n"
    "  - [1, 1, 2, leg]\n"
    "  - [2, 2, 3, leg, {%s}]\n"
    "  - [3, 3, 4, leg, {%s}]\n"
    "  - [4, 4, 5, %s]\n"
    "supports: [{nodes: [1], fix: all}, %s]\n"
    "loads:\n"
    "  p: [{nodes: [2], fx: -4, fy: 3}, {nodes: [4], fz: 0.5, my: 0.2}, %s]\n";

typedef enum {
  PLAIN,
  YIELDS,  /* too far for plain Newton's method */
  FOLLOWS, /* the derivative is not symmetric */
  ON_ARMS  /* the axes of the unknowns turn, which drops out only in equilibrium */
} Trait;

typedef struct {
  Trait trait;
  const char *cross, *stub, *third, *supports, *loads;
} Parts;

#define PINNED "{nodes: [5], fix: pinned}"
#define CLAMPED "{nodes: [5], fix: all}"
#define WEIGHT "{self_weight: [0.5, 0, -3]}"
#define HEAT "{members: all, temperature: 400}"
#define ARMS "offset: [[0.1, -0.2, 0.3], [0, 0.3, -0.2]]"

static const Parts PARTS[] = {
    {PLAIN, "", "", "wire, {element: cable}", PINNED, WEIGHT ", " HEAT},
    {PLAIN, "", "", "wire, {element: cable, divisions: 5}", PINNED,
     "{members: [4], strain: 0.4}, {members: [4], fy: 0.3, at: 0.3}, "
     "{members: [4], qz: [-0.1, -0.4], over: [0.5, 1]}"},
    {YIELDS, "", "", "rope, {element: cable}", PINNED, WEIGHT ", {members: [4], strain: -0.3}"},
    {YIELDS, "", "", "rope, {element: bar, only: tension}", PINNED, "{members: [4], strain: -0.3}"},
    {PLAIN, "", "", "wire, {element: bar, only: tension}", PINNED, "{members: [4], strain: 0.45}"},
    {YIELDS, "", "", "tube, {bow: [0.01, 0]}", PINNED, WEIGHT ", " HEAT},
    {PLAIN, ARMS, "", "wire, {element: bar, " ARMS "}", CLAMPED, WEIGHT ", " HEAT},
    {PLAIN, ARMS, "element: rigid", "leg, {ends: [pinned, rigid]}", CLAMPED, WEIGHT},
    {PLAIN, "element: rigid", "element: rigid", "leg, {" ARMS "}",
     "{nodes: [5], along: [1, 1, 3]}, {nodes: [4], springs: {uy: 2, rx: 1}}", WEIGHT},
    {ON_ARMS, "", "element: rigid", "leg",
     "{nodes: [4], along: [0, 1, 2]}, {nodes: [3], along: [1, 3, 0]}",
     WEIGHT ", {nodes: [4], uz: 0.2, mx: 0.3}"},
    {ON_ARMS, "", "element: rigid", "leg", "{nodes: [4], along: [0, 1, 2], fix: [rz]}", WEIGHT},
    {FOLLOWS, "", "", "leg", "{nodes: [5], along: radial}",
     "{faces: all, pn: {z: [[0, 0.1], [2, 0.4]]}, follow: true}"},
    {FOLLOWS, ARMS, "element: rigid", "leg", PINNED,
     "{members: [1, 2, 3], qz: [0.5, -1], over: [0, 1], axes: member, follow: true}, "
     "{members: [2], fy: 1, mx: 0.3, at: 0.5, height: 0.1, axes: member, follow: true}"},
    {FOLLOWS, "", "", "wire, {element: cable}", PINNED,
     "{members: [4], qy: 0.2, axes: member, follow: true}, {members: [4], strain: 0.3}"},
};
enum { PARTS_COUNT = sizeof PARTS / sizeof *PARTS };

static void open_parts(Rig *rig, const Parts *parts) {
  char text[4096];
  (void)snprintf(text, sizeof text, FRAME, parts->cross, parts->stub, parts->third, parts->supports,
                 parts->loads);
  rig_open(rig, text);
}

static void energy_residual_and_tangent_agree_with_differences(void **state) {
  (void)state;
  for (const Parts *parts = PARTS; parts < PARTS + PARTS_COUNT; parts++) {
    Rig rig;
    if (parts->trait == ON_ARMS)
      continue;
    open_parts(&rig, parts);
    rig_check_energy(&rig, 0.06);
    assert_ok(&rig, structure_reset(&rig.structure, NULL));
    rig_deform(&rig);
    if (parts->trait != FOLLOWS)
      rig_check_tangent(&rig);
    rig_close(&rig);
  }
}

static void load_tangent_is_the_residuals_slope(void **state) {
  (void)state;
  for (const Parts *parts = PARTS; parts < PARTS + PARTS_COUNT; parts++) {
    Rig rig;
    if (parts->trait == ON_ARMS)
      continue;
    open_parts(&rig, parts);
    rig_deform(&rig);
    const double step = 1e-6;
    double *sides[2] = {rig_vector(&rig), rig_vector(&rig)}, *slope = rig_vector(&rig);
    Loading loading = rig_loading(&rig);
    rig_evaluate(&rig, (Evaluation){.loading = loading});
    rig_evaluate(&rig, (Evaluation){.loading = loading, .residual = slope, .condense = true});
    assert_ok(&rig, structure_load_tangent(&rig.structure, &rig.load, slope));
    for (int side = 0; side < 2; side++) {
      loading.factor = rig_loading(&rig).factor + (side ? -step : step);
      rig_evaluate(&rig, (Evaluation){.loading = loading, .residual = sides[side]});
    }
    vector_add(&rig.structure, -1, sides[0], sides[1]);
    vector_scale(&rig.structure, 0.5 / step, sides[1], sides[1]);
    assert_within(rig_gap(&rig, slope, sides[1]), 0, 1e-5);
    rig_close(&rig);
  }
}

static void factor_at(Rig *rig, Loading loading, bool exact, double *residual) {
  Inertia inertia;
  rig_evaluate(rig, (Evaluation){.loading = loading,
                                 .residual = residual,
                                 .condense = true,
                                 .exact_jacobian = exact});
  assert_ok(rig, structure_factor(&rig->structure, &inertia));
}

static const double REACH = 0.3;

/* By Newton's method, with no move longer than REACH. The load rises in its first iterations. */
static void find_equilibrium(Rig *rig) {
  enum { RISING = 20, MOST_ITERATIONS = 80 };
  Loading loading = rig_loading(rig);
  double *move = rig_vector(rig), size = INFINITY;
  for (int k = 1; k <= RISING || size > 1e-9; k++) {
    assert_true(k < MOST_ITERATIONS);
    loading.factor = rig_loading(rig).factor * fmin(1, (double)k / RISING);
    factor_at(rig, loading, k > RISING && size < 1e-3, move);
    assert_ok(rig, structure_solve(&rig->structure, move, move));
    size = sqrt(rig_dot(rig, move, move));
    assert_ok(rig, structure_move(&rig->structure, move, -fmin(1, REACH / size)));
  }
}

static void solves_invert_the_true_derivative_in_equilibrium(void **state) {
  (void)state;
  for (const Parts *parts = PARTS; parts < PARTS + PARTS_COUNT; parts++) {
    Rig rig;
    if (parts->trait == YIELDS)
      continue;
    open_parts(&rig, parts);
    find_equilibrium(&rig);
    double largest = 0;
    for (int k = 0; k < 9; k++) {
      double turn = 0;
      assert_ok(&rig, structure_node_displacement(&rig.structure, 1 + k / 3, 3 + k % 3, &turn));
      largest = fmax(largest, fabs(turn));
    }
    assert_true(largest > 0.15);
    const double *direction = rig_random(&rig, 20, 1);
    double *rate = rig_difference(&rig, direction);
    factor_at(&rig, rig_loading(&rig), true, rig_vector(&rig));
    assert_ok(&rig, structure_solve(&rig.structure, rate, rate));
    /* LEAST_TENSION is in the tangent, and not in the forces. */
    assert_within(rig_gap(&rig, rate, direction), 0, rig.structure.needs_tension ? 1e-4 : 1e-7);
    rig_close(&rig);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(energy_residual_and_tangent_agree_with_differences),
      cmocka_unit_test(load_tangent_is_the_residuals_slope),
      cmocka_unit_test(solves_invert_the_true_derivative_in_equilibrium),
  };
  return cmocka_run_group_tests(tests, rig_start_petsc, rig_end_petsc);
}
