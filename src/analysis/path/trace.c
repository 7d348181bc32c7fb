#include "analysis/path/trace.h"

#include <math.h>

#include "analysis/path/impasse.h"
#include "analysis/path/tangent.h"

enum { NEWTON_ITERATIONS = 15, MOST_STEPS = 2000 };

/* The first step, as a share of the mean member length. */
static const double FIRST_MOVE = 2e-3;

/* Shares of the path so far. Yield makes a long step inexact; a failing step is cut no further. */
static const double LONGEST_YIELDING = 0.1, SHORTEST = 1e-9;

struct Tracer {
  Stepper stepper;
  double size;    /* of the next step */
  double ceiling; /* how far ahead stability was seen to be lost; 0 if it was not */
  int iterations;
};

static Status note_yield(Tracer *tracer) {
  if (tracer->stepper.yielded)
    return HONE_OK;
  MemberTotals members;
  TRY(structure_member_totals(tracer->stepper.path.structure, &members));
  tracer->stepper.yielded = members.nonlinear;
  return HONE_OK;
}

static Status apply_constant(Tracer *tracer, const Load *constant, Arena *arena) {
  Stepper *stepper = &tracer->stepper;
  TRY(stepper_begin_constant(stepper, constant, arena));
  while (stepper->mark < stepper->marks) {
    Stride stride;
    Status status = stepper_find(stepper, &stride);
    if (status == HONE_OK)
      status = stepper_accept(stepper, &stride);
    TRY(stepper_check_constant(stepper, status));
    TRY(note_yield(tracer));
    tracer->iterations += stride.iterations;
  }
  return HONE_OK;
}

Status trace_create(Structure *structure, Arena *arena, const Load *constant, const Load *variable,
                    Tracer **tracer) {
  TRY(TAKE(arena, *tracer, 1));
  Stepper *stepper = &(*tracer)->stepper;
  (*tracer)->size = FIRST_MOVE * structure->layout->length;
  TRY(path_create(structure, arena, &stepper->path));

  if (constant)
    TRY(apply_constant(*tracer, constant, arena));
  return stepper_begin(stepper, (Loading){constant, variable, 0}, (Freedom){.node = -1}, arena);
}

typedef enum { OUTCOME_STABLE, OUTCOME_UNSTABLE, OUTCOME_TOO_LONG } Outcome;

static Status try_step(Tracer *tracer, double rate, Stride *stride, Outcome *outcome) {
  Path *path = &tracer->stepper.path;
  const Step *step = &stride->step;
  stride->plan.change = tracer->size * rate;
  TRY(path_try_step(path, &stride->plan, &stride->step));
  tracer->iterations += step->iterations;
  *outcome = OUTCOME_TOO_LONG;
  if (!step->converged)
    return HONE_OK;
  stride->course = judge_course(path, &stride->plan, step, 1, 0.1 * step->start_slope);
  const bool is_short = tracer->size < 1e-3 * path->travelled;
  const double allowed = path->structure->path_dependent ? 0.2 : 0.5;
  if (step->end.negative > 0)
    *outcome = OUTCOME_UNSTABLE;
  else if (!stride->course.backwards &&
           (is_short || (step->deviation < allowed && !stride->course.snapped)))
    *outcome = OUTCOME_STABLE;
  return HONE_OK;
}

static Status go_on(Tracer *tracer, const Step *step, double width) {
  Path *path = &tracer->stepper.path;
  TRY(path_accept(path, step));
  TRY(note_yield(tracer));
  if (tracer->ceiling > 0) {
    tracer->ceiling = fmax(0, tracer->ceiling - tracer->size);
    if (tracer->ceiling > 0)
      tracer->size =
          fmax(0.5 * tracer->ceiling, fmin(1.1 * tracer->ceiling, width * path->travelled));
  } else {
    tracer->size *= step->deviation < 0.1 ? 3 : step->deviation < 0.25 ? 1.5 : 1;
  }
  if (tracer->stepper.yielded)
    tracer->size = fmin(tracer->size, LONGEST_YIELDING * path->travelled);
  tracer->size = fmin(tracer->size, 0.5 * path->reach);
  return HONE_OK;
}

/* Leaves the unstable end evaluated and factored, as the caller expects. */
static Status fill_bracket(Tracer *tracer, const Stride *stride, Bracket *bracket) {
  Path *path = &tracer->stepper.path;
  Evaluation evaluation = path_evaluation(path, stride->step.end.factor);
  evaluation.condense = true;
  evaluation.exact_jacobian = false;
  Balance balance;
  Inertia inertia;
  TRY(structure_evaluate(path->structure, &evaluation, &balance));
  TRY(structure_factor(path->structure, &inertia));
  *bracket = (Bracket){.found = true,
                       .factor_before = path->at.factor,
                       .factor_after = stride->step.end.factor,
                       .negative_after =
                           inertia.negative > 0 ? inertia.negative : stride->step.end.negative,
                       .turned = stride->course.turned,
                       .yielded = tracer->stepper.yielded || balance.nonlinear,
                       .iterations = tracer->iterations};
  return HONE_OK;
}

Status trace_to_instability(Tracer *tracer, double width, Bracket *bracket) {
  Path *path = &tracer->stepper.path;
  Stride stride = {.plan = {.hold = HOLD_ENTRY, .iterations = NEWTON_ITERATIONS}};
  int failures = 0;
  for (int steps = 0; steps < MOST_STEPS; steps++) {
    double rate = 0;
    Outcome outcome = OUTCOME_TOO_LONG;
    TRY(vector_find_largest(path->structure, path->rate, &stride.plan.entry, &rate));
    if (rate == 0 || path->travelled > 25 * path->reach) {
      *bracket = (Bracket){.factor_before = path->at.factor,
                           .factor_after = path->at.factor,
                           .yielded = tracer->stepper.yielded,
                           .iterations = tracer->iterations};
      structure_revert(path->structure);
      return HONE_OK;
    }
    if (failures % 2 == 1) {
      const double size = fabs(rate);
      stride.plan.entry = stride.step.lively;
      TRY(path_component(path, HOLD_ENTRY, stride.plan.entry, path->rate, &rate));
      rate /= size;
    } else {
      rate = copysign(1, rate);
    }
    TRY(try_step(tracer, rate, &stride, &outcome));
    failures = stride.step.converged && !stride.course.backwards ? 0 : failures + 1;
    const bool shortest = tracer->size <= SHORTEST * fmax(path->travelled, 1e-6 * path->reach);
    if (outcome == OUTCOME_STABLE) {
      TRY(go_on(tracer, &stride.step, width));
    } else if (outcome == OUTCOME_UNSTABLE) {
      const bool narrow = tracer->size <= 1.001 * width * path->travelled || shortest;
      tracer->ceiling = tracer->size;
      tracer->size *= path->travelled > 0 ? 0.5 : 0.2;
      if (narrow)
        return fill_bracket(tracer, &stride, bracket);
    } else if (shortest) {
      break;
    } else {
      tracer->size /= 3;
    }
  }
  return impasse_of_convergence(&tracer->stepper, stride.step.overbent);
}
