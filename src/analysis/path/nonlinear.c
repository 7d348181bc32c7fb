/* For each imperfection: the constant load, and then each leg in steps. */
#include "analysis/path/nonlinear.h"

#include <stdio.h>

#include "analysis/path/imperfection.h"
#include "analysis/path/output.h"
#include "analysis/path/verdict.h"

typedef struct {
  const Job *job;
  int path_count;
  LoadPath path;

  /* What a checkpoint holds besides. */
  int amplitude;         /* the path under way; only the first is reported in full */
  int failed;            /* paths that could not finish */
  int leg;               /* -1 before the first */
  PathOutcome *outcomes; /* [path_count] */
} Nonlinear;

static const SavedField FIELDS[] = {SAVED_FIELD(Nonlinear, amplitude, "amplitude", "amplitude"),
                                    SAVED_FIELD(Nonlinear, failed, "failed", "failed"),
                                    SAVED_FIELD(Nonlinear, leg, "leg", "leg"),
                                    {0}};

static void gather(Nonlinear *run, int format, SavedState *state) {
  state->format = format;
  state->count = 0;
  saved_add_fields(state, run, FIELDS);
  load_path_add_saved(&run->path, state);
  if (format != 1)
    saved_add_array(state, "outcomes", &run->outcomes->first_peak,
                    run->path_count * (sizeof(PathOutcome) / sizeof(double)));
}

static Status pause_here(Nonlinear *run) {
  SavedState state;
  gather(run, 0, &state);
  return saved_pause(run->job, &state);
}

static Status load_checkpoint(Nonlinear *run, int format, bool with_state) {
  SavedState state;
  gather(run, format, &state);
  TRY(saved_resume(run->job, &state, with_state));
  if (format == 1)
    run->path.under_constant = run->leg < 0;
  if (format == 1 && run->leg < 0 && run->amplitude == 0)
    run->path.followed = -1;
  return HONE_OK;
}

static void name_table(int amplitude, char table[32]) {
  table[0] = '\0';
  if (amplitude > 0)
    (void)snprintf(table, 32, "amplitude%d", amplitude + 1);
}

/* Format 1 kept no outcomes, but the tables of the paths that had ended show them. */
static Status recall_outcomes(Nonlinear *run) {
  for (int k = 0; k < run->amplitude; k++) {
    char table[32];
    PeakWatch watch;
    Event top;
    name_table(k, table);
    TRY(load_path_recall_peak(run->job, table, &watch, &top));
    run->outcomes[k] = (PathOutcome){watch.falling ? top.factor : NAN, NAN, top.factor};
  }
  return HONE_OK;
}

static Status warn_of_wrong_way(const Nonlinear *run) {
  const Job *job = run->job;
  const PathSpec *spec = &job->spec->path;
  const StepControl *control = &run->path.continuation.control;
  if (spec->node < 0 || !control_moves_prescribed(control) ||
      control_part(control) * control->unit_prescribed >= 0)
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "the load moves node %lld the other way in %s, away from `to`%s",
                  (long long)job->model->nodes[spec->node].id, FREEDOM_NAMES[spec->freedom],
                  control->sense < 0 ? ". To get there the load is reversed, so its factors are "
                                       "negative. If that was not meant, change the sign of `to`"
                                     : ", at least at first");
}

static Status begin_leg(Nonlinear *run) {
  const Job *job = run->job;
  const PathSpec *spec = &job->spec->path;
  const double scale = spec->node >= 0 ? row_scale(job->layout, spec->freedom) : 1;
  TRY(continuation_begin_leg(&run->path.continuation, scale * spec->to[run->leg], spec->steps));
  return run->leg == 0 && run->path.reported ? warn_of_wrong_way(run) : HONE_OK;
}

static Status report_state(const Nonlinear *run) {
  const Job *job = run->job;
  const LoadPath *path = &run->path;
  const StepControl *control = &path->continuation.control;
  const double legs = fmax(run->leg, 0) + control->progress;
  char text[96];
  (void)snprintf(text, sizeof text, "step %d, factor %.6g", path->step,
                 path->continuation.path.at.factor);
  job->observer->progress(job->observer->context,
                          (run->amplitude + legs / job->spec->path.leg_count) / run->path_count,
                          text);
  if (!path->reported)
    return HONE_OK;
  TRY(verdict_put_first_peak(path, control->peak.found));
  TRY(job_number(job, path->continuation.path.at.factor, "factor"));
  TRY(job_number(job, control->highest, "peak_factor"));
  if (path->unstable.step == path->step)
    TRY(verdict_warn_unstable(path));
  return output_watches(path);
}

static Status follow_legs(Nonlinear *run) {
  LoadPath *path = &run->path;
  while (path->under_constant && !continuation_leg_is_done(&path->continuation)) {
    TRY(load_path_step_constant(path));
    TRY(pause_here(run));
  }
  if (path->under_constant) {
    TRY(load_path_begin_variable(path));
    TRY(load_path_report_origin(path));
    TRY(report_state(run));
  }
  for (;;) {
    while (!continuation_leg_is_done(&path->continuation)) {
      Step step;
      TRY(load_path_step(path, &step));
      TRY(report_state(run));
      TRY(pause_here(run));
    }
    if (++run->leg == run->job->spec->path.leg_count)
      return HONE_OK;
    TRY(begin_leg(run));
  }
}

/* `format` is that of the checkpoint to go on from, or 0. A path that fails is summed up like any
   other, and the message outlives that. */
static Status follow_path(Nonlinear *run, int format) {
  const Imperfection *imperfection = &run->job->spec->path.imperfection;
  LoadPath *path = &run->path;
  path->reported = run->amplitude == 0;
  name_table(run->amplitude, path->table);
  run->outcomes[run->amplitude] = (PathOutcome){NAN, NAN, 0};
  if (imperfection->from >= 0)
    TRY(imperfection_apply(run->job, imperfection->amplitudes[run->amplitude]));
  if (format > 0) {
    TRY(load_checkpoint(run, format, true));
    TRY(load_path_resume(path, format));
  } else {
    run->leg = -1;
    TRY(load_path_start(path));
  }
  const Status status = follow_legs(run);
  if (status != HONE_OK && status != HONE_FAILED)
    return status;
  if (status == HONE_OK || path->step > 0) {
    TRY(load_path_end(path));
    if (path->reported)
      TRY(verdict_on_path(path));
  }
  if (run->path_count > 1)
    TRY(verdict_on_amplitude(path, run->amplitude, status == HONE_OK,
                             &run->outcomes[run->amplitude]));
  return status;
}

static Status create(const Job *job, Nonlinear *run) {
  const PathSpec *spec = &job->spec->path;
  const bool imperfect = spec->imperfection.from >= 0;
  *run = (Nonlinear){.job = job, .path_count = imperfect ? spec->imperfection.amplitude_count : 1};
  LoadPath *path = &run->path;
  TRY(load_path_create(job, path));
  path->rules = (StepRules){.control = spec->control,
                            .unstable = spec->switch_branch ? UNSTABLE_SWITCH : UNSTABLE_STAY,
                            .imperfect = imperfect || model_has_bow(job->model),
                            .step_scale = 1};
  path->prescribed = (Freedom){spec->node, -1, spec->freedom};
  path->hooks = (ContinuationHooks){.context = &path->points, .examine = critical_points_examine};
  path->tabulated = true;
  if (spec->node >= 0) {
    TRY(job_integer(job, job->model->nodes[spec->node].id, "control/node"));
    TRY(job_text(job, FREEDOM_NAMES[spec->freedom], "control/dof"));
  }
  return TAKE(job->arena, run->outcomes, run->path_count);
}

Status nonlinear_run(const Job *job) {
  Nonlinear run;
  int format = job->observer->resumed_format(job->observer->context);
  TRY(create(job, &run));
  if (format > 0)
    TRY(load_checkpoint(&run, format, false));
  if (format == 1)
    TRY(recall_outcomes(&run));
  if (run.path_count == 1)
    return follow_path(&run, format);
  for (; run.amplitude < run.path_count; run.amplitude++, format = 0) {
    const Status status = follow_path(&run, format);
    if (status != HONE_FAILED) {
      TRY(status);
      continue;
    }
    TRY(job_note(job, NOTE_WARNING, "with an imperfection of %g, %s",
                 job->spec->path.imperfection.amplitudes[run.amplitude], job->error->message));
    run.failed++;
  }
  TRY(verdict_on_amplitudes(job, run.outcomes));
  if (run.failed == 0)
    return HONE_OK;
  return FAIL(job->error, HONE_FAILED,
              "%d of the %d imperfect paths could not finish: the warnings say why", run.failed,
              run.path_count);
}
