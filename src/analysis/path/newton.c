/* One step: a predictor, then Newton's method on equilibrium together with the step's hold.

   To settle, the tangent is damped by as much of the elastic stiffness as makes it stable under the
   hold. Each correction then lowers the energy, so the iteration slides through a snap to the next
   stable state, and becomes Newton's method again as the damping dies away. */
#include <math.h>

#include "analysis/path/tangent.h"
#include "base/line_search.h"

/* Equilibrium, relative to the norm of the loads and reactions. */
static const double TOLERANCE = 1e-8;

/* After a correction from a residual this small, the tangent will most likely not be needed. */
static const double NEARLY_THERE = 5e-4;

static const double FIRST_DAMPING = 8e-3, LEAST_DAMPING = 1e-6, MOST_DAMPING = 100;

/* A disturbance, relative to the step, that lets a symmetric structure leave an unstable state. */
static const double NUDGE = 0.02;

enum { STALL_ITERATIONS = 5, SEARCH_TRIES = 6 };

typedef struct {
  Path *path;
  const StepPlan *plan;
  Step *step;
  Balance balance;
  bool condensed; /* the last evaluation was */
  bool factored;  /* none has been since the last factorisation */
  double damping, last_damping;
  int calm; /* iterations since the damping last had to rise */
  double last_residual;
  double relax_reach;   /* how far a member may move by itself */
  double gap;           /* what the hold still lacks */
  double factor_change; /* that goes with path->correction */
} Newton;

static double force_scale(const Newton *newton) {
  return fmax(newton->balance.force, newton->path->force_scale);
}

/* A member that flows with no hardening can shift its strain about for free, and the least residual
   would send it far. So such fibres keep a stiffness that shrinks with the residual. */
static double plateau_modulus(const Newton *newton) {
  if (newton->step->iterations == 0)
    return 1e-5;
  return fmin(3e-3, 0.01 * newton->last_residual / force_scale(newton));
}

/* Members need not settle much below what the next global correction will disturb. */
static Relaxation relaxation_of(const Newton *newton) {
  const Path *path = newton->path;
  const double expected =
      newton->step->iterations > 0 ? 0.003 * newton->last_residual : 1e-4 * path->force_scale;
  return (Relaxation){fmax(expected, 0.1 * TOLERANCE * path->force_scale), newton->relax_reach,
                      path->increment};
}

static Status evaluate(Newton *newton, bool condense) {
  Path *path = newton->path;
  Evaluation evaluation = path_evaluation(path, newton->step->end.factor);
  evaluation.residual = path->residual;
  evaluation.condense = newton->condensed = condense;
  evaluation.reduced = condense ? path->reduced : NULL;
  newton->factored &= !condense;
  evaluation.damping = fmax(newton->damping, path->neutral ? LEAST_DAMPING : 0);
  evaluation.least_modulus = plateau_modulus(newton);
  const Relaxation relaxation = relaxation_of(newton);
  if (condense && !newton->step->converged && path->force_scale > 0)
    evaluation.relaxation = &relaxation;
  TRY(structure_evaluate(path->structure, &evaluation, &newton->balance));
  if (newton->balance.overbent >= 0)
    newton->step->overbent = newton->balance.overbent;
  return HONE_OK;
}

static Status held_part(const Newton *newton, const double *move, double factor, double *value) {
  *value = factor;
  if (newton->plan->hold == HOLD_FACTOR)
    return HONE_OK;
  return path_component(newton->path, newton->plan->hold, newton->plan->entry, move, value);
}

/* The parabola through the last state that has the tangent at this one, in terms of the held
   quantity. It is Wada and Kubota's extrapolation, with the tangent in place of an older step. */
static Status predict(Newton *newton) {
  Path *path = newton->path;
  const Structure *structure = path->structure;
  const StepPlan *plan = newton->plan;
  double rate = 0, last = 0, size = 0;
  TRY(held_part(newton, path->rate, 1, &rate));
  double along = newton->step->start_slope = plan->change / rate, back = 0;
  if (path->smooth) {
    TRY(held_part(newton, path->last, path->last_change, &last));
    const double ratio = plan->change / last;
    if (ratio > 0 && ratio < 2.5) {
      along *= 1 + ratio;
      back = -ratio * ratio;
    }
  }
  TRY(vector_largest(structure, path->rate, &size));
  const double reach = plan->settle ? plan->settle_reach : path->reach;
  if (fabs(newton->step->start_slope) * size > reach) {
    along = copysign(reach / size, along);
    back = 0;
  }
  newton->relax_reach = 2 * fabs(along) * size;
  vector_scale(structure, along, path->rate, path->increment);
  if (back != 0)
    vector_add(structure, back, path->last, path->increment);
  newton->step->end.factor += plan->leave ? 0 : along + back * path->last_change;
  structure_revert(path->structure);
  return structure_move(path->structure, path->increment, 1);
}

static Status measure_gap(Newton *newton) {
  const Path *path = newton->path;
  PathPoint *end = &newton->step->end;
  double reached = 0;
  end->goal = end->factor;
  TRY(path_measure_goal(path, &end->goal));
  if (newton->plan->hold == HOLD_GOAL)
    reached = end->goal - path->at.goal;
  else
    TRY(held_part(newton, path->increment, end->factor - path->at.factor, &reached));
  newton->gap = newton->plan->change - reached;
  return HONE_OK;
}

static double allowed_residual(const Newton *newton) {
  return TOLERANCE * force_scale(newton) + 4 * newton->balance.noise;
}

static bool has_converged(const Newton *newton) {
  const StepPlan *plan = newton->plan;
  const PathPoint *end = &newton->step->end;
  const bool exact = plan->hold == HOLD_GOAL || plan->hold == HOLD_FACTOR;
  const double allowed = exact ? 1e-10 * fabs(plan->change) +
                                     1e-13 * fabs(plan->hold == HOLD_GOAL ? end->goal : end->factor)
                               : 0.1 * fabs(plan->change);
  return newton->balance.residual <= allowed_residual(newton) && fabs(newton->gap) <= allowed;
}

static Status factor_tangent(Newton *newton, bool *solved) {
  Path *path = newton->path;
  for (;;) {
    if (!newton->condensed)
      TRY(evaluate(newton, true));
    TRY(path_factor(path, &newton->step->end, solved));
    newton->factored = true;
    if (!newton->plan->settle ||
        (*solved && path_point_holds(path, &newton->step->end, newton->plan->hold)))
      break;
    newton->damping = newton->damping > 0 ? 3 * newton->damping : FIRST_DAMPING;
    newton->condensed = *solved = false;
    newton->step->damped = true;
    newton->calm = 0;
    if (newton->damping > MOST_DAMPING)
      break;
  }
  newton->last_damping = newton->damping;
  return HONE_OK;
}

/* Adds to the correction a little of the softest modes of the damped tangent, which are the
   unstable ones. It is the same on any partition. `spare` is free to use. */
static Status nudge(Newton *newton, double *spare) {
  Path *path = newton->path;
  Structure *structure = path->structure;
  double size = 0, step = 0, held = 0, rate = 0;
  vector_random(structure, 1, spare);
  for (int pass = 0; pass < 2; pass++) {
    TRY(structure_solve(structure, spare, spare));
    TRY(held_part(newton, spare, 0, &held));
    TRY(held_part(newton, path->end_rate, 1, &rate));
    vector_add(structure, -held / rate, path->end_rate, spare);
    TRY(vector_largest(structure, spare, &size));
    vector_scale(structure, 1 / size, spare, spare);
  }
  TRY(vector_largest(structure, path->increment, &step));
  vector_add(structure, NUDGE * step, spare, path->correction);
  return HONE_OK;
}

/* Turns K^-1 residual into the correction, -K^-1 residual + factor_change K^-1 load, that meets
   the hold. */
static Status find_correction(Newton *newton, bool *solved) {
  Path *path = newton->path;
  Step *step = newton->step;

  vector_scale(path->structure, -1, path->correction, path->correction);
  double drift = 0, rate = 0;
  TRY(measure_gap(newton));
  TRY(held_part(newton, path->correction, 0, &drift));
  TRY(held_part(newton, path->end_rate, 1, &rate));
  step->end_slope = newton->plan->change / rate;
  newton->factor_change = (newton->gap - drift) / rate;
  vector_add(path->structure, newton->factor_change, path->end_rate, path->correction);
  *solved = *solved && isfinite(newton->factor_change);
  return HONE_OK;
}

static Status move(Newton *newton, double share) {
  Path *path = newton->path;
  vector_add(path->structure, share, path->correction, path->increment);
  newton->step->end.factor += share * newton->factor_change;
  return structure_move(path->structure, path->correction, share);
}

/* The energy's slope along the correction, `share` of the way, under the corrected load. */
static Status slope_at(Newton *newton, double share, double work, double *slope) {
  Path *path = newton->path;
  TRY(vector_dot(path->structure, path->correction, path->residual, slope));
  *slope -= (1 - share) * newton->factor_change * work;
  return HONE_OK;
}

/* With no downhill slope at the start, it only backs off from a state that cannot be evaluated. */
static Status search_line(Newton *newton, double share, double start, double work) {
  LineSearch search = line_search_start(start, share);
  for (int tries = 0; tries < SEARCH_TRIES; tries++) {
    double slope = NAN;
    if (isfinite(newton->balance.residual) && !(start < 0))
      break;
    if (isfinite(newton->balance.residual))
      TRY(slope_at(newton, search.share, work, &slope));
    const double change = line_search_next(&search, slope);
    if (change == 0)
      break;
    TRY(move(newton, change));
    TRY(evaluate(newton, false));
  }
  return HONE_OK;
}

/* Takes the correction, and shortens it if it overshoots the least energy along it. Fibres that
   load and unload would otherwise send Newton's method round in a cycle. */
static Status take_correction(Newton *newton, bool search) {
  Path *path = newton->path;
  const StepPlan *plan = newton->plan;
  double size = 0, work = 0, start = 0;
  TRY(vector_largest(path->structure, path->correction, &size));
  double share = fmin(1, (plan->settle ? plan->settle_reach : path->reach) / size);
  if (search) {
    TRY(path_component(path, HOLD_WORK, path->goal, path->correction, &work));
    TRY(slope_at(newton, 0, work, &start));
  }
  newton->damping /= 1.5 + newton->calm * newton->calm;
  newton->damping = newton->damping > 0.1 * FIRST_DAMPING ? newton->damping : 0;
  newton->calm++;
  const bool nearly =
      newton->balance.residual < NEARLY_THERE * force_scale(newton) && newton->last_damping == 0;
  TRY(move(newton, share));
  TRY(evaluate(newton, !nearly));
  return search_line(newton, share, start, work);
}

/* Newton's method has shrunk the residual by some ratio, and the same factor will shrink it by
   about twice that again. */
static bool old_factor_will_do(const Newton *newton) {
  const double residual = newton->balance.residual;
  return newton->factored && newton->last_damping == 0 &&
         4 * residual * residual < newton->last_residual * allowed_residual(newton);
}

/* The freedom that best carries on across a corner of the path: it moves the same way, and far, by
   the tangents on both sides. An odd change of inertia means that the load has turned. */
static Status find_lively(Path *path, Step *step) {
  const double turn = (step->end.negative - path->at.negative) % 2 ? -1 : 1;
  double *agreement = path->reduced, size = 0;
  for (size_t k = 0; k < path->structure->size; k++)
    agreement[k] = fmax(turn * path->rate[k] * path->end_rate[k], 0);
  return vector_find_largest(path->structure, agreement, &step->lively, &size);
}

static Status iterate(Newton *newton, bool *going) {
  Path *path = newton->path;
  Step *step = newton->step;
  const bool was_damped = step->damped;
  if (old_factor_will_do(newton))
    TRY(path_solve(structure_solve(path->structure, path->residual, path->correction), going));
  else
    TRY(factor_tangent(newton, going));
  newton->last_residual = newton->balance.residual;
  if (*going)
    TRY(find_correction(newton, going));
  if (!*going)
    return HONE_OK;
  if (step->iterations++ == 0 && newton->plan->hold == HOLD_ENTRY)
    TRY(find_lively(path, step));
  const bool first_unstable = step->damped && !was_damped;
  if (first_unstable)
    TRY(nudge(newton, path->residual));
  const bool rough = path->structure->path_dependent && step->iterations > 1;
  return take_correction(newton, !first_unstable && (rough || step->damped));
}

/* The last tangent was formed within one small correction of the converged state, and stands for
   that state's own, unless it was damped or an eigenvalue is near zero. */
static Status finish(Newton *newton) {
  Path *path = newton->path;
  Structure *structure = path->structure;
  Step *step = newton->step;
  step->converged = true;
  const bool eventful = step->end.negative != path->at.negative || newton->plan->leave;
  if (newton->last_damping > 0 || path->neutral || (eventful && !newton->balance.nonlinear)) {
    newton->damping = 0;
    TRY(evaluate(newton, true));
    TRY(path_factor(path, &step->end, &step->converged));
    if (!step->converged)
      return HONE_OK;
    TRY(find_correction(newton, &step->converged));
  }
  step->force = newton->balance.force;
  step->nonlinear = newton->balance.nonlinear;
  TRY(path_component(path, HOLD_WORK, path->goal, path->increment, &step->work));
  TRY(vector_largest(structure, path->increment, &step->move));
  vector_copy(structure, path->increment, path->correction);
  vector_add(structure, -step->start_slope, path->rate, path->correction);
  TRY(vector_largest(structure, path->correction, &step->deviation));
  step->deviation = step->move > 0 ? step->deviation / step->move : 0;
  return HONE_OK;
}

static bool hides_peak(const Path *path, const StepPlan *plan, const Step *step) {
  return plan->headroom > 0 && step->damped && fabs(step->start_slope) > plan->headroom &&
         (step->end.factor - path->at.factor) / step->start_slope < -0.5;
}

Status path_try_step(Path *path, const StepPlan *plan, Step *step) {
  *step = (Step){.end = path->at, .overbent = -1, .lively = plan->entry};
  Newton newton = {.path = path, .plan = plan, .step = step};
  TRY(predict(&newton));
  TRY(evaluate(&newton, true));
  double best = INFINITY;
  int stalled = 0;
  for (bool going = true; going && isfinite(newton.balance.residual);) {
    TRY(measure_gap(&newton));
    if (step->iterations > 0 && has_converged(&newton))
      return finish(&newton);
    stalled = newton.balance.residual < best || step->iterations == 1 ? 0 : stalled + 1;
    best = stalled ? best : newton.balance.residual;
    step->fell = hides_peak(path, plan, step);
    if (step->fell || step->iterations >= plan->iterations ||
        (stalled >= STALL_ITERATIONS && !step->damped))
      break;
    TRY(iterate(&newton, &going));
  }
  return HONE_OK;
}
