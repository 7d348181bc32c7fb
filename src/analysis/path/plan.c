#include "analysis/path/search.h"

enum { NEWTON_ITERATIONS = 20, SETTLE_ITERATIONS = 80, PATIENT_ITERATIONS = 200 };

/* The goal's change to the next place where a step must end. */
static double to_next_mark(const Stepper *stepper) {
  const bool last =
      stepper->rules.control == CONTROL_ARCLENGTH || stepper->mark + 1 >= stepper->marks;
  const double mark =
      last ? stepper->target : stepper->start + (stepper->mark + 1) * goal_part(stepper);
  return mark - stepper->path.at.goal;
}

static void plan_direct(const Stepper *stepper, double change, StepPlan *plan) {
  plan->hold = has_goal(stepper) ? HOLD_GOAL : HOLD_FACTOR;
  plan->change = change;
}

static void plan_settling(const Stepper *stepper, bool patient, StepPlan *plan) {
  const Path *path = &stepper->path;
  const double size = fmax(stepper->size * move_part(stepper), 0.5 * path->last_move);
  plan->settle = true;
  plan->settle_reach = fmin(path->reach, fmax(4 * size, longest_drive(stepper)));
  plan->iterations = patient ? PATIENT_ITERATIONS : SETTLE_ITERATIONS;
  if (stepper->size > tiny_size(stepper) && path->heading == stepper->sense)
    plan->headroom = extreme_factor(stepper) +
                     peak_tolerance(stepper) * factor_scale(stepper, path->at.factor) -
                     stepper->sense * path->at.factor;
}

static Status plan_arc(Stepper *stepper, const Search *search, StepPlan *plan) {
  Path *path = &stepper->path;
  double rate = 0;
  TRY(vector_find_largest(path->structure, path->rate, &plan->entry, &rate));
  if (path->at.negative == 0 && !stepper->leaving)
    path->heading = stepper->sense;
  const double per_size = path->heading * move_part(stepper) / fabs(rate);
  const double goal_per_size = per_size * path->at.goal_rate;
  stepper->size = fmin(stepper->size, 0.25 * path->reach / move_part(stepper));
  if (stepper->rules.control == CONTROL_ARCLENGTH && !stepper->leaving)
    stepper->size = fmin(stepper->size, fabs(goal_part(stepper) / goal_per_size));
  const double left = to_next_mark(stepper);
  if (!stepper->leaving && (search->must_land || stepper->size * goal_per_size / left > 0.999)) {
    plan_direct(stepper, left, plan);
    stepper->size = fmin(stepper->size, fabs(left / goal_per_size));
    return HONE_OK;
  }
  plan->hold = HOLD_ENTRY;
  plan->leave = stepper->leaving;
  /* Past a corner of the path another freedom may lead. */
  double lively_rate = 0;
  if (search->has_lively && search->tries % 2 == 1 && !stepper->leaving)
    TRY(path_component(path, HOLD_ENTRY, search->lively, path->rate, &lively_rate));
  if (fabs(lively_rate) > 1e-3 * fabs(rate)) {
    plan->entry = search->lively;
    rate = lively_rate;
  }
  plan->change = stepper->size * per_size * rate;
  return HONE_OK;
}

Status plan_step(Stepper *stepper, const Search *search, StepPlan *plan) {
  Path *path = &stepper->path;
  *plan = (StepPlan){.iterations = NEWTON_ITERATIONS};
  if (stepper->tactic == TACTIC_ARC)
    return plan_arc(stepper, search, plan);
  const bool driven = stepper->unit_work > 0;
  if (stepper->tactic == TACTIC_DRIVE && driven) {
    plan->hold = HOLD_WORK;
    plan->change = stepper->sense * stepper->size * factor_part(stepper) * stepper->unit_work;
  } else {
    const double left = to_next_mark(stepper), part = goal_part(stepper);
    const bool reaches = stepper->size * part / left > (search->tries > 0 ? 0.999 : 0.8);
    plan_direct(stepper, reaches ? left : stepper->size * part, plan);
  }
  if (stepper->tactic == TACTIC_DIRECT &&
      !(has_goal(stepper) && driven && seeks_stability(stepper)))
    return HONE_OK;
  if (!path_point_holds(path, &path->at, plan->hold)) {
    TRY(path_find_rate(path, true));
    path->heading = stepper->sense;
  }
  plan_settling(stepper, stepper->tactic != TACTIC_DIRECT, plan);
  return HONE_OK;
}
