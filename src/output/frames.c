#include "output/frames.h"

#include "model/analysis_type.h"

const char *const FRAME_GROUPS[FRAME_KINDS] = {"steps", "modes", "designs"};

/* Unless the user says otherwise, a path stores about STEP_BYTES a step, but at least one step in
   WIDEST_STRIDE. The stride then doubles with each further TIER_BYTES or TIER_FRAMES, whichever is
   more, so that the results grow as the logarithm of the steps. */
enum {
  STEP_BYTES = 2 << 20,
  WIDEST_STRIDE = 10,
  TIER_BYTES = 512 << 20,
  TIER_FRAMES = 8,
  MOST_TIERS = 20
};

enum { MOST_FIELDS = 6 };

/* One field of a frame, as this rank holds it. */
typedef struct {
  const char *name;
  Array array;
  const Ordering *ordering;
  const void *values; /* double where the array is float */
} Field;

Status frames_create(Store *store, Arena *arena, Frames *frames) {
  const Model *model = store->model;
  const Layout *layout = store->layout;
  int64_t *start = NULL;
  TRY(TAKE(arena, start, model->member_count + 1));
  for (int m = 0; m < model->member_count; m++)
    start[m + 1] = start[m] + model->members[m].divisions + 1;
  store->shape_start = start;
  *frames = (Frames){.store = store};
  TRY(ordering_create(layout, holding_nodes(layout), arena, &frames->nodes));
  TRY(ordering_create(layout, holding_members(layout, NULL), arena, &frames->members));
  return ordering_create(layout, holding_members(layout, start), arena, &frames->stations);
}

static const Stream *numbers_of(const Store *store, int analysis, FrameKind kind) {
  return spool_find(&store->spool, (StreamName){analysis, FRAME_GROUPS[kind], "number"});
}

Status frames_begin(Frames *frames, int analysis) {
  frames->analysis = analysis;
  for (int kind = 0; kind < FRAME_KINDS; kind++) {
    const Stream *numbers = numbers_of(frames->store, analysis, kind);
    frames->last[kind] = -1;
    if (numbers)
      TRY(spool_read_rows(&frames->store->spool, numbers, (Rows){numbers->array.size[0] - 1, 1},
                          &frames->last[kind]));
  }
  return HONE_OK;
}

static int list_fields(const Frames *frames, FrameKind kind, const Fields *from,
                       Field fields[MOST_FIELDS]) {
  const Model *model = frames->store->model;
  const int64_t nodes = model->node_count;
  const int64_t members = model->member_count;
  const int64_t stations = frames->store->shape_start[members];
  const struct {
    unsigned bit;
    Field field;
  } all[MOST_FIELDS] = {
      {STORE_DISPLACEMENTS,
       {"displacement", {ITEM_DOUBLE, {0, nodes, 6}}, &frames->nodes, from->displacement}},
      {STORE_REACTIONS, {"reaction", {ITEM_DOUBLE, {0, nodes, 6}}, &frames->nodes, from->reaction}},
      {STORE_FORCES, {"force", {ITEM_DOUBLE, {0, members, 3, 6}}, &frames->members, from->force}},
      {STORE_YIELD, {"state", {ITEM_UINT8, {0, members}}, &frames->members, from->state}},
      {STORE_YIELD,
       {"utilisation", {ITEM_FLOAT, {0, members}}, &frames->members, from->utilisation}},
      {STORE_SHAPE, {"shape", {ITEM_FLOAT, {0, stations, 3}}, &frames->stations, from->shape}}};

  unsigned wanted = model->analyses[frames->analysis].store.fields;
  if (kind == FRAME_MODE)
    wanted &= STORE_DISPLACEMENTS | STORE_SHAPE;
  int count = 0;
  for (int k = 0; k < MOST_FIELDS; k++)
    if (wanted & all[k].bit)
      fields[count++] = all[k].field;
  return count;
}

static int default_stride(const Frames *frames) {
  Field fields[MOST_FIELDS];
  int64_t bytes = 1;
  for (int k = list_fields(frames, FRAME_STEP, &(Fields){0}, fields); k-- > 0;)
    bytes += array_row_bytes(fields[k].array);
  const Stream *numbers = numbers_of(frames->store, frames->analysis, FRAME_STEP);
  const int64_t stored = numbers ? numbers->array.size[0] : 0;
  const int64_t tier =
      stored / (TIER_BYTES / bytes > TIER_FRAMES ? TIER_BYTES / bytes : TIER_FRAMES);
  const int stride =
      bytes / STEP_BYTES < WIDEST_STRIDE ? 1 + (int)(bytes / STEP_BYTES) : WIDEST_STRIDE;
  return stride << (tier < MOST_TIERS ? tier : MOST_TIERS);
}

int frames_stride(const Frames *frames, FrameKind kind) {
  const AnalysisSpec *spec = &frames->store->model->analyses[frames->analysis];
  const bool path = kind == FRAME_STEP && spec->type->governing_step;
  if (spec->store.every > 0 && (path || kind == FRAME_DESIGN))
    return spec->store.every;
  return path ? default_stride(frames) : 1;
}

bool frames_want(const Frames *frames, const Frame *frame) {
  return frame->number != frames->last[frame->kind] &&
         (frame->landmark || frame->number % frames_stride(frames, frame->kind) == 0);
}

static Status append(const Frames *frames, FrameKind kind, const Field *field, Rows part) {
  Spool *spool = &frames->store->spool;
  Stream *stream = NULL;
  const StreamName name = {frames->analysis, FRAME_GROUPS[kind], field->name};
  TRY(spool_stream(spool, name, field->array, &stream));
  return spool_append(spool, stream, part, field->values);
}

/* Turns `field` into this rank's block of it, in the type that is stored. */
static Status gather(Field *field, Arena *arena) {
  const Ordering *ordering = field->ordering;
  const Holding *holding = &ordering->holding;
  const int64_t unit_items = array_row_items(field->array) / field->array.size[1];
  if (field->array.type == ITEM_FLOAT) {
    const int64_t count = holding_units(holding) * unit_items;
    const double *wide = field->values;
    float *narrow = NULL;
    TRY(TAKE(arena, narrow, count));
    for (int64_t k = 0; k < count; k++)
      narrow[k] = (float)wide[k];
    field->values = narrow;
  }
  return ordering_gather(ordering, (size_t)unit_items * item_bytes(field->array.type), arena,
                         &field->values);
}

static Status add_field(const Frames *frames, FrameKind kind, Field field) {
  Arena arena = {.error = frames->store->error};
  Status status = gather(&field, &arena);
  if (status == HONE_OK)
    status = store_agree(frames->store, append(frames, kind, &field, field.ordering->units));
  arena_release(&arena);
  return status;
}

/* What every rank holds whole, rank 0 writes. */
static Status add_shared(const Frames *frames, const Frame *frame) {
  const int64_t nodes = frames->store->model->node_count;
  const int64_t leads = store_leads(frames->store);
  const int32_t number = frame->number;
  const uint8_t landmark = frame->landmark;
  const Field labels[] = {{"number", {.type = ITEM_INT32}, NULL, &number},
                          {"factor", {.type = ITEM_DOUBLE}, NULL, &frame->factor},
                          {"landmark", {.type = ITEM_UINT8}, NULL, &landmark}};
  for (size_t k = 0; k < sizeof labels / sizeof *labels; k++)
    TRY(append(frames, frame->kind, &labels[k], (Rows){0, leads}));
  if (frame->kind != FRAME_DESIGN)
    return HONE_OK;
  const Field heights = {"height", {ITEM_DOUBLE, {0, nodes}}, NULL, frame->heights};
  return append(frames, frame->kind, &heights, (Rows){0, leads * nodes});
}

Status frames_add(Frames *frames, const Frame *frame) {
  Field fields[MOST_FIELDS];
  const int count =
      frame->kind == FRAME_DESIGN ? 0 : list_fields(frames, frame->kind, frame->fields, fields);
  for (int k = 0; k < count; k++)
    TRY(add_field(frames, frame->kind, fields[k]));
  frames->last[frame->kind] = frame->number;
  return store_agree(frames->store, add_shared(frames, frame));
}

const Stream *frames_field(const Store *store, const FrameList *list, const char *field) {
  return spool_find(&store->spool, (StreamName){list->name.analysis, list->name.group, field});
}

/* NULL if the summary names none. */
static const json_t *governing_step(const Store *store, int analysis) {
  const AnalysisSpec *spec = &store->model->analyses[analysis];
  json_t *entry = json_object_get(json_object_get(store->summary, "analyses"), spec->name);
  return spec->type->governing_step ? summary_find(entry, spec->type->governing_step) : NULL;
}

Status frames_list(const Store *store, int analysis, FrameKind kind, Arena *arena,
                   FrameList *list) {
  *list = (FrameList){.name = {analysis, FRAME_GROUPS[kind], NULL}};
  const Stream *numbers = numbers_of(store, analysis, kind);
  if (!numbers)
    return HONE_OK;
  const Rows all = {0, numbers->array.size[0]};
  list->count = (int)all.count;
  TRY(TAKE(arena, list->number, all.count));
  TRY(TAKE(arena, list->factor, all.count));
  TRY(spool_read_rows(&store->spool, numbers, all, list->number));
  TRY(spool_read_rows(&store->spool, frames_field(store, list, "factor"), all, list->factor));
  for (int k = 1; k < list->count; k++)
    if (list->factor[k] > list->factor[list->peak])
      list->peak = k;
  const json_t *step = governing_step(store, analysis);
  list->governing = list->peak;
  for (int k = list->count - 1; step && k >= 0 && list->number[k] >= json_integer_value(step); k--)
    list->governing = k;
  return HONE_OK;
}
