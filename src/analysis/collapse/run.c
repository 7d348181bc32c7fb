#include "analysis/collapse/run.h"

#include "analysis/continuation/diagnosis.h"
#include "analysis/path/output.h"

const char *const CAUSE_NAMES[CAUSE_COUNT] = {"none",   "limit", "bifurcation",
                                              "strain", "shear", "deflection"};

static const char *const COLUMN_NAMES[] = {"deflection", "strain"};

#define SAVED_EXTREME(name)                                                                        \
  SAVED_FIELD(CollapseRun, collapse.demands.name.value, "collapse/" #name "/value", NULL),         \
      SAVED_FIELD(CollapseRun, collapse.demands.name.index, "collapse/" #name "/index", NULL)

static const SavedField FIELDS[] = {
    SAVED_FIELD(CollapseRun, cause, "collapse/cause", NULL),
    SAVED_FIELD(CollapseRun, collapse.step, "collapse/step", NULL),
    SAVED_FIELD(CollapseRun, collapse.factor, "collapse/factor", NULL),
    SAVED_EXTREME(joint),
    SAVED_EXTREME(interior),
    SAVED_EXTREME(strain),
    SAVED_EXTREME(shear),
    {0}};

/* The limit that the demands are nearest, and their share of it. */
static Cause nearest_limit(const CollapseSpec *spec, const Demands *demands, double *share) {
  const double demand[CAUSE_COUNT] = {[CAUSE_STRAIN] = demands->strain.value,
                                      [CAUSE_SHEAR] = demands->shear.value,
                                      [CAUSE_DEFLECTION] = demands_deflection(demands)};
  Cause nearest = FIRST_LIMIT;
  for (Cause cause = FIRST_LIMIT; cause < CAUSE_COUNT; cause++)
    if (demand[cause] / spec->limits[cause] > demand[nearest] / spec->limits[nearest])
      nearest = cause;
  *share = demand[nearest] / spec->limits[nearest];
  return nearest;
}

/* The event function, which is 0 at the first of the limits. */
static Status measure_limits(void *context, const Step *step, double *value) {
  CollapseRun *run = context;
  (void)step;
  TRY(structure_demands(run->path.job->structure, &run->path.fields, &run->trial));
  run->columns[0] = demands_deflection(&run->trial);
  run->columns[1] = run->trial.strain.value;
  nearest_limit(run->spec, &run->trial, value);
  *value -= 1;
  return HONE_OK;
}

Status collapse_run_create(const Job *job, CollapseRun *run) {
  *run = (CollapseRun){.spec = job->spec->settings, .known_deflection = INFINITY};
  LoadPath *path = &run->path;
  TRY(load_path_create(job, path));
  path->hooks = (ContinuationHooks){.context = run, .event = measure_limits};
  path->extra_count = sizeof COLUMN_NAMES / sizeof *COLUMN_NAMES;
  path->extra_names = COLUMN_NAMES;
  path->extra_values = run->columns;
  return HONE_OK;
}

static void set_rules(CollapseRun *run, bool imperfect) {
  run->path.rules = (StepRules){.control = CONTROL_AUTOMATIC,
                                .unstable = UNSTABLE_LOCATE,
                                .width = PEAK_TOLERANCE,
                                .imperfect = imperfect || model_has_bow(run->path.job->model),
                                .estimate = isfinite(run->known_deflection),
                                .step_scale = run->spec->step_scale};
}

Status collapse_run_start(CollapseRun *run, bool imperfect) {
  set_rules(run, imperfect);
  run->cause = CAUSE_NONE;
  run->collapse = (RunState){0};
  return load_path_start(&run->path);
}

void collapse_run_add_saved(CollapseRun *run, SavedState *state) {
  saved_add_fields(state, run, FIELDS);
  load_path_add_saved(&run->path, state);
}

Status collapse_run_resume(CollapseRun *run, bool imperfect, int format) {
  set_rules(run, imperfect);
  return load_path_resume(&run->path, format);
}

static Status keep_state(CollapseRun *run, double factor) {
  run->collapse = (RunState){run->path.step, factor, run->trial};
  return run->path.reported ? output_watches(&run->path) : HONE_OK;
}

static bool is_at_limit(const CollapseRun *run) {
  return run->path.continuation.control.event >= -EVENT_TOLERANCE;
}

/* The constant load alone may be past a limit. The factor is then 0. */
static Status begin_variable(CollapseRun *run) {
  LoadPath *path = &run->path;
  double share = 0;
  TRY(load_path_begin_variable(path));
  if (!path->continuation.moves)
    return diagnose_no_movement(&path->continuation);
  TRY(measure_limits(run, NULL, &path->continuation.control.event));
  TRY(load_path_report_origin(path));
  if (is_at_limit(run))
    run->cause = nearest_limit(run->spec, &run->trial, &share);
  return keep_state(run, 0);
}

/* The first of the causes, in the step that has just been taken. */
static Status detect_collapse(CollapseRun *run, const Step *step) {
  const StepControl *control = &run->path.continuation.control;
  const bool peaked = load_path_has_peak(&run->path);
  const bool unstable = control->excess > 0 && !control_seeks_stability(control);
  double share = 0;
  if (unstable && !control->peak.falling) {
    run->cause = CAUSE_BIFURCATION;
    return keep_state(run, step->course.from); /* the last factor known to be stable */
  }
  if (step->is_top)
    TRY(keep_state(run, step->end.factor));
  const bool level = step->near_peak && step->course.end < ESTIMATE_PEAK / 2 * step->end.factor;
  const bool known =
      (control->peak.falling || level) && demands_deflection(&run->trial) > run->known_deflection;
  if (control->peak.found || unstable || known || (peaked && is_at_limit(run))) {
    run->cause = CAUSE_LIMIT_POINT;
  } else if (is_at_limit(run)) {
    run->cause = nearest_limit(run->spec, &run->trial, &share);
    return keep_state(run, step->end.factor);
  }
  return HONE_OK;
}

static Status fail_to_collapse(const CollapseRun *run) {
  const Continuation *continuation = &run->path.continuation;
  return FAIL(
      run->path.job->error, HONE_FAILED,
      "the load brings no collapse within the limits: the structure still stands at a "
      "factor of %.4g, having moved several times its own size. Give `limits` on its strain "
      "or its deflection",
      continuation->path.at.factor);
}

Status collapse_run_find(CollapseRun *run) {
  LoadPath *path = &run->path;
  while (path->under_constant && !continuation_leg_is_done(&path->continuation)) {
    TRY(load_path_step_constant(path));
    TRY(run->pause(run->context));
  }
  if (path->under_constant)
    TRY(begin_variable(run));
  while (run->cause == CAUSE_NONE) {
    Step step;
    TRY(load_path_step(path, &step));
    TRY(detect_collapse(run, &step));
    if (run->cause == CAUSE_NONE && continuation_is_far(&path->continuation)) {
      if (!load_path_has_peak(path))
        return fail_to_collapse(run);
      run->cause = CAUSE_LIMIT_POINT;
    }
    TRY(run->pause(run->context));
  }
  return HONE_OK;
}

/* Past its collapse the structure goes from one stable state to the next, as in a test rig. */
Status collapse_run_exhaust(CollapseRun *run) {
  Continuation *continuation = &run->path.continuation;
  StepControl *control = &continuation->control;
  control->rules.unstable = UNSTABLE_DESCEND;
  if (control->excess > 0 && control->method == METHOD_PRIMARY)
    control->size = fmax(control->size, FINE_EXTENT * control->travelled);
  control->peak.found = true;
  while (!is_at_limit(run) && !continuation_is_far(continuation)) {
    Step step;
    TRY(load_path_step(&run->path, &step));
    TRY(run->pause(run->context));
  }
  return HONE_OK;
}
