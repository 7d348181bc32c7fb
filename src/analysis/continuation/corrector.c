/* Each iteration solves the tangent K for the residual R and the load P, and corrects by

     move = -K^-1 R + factor_change K^-1 P,

   with the factor_change that meets the constraint (Batoz and Dhatt; Crisfield, vol. 1, ch. 9).

   Stabilised Newton adds to K as much of the elastic stiffness as makes it stable under the
   constraint. Each correction then lowers the energy, so the iteration slides through a snap to the
   next stable state, and becomes Newton's method again as the damping dies away. */
#include "analysis/continuation/corrector.h"

#include "analysis/continuation/constraint.h"
#include "base/line_search.h"

typedef struct {
  Path *path;
  const StepPlan *plan;
  Step *step;
  Balance balance;
  bool condensed; /* the last evaluation was */
  bool factored;  /* none has been since the last factorisation */
  bool reused;    /* the last correction came from an older factor */
  double damping, last_damping;
  int calm;             /* iterations since the damping last had to rise */
  double perturbation;  /* against the step; PERTURBATION at first */
  int local_iterations; /* taken only for the sake of a small part */
  double last_residual;
  double gap;           /* what the constraint still lacks */
  double factor_change; /* that goes with path->correction */
} Newton;

static double force_scale(const Newton *newton) {
  return fmax(newton->balance.force, newton->path->force_scale);
}

static double plateau_modulus(const Newton *newton) {
  if (newton->step->iterations == 0)
    return FIRST_PLATEAU;
  return fmin(MOST_PLATEAU, PLATEAU_BY_RESIDUAL * newton->last_residual / force_scale(newton));
}

static Relaxation relaxation_of(const Newton *newton) {
  const Path *path = newton->path;
  const double expected = newton->step->iterations > 0 ? MEMBER_RESIDUAL * newton->last_residual
                                                       : FIRST_MEMBER_RESIDUAL * path->force_scale;
  return (Relaxation){fmax(expected, newton->plan->tolerance / 10 * path->force_scale),
                      MEMBER_REACH * newton->step->predicted, path->increment};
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

static Status constrained(const Newton *newton, const double *move, double factor, double *value) {
  return constraint_value(newton->path, &newton->plan->constraint, move, factor, value);
}

static Status measure_gap(Newton *newton) {
  const Path *path = newton->path;
  PathPoint *end = &newton->step->end;
  double reached = 0;
  end->prescribed = end->factor;
  TRY(path_measure_prescribed(path, &end->prescribed));
  if (newton->plan->constraint.kind == CONSTRAINT_DISPLACEMENT)
    reached = end->prescribed - path->at.prescribed;
  else
    TRY(constrained(newton, path->increment, end->factor - path->at.factor, &reached));
  newton->gap = newton->plan->change - reached;
  return HONE_OK;
}

static double allowed_residual(const Newton *newton) {
  return newton->plan->tolerance * force_scale(newton) + ROUND_OFF_MARGIN * newton->balance.noise;
}

static bool is_balanced(const Newton *newton) {
  return newton->balance.residual <= allowed_residual(newton);
}

static Status test_convergence(Newton *newton, bool *converged) {
  const StepPlan *plan = newton->plan;
  const PathPoint *end = &newton->step->end;
  const ConstraintKind kind = plan->constraint.kind;
  double allowed = LOOSE_CONSTRAINT * fabs(plan->change), turn = 0, stretch = 0;
  if (kind == CONSTRAINT_LOAD || kind == CONSTRAINT_DISPLACEMENT)
    allowed = EXACT_CONSTRAINT * fabs(plan->change) +
              CONSTRAINT_ROUND_OFF * fabs(kind == CONSTRAINT_LOAD ? end->factor : end->prescribed);
  TRY(measure_gap(newton));
  *converged = newton->step->iterations > 0 && is_balanced(newton) && fabs(newton->gap) <= allowed;
  if (!*converged || !plan->locally || newton->path->neutral)
    return HONE_OK;
  TRY(path_largest_motion(newton->path, newton->path->correction, &turn, &stretch));
  *converged = turn <= (newton->reused ? OLD_LOCAL_CORRECTION : LOCAL_CORRECTION);
  if (*converged && stretch > LOCAL_STRETCH) {
    TRY(path_excess_stretch(newton->path, newton->path->correction, &stretch));
    *converged = stretch <= LOCAL_STRETCH;
  }
  newton->local_iterations += !*converged;
  return HONE_OK;
}

/* Factors the tangent, with more and more damping if it is to be stable and is not. */
static Status factor_tangent(Newton *newton, bool *solved) {
  Path *path = newton->path;
  Step *step = newton->step;
  for (;;) {
    if (!newton->condensed)
      TRY(evaluate(newton, true));
    TRY(path_factor(path, &step->end, solved));
    newton->factored = true;
    if (*solved && newton->plan->suggests && step->iterations == 0 && !step->damped)
      TRY(constraint_by_bend(path, &step->end, &step->suggestion));
    if (!newton->plan->stabilised ||
        (*solved && constraint_is_stable(path, newton->plan->constraint.kind, &step->end)))
      break;
    step->bifurcated |= newton->balance.residual < NEARLY_CONVERGED * force_scale(newton);
    newton->damping = newton->damping > 0 ? DAMPING_RISE * newton->damping : FIRST_DAMPING;
    newton->condensed = *solved = false;
    step->damped = true;
    newton->calm = 0;
    if (newton->damping > MOST_DAMPING)
      break;
  }
  newton->last_damping = newton->damping;
  return HONE_OK;
}

/* Adds to the correction a little of the lowest modes of the damped tangent, which are the unstable
   ones, by two steps of inverse iteration. It is the same on any partition. `spare` is scratch. */
static Status perturb(Newton *newton, double *spare) {
  Path *path = newton->path;
  Structure *structure = path->structure;
  double size = 0, step = 0, part = 0, rate = 0;
  vector_random(structure, 1, spare);
  for (int pass = 0; pass < 2; pass++) {
    TRY(structure_solve(structure, spare, spare));
    TRY(constrained(newton, spare, 0, &part));
    TRY(constrained(newton, path->end_rate, 1, &rate));
    vector_add(structure, -part / rate, path->end_rate, spare);
    TRY(vector_largest(structure, spare, &size));
    vector_scale(structure, 1 / size, spare, spare);
  }
  TRY(path_size(path, path->increment, newton->step->end.factor - path->at.factor, &step));
  vector_add(structure, newton->perturbation * step, spare, path->correction);
  return HONE_OK;
}

/* Turns K^-1 R into the correction. */
static Status find_correction(Newton *newton, bool *solved) {
  Path *path = newton->path;
  double drift = 0, rate = 0;
  vector_scale(path->structure, -1, path->correction, path->correction);
  TRY(measure_gap(newton));
  TRY(constrained(newton, path->correction, 0, &drift));
  TRY(constrained(newton, path->end_rate, 1, &rate));
  newton->step->end_slope = newton->plan->change / rate;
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
  for (int tries = 0; tries < LINE_SEARCH_TRIES; tries++) {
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

/* What the energy's slope along the correction loses for a unit of factor. */
static Status work_on_correction(Path *path, double *work) {
  if (path->elongation == 0)
    return path_work(path, path->correction, work);
  TRY(structure_load_tangent(path->structure, path->loading.variable, path->reduced));
  return vector_dot(path->structure, path->reduced, path->correction, work);
}

/* Takes the correction, and shortens it if it overshoots the least energy along it. Fibres that
   load and unload would otherwise send Newton's method round in a cycle. */
static Status take_correction(Newton *newton, bool search) {
  Path *path = newton->path;
  const StepPlan *plan = newton->plan;
  double size = 0, work = 0, start = 0;
  TRY(vector_largest(path->structure, path->correction, &size));
  const double share = fmin(1, (plan->stabilised ? plan->stabilised_reach : path->reach) / size);
  if (search) {
    TRY(work_on_correction(path, &work));
    TRY(slope_at(newton, 0, work, &start));
  }
  newton->damping /= DAMPING_FALL + newton->calm * newton->calm;
  newton->damping = newton->damping > DROPPED_DAMPING ? newton->damping : 0;
  newton->calm++;
  const bool nearly = newton->balance.residual < NEARLY_CONVERGED * force_scale(newton) &&
                      newton->last_damping == 0;
  TRY(move(newton, share));
  TRY(evaluate(newton, !nearly));
  return search_line(newton, share, start, work);
}

/* Newton's method has shrunk the residual by some ratio, and the same factor will shrink it by
   about twice that again; twice that leaves a margin. A small part says nothing in the residual. */
static bool old_factor_will_do(const Newton *newton) {
  const double residual = newton->balance.residual;
  return newton->factored && newton->last_damping == 0 && newton->local_iterations <= 1 &&
         4 * residual * residual < newton->last_residual * allowed_residual(newton);
}

static Status iterate(Newton *newton, bool *going) {
  Path *path = newton->path;
  Step *step = newton->step;
  const bool was_damped = step->damped, was_balanced = is_balanced(newton);
  newton->reused = old_factor_will_do(newton);
  if (newton->reused)
    TRY(path_solve(structure_solve(path->structure, path->residual, path->correction), going));
  else
    TRY(factor_tangent(newton, going));
  newton->last_residual = newton->balance.residual;
  if (*going)
    TRY(find_correction(newton, going));
  if (!*going)
    return HONE_OK;
  step->iterations++;
  const bool first_unstable = step->damped && !was_damped;
  if (first_unstable)
    TRY(perturb(newton, path->residual));
  const bool rough = path->structure->path_dependent && step->iterations > 1 && !was_balanced;
  return take_correction(newton, !first_unstable && (rough || step->damped));
}

/* The last tangent was formed within one small correction of the converged state, and stands for
   that state's own, unless it was damped or an eigenvalue is near zero. A load that moves nothing
   may have changed by much in that correction. */
static Status finish(Newton *newton) {
  Path *path = newton->path;
  Structure *structure = path->structure;
  Step *step = newton->step;
  step->converged = true;
  const bool eventful = step->end.negative != path->at.negative || newton->plan->leave;
  const bool stale =
      path->elongation * fabs(newton->factor_change) > EXACT_EXTENT * step->predicted;
  if (newton->last_damping > 0 || path->neutral || stale ||
      (eventful && !newton->balance.nonlinear)) {
    newton->damping = 0;
    TRY(evaluate(newton, true));
    TRY(path_factor(path, &step->end, &step->converged));
    if (!step->converged)
      return HONE_OK;
    TRY(find_correction(newton, &step->converged));
  }
  step->force = newton->balance.force;
  step->noise = newton->balance.noise;
  step->nonlinear = newton->balance.nonlinear;
  TRY(path_work(path, path->increment, &step->work));
  step->work -= path->work_offset * (step->end.factor - path->at.factor);
  TRY(path_size(path, path->increment, step->end.factor - path->at.factor, &step->move));
  if (newton->plan->constraint.kind == CONSTRAINT_LOCAL)
    TRY(path_size(path, path->end_rate, 1, &step->next_move));
  step->next_move *= fabs(step->end_slope);
  vector_copy(structure, path->increment, path->correction);
  vector_add(structure, -step->start_slope, path->rate, path->correction);
  TRY(vector_largest(structure, path->correction, &step->deviation));
  step->deviation = step->move > 0 ? step->deviation / step->move : 0;
  return HONE_OK;
}

/* It has fallen by half of what it should have risen, so it is crossing a snap. */
static bool hides_peak(const Path *path, const Step *step) {
  const double headroom = step->plan.headroom;
  return headroom > 0 && step->damped && fabs(step->start_slope) > headroom &&
         (step->end.factor - path->at.factor) / step->start_slope < -0.5;
}

/* A perturbation that is too small to show in the residual leaves an elastic structure balanced on
   its unstable path. Gives whether the iteration goes on, with a larger one. */
static bool perturb_again(Newton *newton) {
  Step *step = newton->step;
  const StepPlan *plan = newton->plan;
  if (!plan->stabilised || !step->converged || step->nonlinear ||
      constraint_is_stable(newton->path, plan->constraint.kind, &step->end))
    return false;
  newton->perturbation *= PERTURBATION_RISE;
  if (!(newton->perturbation * step->move < plan->stabilised_reach))
    return false;
  step->converged = step->damped = newton->factored = newton->condensed = false;
  return true;
}

Status correct(Path *path, Step *step) {
  Newton newton = {.path = path, .plan = &step->plan, .step = step, .perturbation = PERTURBATION};
  TRY(evaluate(&newton, true));
  double best = INFINITY;
  int stalled = 0;
  for (bool going = true; going && isfinite(newton.balance.residual);) {
    bool converged = false;
    TRY(test_convergence(&newton, &converged));
    if (converged) {
      TRY(finish(&newton));
      if (!perturb_again(&newton))
        break;
    }
    const bool gains = newton.balance.residual < best || is_balanced(&newton);
    stalled = gains || step->iterations == 1 ? 0 : stalled + 1;
    best = stalled ? best : newton.balance.residual;
    step->hid_peak = hides_peak(path, step);
    if (step->hid_peak || step->iterations >= step->plan.iterations ||
        (stalled >= STALL_ITERATIONS && !step->damped))
      break;
    TRY(iterate(&newton, &going));
  }
  return HONE_OK;
}
