#include "analysis/path/output.h"

#include <stdio.h>

Status output_create(LoadPath *path) {
  const Job *job = path->job;
  const int count = job->spec->watch_count;
  TRY(TAKE(job->arena, path->watches, count + 1));
  TRY(TAKE(job->arena, path->names, FIXED_COLUMNS + count + MOST_EXTRA_COLUMNS));
  return TAKE(job->arena, path->values, FIXED_COLUMNS + count + MOST_EXTRA_COLUMNS);
}

static Status choose_followed(LoadPath *path) {
  const Layout *layout = path->job->layout;
  const Freedom prescribed = path->prescribed;
  Extreme largest = {-1, 0};
  for (int k = 0; k < 6 * layout->owned_count; k++)
    if (k % 6 < 3)
      extreme_offer(&largest, (float)fabs(path->continuation.path.rate[k]),
                    6 * layout->nodes[k / 6] + k % 6);
  TRY(parallel_extreme(layout->comm, &largest, layout->error));
  path->followed = prescribed.node >= 0 ? 6 * prescribed.node + prescribed.entry : largest.index;
  return HONE_OK;
}

static Status watch_followed(LoadPath *path) {
  const Job *job = path->job;
  if (path->followed < 0)
    TRY(choose_followed(path));
  const int node = path->followed / 6, freedom = path->followed % 6;
  char text[48];
  (void)snprintf(text, sizeof text, "%lld.%s", (long long)job->model->nodes[node].id,
                 FREEDOM_NAMES[freedom]);
  const char *label = arena_copy_text(job->arena, text);
  path->watches[path->watch_count++] = (Watch){label, WATCH_DISPLACEMENT, node, freedom, 0};
  return label ? HONE_OK : HONE_SYSTEM;
}

Status output_choose_columns(LoadPath *path) {
  static const char *const FIXED_NAMES[] = {"step", "factor", "iterations", "negative_pivots"};
  const AnalysisSpec *spec = path->job->spec;
  bool has_abscissa = path->extra_count > 0;
  for (path->watch_count = 0; path->watch_count < spec->watch_count; path->watch_count++) {
    path->watches[path->watch_count] = spec->watches[path->watch_count];
    has_abscissa |= spec->watches[path->watch_count].kind == WATCH_DISPLACEMENT;
  }
  if (!has_abscissa)
    TRY(watch_followed(path));
  const char **name = path->names;
  for (int k = 0; k < FIXED_COLUMNS; k++)
    *name++ = FIXED_NAMES[k];
  for (int k = 0; k < path->watch_count; k++)
    *name++ = path->watches[k].label;
  for (int k = 0; k < path->extra_count; k++)
    *name++ = path->extra_names[k];
  return HONE_OK;
}

static Frame frame_of(const LoadPath *path, bool landmark) {
  return (Frame){.kind = FRAME_STEP,
                 .number = path->step,
                 .factor = path->continuation.path.at.factor,
                 .landmark = landmark,
                 .fields = &path->fields};
}

static bool is_stored(const LoadPath *path, const Frame *frame) {
  const Observer *observer = path->job->observer;
  return path->reported && !path->under_constant && observer->wants(observer->context, frame);
}

Status output_read_fields(LoadPath *path, bool landmark) {
  const Frame frame = frame_of(path, landmark);
  return structure_fields(path->job->structure, is_stored(path, &frame), &path->fields);
}

Status output_frame(LoadPath *path, bool landmark) {
  const Observer *observer = path->job->observer;
  const Frame frame = frame_of(path, landmark);
  return is_stored(path, &frame) ? observer->frame(observer->context, &frame) : HONE_OK;
}

Status output_row(LoadPath *path, int iterations) {
  const Job *job = path->job;
  const Path *state = &path->continuation.path;
  if (!path->tabulated)
    return HONE_OK;
  path->values[COLUMN_STEP] = path->step;
  path->values[COLUMN_FACTOR] = state->at.factor;
  path->values[COLUMN_ITERATIONS] = iterations;
  path->values[COLUMN_PIVOTS] = state->counted ? state->at.negative : -1;
  TRY(fields_watch(job->layout, &path->fields, path->watches, path->watch_count,
                   path->values + FIXED_COLUMNS));
  int count = FIXED_COLUMNS + path->watch_count;
  for (int k = 0; k < path->extra_count; k++)
    path->values[count++] = path->extra_values[k];
  const Row row = {*path->table ? path->table : NULL, count, path->names, path->values};
  return job->observer->row(job->observer->context, &row);
}

Status output_watches(const LoadPath *path) {
  for (int k = 0; k < path->job->spec->watch_count; k++)
    TRY(job_number(path->job, path->values[FIXED_COLUMNS + k], "watch/%s", path->watches[k].label));
  return HONE_OK;
}
