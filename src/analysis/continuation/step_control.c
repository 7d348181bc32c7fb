#include "analysis/continuation/step_control.h"

bool control_moves_prescribed(const StepControl *control) {
  return !control->has_displacement ||
         fabs(control->unit_prescribed) > STILL_DISPLACEMENT * control->unit_move;
}

double control_size_per_prescribed(const StepControl *control) {
  return control_moves_prescribed(control) ? control->unit_move / fabs(control->unit_prescribed)
                                           : 1;
}

bool control_seeks_stability(const StepControl *control) {
  const bool imperfect = control->yielded && control->rules.imperfect;
  switch (control->rules.unstable) {
  case UNSTABLE_STAY:
    return imperfect && control->excess == 0;
  case UNSTABLE_SWITCH:
    return control->yielded && control->excess == 0;
  case UNSTABLE_LOCATE:
    return imperfect;
  case UNSTABLE_DESCEND:
    return true;
  default:
    return false;
  }
}

/* Past a top that is not yet known to count. */
static bool is_in_dip(const StepControl *control) {
  return control_guards(control) && control->peak.falling;
}

/* The size of one of the user's steps; INFINITY if there are none. */
static double part_size(const StepControl *control) {
  return control_is_automatic(control)
             ? INFINITY
             : fabs(control_part(control)) * control_size_per_prescribed(control);
}

/* The highest factor so far, positive in the sense of loading. */
static double known_top(const StepControl *control) {
  if (control_guards(control))
    return control->peak.top;
  return control->sense > 0 ? control->highest : -control->lowest;
}

static double peak_tolerance(const StepControl *control, double factor) {
  double tolerance = control->snaps < FEW_SNAPS ? PEAK_TOLERANCE : TOOTH_TOLERANCE;
  if (control->rules.estimate)
    tolerance = ESTIMATE_PEAK;
  if (control->rules.unstable == UNSTABLE_STOP)
    tolerance = control->rules.width;
  return tolerance * control_factor_scale(control, factor);
}

double control_headroom(const StepControl *control, double from) {
  return known_top(control) + peak_tolerance(control, from) - control->sense * from;
}

double step_extent(const StepControl *control, const Step *step) {
  const double elastic =
      control->method == METHOD_LOCAL ? INFINITY : step->size / control->unit_move;
  const double change = fmin(fabs(step->start_slope), elastic);
  return fmax(step->size / control->travelled, change / control_factor_scale(control, 0));
}

static bool is_fine(const StepControl *control, const Step *step) {
  return step_extent(control, step) <= FINE_EXTENT && step->size <= FINE_PART * part_size(control);
}

/* ---- Step acceptance ---- */

/* 1 where a step that hone has sized is as far from its tangent as is aimed for. It grows as the
   square of the step. */
static double step_error(const StepControl *control, const Step *step) {
  const bool yields = step->nonlinear && control->path_dependent;
  double allowed = (yields ? YIELDED_ERROR : ELASTIC_ERROR) * control->rules.step_scale;
  if (!control_is_automatic(control))
    allowed = DRAWN_ERROR;
  const double off = fabs(step->course.change - step->course.start) /
                     fmax(control_factor_scale(control, step->end.factor),
                          EXACT_EXTENT * step->size / control->unit_move);
  double aim = yields ? YIELDED_DEVIATION : ELASTIC_DEVIATION;
  if (control_is_automatic(control) && is_in_dip(control))
    aim = FALLING_DEVIATION;
  const double strayed = step->deviation / aim;
  /* A change of branch strays however short it is. But in a long step it may come too early. */
  const bool excused = step->damped && (!control_is_automatic(control) || is_in_dip(control) ||
                                        step_extent(control, step) <= FINE_EXTENT);
  return fmax(off / allowed, excused ? 0 : strayed * strayed);
}

static bool is_inexact(const StepControl *control, const Step *step) {
  const double extent = step_extent(control, step);
  if (control->method >= METHOD_STABILISED)
    return false;
  if (control_is_automatic(control) || control->method == METHOD_LOCAL)
    return step_error(control, step) > REJECTED_ERROR && extent > EXACT_EXTENT;
  if (step->size <= FINE_PART * part_size(control))
    return false;
  if (step->nonlinear && control->path_dependent)
    return step->deviation > YIELDED_STRAY && !step->damped && extent > LONG_YIELDED_EXTENT;
  return step->deviation > ELASTIC_STRAY && !step->plan.stabilised;
}

/* Past the first limit point, displacement control crosses what it meets, as a test rig does. */
static bool left_the_path(const StepControl *control, const Step *step) {
  const Course *course = &step->course;
  if (course->backwards || control->method >= METHOD_STABILISED)
    return course->backwards;
  if (control->method == METHOD_LOCAL && step->jump > 1)
    return true;
  if (!control_guards(control))
    return false;
  const double shortfall = fmin(course->start, course->end) - course->change;
  const bool dipped = course->snapped && shortfall > PEAK_TOLERANCE * fabs(course->from);
  return step->jump > 1 || (dipped && (course->start > 0 || control->method == METHOD_PRIMARY));
}

/* A maximum within the step that is higher than any known, or a minimum that would make the last
   top count. */
static bool hides_extreme(const StepControl *control, const Step *step, double *where) {
  const Course *course = &step->course;
  const double end = course->from + course->change;
  const double known = fmax(known_top(control), end);
  const bool top_is_known = step->probed && control->resolving;
  if (!top_is_known &&
      course->from + course_hidden_rise(course, where) > known + peak_tolerance(control, end))
    return true;
  const double scale = control_factor_scale(control, 0);
  const double bottom = course->from - course_hidden_fall(course, where);
  return control_guards(control) && peak_watch_confirms(&control->peak, bottom, scale) &&
         !peak_watch_confirms(&control->peak, end, scale) &&
         fmin(course->from, end) - bottom > peak_tolerance(control, end);
}

bool step_passes_end_of_leg(const StepControl *control, const Step *step) {
  return !control_is_automatic(control) &&
         (step->end.prescribed - control->target) / control_part(control) > LANDED;
}

/* A displacement that the user prescribes never goes back. */
static bool snaps_back(const StepControl *control, const Step *step) {
  return control->rules.control == CONTROL_DISPLACEMENT && control->resolving &&
         control->method == METHOD_LOCAL && !step->course.backwards && step->end.negative > 0 &&
         (step->end.prescribed - control->prescribed) * control_part(control) < 0;
}

/* The next probe aims just past the depth that counts, since a longer one may lose the path. */
static double probe_growth(const StepControl *control, const Step *step) {
  const double fall = control->peak.top - (step->course.from + step->course.change);
  const double wanted = PAST_BRACKET * DIP * control_factor_scale(control, 0);
  return wanted < PROBE_GROWTH * fall ? wanted / fall : PROBE_GROWTH;
}

/* An event on the way down comes after the peak, wherever in the step it lies. */
static bool is_below_top(const StepControl *control, const Step *step) {
  const Course *course = &step->course;
  return is_in_dip(control) &&
         course->from + course->change < (1 - 2 * PEAK_TOLERANCE) * control->peak.top;
}

Decision step_decide(const StepControl *control, const Step *step) {
  if (!step->converged)
    return step->hid_peak ? (Decision){CUT_PEAK, 0.5} : (Decision){CUT_FAILED, CUT};
  if (step_passes_end_of_leg(control, step))
    return (Decision){CUT_OVERSHOT, 0.5};
  if (step->plan.leave)
    return (Decision){ACCEPT, 1};
  const bool tiny = step_extent(control, step) <= TINY_EXTENT, probes = snaps_back(control, step);
  double where = 0;
  if (!probes && left_the_path(control, step))
    return (Decision){CUT_FAILED, CUT};
  if (!tiny && hides_extreme(control, step, &where))
    return (Decision){CUT_PEAK, where};
  if (probes)
    return (Decision){PROBE, probe_growth(control, step)};
  if (step->event > EVENT_TOLERANCE && !tiny && !step_crossed_snap(step) &&
      !is_below_top(control, step)) {
    const double secant = (EVENT_TOLERANCE / 2 - control->event) / (step->event - control->event);
    return (Decision){CUT_EVENT, fmax(NEAREST_CUT, secant)};
  }
  return is_inexact(control, step) ? (Decision){CUT_INEXACT, LEAST_GROWTH} : (Decision){ACCEPT, 1};
}

Decision step_decide_on_inertia(const StepControl *control, const Step *step) {
  const StepRules *rules = &control->rules;
  const Course *course = &step->course;
  const Decision accept = {ACCEPT, 1};
  const bool was_stable = step->end.negative == course->gained;
  const Decision bisect =
      step_extent(control, step) <= rules->width ? accept : (Decision){CUT_UNSTABLE, 0.5};
  if (rules->unstable == UNSTABLE_STOP)
    return step->end.negative > 0 ? bisect : accept;
  if (step->plan.stabilised || step->plan.leave || step->located || course->unexplained <= 0 ||
      (control->yielded && !was_stable))
    return accept;
  const bool must_leave =
      (rules->unstable == UNSTABLE_SWITCH || control_seeks_stability(control)) && !course->turned &&
      was_stable;
  if (rules->unstable == UNSTABLE_LOCATE && !must_leave && !course->turned &&
      control_guards(control))
    return bisect;
  if (!is_fine(control, step))
    return (Decision){CUT_INEXACT, CUT};
  /* A long step can land on an unstable branch that the path never joins. */
  const bool on_other_branch =
      rules->imperfect && step->deviation > OTHER_BRANCH && control->method != METHOD_LOCAL;
  return must_leave || on_other_branch ? (Decision){LEAVE_BRANCH, CUT} : accept;
}

/* A snap that could only be crossed may have been of any depth. */
static bool crossed_unknown_depth(const StepControl *control, const Step *step) {
  return control->method >= METHOD_STABILISED && step_crossed_snap(step) && step->jump > 1 &&
         !control->depth_known;
}

bool step_confirms_peak(const StepControl *control, const Step *step) {
  const double end = step->course.from + step->course.change;
  return control_guards(control) &&
         (peak_watch_confirms(&control->peak, end, control_factor_scale(control, 0)) ||
          crossed_unknown_depth(control, step));
}

/* ---- The next try ---- */

static double fine_size(const StepControl *control) {
  const double travelled = fmax(control->travelled, TINY_EXTENT * control->length);
  return fmin(FINE_EXTENT * travelled, FINE_PART * part_size(control));
}

typedef struct {
  Method method;
  double size; /* in fine sizes */
} Fallback;

/* Follow the path if possible. If not, cross to the next stable state: under the user's control,
   and then under the load's work, in ever longer steps. */
static const Fallback FALLBACKS[] = {
    {METHOD_LOCAL, 2}, {METHOD_STABILISED, 4}, {METHOD_WORK, 1}, {METHOD_WORK, 8},
    {METHOD_WORK, 32}, {METHOD_STABILISED, 8}, {METHOD_LOCAL, 2}};
enum { FALLBACK_COUNT = sizeof FALLBACKS / sizeof *FALLBACKS };

static bool fallback_applies(const StepControl *control, int index, Verdict verdict) {
  const bool displacement = control->rules.control == CONTROL_DISPLACEMENT;
  switch (FALLBACKS[index].method) {
  case METHOD_LOCAL:
    if (index > 0)
      return displacement;
    return control->method == METHOD_PRIMARY && verdict != LEAVE_BRANCH &&
           (!displacement || (control_guards(control) && !control->depth_known));
  case METHOD_STABILISED:
    return index == 1 ? displacement && control->method != METHOD_WORK
                      : control->rules.control == CONTROL_ARCLENGTH;
  default:
    return true;
  }
}

static bool fall_back(StepControl *control, Attempts *attempts, const Step *step, Verdict verdict) {
  while (attempts->fallbacks < FALLBACK_COUNT &&
         !fallback_applies(control, attempts->fallbacks, verdict))
    attempts->fallbacks++;
  if (attempts->fallbacks == FALLBACK_COUNT)
    return false;
  const Fallback *next = &FALLBACKS[attempts->fallbacks++];
  control->resolving = attempts->use_suggestion = next == FALLBACKS;
  control->method = next->method;
  control->size = next->size * fine_size(control);
  if (control->resolving)
    control->size = fmin(control->size, step->predicted);
  control->bracket = 0;
  control->local.kind = CONSTRAINT_LOAD;
  control->leaving = attempts->must_land = false;
  attempts->cuts = 0;
  return true;
}

static bool method_is_spent(const StepControl *control, const Attempts *attempts,
                            const Step *step) {
  if (control->method >= METHOD_STABILISED || attempts->cuts >= MOST_CUTS ||
      control->tiny_steps >= MOST_TINY_STEPS)
    return true;
  if (control->method == METHOD_PRIMARY)
    return is_fine(control, step);
  return attempts->cuts >= FEWEST_LOCAL_CUTS && step_extent(control, step) <= TINY_EXTENT;
}

/* Probes commit nothing: each is one longer step from the top of the snap-back. */
static bool probe_has_answer(StepControl *control, Attempts *attempts, const Step *step) {
  control->peak.found = step_confirms_peak(control, step);
  control->depth_known = control->peak.found || step->course.end > 0;
  return control->depth_known || ++attempts->probes >= MOST_PROBES;
}

bool step_retry(StepControl *control, Attempts *attempts, const Step *step, Decision decision) {
  bool spent = decision.verdict == LEAVE_BRANCH;
  control->size = decision.share * step->size;
  if (decision.verdict == CUT_FAILED) {
    attempts->cuts++;
    attempts->must_land = false;
    attempts->use_suggestion = !attempts->use_suggestion;
    if (step->suggestion.kind == CONSTRAINT_LOCAL)
      attempts->suggestion = step->suggestion;
    control->local.kind = CONSTRAINT_LOAD;
    spent = method_is_spent(control, attempts, step);
  } else if (decision.verdict == CUT_OVERSHOT) {
    attempts->must_land = control->method == METHOD_LOCAL && !attempts->must_land;
    control->size = attempts->must_land ? step->size : control->size;
    control->method = control->method == METHOD_WORK ? METHOD_STABILISED : control->method;
    spent = step_extent(control, step) <= TINY_EXTENT && !attempts->must_land;
  } else if (decision.verdict == CUT_UNSTABLE) {
    control->bracket = step->size;
  } else if (decision.verdict == PROBE) {
    spent = probe_has_answer(control, attempts, step);
  }
  return ++attempts->tries < MOST_TRIES &&
         (!spent || fall_back(control, attempts, step, decision.verdict));
}

/* ---- The next step ---- */

static void enter_factor(StepControl *control, Step *step) {
  const Course *course = &step->course;
  const double factor = step->end.factor;
  if (control_guards(control) && crossed_unknown_depth(control, step))
    control->peak.found = control->peak_assumed = true;
  step->is_top = peak_watch_enter(&control->peak, control->sense * factor, course->end,
                                  control_factor_scale(control, factor));
  if (factor > control->highest || (control->sense > 0 && course->change < 0))
    control->peaked = !(factor > control->highest);
  control->highest = fmax(control->highest, factor);
  control->lowest = fmin(control->lowest, factor);
}

static void enter_inertia(StepControl *control, const Step *step) {
  const int negative = step->end.negative;
  int excess = control->excess + (step->branches ? 0 : step->course.unexplained);
  if (step->plan.stabilised || step->plan.leave)
    excess = negative - (step->course.end < 0);
  control->excess = (int)fmax(0, fmin(excess, negative));
}

static void enter_progress(StepControl *control, Step *step) {
  const double leg = control->target - control->start;
  const double progress = (step->end.prescribed - control->start) / leg;
  const double per_move =
      control->has_displacement ? 1 : control_factor_scale(control, 0) / control->length;
  const bool gained =
      (progress - control->progress) * fabs(leg) > NO_PROGRESS * per_move * step->move;
  control->detour = gained ? 0 : control->detour + step->move;
  control->progress = fmax(control->progress, progress);
  step->ends_leg = fabs((step->end.prescribed - control->target) / control_part(control)) <= LANDED;
  const double passed = fmin(control->progress * control->marks + 10 * LANDED, control->marks - 1);
  control->mark = step->ends_leg ? control->marks : (int)passed;
}

static double growth_by_effort(const StepControl *control, const Step *step, int tries) {
  const Course *course = &step->course;
  /* The peak lies within the rest of the step that was cut. */
  if (step->near_peak && step->plan.stabilised && !step->damped &&
      course->end > course->start / 2 && course->end > peak_tolerance(control, step->end.factor))
    return LEAST_GROWTH;
  if (tries > 0)
    return 1;
  if (step->iterations <= EASY_ITERATIONS)
    return step_extent(control, step) < EXACT_EXTENT ? TINY_GROWTH : EASY_GROWTH;
  return step->iterations <= FAIR_ITERATIONS || step->damped ? FAIR_GROWTH : SLOW_GROWTH;
}

/* With no `steps`, a step stops at first yield, and at the zero of the event function. */
static double longest_growth(const StepControl *control, const Step *step,
                             const MemberTotals *members) {
  const double so_far = control->rules.step_scale * control->travelled / step->move;
  const double strained = members->utilisation - control->utilisation;
  double longest = LONGEST_ELASTIC * so_far;
  if (members->nonlinear && control->path_dependent)
    longest = (control->yielded ? LONGEST_YIELDED : FIRST_YIELDED) * so_far;
  else if (control->path_dependent && strained > 0)
    longest = fmin(longest, fmax((1 - members->utilisation) / strained, FIRST_YIELDED * so_far));
  if (control->yielded && control->path_dependent && strained > 0 && !is_in_dip(control))
    longest =
        fmin(longest, control->rules.step_scale *
                          fmax(YIELD_STRAINS, STRAIN_GROWTH * members->utilisation) / strained);
  if (step->event > control->event && step->event < -EVENT_TOLERANCE &&
      !is_below_top(control, step))
    longest = fmin(longest, (EVENT_TOLERANCE / 2 - step->event) / (step->event - control->event));
  return longest;
}

static void size_next_step(StepControl *control, const Step *step, int tries,
                           const MemberTotals *members) {
  const bool local = control->method == METHOD_LOCAL;
  double growth = growth_by_effort(control, step, tries);
  if ((local || control_is_automatic(control)) && !step->plan.leave && !step_crossed_snap(step)) {
    const double jump = control_guards(control) || local ? REJECTED_ERROR * step->jump : 0;
    /* Noise in a very soft mode is an error that no shortening removes. */
    const double least =
        local ? 0 : fmin(FAIR_GROWTH, SAFETY * EXACT_EXTENT / step_extent(control, step));
    const double by_error = fmax(least, SAFETY / sqrt(step_error(control, step)));
    growth = fmin(growth, fmax(LEAST_GROWTH, fmin(by_error, SAFETY / sqrt(jump))));
  }
  if (control_is_automatic(control))
    growth = fmin(growth, longest_growth(control, step, members));
  double size = growth * step->size;
  if (step->plan.constraint.kind == CONSTRAINT_LOCAL && !step->plan.leave)
    size = growth * step->next_move;
  else if (growth >= 1) /* a mark may have shortened this one */
    size = fmax(size, control->size);
  if (control->method == METHOD_WORK && !control_is_automatic(control))
    size = fmin(
        size, fmax(part_size(control), step->size * BUCKLING_MOVE * control->length / step->move));
  else if (!local)
    size = fmin(size, part_size(control));
  control->bracket = fmax(0, control->bracket - step->size);
  const bool narrow = step_extent(control, step) * control->bracket <=
                      control->rules.width * step->size / PAST_BRACKET;
  if (control->bracket > TINY_EXTENT * step->size)
    size = fmin(size, control->bracket * (narrow ? PAST_BRACKET : 0.5));
  control->size = size;
}

static void switch_method(StepControl *control, Method method, double size) {
  control->method = method;
  control->size = size;
  control->bracket = 0;
  control->resolving = false;
}

/* The local method hands back once the primary one can do the same. */
static void choose_after_local(StepControl *control, const Step *step, bool stable) {
  const Course *course = &step->course;
  const bool landed = step->plan.constraint.kind != CONSTRAINT_LOCAL;
  const bool turning = fabs(course->end - course->start) > TURNING_SLOPE * fabs(course->start);
  const bool rises_unstable = control->excess > 0 && course->end > 0;
  if (turning && !landed && step->plan.constraint.offset != 0)
    control->local = step->plan.constraint;
  if (landed && control->rules.control != CONTROL_ARCLENGTH) {
    switch_method(control, METHOD_PRIMARY, part_size(control));
  } else if (control_is_automatic(control) && ((stable && !turning) || rises_unstable)) {
    const double factor = control->driven ? step->work / control->unit_work : course->change;
    if (factor > 0)
      switch_method(control, METHOD_PRIMARY, FAIR_GROWTH * factor * control->unit_move);
  }
}

static void choose_next_method(StepControl *control, const Step *step, bool stable) {
  const Control kind = control->rules.control;
  control->local.kind = CONSTRAINT_LOAD;
  control->leaving = step->branches;
  if (step->branches) {
    switch_method(control, METHOD_LOCAL, BRANCH_MOVE * control->length);
  } else if (control->method == METHOD_LOCAL) {
    choose_after_local(control, step, stable);
  } else if (control->method == METHOD_PRIMARY) {
    return;
  } else if (kind == CONTROL_LOAD || kind == CONTROL_ARCLENGTH) {
    switch_method(control, METHOD_LOCAL, control->size);
  } else if (kind == CONTROL_AUTOMATIC || control->method == METHOD_STABILISED ||
             (control->detour == 0 && control->size >= part_size(control) && stable)) {
    switch_method(control, METHOD_PRIMARY, fmin(control->size, part_size(control)));
  }
}

void step_enter(StepControl *control, Step *step, int tries, const MemberTotals *members,
                bool stable) {
  enter_factor(control, step);
  enter_inertia(control, step);
  if (step_crossed_snap(step) || step_extent(control, step) > FINE_EXTENT)
    control->depth_known = false;
  control->tiny_steps = step_extent(control, step) <= TINY_EXTENT ? control->tiny_steps + 1 : 0;
  control->travelled += step->move;
  if (!control_is_automatic(control))
    enter_progress(control, step);
  size_next_step(control, step, tries, members);
  choose_next_method(control, step, stable);
  control->prescribed = step->end.prescribed;
  control->event = step->event;
  control->yielded = members->nonlinear;
  control->utilisation = members->utilisation;
}
