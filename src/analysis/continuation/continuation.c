#include "analysis/continuation/continuation.h"

#include "analysis/continuation/constraint.h"
#include "analysis/continuation/corrector.h"
#include "analysis/continuation/diagnosis.h"
#include "analysis/continuation/predictor.h"
#include "analysis/continuation/take_up.h"

/* ---- Planning a try ---- */

/* The prescribed quantity's change to the next place where a step must end. */
static double to_next_mark(const StepControl *control) {
  const bool last =
      control->rules.control == CONTROL_ARCLENGTH || control->mark + 1 >= control->marks;
  return (last ? control->target : control->start + (control->mark + 1) * control_part(control)) -
         control->prescribed;
}

static void plan_prescribed(const StepControl *control, double change, StepPlan *plan) {
  plan->constraint.kind = control->has_displacement ? CONSTRAINT_DISPLACEMENT : CONSTRAINT_LOAD;
  plan->change = change;
}

static Status choose_local_constraint(const Continuation *continuation, const Attempts *attempts,
                                      Constraint *constraint) {
  const StepControl *control = &continuation->control;
  *constraint = attempts->use_suggestion ? attempts->suggestion : control->local;
  if (constraint->kind == CONSTRAINT_LOCAL && !control->leaving)
    return HONE_OK;
  return constraint_by_largest_rate(&continuation->path, constraint);
}

static Status plan_local(Continuation *continuation, const Attempts *attempts, Step *step) {
  Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  double largest = 0, rate = 0;
  TRY(path_size(path, path->rate, 1, &largest));
  if (path->at.negative == 0 && !control->leaving)
    path->heading = control->sense;
  const double factor_per_size = path->heading / largest;
  const double prescribed_per_size = factor_per_size * path->at.prescribed_rate;
  step->size = fmin(control->size, LONGEST_LOCAL * path->reach);
  step->plan.suggests = true;
  if (!control_is_automatic(control) && !control->leaving) {
    const double left = to_next_mark(control);
    if (control->rules.control == CONTROL_ARCLENGTH)
      step->size = fmin(step->size, fabs(control_part(control) / prescribed_per_size));
    if (attempts->must_land || step->size * prescribed_per_size / left > 1 - EXACT_EXTENT) {
      plan_prescribed(control, left, &step->plan);
      step->size = fmin(step->size, fabs(left / prescribed_per_size));
      return HONE_OK;
    }
  }
  TRY(choose_local_constraint(continuation, attempts, &step->plan.constraint));
  TRY(constraint_value(path, &step->plan.constraint, path->rate, 1, &rate));
  step->plan.leave = control->leaving;
  step->plan.change = step->size * factor_per_size * rate;
  return HONE_OK;
}

/* Sets the constraint and its change for any method but the local one. */
static void plan_global(const StepControl *control, const Attempts *attempts, Step *step) {
  const bool automatic = control_is_automatic(control);
  const double elastic_change = control->sense * control->size / control->unit_move;
  step->size = control->size;
  if (control->driven && (automatic || control->method == METHOD_WORK)) {
    step->plan.constraint.kind = CONSTRAINT_WORK;
    step->plan.change = elastic_change * control->unit_work;
  } else if (automatic) {
    plan_prescribed(control, elastic_change, &step->plan);
  } else {
    const double per_prescribed = control_size_per_prescribed(control),
                 left = to_next_mark(control);
    const double change = copysign(control->size / per_prescribed, control_part(control));
    const double stretched = 1 + (attempts->tries > 0 ? EXACT_EXTENT : SHORT_REMAINDER);
    plan_prescribed(control, stretched * change / left > 1 ? left : change, &step->plan);
    step->size = fabs(step->plan.change) * per_prescribed;
  }
}

static Status plan_stabilising(Continuation *continuation, Step *step) {
  Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  StepPlan *plan = &step->plan;
  if (!constraint_is_stable(path, plan->constraint.kind, &path->at)) {
    TRY(path_find_rate(path, true));
    path->heading = control->sense;
  }
  const double usual = STABILISED_STEPS * fmax(step->size, path->last_move / 2);
  plan->stabilised = true;
  plan->stabilised_reach = fmin(path->reach, fmax(usual, BUCKLING_MOVE * control->length));
  plan->iterations =
      control->method == METHOD_PRIMARY ? STABILISED_ITERATIONS : CROSSING_ITERATIONS;
  if (step->size > TINY_EXTENT * control->travelled && path->heading == control->sense)
    plan->headroom = control_headroom(control, path->at.factor);
  return HONE_OK;
}

static Status plan_step(Continuation *continuation, const Attempts *attempts, Step *step) {
  const StepControl *control = &continuation->control;
  step->plan = (StepPlan){.iterations = NEWTON_ITERATIONS,
                          .tolerance = control->rules.estimate ? ESTIMATE_EQUILIBRIUM : EQUILIBRIUM,
                          .locally = control_guards(control)};
  if (control->method == METHOD_LOCAL)
    return plan_local(continuation, attempts, step);
  plan_global(control, attempts, step);
  step->plan.suggests =
      control->method == METHOD_PRIMARY && step->size <= FINE_EXTENT * control->travelled;
  const bool stabilised =
      control->method != METHOD_PRIMARY || (step->plan.constraint.kind != CONSTRAINT_LOAD &&
                                            control->driven && control_seeks_stability(control));
  return stabilised ? plan_stabilising(continuation, step) : HONE_OK;
}

/* ---- One step ---- */

/* The worst member_jump of the structure. */
static Status test_locally(Path *path, Step *step) {
  Structure *structure = path->structure;
  MemberMotion *const *motions = path->motions;
  const double slopes[2] = {step->start_slope, step->end_slope};
  TRY(structure_member_motions(structure, structure->committed, NULL, motions[0]));
  TRY(structure_member_motions(structure, structure->trial, NULL, motions[1]));
  TRY(structure_member_motions(structure, structure->committed, path->rate, motions[2]));
  TRY(structure_member_motions(structure, structure->trial, path->end_rate, motions[3]));
  for (int m = 0; m < structure->layout->member_count; m++)
    step->jump = fmax(step->jump, member_jump((MemberMotion[]){motions[0][m], motions[1][m]},
                                              (MemberMotion[]){motions[2][m], motions[3][m]},
                                              slopes, path->scales[m]));
  return parallel_combine(structure->layout->comm, MPI_MAX, &step->jump, 1, structure->error);
}

static Status detect_events(Continuation *continuation, Step *step) {
  const StepControl *control = &continuation->control;
  const ContinuationHooks *hooks = &continuation->hooks;
  step->course =
      course_of(&continuation->path.at, step, control->sense, step->size / control->unit_move);
  if (control_guards(control) || control->method == METHOD_LOCAL || step->damped)
    TRY(test_locally(&continuation->path, step));
  return hooks->event ? hooks->event(hooks->context, step, &step->event) : HONE_OK;
}

static Status solve_step(Continuation *continuation, const Attempts *attempts, Step *step) {
  Path *path = &continuation->path;
  *step = (Step){.overbent = -1,
                 .event = -1,
                 .all_iterations = step->all_iterations,
                 .probed = attempts->probes > 0,
                 .near_peak = step->near_peak};
  TRY(plan_step(continuation, attempts, step));
  step->end = path->at;
  TRY(predict(path, step));
  TRY(correct(path, step));
  step->all_iterations += step->iterations;
  return step->converged ? detect_events(continuation, step) : HONE_OK;
}

/* A step that was found by descent has no tangent to be tested against. */
static Status stand_by_descent(Continuation *continuation, Step *step) {
  StepControl *control = &continuation->control;
  continuation->taking_up = true;
  control->method =
      control->rules.control == CONTROL_ARCLENGTH || !control_moves_prescribed(control)
          ? control->method
          : METHOD_PRIMARY;
  control->resolving = false;
  control->bracket = 0;
  TRY(detect_events(continuation, step));
  step->jump = 0;
  return HONE_OK;
}

static Status try_step(Continuation *continuation, const Attempts *attempts, Step *step,
                       Decision *decision) {
  const Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  const ContinuationHooks *hooks = &continuation->hooks;
  bool may_lean = false;
  TRY(solve_step(continuation, attempts, step));
  TRY(take_up_may_lean(continuation, step, &may_lean));
  if (may_lean && step_decide(control, step).verdict == ACCEPT) {
    *decision = (Decision){ACCEPT, 1};
    TRY(take_up_lean(continuation, step));
    if (step->leaned)
      return stand_by_descent(continuation, step);
    TRY(solve_step(continuation, attempts, step));
  }
  *decision = step_decide(control, step);
  step->near_peak |= decision->verdict == CUT_PEAK;
  if (decision->verdict != ACCEPT || step->course.gained == 0 || !path->counted)
    return HONE_OK;
  if (hooks->examine && !control->yielded && !step->plan.stabilised && !step->plan.leave &&
      !step->course.snapped)
    TRY(hooks->examine(hooks->context, step));
  *decision = step_decide_on_inertia(control, step);
  return HONE_OK;
}

Status continuation_find_step(Continuation *continuation, Step *step) {
  Attempts attempts = {0};
  Decision decision;
  *step = (Step){0};
  if (continuation->taking_up) {
    continuation->tries = 0;
    TRY(take_up_step(continuation, step));
    return stand_by_descent(continuation, step);
  }
  TRY(diagnose_if_lost(continuation));
  do {
    TRY(try_step(continuation, &attempts, step, &decision));
    if (decision.verdict != ACCEPT &&
        !step_retry(&continuation->control, &attempts, step, decision))
      return diagnose_no_convergence(continuation, step->overbent);
  } while (decision.verdict != ACCEPT);
  continuation->tries = attempts.tries;
  return diagnose_if_falling(continuation, step);
}

/* Tension may make a structure far stiffer than it started. Steps are then measured against the
   stiffest that it has been. */
static Status follow_stiffening(Continuation *continuation) {
  Path *path = &continuation->path;
  StepControl *control = &continuation->control;
  double size = 0;
  TRY(path_size(path, path->rate, 1, &size));
  if (path->at.negative > 0 || !(size < control->unit_move))
    return HONE_OK;
  const double ratio = size / control->unit_move;
  const bool same_way = path->at.prescribed_rate * control->unit_prescribed > 0;
  control->unit_move = size;
  control->unit_work = path->at.work_rate > 0 ? path->at.work_rate : ratio * control->unit_work;
  control->unit_prescribed = same_way ? path->at.prescribed_rate : ratio * control->unit_prescribed;
  path->prescribed_per_work = control->unit_prescribed / control->unit_work;
  return HONE_OK;
}

Status continuation_accept(Continuation *continuation, Step *step) {
  Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  const ConstraintKind primary = control->has_displacement ? CONSTRAINT_DISPLACEMENT
                                 : control->driven         ? CONSTRAINT_WORK
                                                           : CONSTRAINT_LOAD;
  MemberTotals members;
  TRY(path_accept(path, step));
  TRY(structure_member_totals(path->structure, &members));
  step_enter(&continuation->control, step, continuation->tries, &members,
             constraint_is_stable(path, primary, &path->at));
  if (continuation->needs_tension)
    TRY(follow_stiffening(continuation));
  if (continuation->taking_up)
    continuation->control.size = FAIR_GROWTH * fabs(path->last_change) * control->unit_move;
  continuation->taking_up = false;
  return HONE_OK;
}
