#include "analysis/path/impasse.h"
#include "analysis/path/search.h"

enum { MOST_TRIES = 80, RUNGS = 4 };

static bool has_slack(const Model *model) {
  for (int j = 0; j < model->joint_count; j++)
    for (int d = 0; d < 6; d++)
      if (model->joints[j].springs[d].gap > 0)
        return true;
  return false;
}

Status stepper_begin(Stepper *stepper, Loading loading, Freedom goal, Arena *arena) {
  Path *path = &stepper->path;
  *stepper = (Stepper){.path = *path, .rules = stepper->rules, .yielded = stepper->yielded};
  TRY(path_begin(path, loading, goal, arena));
  TRY(loading.constant ? path_find_rate(path, true) : path_find_first_rate(path));
  TRY(vector_largest(path->structure, path->rate, &stepper->unit_move));
  stepper->unit_goal = path->at.goal_rate;
  stepper->unit_work = path->at.work_rate;
  path->goal_per_work = stepper->unit_goal / stepper->unit_work;
  if (stepper->unit_move > 0)
    return has_slack(path->structure->model) ? path_find_rate(path, false) : HONE_OK;
  /* A load that moves nothing goes straight into the supports, at any factor. */
  stepper->unit_move = path->structure->layout->length;
  return has_goal(stepper) ? FAIL(path->structure->error, HONE_FAILED,
                                  "the load moves nothing: it is zero, or acts only on supports")
                           : HONE_OK;
}

Status stepper_begin_leg(Stepper *stepper, double target, int marks) {
  Path *path = &stepper->path;
  const double old_sense = stepper->sense;
  const bool reverses = (target - path->at.goal) * (stepper->target - stepper->start) < 0;
  stepper->start = path->at.goal;
  stepper->target = target;
  stepper->marks = marks;
  stepper->mark = target == stepper->start ? marks : 0;
  stepper->size = 1;
  stepper->progress = stepper->detour = 0;
  if (old_sense == 0) {
    const bool clear = stepper->rules.control == CONTROL_ARCLENGTH && has_goal(stepper)
                           ? fabs(stepper->unit_goal) > 0.02 * stepper->unit_move
                           : goal_is_lively(stepper);
    path->heading = stepper->sense = clear && goal_part(stepper) * stepper->unit_goal < 0 ? -1 : 1;
  } else if (reverses) {
    stepper->sense = -old_sense;
    path->heading = path->structure->path_dependent ? stepper->sense : -path->heading;
    path->smooth = false;
    if (path->structure->path_dependent)
      TRY(path_find_rate(path, true));
    stepper->excess = stepper->excess < path->at.negative ? stepper->excess : path->at.negative;
  }
  const bool direct = stepper->rules.control != CONTROL_ARCLENGTH && goal_is_lively(stepper);
  stepper->tactic = direct ? TACTIC_DIRECT : TACTIC_ARC;
  return HONE_OK;
}

/* Turns to the next tactic on the control's ladder, or says that none is left. */
static bool rescue(Stepper *stepper, Search *search, bool unstable) {
  typedef struct {
    Tactic tactic;
    double size; /* in fine sizes */
  } Rung;
  static const Rung LADDERS[][RUNGS] = {
      [CONTROL_LOAD] = {{TACTIC_ARC, 2}, {TACTIC_DRIVE, 1}, {TACTIC_DRIVE, 8}, {TACTIC_DRIVE, 32}},
      [CONTROL_DISPLACEMENT] = {{TACTIC_SETTLE, 4},
                                {TACTIC_DRIVE, 2},
                                {TACTIC_DRIVE, 16},
                                {TACTIC_ARC, 2}},
      [CONTROL_ARCLENGTH] = {
          {TACTIC_DRIVE, 1}, {TACTIC_DRIVE, 8}, {TACTIC_DRIVE, 32}, {TACTIC_SETTLE, 8}}};
  const Rung *ladder = LADDERS[stepper->rules.control];
  /* The first rung is no use if it is what has just failed, or if it would not leave the path. */
  if (search->rescues == 0 &&
      (ladder[0].tactic == TACTIC_ARC ? unstable || stepper->tactic == TACTIC_ARC
                                      : stepper->tactic == TACTIC_DRIVE))
    search->rescues++;
  if (search->rescues == RUNGS)
    return false;
  const Rung rung = ladder[search->rescues++];
  stepper->tactic = rung.tactic;
  stepper->size = rung.size * fine_size(stepper);
  if (rung.tactic == TACTIC_ARC)
    stepper->size = fmax(stepper->size, stepper->path.last_move / move_part(stepper));
  stepper->leaving = search->must_land = false;
  return true;
}

static Status try_once(Stepper *stepper, Search *search, Stride *stride, Ruling *ruling) {
  TRY(plan_step(stepper, search, &stride->plan));
  TRY(path_try_step(&stepper->path, &stride->plan, &stride->step));
  stride->iterations += stride->step.iterations;
  search->overbent = stride->step.overbent;
  if (stride->plan.hold == HOLD_ENTRY) {
    search->has_lively = true;
    search->lively = stride->step.lively;
  }
  return rule_on_step(stepper, search, stride, ruling);
}

static void size_next_step(Stepper *stepper, const Stride *stride, bool was_cut) {
  const int iterations = stride->step.iterations;
  const double size = stepper->size;
  double growth = was_cut                                  ? 1
                  : iterations <= 3                        ? 3
                  : iterations <= 8 || stride->step.damped ? 2
                                                           : 1.4;
  /* The peak lies within the rest of the step that was cut. */
  if (stride->near_peak && stride->plan.settle && !stride->step.damped &&
      stride->course.end > 0.5 * stride->course.start &&
      stride->course.end > peak_tolerance(stepper) * fabs(stride->step.end.factor))
    growth = 0.5;
  if (stepper->tactic == TACTIC_ARC && !stride->plan.leave)
    growth = fmin(fmin(growth, 2), fmax(0.5, 0.9 / sqrt(arc_error(stepper, stride))));
  stepper->size = fmax(stepper->size * growth, 1e-2 * fine_size(stepper));
  if (stride->plan.hold == HOLD_WORK)
    stepper->size = fmin(stepper->size, fmax(1, size * longest_drive(stepper) / stride->step.move));
  else if (stepper->tactic != TACTIC_ARC)
    stepper->size = fmin(stepper->size, 1);
}

/* Load control may take a detour along a level stretch of the path, but not down from a peak. Arc
   length may, but a structure that has yielded and lost half its load is not coming back. */
static Status refuse_to_fall(Stepper *stepper, const Stride *stride) {
  const double factor = stride->step.end.factor;
  const double reached = stepper->start + stepper->progress * (stepper->target - stepper->start);
  const bool direct = stepper->rules.control == CONTROL_LOAD;
  const double allowed = (direct ? 1e-6 : 0.5) * factor_scale(stepper, factor);
  const bool fell = stepper->sense * (reached - factor) > allowed;
  return !has_goal(stepper) && (direct || stepper->yielded) && fell ? impasse_at_peak(stepper)
                                                                    : HONE_OK;
}

Status stepper_find(Stepper *stepper, Stride *stride) {
  Search search = {.overbent = -1};
  *stride = (Stride){0};
  TRY(impasse_if_lost(stepper, move_part(stepper)));
  for (;; search.tries++) {
    Ruling ruling;

    TRY(try_once(stepper, &search, stride, &ruling));
    if (ruling.shorten == 0)
      break;
    const bool unstable = stride->step.converged && stride->course.unexplained > 0 &&
                          !stride->course.backwards && !stride->course.snapped;
    stepper->size = ruling.shorten * size_taken(stepper, &stride->plan);
    if (search.tries >= MOST_TRIES || (ruling.rescue && !rescue(stepper, &search, unstable)))
      return impasse_of_convergence(stepper, search.overbent);
  }
  TRY(refuse_to_fall(stepper, stride));
  size_next_step(stepper, stride, search.tries > 0);
  stride->ends_leg = fabs((stride->step.end.goal - stepper->target) / goal_part(stepper)) <= LANDED;
  return HONE_OK;
}

static void choose_next_tactic(Stepper *stepper, const Stride *stride) {
  const bool landed = stride->plan.hold == HOLD_GOAL || stride->plan.hold == HOLD_FACTOR;
  const Control control = stepper->rules.control;
  if (stride->branches) {
    stepper->tactic = TACTIC_ARC;
    stepper->size = 0.02 * stepper->path.structure->layout->length / move_part(stepper);
  } else if (stepper->tactic >= TACTIC_SETTLE && control != CONTROL_DISPLACEMENT) {
    stepper->tactic = TACTIC_ARC;
  } else if (stepper->tactic == TACTIC_DRIVE) {
    if (stepper->detour == 0 && stepper->size >= 1 &&
        path_point_holds(&stepper->path, &stepper->path.at, HOLD_GOAL))
      stepper->tactic = TACTIC_DIRECT;
  } else if (landed && control != CONTROL_ARCLENGTH) {
    stepper->tactic = TACTIC_DIRECT;
  }
  stepper->leaving = stride->branches;
}

static void count_excess(Stepper *stepper, const Stride *stride) {
  const int negative = stride->step.end.negative;
  int excess = stepper->excess + (stride->branches ? 0 : stride->course.unexplained);
  if (stride->plan.settle || stride->plan.leave)
    excess = negative - (stepper->sense * stride->step.end_slope < 0);
  excess = excess < negative ? excess : negative;
  stepper->excess = excess > 0 ? excess : 0;
}

static void note_progress(Stepper *stepper, const Stride *stride) {
  const Step *step = &stride->step;
  const double progress = (step->end.goal - stepper->start) / (stepper->target - stepper->start);
  const double gained = (progress - stepper->progress) * fabs(stepper->target - stepper->start);
  const double per_move =
      has_goal(stepper) ? 1 : factor_scale(stepper, 0) / stepper->path.structure->layout->length;
  stepper->detour = gained > 1e-5 * per_move * step->move ? 0 : stepper->detour + step->move;
  stepper->progress = fmax(stepper->progress, progress);
  const int passed = (int)fmin(stepper->progress * stepper->marks + 1e-6, stepper->marks - 1);
  stepper->mark = stride->ends_leg ? stepper->marks : passed;
}

Status stepper_accept(Stepper *stepper, const Stride *stride) {
  Path *path = &stepper->path;
  const double factor = stride->step.end.factor;
  TRY(path_accept(path, &stride->step));
  path->smooth &= !stride->branches && !stride->plan.leave && !stride->course.snapped;
  count_excess(stepper, stride);
  stepper->critical_factor = stride->located ? stride->critical_factor : factor;
  if (factor > stepper->highest || (stepper->sense > 0 && path->last_change < 0))
    stepper->peaked = !(factor > stepper->highest);
  stepper->highest = fmax(stepper->highest, factor);
  stepper->lowest = fmin(stepper->lowest, factor);
  note_progress(stepper, stride);
  choose_next_tactic(stepper, stride);
  return HONE_OK;
}

Status stepper_begin_constant(Stepper *stepper, const Load *constant, Arena *arena) {
  stepper->rules = (StepRules){.control = CONTROL_LOAD};
  TRY(stepper_begin(stepper, (Loading){.variable = constant}, (Freedom){.node = -1}, arena));
  return stepper_begin_leg(stepper, 1, 1);
}

Status stepper_check_constant(const Stepper *stepper, Status status) {
  Error *error = stepper->path.structure->error;
  const double share = 100 * stepper->path.at.factor;
  if ((status == HONE_FAILED && stepper->at_peak) ||
      (status == HONE_OK && stepper->path.heading < 0))
    return FAIL(error, HONE_FAILED, "the structure collapses under %.4g%% of the constant load",
                share);
  if (status == HONE_FAILED)
    return FAIL(error, status, "at %.4g%% of the constant load: %s", share, error->message);
  if (status == HONE_OK && stepper->path.at.negative > 0)
    return FAIL(
        error, HONE_FAILED,
        "the constant load is already past buckling: stability is lost at about %.3g%% of it",
        share);
  return status;
}
