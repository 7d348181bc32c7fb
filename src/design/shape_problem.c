#include "design/shape_problem.h"

#include <math.h>

#include "base/clock.h"

/* In log(factor): how near the lowest a mode must be for the optimiser to bound it, and for it to
   count as coinciding. */
static const double BOUNDED = 0.25;
static const double COINCIDING = 1e-3;

static int count_within(const Outcome *outcome, int block, double distance) {
  const Eigenvalues *spectrum = &outcome->spectra[block];
  int count = 0;
  while (count < spectrum->size && spectrum->values[count] > outcome->objective - distance)
    count++;
  return count;
}

static Status analyse(ShapeProblem *shape, const double *x, bool afresh, Outcome *outcome) {
  TRY(design_set(shape->design, x));
  shape->factor = INFINITY;
  outcome->provisional = false;
  for (int block = 0; block < shape->problem.block_count; block++) {
    const Goal *goal = &shape->goals[block];
    GoalValue value;
    TRY(goal->evaluate(goal->context, afresh, &value, &outcome->spectra[block]));
    outcome->provisional = outcome->provisional || value.provisional;
    if (!(value.factor >= shape->factor)) {
      shape->factor = value.factor;
      shape->governing_load = block % shape->design->load_count;
    }
  }
  TRY(structure_reset(shape->design->structure, shape->design->heights));
  TRY(limits_evaluate(shape->limits));
  outcome->objective = -log(shape->factor);
  outcome->violation = shape->limits->violation;
  shape->outcome = outcome;
  shape->coinciding = 0;
  for (int block = 0; block < shape->problem.block_count; block++)
    shape->coinciding += count_within(outcome, block, COINCIDING);
  return HONE_OK;
}

static Status evaluate(void *context, const double *x, bool afresh, Outcome *outcome) {
  ShapeProblem *shape = context;
  const double start = clock_seconds();
  const Status status = analyse(shape, x, afresh, outcome);
  shape->analyses++;
  shape->analysis_seconds += clock_seconds() - start;
  return status;
}

/* Every block keeps its lowest mode, so that a long step cannot overlook it. */
static Status differentiate(void *context, Block *blocks) {
  ShapeProblem *shape = context;
  const double start = clock_seconds();
  for (int block = 0; block < shape->problem.block_count; block++) {
    const Goal *goal = &shape->goals[block];
    const int near = count_within(shape->outcome, block, BOUNDED);
    blocks[block].size = near > 1 ? near : 1;
    TRY(goal->differentiate(goal->context, &blocks[block]));
  }
  structure_revert(shape->design->structure);
  shape->gradients++;
  shape->gradient_seconds += clock_seconds() - start;
  return HONE_OK;
}

static Status screen(void *context, const double *step, double level, LimitList *list) {
  ShapeProblem *shape = context;
  const double start = clock_seconds();
  TRY(limits_screen(shape->limits, step, level, list));
  shape->gradient_seconds += clock_seconds() - start;
  return HONE_OK;
}

static Status limit_values(void *context, const LimitId *ids, int count, double *values,
                           double *gradients) {
  ShapeProblem *shape = context;
  const double start = clock_seconds();
  TRY(limits_values(shape->limits, ids, count, values, gradients));
  shape->gradient_seconds += clock_seconds() - start;
  return HONE_OK;
}

static Status share(void *context, double *values, int count) {
  return design_broadcast(((ShapeProblem *)context)->design, values, count);
}

Status shape_problem_create(Design *design, Limits *limits, Objective objective, double margin,
                            ShapeProblem *shape) {
  const Job *job = design->job;
  *shape = (ShapeProblem){.design = design, .limits = limits};
  shape->problem = (Problem){.context = shape,
                             .variable_count = design->surface.variable_count,
                             .block_count = design->load_count * (margin > 0 ? 2 : 1),
                             .evaluate = evaluate,
                             .differentiate = differentiate,
                             .screen = screen,
                             .limits = limit_values,
                             .leads = job->layout->rank == 0,
                             .share = share};
  TRY(parallel_agree(job->layout->comm, TAKE(job->arena, shape->goals, shape->problem.block_count),
                     job->error));
  Goal *goal = shape->goals;
  const Scaling scaling = {objective == OBJECTIVE_KNOCKDOWN, 1 - margin};
  for (int load = 0; (objective != OBJECTIVE_CRITICAL || margin > 0) && load < design->load_count;
       load++)
    TRY(buckling_goal_create(design, load, scaling, goal++));
  for (int load = 0; objective == OBJECTIVE_CRITICAL && load < design->load_count; load++)
    TRY(critical_goal_create(design, load, margin, goal++));
  return HONE_OK;
}
