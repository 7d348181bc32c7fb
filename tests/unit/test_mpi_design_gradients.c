/* Every gradient of the shape problem, against central differences of whole analyses. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "design/response/timber.h"
#include "design/shape_problem.h"
#include "design/solver/dense.h"
#include "support/rig.h"

enum { SIDE = 5, MOST_VARIABLES = 16, MOST_LIMITS = 12 };

static const double AGREEMENT = 1e-5; /* as a share of the gradient's size */
static const double WIDTH = 2e-6;

#define OK(call) assert_int_equal(call, HONE_OK)

/* A shell of SIDE x SIDE nodes, held around its edge. */
typedef struct {
  double rise, skew;
  const char *section, *members, *loads, *analysis;
} Shell;

typedef struct {
  Rig core;
  Job job;
  Design design;
  Limits limits;
  ShapeProblem shape;
  Eigenvalues spectrum;
  Outcome outcome;
  Block block;
  double x[MOST_VARIABLES], direction[MOST_VARIABLES];
} Trial;

static void write_shell(const Shell *shell, FILE *text) {
  fprintf(text,
          "hone: 1\nmaterials: {m: {law: elastic, E: 1.5e7, nu: 0.4, weight: 50}}\n"
          "sections: {s: {%s, material: m}}\njoints: {bolted: {ry: 900, ux: 4e5}}\n"
          "member_defaults: {divisions: 2, %s}\nloads: {%s}\n"
          "analyses: [{name: a, type: optimize, load: p, surface: {controls: [4, 4]}, %s}]\n"
          "supports: [{nodes: [1, 2, 3, 4, 5, 6, 10, 11, 15, 16, 20, 21, 22, 23, 24, 25], "
          "fix: [ux, uy, uz]}]\nnodes:\n",
          shell->section, shell->members, shell->loads, shell->analysis);
  for (int n = 0; n < SIDE * SIDE; n++) {
    const int i = n / SIDE - SIDE / 2;
    const int j = n % SIDE - SIDE / 2;
    fprintf(text, "- [%d, %.17g, %d, %.17g]\n", n + 1, 4 * i + shell->skew * j, 4 * j,
            -shell->rise * (i * i + j * j + shell->skew * i * j * j) / 8);
  }
  fprintf(text, "members:\n");
  for (int n = 0; n < SIDE * SIDE; n++) {
    if (n / SIDE < SIDE - 1)
      fprintf(text, "- [%d, %d, %d, s]\n", 2 * n, n + 1, n + 1 + SIDE);
    if (n % SIDE < SIDE - 1)
      fprintf(text, "- [%d, %d, %d, s]\n", 2 * n + 1, n + 1, n + 2);
  }
}

static void read_shell(Trial *trial, const Shell *shell) {
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  assert_non_null(stream);
  write_shell(shell, stream);
  assert_int_equal(fclose(stream), 0);
  rig_open(&trial->core, text);
  free(text);
}

/* Analyses x + `distance` direction. */
static void analyse(Trial *trial, double distance, bool afresh) {
  double x[MOST_VARIABLES];
  dense_copy(MOST_VARIABLES, trial->x, x);
  dense_add(MOST_VARIABLES, distance, trial->direction, x);
  if (trial->shape.problem.evaluate(&trial->shape, x, afresh, &trial->outcome) != HONE_OK)
    fail_msg("%s", trial->core.error.message);
}

/* Leaves the problem differentiated at a random design. */
static void open_trial(Trial *trial, const Shell *shell) {
  *trial = (Trial){.outcome = {.spectra = &trial->spectrum}};
  read_shell(trial, shell);
  trial->job = (Job){.model = &trial->core.model,
                     .spec = trial->core.model.analyses,
                     .layout = &trial->core.layout,
                     .structure = &trial->core.structure,
                     .arena = &trial->core.arena,
                     .error = &trial->core.error};
  OK(design_create(&trial->job, &trial->design));
  OK(limits_create(&trial->design, &trial->limits));
  OK(shape_problem_create(&trial->design, &trial->limits, trial->job.spec->optimize.objective, 0,
                          &trial->shape));
  OK(TAKE(&trial->core.arena, trial->block.gradients, PAIR_CAPACITY * MOST_VARIABLES));
  for (int k = 0; k < trial->design.surface.variable_count; k++) {
    trial->x[k] = 0.002 * random_signed(1, k);
    trial->direction[k] = 0.5 * random_signed(2, k);
  }
  analyse(trial, 0, true);
  trial->block.size = (int)fmin(trial->spectrum.size, 3);
  OK(trial->shape.goals->differentiate(trial->shape.goals->context, &trial->block));
}

/* Compares row `row` of `gradients` along the direction with the `change` over twice the width. */
static void assert_slope(const Trial *trial, const double *gradients, int row, double change) {
  const int n = trial->design.surface.variable_count;
  const double *gradient = dense_row(gradients, n, row);
  const double slope = dense_dot(n, gradient, trial->direction);
  const double typical = dense_norm(n, gradient) * dense_norm(n, trial->direction) / sqrt(n);
  if (!(fabs(change / (2 * WIDTH) - slope) <= AGREEMENT * typical))
    fail_msg("row %d has the slope %.9g, but differences give %.9g", row, slope,
             change / (2 * WIDTH));
}

/* Checks the first `count` modes' factors. */
static void assert_factor_gradients(Trial *trial, int count, bool afresh) {
  assert_true(trial->block.size >= count);
  analyse(trial, -WIDTH, afresh);
  const Eigenvalues behind = trial->spectrum;
  analyse(trial, WIDTH, afresh);
  for (int k = 0; k < count; k++)
    assert_slope(trial, trial->block.gradients, pair_index(k, k),
                 trial->spectrum.values[k] - behind.values[k]);
}

/* Mode j takes up mode i at the rate (their entry's slope) / (the gap between their values). */
static void assert_mixing(Trial *trial, int i, int j) {
  double change = 0;
  for (int side = -1; side <= 1; side += 2) {
    analyse(trial, side * WIDTH, true);
    const Eigenvalues *found = &trial->spectrum;
    const double half_gap = (found->values[j] - found->values[i]) / 2;
    const double turn = found->overlap[i][j] * found->overlap[j][j] * exp(half_gap) -
                        found->overlap[j][i] * found->overlap[i][i] * exp(-half_gap);
    change += side * turn * sinh(half_gap);
  }
  assert_slope(trial, trial->block.gradients, pair_index(i, j), change);
}

#define RECTANGLE "shape: rect, h: 0.16, b: 0.2"
#define NODAL "p: [{nodes: all, fz: -10}]"
#define EVERY_LOAD                                                                                 \
  "p: [{nodes: all, fz: -10, fx: 1}, {members: all, qz: -2, qy: 0.5}, {self_weight: [0, 0, -1]}, " \
  "{nodes: [3], uz: -0.001}], c: [{nodes: [13], fz: -20}, {self_weight: [0.2, 0, -1]}]"
#define LIMITS "allowable: {ft: 12800, fc: 11200, fb: 16500}, max_length: 170, z: [-9, 0.1]"

static const Shell LINEAR_SHELLS[] = {
    {4, 0.1, RECTANGLE, "ends: rigid", NODAL, LIMITS},
    {4, 0.1, RECTANGLE, "ends: bolted, roll: 20, bow: [0.002, 0.004]", EVERY_LOAD,
     "constant: c, objective: knockdown, " LIMITS},
    {4, 0.1, "shape: round, d: 0.15", "ends: rigid", EVERY_LOAD, LIMITS},
    {4, 0.1, "shape: channel, h: 0.25, b: 0.2, tw: 0.06, tf: 0.06", "ends: rigid", EVERY_LOAD,
     LIMITS}};
enum { LINEAR_SHELL_COUNT = sizeof LINEAR_SHELLS / sizeof *LINEAR_SHELLS };

static void buckling_factors(void **state) {
  (void)state;
  for (int k = 0; k < LINEAR_SHELL_COUNT; k++) {
    Trial trial;
    open_trial(&trial, &LINEAR_SHELLS[k]);
    assert_factor_gradients(&trial, 3, true);
    assert_mixing(&trial, 2, 1);
    assert_mixing(&trial, 1, 0);
    rig_close(&trial.core);
  }
}

/* The length, a bound on the middle node, and checks of every sign at places along members. */
static void limit_values(void **state) {
  (void)state;
  LimitId ids[MOST_LIMITS] = {0, -1 - (2 * 12 + 1)};
  for (int k = 2; k < MOST_LIMITS; k++)
    ids[k] = 1 + (3 * k + 1) * TIMBER_CHECKS + (5 * k % TIMBER_PLACES) * TIMBER_SIGNS + k % 8;
  for (int k = 0; k < LINEAR_SHELL_COUNT; k++) {
    Trial trial;
    double values[2][MOST_LIMITS];
    double gradients[MOST_LIMITS * MOST_VARIABLES];
    open_trial(&trial, &LINEAR_SHELLS[k]);
    OK(limits_values(&trial.limits, ids, MOST_LIMITS, values[0], gradients));
    for (int side = 0; side < 2; side++) {
      analyse(&trial, side ? WIDTH : -WIDTH, true);
      OK(limits_values(&trial.limits, ids, MOST_LIMITS, values[side], NULL));
    }
    for (int row = 0; row < MOST_LIMITS; row++)
      assert_slope(&trial, gradients, row, values[1][row] - values[0][row]);
    rig_close(&trial.core);
  }
}

static void predicted_utilisations_are_right_to_first_order(void **state) {
  (void)state;
  Trial trial;
  open_trial(&trial, &LINEAR_SHELLS[1]);
  Stress *stress = trial.limits.stresses;
  double before[2 * SIDE * SIDE] = {0};
  double step[MOST_VARIABLES] = {0};
  for (int m = 0; m < trial.core.model.member_count; m++)
    before[m] = stress->members[m].utilisation;
  dense_add(MOST_VARIABLES, WIDTH, trial.direction, step);
  surface_moves(&trial.design.surface, step, trial.limits.moves);
  OK(stress_predict(stress, trial.limits.moves, trial.limits.predicted));
  analyse(&trial, WIDTH, true);
  double change = 0;
  double error = 0;
  for (int m = 0; m < trial.core.model.member_count; m++) {
    change = hypot(change, stress->members[m].utilisation - before[m]);
    error = hypot(error, stress->members[m].utilisation - trial.limits.predicted[m].utilisation);
  }
  assert_true(error < 1e-3 * change);
  rig_close(&trial.core);
}

static void limit_points(void **state) {
  (void)state;
  const Shell shells[] = {
      {3, 0.1, RECTANGLE, "ends: rigid", NODAL, "objective: critical"},
      {3, 0.1, RECTANGLE, "ends: bolted", EVERY_LOAD, "objective: critical, constant: c"}};
  for (int k = 0; k < 2; k++) {
    Trial trial;
    open_trial(&trial, &shells[k]);
    assert_int_equal(trial.spectrum.size, 1);
    assert_factor_gradients(&trial, 1, true);
    assert_factor_gradients(&trial, 1, false);
    assert_true(trial.outcome.provisional);
    rig_close(&trial.core);
  }
}

static void bifurcations(void **state) {
  (void)state;
  const Shell shells[] = {{5, 0, RECTANGLE, "ends: rigid", NODAL, "objective: critical"},
                          {5, 0, RECTANGLE, "ends: bolted",
                           "p: [{self_weight: [0, 0, -1]}], c: [{nodes: all, fz: -9}]",
                           "objective: critical, constant: c"}};
  for (int k = 0; k < 2; k++) {
    Trial trial;
    open_trial(&trial, &shells[k]);
    assert_true(trial.spectrum.size > 1);
    assert_factor_gradients(&trial, 1, true);
    assert_factor_gradients(&trial, 1, false);
    assert_true(trial.outcome.provisional);
    rig_close(&trial.core);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(buckling_factors),
      cmocka_unit_test(limit_values),
      cmocka_unit_test(predicted_utilisations_are_right_to_first_order),
      cmocka_unit_test(limit_points),
      cmocka_unit_test(bifurcations),
  };
  return cmocka_run_group_tests(tests, rig_start_petsc, rig_end_petsc);
}
