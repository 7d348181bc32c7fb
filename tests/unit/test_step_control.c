/* The decisions of the continuation, on steps made up from closed forms. */
#include "analysis/continuation/step_control.h"
#include "base/random.h"
#include "support/materials.h"

static const MemberScale BAR = {.least_bending = 1e-4};

/* A shallow truss on a spring, of slope `rise`. At y it has turned by rise (1 + y), and carries
   spring (1 + y) + y^3 - y. The load dips by 0.77 (1 - spring)^1.5 / spring. */
typedef struct {
  double rise, spring, tilt; /* its carrier turns by `tilt` for a unit of load */
} Truss;

static double load_at(Truss truss, double y) {
  return truss.spring * (1 + y) + y * y * y - y;
}

static double jump_under_load_control(Truss truss, double from, double to) {
  const double at[2] = {from, to}, change = load_at(truss, to) - load_at(truss, from);
  MemberMotion totals[2], rates[2];
  for (int k = 0; k < 2; k++) {
    const double y = at[k], compliance = 1 / (truss.spring + 3 * y * y - 1);
    totals[k] = (MemberMotion){.chord = {truss.rise * (1 + y) + truss.tilt * load_at(truss, y)},
                               .stretch = truss.rise * truss.rise * (y * y - 1) / 2};
    rates[k] = (MemberMotion){.chord = {truss.rise * compliance + truss.tilt},
                              .stretch = truss.rise * truss.rise * y * compliance};
  }
  return member_jump(totals, rates, (double[]){change, change}, BAR);
}

static double uniform(uint64_t seed, int place) {
  return (1 + random_signed(seed, place)) / 2;
}

static void a_step_over_any_snap_that_counts_fails_the_local_test(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 20000; seed++) {
    const double dip = pow(10, -2 + 2.5 * uniform(seed, 0));
    Truss truss = {.rise = pow(10, -2.7 + 2 * uniform(seed, 1))};
    truss.spring = fmax(0, 1 - pow(dip / 0.77, 2.0 / 3));
    if (dip > 0.3 && seed % 2)
      truss.tilt = 0.1 * random_signed(seed, 2);
    const double peak = -sqrt((1 - truss.spring) / 3);
    const double from = peak - (1 + peak) * pow(10, -4 * uniform(seed, 3));
    const double to = -2 * peak + pow(10, -3 + 5 * uniform(seed, 4));
    assert_true(jump_under_load_control(truss, from, to) > 1.25);
  }
}

static void smooth_steps_and_corners_pass_the_local_test(void **state) {
  (void)state;
  assert_true(jump_under_load_control((Truss){0.1, 0, 0}, -1, -0.7) < 1);
  const double slopes[2] = {1, 1};
  const MemberMotion rest = {0}, linear = {.chord = {0.01}}, soft = {.chord = {1}};
  const MemberMotion twice = {.chord = {0.02}}, yielded = {.chord = {0.4}};
  assert_true(member_jump((MemberMotion[]){rest, linear}, (MemberMotion[]){rest, twice}, slopes,
                          BAR) < 1); /* of second order, from zero */
  assert_true(member_jump((MemberMotion[]){linear, yielded}, (MemberMotion[]){linear, soft}, slopes,
                          BAR) < 1);
  assert_true(member_jump((MemberMotion[]){{.stretch = 1e-3}, {.stretch = 0.04}},
                          (MemberMotion[]){{.stretch = 1e-3}, {.stretch = 0.1}}, slopes,
                          (MemberScale){1e-4, true}) > 1);
}

static void a_dip_of_less_than_one_per_cent_is_passed(void **state) {
  (void)state;
  PeakWatch watch = {0};
  assert_true(peak_watch_enter(&watch, 10, 1, 10));
  assert_false(peak_watch_enter(&watch, 9.91, -1, 10));
  assert_true(watch.falling && !watch.found);
  assert_true(peak_watch_enter(&watch, 12, 1, 12));
  assert_false(watch.falling);
  assert_false(peak_watch_enter(&watch, 11.87, -1, 12));
  assert_false(peak_watch_enter(&watch, 30, 1, 30));
  assert_true(watch.found && watch.top == 12);
}

/* At a factor of 10 times `unit`, after moving by `length`. */
static StepControl control_at(Control kind, double unit, double length) {
  return (StepControl){.rules = {kind, UNSTABLE_LOCATE, 1e-4, .step_scale = 1},
                       .length = 10 * length,
                       .has_displacement = kind == CONTROL_DISPLACEMENT,
                       .driven = true,
                       .unit_prescribed = 0.1 * length / unit,
                       .unit_move = 0.1 * length / unit,
                       .target = 100 * length,
                       .marks = 1,
                       .sense = 1,
                       .prescribed = length,
                       .travelled = length,
                       .highest = 10 * unit,
                       .peak = {.top = 10 * unit},
                       .event = -1};
}

/* Its size is the share `extent` of the path. The rest are in tenths of the factor. */
static Step step_of(const StepControl *control, double extent, double start, double change,
                    double end, int negative) {
  const double unit = control->highest / 10;
  Step step = {
      .plan = {.constraint = {CONSTRAINT_WORK}},
      .size = extent * control->travelled,
      .converged = true,
      .iterations = 2,
      .end = {(10 + change) * unit, (1 + extent) * control->prescribed, .negative = negative},
      .start_slope = start * unit,
      .end_slope = end * unit,
      .event = -1};
  step.move = step.predicted = step.size;
  step.course =
      course_of(&(PathPoint){.factor = 10 * unit}, &step, 1, step.size / control->unit_move);
  return step;
}

static void decisions_are_the_same_at_any_scale(void **state) {
  (void)state;
  const struct {
    double start, change, end;
    int negative;
    Verdict verdict;
  } cases[] = {{1, 0.95, 0.9, 0, ACCEPT},      {1, 0.1, 0.05, 0, CUT_INEXACT},
               {0.2, 0, -0.2, 1, CUT_PEAK},    {1, 0.1, 1, 0, CUT_FAILED},
               {1e-4, -0.05, -0.1, 1, ACCEPT}, {0.1, -0.1, -0.1, 0, CUT_FAILED}};
  for (int power = -6; power <= 6; power += 3)
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
      const StepControl control = control_at(CONTROL_AUTOMATIC, pow(10, power), pow(7, -power));
      const Step step =
          step_of(&control, 0.1, cases[k].start, cases[k].change, cases[k].end, cases[k].negative);
      assert_int_equal(step_decide(&control, &step).verdict, cases[k].verdict);
    }
}

static void a_cut_aims_at_the_peak_or_the_event(void **state) {
  (void)state;
  StepControl control = control_at(CONTROL_AUTOMATIC, 1, 1);
  Step step = step_of(&control, 0.1, 0.06, -0.04, -0.14, 1); /* 0.06 s - 0.1 s^2 */
  assert_within(step_decide(&control, &step).share, round(0.3 * PEAK_PLACES) / PEAK_PLACES, 1e-9);
  step = step_of(&control, 0.1, 1, 1, 1, 0);
  control.event = -0.1;
  step.event = 0.3;
  assert_int_equal(step_decide(&control, &step).verdict, CUT_EVENT);
  assert_within(step_decide(&control, &step).share, 0.25, 0.01);
}

static void a_bifurcation_is_located_or_left_by_the_rules(void **state) {
  (void)state;
  StepControl control = control_at(CONTROL_AUTOMATIC, 1, 1);
  const Step coarse = step_of(&control, 1e-3, 0.01, 0.01, 0.01, 1);
  const Step narrow = step_of(&control, 5e-5, 5e-4, 5e-4, 5e-4, 1);
  assert_int_equal(step_decide_on_inertia(&control, &coarse).verdict, CUT_UNSTABLE);
  assert_int_equal(step_decide_on_inertia(&control, &narrow).verdict, ACCEPT);
  control.yielded = control.rules.imperfect = true;
  assert_int_equal(step_decide_on_inertia(&control, &coarse).verdict, LEAVE_BRANCH);
}

/* The methods that a step which never converges goes through, as digits. */
static long methods_tried(StepControl control) {
  Attempts attempts = {0};
  long tried = 0;
  control.size = 0.1 * control.travelled;
  for (int fallbacks = 0; true;) {
    const Step step = {.size = control.size, .predicted = control.size};
    if (!step_retry(&control, &attempts, &step, step_decide(&control, &step)))
      return tried;
    tried = attempts.fallbacks > fallbacks ? 10 * tried + control.method : tried;
    fallbacks = attempts.fallbacks;
  }
}

static void the_path_is_followed_before_it_is_crossed_and_the_search_ends(void **state) {
  (void)state;
  StepControl control = control_at(CONTROL_DISPLACEMENT, 1, 1);
  assert_int_equal(methods_tried(control), 123331);
  control.peak.found = true;
  assert_int_equal(methods_tried(control), 23331);
  control = control_at(CONTROL_AUTOMATIC, 1, 1);
  assert_int_equal(methods_tried(control), 1333);
  control.rules.unstable = UNSTABLE_STOP;
  assert_int_equal(methods_tried(control), 1333);
}

static void a_snap_of_unknown_depth_counts_as_the_peak(void **state) {
  (void)state;
  StepControl control = control_at(CONTROL_AUTOMATIC, 1, 1);
  Step step = step_of(&control, 0.01, 0.1, 0.1, 0.1, 0);
  control.method = METHOD_WORK;
  assert_false(step_confirms_peak(&control, &step));
  step.jump = 5;
  assert_true(step_confirms_peak(&control, &step));
  control.depth_known = true;
  assert_false(step_confirms_peak(&control, &step));
}

static void steps_grow_when_easy_and_stop_at_first_yield(void **state) {
  (void)state;
  StepControl control = control_at(CONTROL_AUTOMATIC, 1, 1);
  Step step = step_of(&control, 0.5, 5, 5, 5, 0);
  StepControl next = control;
  step_enter(&next, &step, 0, &(MemberTotals){0}, true);
  assert_within(next.size, EASY_GROWTH * step.size, 1e-12);
  next = control;
  next.path_dependent = true;
  next.utilisation = 0.5;
  step_enter(&next, &step, 0, &(MemberTotals){.utilisation = 0.75}, true);
  assert_within(next.size, step.size, 1e-12);
}

static void noise_never_shrinks_the_steps_below_the_exact_extent(void **state) {
  (void)state;
  StepControl control = control_at(CONTROL_AUTOMATIC, 1, 1);
  Step step = step_of(&control, 1e-4, 1e-3, 1e-3, 1e-3, 0);
  step.deviation = 1;
  assert_int_equal(step_decide(&control, &step).verdict, ACCEPT);
  step_enter(&control, &step, 0, &(MemberTotals){0}, true);
  assert_true(control.size > step.size);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_step_over_any_snap_that_counts_fails_the_local_test),
      cmocka_unit_test(smooth_steps_and_corners_pass_the_local_test),
      cmocka_unit_test(a_dip_of_less_than_one_per_cent_is_passed),
      cmocka_unit_test(decisions_are_the_same_at_any_scale),
      cmocka_unit_test(a_cut_aims_at_the_peak_or_the_event),
      cmocka_unit_test(a_bifurcation_is_located_or_left_by_the_rules),
      cmocka_unit_test(the_path_is_followed_before_it_is_crossed_and_the_search_ends),
      cmocka_unit_test(a_snap_of_unknown_depth_counts_as_the_peak),
      cmocka_unit_test(steps_grow_when_easy_and_stop_at_first_yield),
      cmocka_unit_test(noise_never_shrinks_the_steps_below_the_exact_extent)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
