#include "analysis/path/stepper.h"

#include <math.h>
#include <stdio.h>  /*DEBUG*/
#include <stdlib.h> /*DEBUG*/

#include "analysis/path/impasse.h"

enum {
  NEWTON_ITERATIONS = 20,
  SETTLE_ITERATIONS = 80,
  PATIENT_ITERATIONS = 200,
  MOST_TRIES = 80,
  RUNGS = 4
};

/* A peak is found to this share of the factor. Once so many snaps have been crossed, the teeth of
   the path are small and many, and the looser share serves. */
static const double PEAK_TOLERANCE = 1e-4, TOOTH_TOLERANCE = 2e-3;
enum { FEW_SNAPS = 5 };

/* An arc step may leave its tangent by this share of the highest factor. */
static const double ARC_ACCURACY = 0.005;

/* What has been learnt from the tries at one step. */
typedef struct {
  int tries, rescues;
  bool must_land; /* an arc step passed the end of the leg */
  bool has_lively;
  Freedom lively;
  int overbent;
} Search;

static bool has_goal(const Stepper *stepper) {
  return stepper->path.goal.node >= 0;
}
static double goal_part(const Stepper *stepper) {
  return (stepper->target - stepper->start) / stepper->marks;
}

/* Whether the elastic structure moves the goal enough to size the steps by. */
static bool goal_is_lively(const Stepper *stepper) {
  return !has_goal(stepper) || fabs(stepper->unit_goal) > 1e-4 * stepper->unit_move;
}

/* One part of the leg as the elastic structure's change of factor, and as its move. */
static double factor_part(const Stepper *stepper) {
  const double unit = goal_is_lively(stepper) ? stepper->unit_goal : stepper->unit_move;
  return fabs(goal_part(stepper) / unit);
}

static double move_part(const Stepper *stepper) {
  return factor_part(stepper) * stepper->unit_move;
}

/* Short enough that what happens within it happens at a point. */
static double fine_size(const Stepper *stepper) {
  return fmax(1e-9, fmin(1.0 / 32, 0.01 * stepper->path.travelled / move_part(stepper)));
}

static double extreme_factor(const Stepper *stepper) {
  return stepper->sense > 0 ? stepper->highest : -stepper->lowest;
}

static double factor_scale(const Stepper *stepper, double factor) {
  return fmax(fmax(stepper->highest, -stepper->lowest), fabs(factor));
}

static double peak_tolerance(const Stepper *stepper) {
  return stepper->snaps < FEW_SNAPS ? PEAK_TOLERANCE : TOOTH_TOLERANCE;
}

/* Whether to keep to stable states. A perfect structure stays on its path, unless told to leave. */
static bool seeks_stability(const Stepper *stepper) {
  const StepRules *rules = &stepper->rules;
  return stepper->yielded && stepper->excess == 0 && (rules->imperfect || rules->switch_branch);
}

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

/* A move that takes a member a good way through buckling, but not far beyond. */
static double longest_drive(const Stepper *stepper) {
  return 0.03 * stepper->path.structure->layout->length;
}

static void plan_settling(const Stepper *stepper, bool patient, StepPlan *plan) {
  const Path *path = &stepper->path;
  const double size = fmax(stepper->size * move_part(stepper), 0.5 * path->last_move);
  plan->settle = true;
  plan->settle_reach = fmin(path->reach, fmax(4 * size, longest_drive(stepper)));
  plan->iterations = patient ? PATIENT_ITERATIONS : SETTLE_ITERATIONS;
  if (stepper->size > 1e-3 * fine_size(stepper) && path->heading == stepper->sense)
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

static Status plan_step(Stepper *stepper, const Search *search, StepPlan *plan) {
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

/* The step's size in parts, which is less than was asked for where it stopped at a mark. */
static double size_taken(const Stepper *stepper, const StepPlan *plan) {
  const bool direct = plan->hold == HOLD_GOAL || plan->hold == HOLD_FACTOR;
  return direct && stepper->tactic != TACTIC_ARC ? plan->change / goal_part(stepper)
                                                 : stepper->size;
}

/* Above 1, an arc step has strayed too far from its tangent to be trusted or drawn. */
static double arc_error(const Stepper *stepper, const Stride *stride) {
  const Course *course = &stride->course;
  const double off =
      fabs(course->change - course->start) / factor_scale(stepper, stride->step.end.factor);
  /* Plastic flow shifts about without moving the path, so there the move says less. */
  const double strayed = stride->step.deviation / (stepper->yielded ? 0.7 : 0.4);
  return fmax(off / ARC_ACCURACY, strayed * strayed);
}

/* What to do with a converged step. */
typedef struct {
  double shorten; /* the share of it to try instead; 0 to take it */
  bool rescue;    /* no shorter step of this tactic will do */
} Ruling;

static const Ruling TAKE_IT = {0, false};

static Ruling shorten_or_rescue(bool fine, double share) {
  return (Ruling){share, fine};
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
    *ruling = shorten_or_rescue(fine, 0.35);
  return HONE_OK;
}

static Status rule(Stepper *stepper, Search *search, Stride *stride, Ruling *ruling) {
  const Path *path = &stepper->path;
  const Step *step = &stride->step;
  const Course *course = &stride->course;
  const double size = size_taken(stepper, &stride->plan);
  const bool fine = size <= fine_size(stepper), tiny = size <= 1e-3 * fine_size(stepper);
  const bool arc = stepper->tactic == TACTIC_ARC;
  *ruling = TAKE_IT;
  const double beyond = (step->end.goal - stepper->target) / goal_part(stepper);
  if (beyond > 1e-7) {
    search->must_land = arc && !search->must_land;
    if (stepper->tactic == TACTIC_DRIVE)
      stepper->tactic = TACTIC_SETTLE;
    *ruling = (Ruling){search->must_land ? 1 : 0.5, tiny};
    return HONE_OK;
  }
  if (stride->plan.leave)
    return HONE_OK;
  if (course->backwards ||
      (course->snapped && stride->plan.hold == HOLD_FACTOR && !stride->plan.settle)) {
    *ruling = shorten_or_rescue(arc ? tiny : fine, 0.35);
    return HONE_OK;
  }
  double where = 0;
  const double rise = judge_hidden_rise(course, &where);
  const double known = fmax(extreme_factor(stepper), stepper->sense * step->end.factor);
  if (stepper->sense * path->at.factor + rise >
          known + peak_tolerance(stepper) * factor_scale(stepper, step->end.factor) &&
      !tiny) {
    stride->near_peak = true;
    ruling->shorten = where;
    return HONE_OK;
  }
  const bool bends = step->nonlinear && path->structure->path_dependent
                         ? step->deviation > 0.3 &&
                               size * move_part(stepper) > 0.1 * path->travelled && !step->damped
                         : step->deviation > 0.7 && !stride->plan.settle;
  if (arc ? arc_error(stepper, stride) > 2 && size > 0.1 * fine_size(stepper)
          : bends && size > 1.0 / 64) {
    ruling->shorten = 0.4;
    return HONE_OK;
  }
  return rule_on_inertia(stepper, stride, fine, ruling);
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
  Path *path = &stepper->path;
  TRY(plan_step(stepper, search, &stride->plan));
  TRY(path_try_step(path, &stride->plan, &stride->step));
  stride->iterations += stride->step.iterations;
  search->overbent = stride->step.overbent;
  if (stride->plan.hold == HOLD_ENTRY) {
    search->has_lively = true;
    search->lively = stride->step.lively;
  }
  const double size = size_taken(stepper, &stride->plan);
  if (stride->step.fell) {
    stride->near_peak = true;
    *ruling = (Ruling){0.5, false};
    return HONE_OK;
  }
  if (!stride->step.converged) {
    const double least =
        stepper->tactic == TACTIC_ARC ? 1e-3 * fine_size(stepper) : fine_size(stepper);
    search->must_land = false;
    *ruling = shorten_or_rescue(size <= least || stepper->tactic >= TACTIC_SETTLE, 1.0 / 3);
    return HONE_OK;
  }
  stride->course =
      judge_course(path, &stride->plan, &stride->step, stepper->sense, size * factor_part(stepper));
  return rule(stepper, search, stride, ruling);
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
    const int tactic = stepper->tactic;
    TRY(try_once(stepper, &search, stride, &ruling));
    if (getenv("HONE_TRACE"))
      printf("  tactic %d hold %d size %.3g conv %d its %d damped %d f %.6g g %.6g neg %d slopes "
             "%.3g %.3g %.3g dev %.2f%s%s -> %.2f %d\n",
             tactic, stride->plan.hold, stepper->size, stride->step.converged,
             stride->step.iterations, stride->step.damped, stride->step.end.factor,
             stride->step.end.goal, stride->step.end.negative, stride->course.start,
             stride->course.change, stride->course.end, stride->step.deviation,
             stride->course.snapped ? " snapped" : "", stride->course.backwards ? " back" : "",
             ruling.shorten, ruling.rescue); /*DEBUG*/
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
  stride->ends_leg = fabs((stride->step.end.goal - stepper->target) / goal_part(stepper)) <= 1e-7;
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

Status stepper_accept(Stepper *stepper, const Stride *stride) {
  Path *path = &stepper->path;
  const Step *step = &stride->step;
  const int negative = step->end.negative;
  if (stride->plan.settle || stride->plan.leave)
    stepper->excess = negative - (negative > 0 && stepper->sense * step->end_slope < 0);
  else if (!stride->branches)
    stepper->excess += stride->course.unexplained;
  stepper->excess = stepper->excess < 0          ? 0
                    : stepper->excess > negative ? negative
                                                 : stepper->excess;
  stepper->critical_factor = stride->located ? stride->critical_factor : step->end.factor;
  TRY(path_accept(path, step));
  path->smooth &= !stride->branches && !stride->plan.leave && !stride->course.snapped;
  if (step->end.factor > stepper->highest || (stepper->sense > 0 && path->last_change < 0))
    stepper->peaked = !(step->end.factor > stepper->highest);
  stepper->highest = fmax(stepper->highest, step->end.factor);
  stepper->lowest = fmin(stepper->lowest, step->end.factor);

  const double progress = (step->end.goal - stepper->start) / (stepper->target - stepper->start);
  const double gained = (progress - stepper->progress) * fabs(stepper->target - stepper->start);
  const double per_move =
      has_goal(stepper) ? 1 : factor_scale(stepper, 0) / path->structure->layout->length;
  const bool gains = gained > 1e-5 * per_move * step->move;
  stepper->detour = gains ? 0 : stepper->detour + step->move;
  stepper->progress = fmax(stepper->progress, progress);
  const int passed = (int)(stepper->progress * stepper->marks + 1e-6);
  stepper->mark = stride->ends_leg          ? stepper->marks
                  : passed < stepper->marks ? passed
                                            : stepper->marks - 1;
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
