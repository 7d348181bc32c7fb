/* The optimiser on problems with known answers. HS numbers are those of Hock and Schittkowski, Test
   Examples for Nonlinear Programming Codes, 1981. */
#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "design/solver/dense.h"
#include "design/solver/sqp.h"

enum { MOST_VARIABLES = 8, MOST_OUTPUTS = 16, MOST_ORDER = 3 };

/* Gives the entries of the matrix whose largest eigenvalue is the objective, then the limits. It
   is complex so that an imaginary step gives exact derivatives. */
typedef double complex Number;
typedef void Formula(const Number *x, Number *out);

typedef struct {
  Formula *formula;
  int variable_count, limit_count;
  int order; /* of the matrix; 0 stands for 1 */
  double start[MOST_VARIABLES];
  double wall; /* if not 0, there is no answer where x[0] is above it */
  int max_iterations;

  double x[MOST_VARIABLES], out[MOST_OUTPUTS], base_out[MOST_OUTPUTS];
  double jacobian[MOST_OUTPUTS][MOST_VARIABLES];
  double vectors[MOST_ORDER * MOST_ORDER], base_vectors[MOST_ORDER * MOST_ORDER];
  int failures;
} Example;

typedef struct {
  SqpEnd end;
  int iterations;
  double objective, violation, x[MOST_VARIABLES];
} Answer;

static int entry_count(const Example *example) {
  return pair_index(example->order, 0);
}

static void call_formula(const Example *example, int varied, Number *out) {
  Number x[MOST_VARIABLES];
  for (int k = 0; k < MOST_VARIABLES; k++)
    x[k] = example->x[k] + (k == varied ? 1e-30 * I : 0);
  example->formula(x, out);
}

static Status evaluate(void *context, const double *x, bool afresh, Outcome *outcome) {
  Example *example = context;
  const int order = example->order;
  (void)afresh;
  if (example->wall != 0 && x[0] > example->wall) {
    example->failures++;
    return HONE_FAILED;
  }
  Number out[MOST_OUTPUTS] = {0};
  dense_copy(example->variable_count, x, example->x);
  call_formula(example, -1, out);
  outcome->violation = 0;
  for (int k = 0; k < MOST_OUTPUTS; k++) {
    example->out[k] = creal(out[k]);
    outcome->violation = fmax(outcome->violation, k < entry_count(example) ? 0 : example->out[k]);
  }
  Eigenvalues *spectrum = outcome->spectra;
  for (int i = 0; i < order; i++)
    for (int j = 0; j <= i; j++)
      example->vectors[i * order + j] = example->vectors[j * order + i] =
          -example->out[pair_index(i, j)];
  assert_true(dense_eigen(order, example->vectors, spectrum->values));
  spectrum->size = order;
  for (int i = 0; i < order; i++) {
    spectrum->values[i] *= -1;
    dense_multiply(order, order, example->vectors, dense_row(example->base_vectors, order, i),
                   spectrum->overlap[i]);
  }
  outcome->objective = spectrum->values[0];
  return HONE_OK;
}

static void add_entry_gradient(const Example *example, int i, int j, double *gradient) {
  const int order = example->order;
  for (int k = 0; k < order; k++)
    for (int l = 0; l < order; l++)
      dense_add(example->variable_count,
                example->vectors[i * order + k] * example->vectors[j * order + l],
                example->jacobian[k > l ? pair_index(k, l) : pair_index(l, k)], gradient);
}

static Status differentiate(void *context, Block *block) {
  Example *example = context;
  const int n = example->variable_count;
  dense_copy(MOST_OUTPUTS, example->out, example->base_out);
  dense_copy(MOST_ORDER * MOST_ORDER, example->vectors, example->base_vectors);
  for (int k = 0; k < n; k++) {
    Number out[MOST_OUTPUTS] = {0};
    call_formula(example, k, out);
    for (int row = 0; row < MOST_OUTPUTS; row++)
      example->jacobian[row][k] = cimag(out[row]) / 1e-30;
  }
  block->size = example->order;
  dense_zero(entry_count(example) * n, block->gradients);
  for (int i = 0; i < block->size; i++)
    for (int j = 0; j <= i; j++)
      add_entry_gradient(example, i, j, dense_row(block->gradients, n, pair_index(i, j)));
  return HONE_OK;
}

static Status screen(void *context, const double *step, double level, LimitList *list) {
  const Example *example = context;
  for (int k = 0; k < example->limit_count && list->count < list->room; k++) {
    const int id = entry_count(example) + k;
    const double change = dense_dot(example->variable_count, example->jacobian[id], step);
    if (example->base_out[id] + change > level && !limit_is_listed(list, id))
      list->ids[list->count++] = id;
  }
  return HONE_OK;
}

static Status limits(void *context, const LimitId *ids, int count, double *values,
                     double *gradients) {
  const Example *example = context;
  const int n = example->variable_count;
  for (int k = 0; k < count; k++) {
    values[k] = example->out[ids[k]];
    if (gradients)
      dense_copy(n, example->jacobian[ids[k]], dense_row(gradients, n, k));
  }
  return HONE_OK;
}

static Status share(void *context, double *values, int count) {
  (void)context, (void)values, (void)count;
  return HONE_OK;
}

static Answer minimise(Example *example) {
  example->order = example->order ? example->order : 1;
  const Problem problem = {
      example, example->variable_count, 1, evaluate, differentiate, screen, limits, true, share};
  const SqpSettings settings = {example->max_iterations ? example->max_iterations : 200, 1e-10, 0.5,
                                10, 0};
  Error error;
  Arena arena = {.error = &error};
  Sqp sqp;
  assert_int_equal(sqp_create(&problem, settings, &arena, &sqp), HONE_OK);
  assert_int_equal(sqp_start(&sqp, example->start), HONE_OK);
  while (sqp.memory.end == SQP_RUNNING)
    assert_int_equal(sqp_iterate(&sqp), HONE_OK);
  Answer answer = {
      (SqpEnd)sqp.memory.end, (int)sqp.memory.iteration, sqp.objective, sqp.violation, {0}};
  dense_copy(example->variable_count, sqp.memory.x, answer.x);
  arena_release(&arena);
  return answer;
}

static void assert_minimum(Example *example, double objective, int most_iterations) {
  const Answer answer = minimise(example);
  assert_int_equal(answer.end, SQP_CONVERGED);
  assert_true(answer.violation <= SQP_FEASIBLE);
  assert_true(fabs(answer.objective - objective) <= 1e-7 * fmax(1, fabs(objective)));
  assert_in_range(answer.iterations, 1, most_iterations);
}

static Number square(Number x) {
  return x * x;
}

static void hs1(const Number *x, Number *out) {
  out[0] = 100 * square(x[1] - square(x[0])) + square(1 - x[0]);
  out[1] = -1.5 - x[1];
}

static void hs10(const Number *x, Number *out) {
  out[0] = x[0] - x[1];
  out[1] = 3 * square(x[0]) - 2 * x[0] * x[1] + square(x[1]) - 1;
}

static void hs43(const Number *x, Number *out) {
  const Number s[] = {square(x[0]), square(x[1]), square(x[2]), square(x[3])};
  out[0] = s[0] + s[1] + 2 * s[2] + s[3] - 5 * x[0] - 5 * x[1] - 21 * x[2] + 7 * x[3];
  out[1] = s[0] + s[1] + s[2] + s[3] + x[0] - x[1] + x[2] - x[3] - 8;
  out[2] = s[0] + 2 * s[1] + s[2] + 2 * s[3] - x[0] - x[3] - 10;
  out[3] = 2 * s[0] + s[1] + s[2] + 2 * x[0] - x[1] - x[3] - 5;
}

/* Its equality is two opposed limits, whose gradients depend on each other. */
static void hs71(const Number *x, Number *out) {
  out[0] = x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
  out[1] = 25 - x[0] * x[1] * x[2] * x[3];
  out[2] = square(x[0]) + square(x[1]) + square(x[2]) + square(x[3]) - 40;
  out[3] = -out[2];
  for (int k = 0; k < 4; k++) {
    out[4 + k] = 1 - x[k];
    out[8 + k] = x[k] - 5;
  }
}

static void hs100(const Number *x, Number *out) {
  out[0] = square(x[0] - 10) + 5 * square(x[1] - 12) + square(square(x[2])) +
           3 * square(x[3] - 11) + 10 * square(x[4] * square(x[4])) + 7 * square(x[5]) +
           square(square(x[6])) - 4 * x[5] * x[6] - 10 * x[5] - 8 * x[6];
  out[1] = 2 * square(x[0]) + 3 * square(square(x[1])) + x[2] + 4 * square(x[3]) + 5 * x[4] - 127;
  out[2] = 7 * x[0] + 3 * x[1] + 10 * square(x[2]) + x[3] - x[4] - 282;
  out[3] = 23 * x[0] + square(x[1]) + 6 * square(x[5]) - 8 * x[6] - 196;
  out[4] =
      4 * square(x[0]) + square(x[1]) - 3 * x[0] * x[1] + 2 * square(x[2]) + 5 * x[5] - 11 * x[6];
}

static void published_problems(void **state) {
  (void)state;
  assert_minimum(&(Example){.formula = hs1, 2, 1, .start = {-2, 1}}, 0, 70);
  assert_minimum(&(Example){.formula = hs10, 2, 1, .start = {-10, 10}}, -1, 30);
  assert_minimum(&(Example){.formula = hs43, 4, 3}, -44, 20);
  assert_minimum(&(Example){.formula = hs71, 4, 11, .start = {1, 5, 5, 1}}, 17.0140173, 15);
  assert_minimum(&(Example){.formula = hs100, 7, 4, .start = {1, 2, 0, 4, 0, 1, 1}}, 680.6300573,
                 30);
}

/* The largest eigenvalue is 2 |(a, b)| + (x2 - 1)^2: a cone around a curved line, on which the two
   eigenvalues coincide. Neither alone, nor both without the entry between them, shows the way. */
static void curved_cone(const Number *x, Number *out) {
  const Number a = x[0] - square(x[2]);
  const Number b = x[1] + x[0] * x[2];
  out[pair_index(0, 0)] = square(x[2] - 1) + 2 * a;
  out[pair_index(1, 0)] = 2 * b;
  out[pair_index(1, 1)] = square(x[2] - 1) - 2 * a;
}

/* The trace is 3, so the least largest eigenvalue is 1, where all three coincide. */
static void fixed_trace(const Number *x, Number *out) {
  out[pair_index(0, 0)] = 1 + csin(x[0]);
  out[pair_index(1, 1)] = 1 + x[1] - csin(x[0]);
  out[pair_index(2, 2)] = 1 - x[1];
  out[pair_index(1, 0)] = x[2] + x[0] * x[1] - 1;
  out[pair_index(2, 0)] = x[3] + square(x[2]);
  out[pair_index(2, 1)] = x[4] - x[3];
}

static void coinciding_eigenvalues(void **state) {
  (void)state;
  assert_minimum(&(Example){.formula = curved_cone, 3, .order = 2, .start = {1, 1, -1}}, 0, 25);
  assert_minimum(&(Example){.formula = fixed_trace, 5, .order = 3, .start = {1, -1}}, 1, 12);
}

/* At the start the first limit's gradient is 0, so its linearisation cannot be met. */
static void outside_a_circle(const Number *x, Number *out) {
  out[0] = square(x[0] - 0.5) + square(x[1]);
  out[1] = 1 - square(x[0]) - square(x[1]);
}

static void an_inconsistent_linearisation_is_survived(void **state) {
  (void)state;
  assert_minimum(&(Example){.formula = outside_a_circle, 2, 1}, 0.25, 15);
}

static void two_discs_apart(const Number *x, Number *out) {
  out[0] = x[1];
  out[1] = square(x[0] - 2) + square(x[1]) - 1;
  out[2] = square(x[0] + 2) + square(x[1]) - 1;
}

static void impossible_limits_end_least_broken(void **state) {
  (void)state;
  const Answer answer = minimise(&(Example){.formula = two_discs_apart, 2, 2, .start = {3, 2}});
  assert_true(fabs(answer.violation - 3) < 1e-5);
  assert_in_range(answer.iterations, 1, 60);
}

static void barrier(const Number *x, Number *out) {
  out[0] = -clog(1 - x[0]) - 50 * x[0];
}

static void a_failed_trial_shortens_the_step(void **state) {
  (void)state;
  Example example = {.formula = barrier, 1, .wall = 1};
  assert_minimum(&example, log(50) - 49, 20);
  assert_true(example.failures > 0);
}

static void an_iteration_limit_is_not_convergence(void **state) {
  (void)state;
  const Answer answer = minimise(&(Example){.formula = hs43, 4, 3, .max_iterations = 7});
  assert_int_equal(answer.end, SQP_ITERATION_LIMIT);
  assert_in_range(answer.iterations, 1, 7);
  assert_true(answer.violation <= SQP_FEASIBLE);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(published_problems),
      cmocka_unit_test(coinciding_eigenvalues),
      cmocka_unit_test(an_inconsistent_linearisation_is_survived),
      cmocka_unit_test(impossible_limits_end_least_broken),
      cmocka_unit_test(a_failed_trial_shortens_the_step),
      cmocka_unit_test(an_iteration_limit_is_not_convergence),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
