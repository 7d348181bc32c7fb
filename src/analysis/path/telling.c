#include "analysis/path/telling.h"

#include <stdio.h>

enum { STEP, FACTOR, ITERATIONS, NEGATIVE_PIVOTS, FIXED_COLUMNS };

Status path_columns_create(PathRun *run) {
  static const char *const FIXED_NAMES[] = {"step", "factor", "iterations", "negative_pivots"};
  const Job *job = run->job;
  const int count = job->spec->watch_count;
  TRY(TAKE(job->arena, run->watches, count + 1));
  TRY(TAKE(job->arena, run->names, FIXED_COLUMNS + count + 1));
  TRY(TAKE(job->arena, run->values, FIXED_COLUMNS + count + 1));
  for (int k = 0; k < FIXED_COLUMNS; k++)
    run->names[run->column_count++] = FIXED_NAMES[k];
  for (int k = 0; k < count; k++) {
    run->watches[k] = job->spec->watches[k];
    run->names[run->column_count++] = run->watches[k].label;
  }
  return HONE_OK;
}

Status path_choose_followed(PathRun *run) {
  const Layout *layout = run->job->layout;
  const PathSpec *spec = &run->job->spec->path;
  Extreme largest = {-1, 0};
  for (int k = 0; k < 6 * layout->owned_count; k++)
    if (k % 6 < 3)
      extreme_offer(&largest, (float)fabs(run->stepper.path.rate[k]),
                    6 * layout->nodes[k / 6] + k % 6);
  TRY(parallel_extreme(layout->comm, &largest, layout->error));
  run->followed = spec->node >= 0 ? 6 * spec->node + spec->freedom : largest.index;
  return path_add_followed_column(run);
}

Status path_add_followed_column(PathRun *run) {
  const Job *job = run->job;
  const int count = run->column_count - FIXED_COLUMNS;
  for (int k = 0; k < count; k++)
    if (run->watches[k].kind == WATCH_DISPLACEMENT)
      return HONE_OK;
  const int node = run->followed / 6, freedom = run->followed % 6;
  char text[48];
  (void)snprintf(text, sizeof text, "%lld.%s", (long long)job->model->nodes[node].id,
                 FREEDOM_NAMES[freedom]);
  const char *label = arena_copy_text(job->arena, text);
  run->watches[count] = (Watch){label, WATCH_DISPLACEMENT, node, freedom, 0};
  run->names[run->column_count++] = label;
  return label ? HONE_OK : HONE_SYSTEM;
}

static Frame frame_of(const PathRun *run, bool landmark) {
  return (Frame){.kind = FRAME_STEP,
                 .number = run->step,
                 .factor = run->stepper.path.at.factor,
                 .landmark = landmark,
                 .fields = &run->fields};
}

static bool is_stored(const PathRun *run, const Frame *frame) {
  const Observer *observer = run->job->observer;
  return run->amplitude == 0 && run->leg != CONSTANT_LEG &&
         observer->wants(observer->context, frame);
}

Status path_read_fields(PathRun *run, bool landmark) {
  const Frame frame = frame_of(run, landmark);
  return structure_fields(run->job->structure, is_stored(run, &frame), &run->fields);
}

static Status store_frame(PathRun *run, bool landmark) {
  const Observer *observer = run->job->observer;
  const Frame frame = frame_of(run, landmark);
  return is_stored(run, &frame) ? observer->frame(observer->context, &frame) : HONE_OK;
}

static Status write_row(PathRun *run, int iterations) {
  const Job *job = run->job;
  const Path *path = &run->stepper.path;
  run->values[STEP] = run->step;
  run->values[FACTOR] = path->at.factor;
  run->values[ITERATIONS] = iterations;
  run->values[NEGATIVE_PIVOTS] = path->counted ? path->at.negative : -1;
  TRY(fields_watch(job->layout, &run->fields, run->watches, run->column_count - FIXED_COLUMNS,
                   run->values + FIXED_COLUMNS));
  char table[32];
  (void)snprintf(table, sizeof table, "amplitude%d", run->amplitude + 1);
  const Row row = {run->amplitude > 0 ? table : NULL, run->column_count, run->names, run->values};
  return job->observer->row(job->observer->context, &row);
}

static void show_progress(const PathRun *run) {
  const PathSpec *spec = &run->job->spec->path;
  const int paths = spec->imperfection.from >= 0 ? spec->imperfection.amplitude_count : 1;
  const double legs = run->leg + (run->step > 0 ? run->stepper.progress : 0);
  char text[96];
  (void)snprintf(text, sizeof text, "step %d, factor %.6g", run->step, run->stepper.path.at.factor);
  run->job->observer->progress(run->job->observer->context,
                               (run->amplitude + legs / spec->leg_count) / paths, text);
}

Status path_tell_step(PathRun *run, int iterations, bool landmark) {
  const Job *job = run->job;
  TRY(write_row(run, iterations));
  show_progress(run);
  if (run->amplitude > 0)
    return HONE_OK;
  TRY(job_number(job, run->stepper.path.at.factor, "factor"));
  TRY(job_number(job, run->stepper.highest, "peak_factor"));
  TRY(job_integer(job, run->step, "steps"));
  TRY(job_integer(job, run->iterations, "iterations"));
  for (int k = 0; k < job->spec->watch_count; k++)
    TRY(job_number(job, run->values[FIXED_COLUMNS + k], "watch/%s", run->watches[k].label));
  TRY(chronicle_enter(&run->chronicle, job, &run->stepper, run->step, &run->fields, run->known));
  return store_frame(run, landmark);
}

static Status tell_sensitivity(const PathRun *run, bool finished) {
  static const char *const NAMES[] = {"amplitude", "peak_factor"};
  const Job *job = run->job;
  const Imperfection *imperfection = &job->spec->path.imperfection;
  if (imperfection->from < 0 || imperfection->amplitude_count == 1)
    return HONE_OK;
  const double values[] = {imperfection->amplitudes[run->amplitude], run->stepper.highest};
  const bool passed = run->stepper.peaked || run->stepper.at_peak;
  for (int k = 0; k < 2; k++)
    TRY(job_number(job, values[k], "sensitivity/%d/%s", run->amplitude, NAMES[k]));
  TRY(job_flag(job, passed, "sensitivity/%d/passed", run->amplitude));
  TRY(job_flag(job, finished, "sensitivity/%d/completed", run->amplitude));
  TRY(job->observer->row(job->observer->context, &(Row){"sensitivity", 2, NAMES, values}));
  return job_note(job, NOTE_VERDICT, "Imperfection %.4g: %s factor %.6g.", values[0],
                  passed ? "peak" : "no peak up to", values[1]);
}

Status path_tell_end(PathRun *run, bool finished) {
  const Job *job = run->job;
  if (run->amplitude == 0) {
    structure_revert(job->structure);
    TRY(path_evaluate(&run->stepper.path, run->stepper.path.at.factor));
    TRY(path_read_fields(run, true));
    TRY(store_frame(run, true));
    TRY(ledger_report(&run->ledger, job));
    TRY(chronicle_report(&run->chronicle, job, &run->stepper, run->step));
  }
  return tell_sensitivity(run, finished);
}
