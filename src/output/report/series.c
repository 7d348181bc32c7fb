#include "output/report/series.h"

#include <math.h>
#include <string.h>

#include "output/report/extremes.h"
#include "output/summary.h"

/* A series has as many frames as fit both budgets, within the two bounds. */
enum {
  FEWEST_FRAMES = 6,
  MOST_FRAMES = 40,
  PACKED_BUDGET = 3000000,
  MEMBERS_READ_BUDGET = 2000000
};

typedef enum { STEPS, MODES, DESIGNS, KIND_COUNT } Kind;
static const char *const KIND_NAMES[KIND_COUNT] = {"steps", "modes", "designs"};

typedef struct {
  const SeriesSource *source;
  json_t *analysis;
  Kind kind;
  StoredSeries stored;
  bool *chosen; /* [stored.count] */
  int room;     /* for more chosen frames */
  int governing;
  StoredFrame frame;
  double (*movement)[3]; /* [point_count] */
  double *reals;         /* [line_count] */
  int64_t *states;       /* [line_count] */
} Series;

static int frame_allowance(const SeriesSource *source) {
  const DisplayMesh *mesh = source->mesh;
  const double frame_bytes = 6.0 * mesh->point_count + 7.0 * mesh->line_count;
  const double fitting =
      fmin(PACKED_BUDGET / frame_bytes, (double)MEMBERS_READ_BUDGET / mesh->model->member_count);
  return (int)fmax(FEWEST_FRAMES, fmin(MOST_FRAMES, fitting / source->analysis_count));
}

static void choose(Series *series, int index) {
  if (index >= 0 && series->room > 0 && !series->chosen[index]) {
    series->chosen[index] = true;
    series->room--;
  }
}

/* The first frame at or after the `step` of an event in the summary; -1 if there is none. */
static int frame_of_event(const StoredSeries *stored, const json_t *event) {
  const json_t *step = json_object_get(event, "step");
  for (int k = 0; json_is_number(step) && k < stored->count; k++)
    if (stored->numbers[k] >= json_number_value(step))
      return k;
  return -1;
}

/* A linear analysis of several loads has a frame for each. */
static bool is_envelope(const json_t *summary) {
  const char *type = json_string_value(json_object_get(summary, "type"));
  return type && strcmp(type, "linear") == 0 && json_object_get(summary, "runs");
}

/* A collapse, a path's first peak or else its highest, or the lowest of several critical points;
   else the highest factor. A collapse's summary has its `step` at the top. */
static int governing_frame(const StoredSeries *stored, const json_t *summary) {
  const json_int_t run = json_integer_value(json_object_get(summary, "governing_run"));
  if (is_envelope(summary) && run >= 0 && run < stored->count)
    return (int)run;
  const json_t *events[] = {summary, json_object_get(summary, "first_peak"),
                            json_object_get(summary, "peak")};
  for (size_t k = 0; k < sizeof events / sizeof(json_t *); k++)
    if (frame_of_event(stored, events[k]) >= 0)
      return frame_of_event(stored, events[k]);
  const double sign = json_object_get(summary, "points") ? -1 : 1;
  int found = 0;
  for (int k = 1; k < stored->count; k++)
    if (sign * fabs(stored->factors[k]) > sign * fabs(stored->factors[found]))
      found = k;
  return found;
}

static int middle_of_widest_gap(const Series *series) {
  int middle = -1;
  int widest = 0;
  for (int k = 0, gap = 0; k < series->stored.count; k++) {
    gap = series->chosen[k] ? 0 : gap + 1;
    if (gap > widest) {
      widest = gap;
      middle = k - gap / 2;
    }
  }
  return middle;
}

/* The lowest modes; of steps and designs, the landmarks and then an even spread. */
static void choose_frames(Series *series) {
  const StoredSeries *stored = &series->stored;
  const json_t *summary = json_object_get(series->analysis, "summary");
  series->governing = governing_frame(stored, summary);
  series->room = frame_allowance(series->source);
  if (series->kind == MODES) {
    for (int k = 0; k < stored->count; k++)
      choose(series, k);
    return;
  }
  choose(series, series->governing);
  choose(series, 0);
  choose(series, stored->count - 1);
  choose(series, frame_of_event(stored, json_object_get(summary, "first_yield")));
  choose(series, frame_of_event(stored, json_object_get(summary, "first_buckle")));
  choose(series,
         frame_of_event(stored, json_array_get(json_object_get(summary, "critical_points"), 0)));
  for (int left = series->room; left > 0; left--)
    choose(series, middle_of_widest_gap(series));
}

static double utilisation_of(const StoredFrame *frame, int member) {
  return frame->utilisation[member];
}

/* A line takes the value of the largest size among its members. */
static Status pack_worst(const Series *series, json_t *into, const char *key,
                         double (*value_of)(const StoredFrame *, int)) {
  const DisplayMesh *mesh = series->source->mesh;
  Packer *packer = series->source->packer;
  memset(series->reals, 0, mesh->line_count * sizeof *series->reals);
  for (int m = 0; m < mesh->model->member_count; m++) {
    const double value = value_of(&series->frame, m);
    if (fabs(value) > fabs(series->reals[mesh->member_line[m]]))
      series->reals[mesh->member_line[m]] = value;
  }
  return pack_set(packer, into, key, pack_reals(packer, series->reals, mesh->line_count));
}

static Status pack_states(const Series *series, json_t *into) {
  const DisplayMesh *mesh = series->source->mesh;
  Packer *packer = series->source->packer;
  memset(series->states, 0, mesh->line_count * sizeof *series->states);
  for (int m = 0; m < mesh->model->member_count; m++)
    series->states[mesh->member_line[m]] |= series->frame.state[m];
  return pack_set(packer, into, "state", pack_integers(packer, series->states, mesh->line_count));
}

static Status pack_fields(const Series *series, json_t *into) {
  const DisplayMesh *mesh = series->source->mesh;
  Packer *packer = series->source->packer;
  const StoredFrame *frame = &series->frame;
  if (frame->displacement || frame->height) {
    display_mesh_movement(mesh, frame, series->kind == MODES, series->movement);
    TRY(pack_set(packer, into, "move",
                 pack_reals(packer, (double *)series->movement, 3 * mesh->point_count)));
  }
  if (frame->force) {
    TRY(pack_worst(series, into, "axial", stored_axial_force));
    TRY(pack_worst(series, into, "moment", stored_moment));
  }
  if (frame->utilisation)
    TRY(pack_worst(series, into, "utilisation", utilisation_of));
  return frame->state ? pack_states(series, into) : HONE_OK;
}

static Status pack_frame(const Series *series, int index, json_t *frames) {
  const SeriesSource *source = series->source;
  const StoredSeries *stored = &series->stored;
  TRY(stored_frame_read(stored, source->mesh->model, index, &series->frame));
  json_t *entry =
      json_pack("{si so sb}", "number", stored->numbers[index], "factor",
                summary_number(stored->factors[index]), "governs", index == series->governing);
  TRY(pack_append(source->packer, frames, entry));
  return pack_fields(series, entry);
}

/* Of the governing frame, or of all the loads of an envelope. */
static Status pack_extremes(const Series *series) {
  const SeriesSource *source = series->source;
  const StoredSeries *stored = &series->stored;
  const bool all = is_envelope(json_object_get(series->analysis, "summary"));
  Extremes extremes = {0};
  for (int k = 0; k < (all ? stored->count : 1); k++) {
    const int index = all ? k : series->governing;
    TRY(stored_frame_read(stored, source->mesh->model, index, &series->frame));
    extremes_add(&extremes, source->mesh->model, &series->frame, stored->numbers[index]);
  }
  if (all)
    TRY(stored_frame_read(stored, source->mesh->model, series->governing, &series->frame));
  return extremes_pack(&extremes, source->mesh, &series->frame, source->packer, series->analysis);
}

static Status pack_series(Series *series, Arena *arena) {
  const DisplayMesh *mesh = series->source->mesh;
  const Packer *packer = series->source->packer;
  TRY(stored_series_read(arena, &series->stored));
  if (series->stored.count == 0)
    return HONE_OK;
  TRY(stored_frame_create(&series->stored, mesh->model, arena, &series->frame));
  TRY(TAKE(arena, series->chosen, series->stored.count));
  TRY(TAKE(arena, series->movement, mesh->point_count));
  TRY(TAKE(arena, series->reals, mesh->line_count));
  TRY(TAKE(arena, series->states, mesh->line_count));
  choose_frames(series);

  json_t *entry = json_pack("{si s[]}", "stored", series->stored.count, "frames");
  TRY(pack_set(packer, series->analysis, KIND_NAMES[series->kind], entry));
  for (int k = 0; k < series->stored.count; k++)
    if (series->chosen[k])
      TRY(pack_frame(series, k, json_object_get(entry, "frames")));
  return series->kind == STEPS ? pack_extremes(series) : HONE_OK;
}

Status series_pack_all(const SeriesSource *source, json_t *analysis) {
  const char *name = json_string_value(json_object_get(analysis, "name"));
  for (Kind kind = STEPS; kind < KIND_COUNT; kind++) {
    Arena arena = {.error = source->packer->error};
    Series series = {.source = source,
                     .analysis = analysis,
                     .kind = kind,
                     .stored = {.file = source->file, .analysis = name, .kind = KIND_NAMES[kind]}};
    const Status status = pack_series(&series, &arena);
    arena_release(&arena);
    if (status != HONE_OK) {
      (void)json_object_del(analysis, KIND_NAMES[kind]);
      return status;
    }
  }
  return HONE_OK;
}
