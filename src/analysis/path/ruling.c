#include "analysis/path/search.h"

static Ruling rule_on_failure(Stepper *stepper, Search *search, Stride *stride) {
  if (stride->step.fell) {
    stride->near_peak = true;
    return (Ruling){0.5, false};
  }
  const double least = stepper->tactic == TACTIC_ARC ? tiny_size(stepper) : fine_size(stepper);
  search->must_land = false;
  return (Ruling){1.0 / 3,
                  size_taken(stepper, &stride->plan) <= least || stepper->tactic >= TACTIC_SETTLE};
}

/* The step passed the end of its leg: land on that, or else go only half as far. */
static Ruling rule_on_overshoot(Stepper *stepper, Search *search, double size) {
  search->must_land = stepper->tactic == TACTIC_ARC && !search->must_land;
  if (stepper->tactic == TACTIC_DRIVE)
    stepper->tactic = TACTIC_SETTLE;
  return (Ruling){search->must_land ? 1 : 0.5, size <= tiny_size(stepper)};
}

static bool left_the_path(const Stride *stride) {
  const bool fell_through =
      stride->course.snapped && stride->plan.hold == HOLD_FACTOR && !stride->plan.settle;
  return stride->course.backwards || fell_through;
}

static bool may_hide_peak(const Stepper *stepper, const Stride *stride, double *where) {
  const double factor = stride->step.end.factor;
  const double known = fmax(extreme_factor(stepper), stepper->sense * factor);
  const double top =
      stepper->sense * stepper->path.at.factor + judge_hidden_rise(&stride->course, where);
  return top > known + peak_tolerance(stepper) * factor_scale(stepper, factor);
}

/* Yield makes a long step inexact. A step that strays far may also have changed branches. */
static bool is_too_coarse(const Stepper *stepper, const Stride *stride, double size) {
  const Step *step = &stride->step;
  if (stepper->tactic == TACTIC_ARC)
    return arc_error(stepper, stride) > 2 && size > 0.1 * fine_size(stepper);
  if (size <= 1.0 / 64)
    return false;
  if (step->nonlinear && stepper->path.structure->path_dependent)
    return step->deviation > 0.3 && !step->damped &&
           size * move_part(stepper) > 0.1 * stepper->path.travelled;
  return step->deviation > 0.7 && !stride->plan.settle;
}

static Status rule_on_inertia(Stepper *stepper, Stride *stride, bool fine, Ruling *ruling) {
  const Path *path = &stepper->path;
  const Course *course = &stride->course;
  if (stride->step.end.negative == path->at.negative || stride->plan.settle || !path->counted)
    return HONE_OK;
  if (!stepper->yielded && stepper->rules.examine && !course->snapped)
    TRY(stepper->rules.examine(stepper->rules.context, stride));
  if (stride->located || course->unexplained <= 0 || (stepper->yielded && path->at.negative > 0))
    return HONE_OK;
  /* A long step can land on an unstable branch that the path never joins. */
  const bool jumped =
      stride->step.deviation > 0.5 && stride->plan.hold != HOLD_ENTRY && stepper->rules.imperfect;
  const bool must_leave = stepper->rules.switch_branch || seeks_stability(stepper);
  if (!fine || jumped || (must_leave && !course->turned && path->at.negative == 0))
    *ruling = (Ruling){0.35, fine};
  return HONE_OK;
}

Status rule_on_step(Stepper *stepper, Search *search, Stride *stride, Ruling *ruling) {
  const Step *step = &stride->step;
  *ruling = (Ruling){0};
  if (!step->converged) {
    *ruling = rule_on_failure(stepper, search, stride);
    return HONE_OK;
  }
  const double size = size_taken(stepper, &stride->plan);
  const bool fine = size <= fine_size(stepper), tiny = size <= tiny_size(stepper);
  stride->course = judge_course(&stepper->path, &stride->plan, step, stepper->sense,
                                size * factor_part(stepper));
  double where = 0;
  if ((step->end.goal - stepper->target) / goal_part(stepper) > LANDED) {
    *ruling = rule_on_overshoot(stepper, search, size);
  } else if (stride->plan.leave) {
    return HONE_OK;
  } else if (left_the_path(stride)) {
    *ruling = (Ruling){0.35, stepper->tactic == TACTIC_ARC ? tiny : fine};
  } else if (!tiny && may_hide_peak(stepper, stride, &where)) {
    stride->near_peak = true;
    ruling->shorten = where;
  } else if (is_too_coarse(stepper, stride, size)) {
    ruling->shorten = 0.4;
  } else {
    TRY(rule_on_inertia(stepper, stride, fine, ruling));
  }
  return HONE_OK;
}
