#include "output/report/stored.h"

#include <math.h>

#include "model/model.h"
#include "output/files.h"
#include "output/results_file.h"

enum { AXIAL = 0, MOMENT_Y = 4, MOMENT_Z = 5, FIELD_COUNT = 7 };

static Status damaged(const H5File *file, const char *name) {
  return REFUSE(file->error, ((Place){file->path, 0}), "%s is damaged", name);
}

static Status count_rows(H5File *file, const char *name, int *count) {
  Array array = {0};
  TRY(h5_read_size(file, name, &array));
  if (array.size[0] < 0 || array.size[0] >= INT32_MAX)
    return damaged(file, name);
  *count = (int)array.size[0];
  return HONE_OK;
}

/* Reads the first `rows` rows of a dataset into `pointer`, whose type is that of one row. */
#define READ_ROWS(file, name, type, arena, pointer, rows)                                          \
  (TAKE(arena, pointer, rows) != HONE_OK                                                           \
       ? HONE_SYSTEM                                                                               \
       : h5_read_rows(file, name, (Rows){0, rows},                                                 \
                      (Buffer){type, pointer, (rows) * sizeof *(pointer) / item_bytes(type)}))

static Status read_nodes(H5File *file, Arena *arena, StoredModel *model) {
  TRY(count_rows(file, "model/nodes/id", &model->node_count));
  const int count = model->node_count;
  TRY(READ_ROWS(file, "model/nodes/id", ITEM_INT64, arena, model->node_ids, count));
  TRY(READ_ROWS(file, "model/nodes/xyz", ITEM_DOUBLE, arena, model->xyz, count));
  const char *held =
      h5_has(file, "model/nodes/supported") ? "model/nodes/supported" : "model/nodes/fixed";
  TRY(READ_ROWS(file, held, ITEM_UINT8, arena, model->supported, count));
  for (int n = 0; n < count; n++)
    if (!isfinite(model->xyz[n][0] + model->xyz[n][1] + model->xyz[n][2]))
      return damaged(file, "model/nodes/xyz");
  return HONE_OK;
}

static bool is_row(int64_t row, int64_t count) {
  return row >= 0 && row < count;
}

static bool member_is_sound(const StoredModel *model, int m) {
  const Vec3 arms = vec3_add(vec3_load(model->offset[m][0]), vec3_load(model->offset[m][1]));
  return isfinite(vec3_norm(arms)) && is_row(model->ends[m][0], model->node_count) &&
         is_row(model->ends[m][1], model->node_count) &&
         is_row(model->section[m], model->section_names.count) && model->shape_start[m] >= 0 &&
         model->shape_start[m + 1] > model->shape_start[m] &&
         is_row(model->shape_start[m + 1] - model->shape_start[m] - 2, MAX_DIVISIONS);
}

static Status read_members(H5File *file, Arena *arena, StoredModel *model) {
  TRY(count_rows(file, "model/members/id", &model->member_count));
  const int count = model->member_count;
  TRY(READ_ROWS(file, "model/members/id", ITEM_INT64, arena, model->member_ids, count));
  TRY(READ_ROWS(file, "model/members/node_rows", ITEM_INT32, arena, model->ends, count));
  TRY(READ_ROWS(file, "model/members/section", ITEM_INT32, arena, model->section, count));
  TRY(READ_ROWS(file, "model/members/bow", ITEM_FLOAT, arena, model->bow, count));
  TRY(READ_ROWS(file, "model/members/shape_start", ITEM_INT64, arena, model->shape_start,
                count + 1));
  if (h5_has(file, "model/members/offset"))
    TRY(READ_ROWS(file, "model/members/offset", ITEM_DOUBLE, arena, model->offset, count));
  else
    TRY(TAKE(arena, model->offset, count));
  bool sound = count > 0 && model->shape_start[0] == 0;
  for (int m = 0; sound && m < count; m++)
    sound = member_is_sound(model, m);
  return sound ? HONE_OK : damaged(file, "model/members");
}

Status stored_model_read(H5File *file, Arena *arena, StoredModel *model) {
  TRY(h5_check_format(file, RESULTS_FORMAT, RESULTS_VERSION, NULL));
  TRY(h5_read_texts(file, "model/sections/name", arena, &model->section_names));
  TRY(read_nodes(file, arena, model));
  return read_members(file, arena, model);
}

static Status field_path(const StoredSeries *series, const char *field, Path *path) {
  return path_format(path, series->file->error, "analyses/%s/%s/%s", series->analysis, series->kind,
                     field);
}

Status stored_series_read(Arena *arena, StoredSeries *series) {
  H5File *file = series->file;
  Path path;
  TRY(field_path(series, "number", &path));
  if (!h5_has(file, path.text))
    return HONE_OK;
  TRY(count_rows(file, path.text, &series->count));
  TRY(READ_ROWS(file, path.text, ITEM_INT32, arena, series->numbers, series->count));
  TRY(field_path(series, "factor", &path));
  return READ_ROWS(file, path.text, ITEM_DOUBLE, arena, series->factors, series->count);
}

typedef struct {
  struct {
    const char *name;
    Buffer buffer;
  } field[FIELD_COUNT];
} FieldTable;

/* In the order in which stored_frame_create fills a StoredFrame. */
static FieldTable field_table(const StoredModel *model, const StoredFrame *frame) {
  const int64_t nodes = model->node_count;
  const int64_t members = model->member_count;
  return (FieldTable){{{"displacement", {ITEM_DOUBLE, frame->displacement, 6 * nodes}},
                       {"reaction", {ITEM_DOUBLE, frame->reaction, 6 * nodes}},
                       {"height", {ITEM_DOUBLE, frame->height, nodes}},
                       {"force", {ITEM_DOUBLE, frame->force, 18 * members}},
                       {"utilisation", {ITEM_FLOAT, frame->utilisation, members}},
                       {"shape", {ITEM_FLOAT, frame->shape, 3 * model->shape_start[members]}},
                       {"state", {ITEM_UINT8, frame->state, members}}}};
}

Status stored_frame_create(const StoredSeries *series, const StoredModel *model, Arena *arena,
                           StoredFrame *frame) {
  const FieldTable table = field_table(model, &(StoredFrame){0});
  void *room[FIELD_COUNT] = {0};
  for (int k = 0; k < FIELD_COUNT; k++) {
    const Buffer buffer = table.field[k].buffer;
    Path path;
    TRY(field_path(series, table.field[k].name, &path));
    if (!h5_has(series->file, path.text))
      continue;
    room[k] = arena_take(arena, (size_t)buffer.capacity, item_bytes(buffer.type));
    if (!room[k])
      return HONE_SYSTEM;
  }
  *frame = (StoredFrame){room[0], room[1], room[2], room[3], room[4], room[5], room[6]};
  return HONE_OK;
}

Status stored_frame_read(const StoredSeries *series, const StoredModel *model, int index,
                         const StoredFrame *frame) {
  const FieldTable table = field_table(model, frame);
  for (int k = 0; k < FIELD_COUNT; k++) {
    if (!table.field[k].buffer.data)
      continue;
    Path path;
    TRY(field_path(series, table.field[k].name, &path));
    TRY(h5_read_rows(series->file, path.text, (Rows){index, 1}, table.field[k].buffer));
  }
  return HONE_OK;
}

double stored_axial_force(const StoredFrame *frame, int member) {
  double worst = 0;
  for (int station = 0; station < 3; station++)
    if (fabs(frame->force[member][station][AXIAL]) > fabs(worst))
      worst = frame->force[member][station][AXIAL];
  return worst;
}

double stored_moment(const StoredFrame *frame, int member) {
  double worst = 0;
  for (int station = 0; station < 3; station++) {
    const double *force = frame->force[member][station];
    const double square = force[MOMENT_Y] * force[MOMENT_Y] + force[MOMENT_Z] * force[MOMENT_Z];
    if (square > worst)
      worst = square;
  }
  return sqrt(worst);
}
