#include "design/shape_problem.h"

#include <math.h>
#include <stdlib.h>

/* In log(factor): how near the lowest a mode must be for the optimiser to bound it, and for it to
   count as coinciding. */
static const double BOUNDED = 0.25;
static const double COINCIDING = 1e-3;

static int count_within(const Outcome *outcome, int load, double distance) {
  const Eigenvalues *spectrum = &outcome->spectra[load];
  int count = 0;
  while (count < spectrum->size && spectrum->values[count] > outcome->objective - distance)
    count++;
  return count;
}

static Status analyse(ShapeProblem *shape, const double *x, bool afresh, Outcome *outcome) {
  TRY(design_set(shape->design, x));
  shape->factor = INFINITY;
  outcome->provisional = false;
  for (int load = 0; load < shape->design->load_count; load++) {
    const Goal *goal = &shape->goals[load];
    GoalValue value;
    TRY(goal->evaluate(goal->context, afresh, &value, &outcome->spectra[load]));
    outcome->provisional = outcome->provisional || value.provisional;
    if (!(value.factor >= shape->factor)) {
      shape->factor = value.factor;
      shape->governing_load = load;
    }
  }
  TRY(structure_reset(shape->design->structure, shape->design->heights));
  TRY(limits_evaluate(shape->limits));
  outcome->objective = -log(shape->factor);
  outcome->violation = shape->limits->violation;
  shape->outcome = outcome;
  shape->coinciding = 0;
  for (int load = 0; load < shape->design->load_count; load++)
    shape->coinciding += count_within(outcome, load, COINCIDING);
  return HONE_OK;
}

static Status evaluate(void *context, const double *x, bool afresh, Outcome *outcome) {
  ShapeProblem *shape = context;
  const double start = MPI_Wtime();
  const Status status = analyse(shape, x, afresh, outcome);
  shape->analyses++;
  shape->analysis_seconds += MPI_Wtime() - start;
  return status;
}

/* Every load keeps its lowest mode in its block, so that a long step cannot overlook it. */
static Status differentiate(void *context, Block *blocks) {
  ShapeProblem *shape = context;
  const double start = MPI_Wtime();
  for (int load = 0; load < shape->design->load_count; load++) {
    const Goal *goal = &shape->goals[load];
    const int near = count_within(shape->outcome, load, BOUNDED);
    blocks[load].size = near > 1 ? near : 1;
    TRY(goal->differentiate(goal->context, &blocks[load]));
  }
  structure_revert(shape->design->structure);
  shape->gradients++;
  shape->gradient_seconds += MPI_Wtime() - start;
  return HONE_OK;
}

static Status screen(void *context, const double *step, double level, LimitList *list) {
  ShapeProblem *shape = context;
  const double start = MPI_Wtime();
  TRY(limits_screen(shape->limits, step, level, list));
  shape->gradient_seconds += MPI_Wtime() - start;
  return HONE_OK;
}

static Status limit_values(void *context, const LimitId *ids, int count, double *values,
                           double *gradients) {
  ShapeProblem *shape = context;
  const double start = MPI_Wtime();
  TRY(limits_values(shape->limits, ids, count, values, gradients));
  shape->gradient_seconds += MPI_Wtime() - start;
  return HONE_OK;
}

static Status share(void *context, double *values, int count) {
  return design_broadcast(((ShapeProblem *)context)->design, values, count);
}

Status shape_problem_create(Design *design, Limits *limits, Objective objective,
                            ShapeProblem *shape) {
  const Job *job = design->job;
  *shape = (ShapeProblem){.design = design, .limits = limits};
  shape->problem = (Problem){.context = shape,
                             .variable_count = design->surface.variable_count,
                             .block_count = design->load_count,
                             .evaluate = evaluate,
                             .differentiate = differentiate,
                             .screen = screen,
                             .limits = limit_values,
                             .leads = job->layout->rank == 0,
                             .share = share};
  TRY(parallel_agree(job->layout->comm, TAKE(job->arena, shape->goals, design->load_count),
                     job->error));
  for (int load = 0; load < design->load_count; load++) {
    Goal *goal = &shape->goals[load];
    TRY(objective == OBJECTIVE_CRITICAL
            ? critical_goal_create(design, load, goal)
            : buckling_goal_create(design, load, objective == OBJECTIVE_KNOCKDOWN, goal));
  }
  return HONE_OK;
}
