#include "output/vtu.h"

#include <inttypes.h>

enum { VTK_POLY_LINE = 4, BYTES_A_POINT = 40, BYTES_A_MEMBER = 100 };

typedef enum { PART_POINTS, PART_CELLS, PART_POINT_DATA, PART_CELL_DATA, PART_COUNT } Part;

typedef struct {
  Part part;
  const char *name;
  ItemType type;
  int components;
  int64_t tuples;
  const void *data; /* NULL where the frames lack it */
} DataArray;

static const Stream *stored(const Grid *grid, const char *field) {
  return frames_field(grid->store, grid->frames, field);
}

/* Without its stored shape, a member is a straight line between its nodes. */
static int64_t first_point(const Store *store, bool shaped, int member) {
  return shaped ? store->shape_start[member] : 2 * (int64_t)member;
}

int64_t vtu_bytes(const Store *store, const FrameList *frames) {
  const int members = store->model->member_count;
  return BYTES_A_POINT * first_point(store, frames_field(store, frames, "shape"), members) +
         BYTES_A_MEMBER * (int64_t)members;
}

/* `heights` [node_count] replaces the nodes' z unless it is NULL. */
static void place_points(Grid *grid, const double *heights) {
  const Model *model = grid->store->model;
  for (int m = 0, first = 0; m < model->member_count; first = grid->offsets[m++]) {
    const int node = model->members[m].node[0];
    const double *x = model->nodes[node].x;
    Member member = model->members[m];
    member.offset = stored(grid, "shape") ? member.offset : NULL;
    const Vec3 from =
        vec3_add(vec3(x[0], x[1], heights ? heights[node] : x[2]), member_offset(&member, 0));
    double chord[3];
    member_chord(model, &member, heights, chord);
    const double spacing = 1.0 / (grid->offsets[m] - first - 1);
    for (int p = first; p < grid->offsets[m]; p++)
      for (int k = 0; k < 3; k++)
        grid->points[p][k] = from.v[k] + (p - first) * spacing * chord[k];
  }
}

static Status take_fields(Grid *grid, Arena *arena) {
  const int64_t members = grid->store->model->member_count;
  const int64_t nodes = grid->store->model->node_count;
  if (stored(grid, "shape") || stored(grid, "displacement"))
    TRY(TAKE(arena, grid->moves, grid->point_count));
  if (stored(grid, "force"))
    TRY(TAKE(arena, grid->forces, (3 * 6 + 1) * members));
  if (stored(grid, "state")) {
    TRY(TAKE(arena, grid->state, members));
    TRY(TAKE(arena, grid->utilisation, members));
  }
  return TAKE(arena, grid->wide, 6 * (nodes > 3 * members ? nodes : 3 * members));
}

Status vtu_prepare(const Store *store, const FrameList *frames, Arena *arena, Grid *grid) {
  const Model *model = store->model;
  const bool shaped = frames_field(store, frames, "shape");
  *grid = (Grid){.store = store,
                 .frames = frames,
                 .point_count = first_point(store, shaped, model->member_count)};
  TRY(TAKE(arena, grid->points, grid->point_count));
  TRY(TAKE(arena, grid->connectivity, grid->point_count));
  TRY(TAKE(arena, grid->offsets, model->member_count));
  TRY(TAKE(arena, grid->sections, model->member_count));
  TRY(TAKE(arena, grid->ids, model->member_count));
  TRY(TAKE(arena, grid->elements, model->member_count));
  TRY(TAKE(arena, grid->types, model->member_count));
  for (int32_t p = 0; p < grid->point_count; p++)
    grid->connectivity[p] = p;
  for (int m = 0; m < model->member_count; m++) {
    grid->offsets[m] = (int32_t)first_point(store, shaped, m + 1);
    grid->sections[m] = model->members[m].shape;
    grid->ids[m] = model->members[m].id;
    grid->elements[m] = (uint8_t)member_type(&model->members[m]);
    grid->types[m] = VTK_POLY_LINE;
  }
  place_points(grid, NULL);
  return take_fields(grid, arena);
}

static Status read_field(const Grid *grid, const char *field, int frame, void *data) {
  return spool_read_rows(&grid->store->spool, stored(grid, field), (Rows){frame, 1}, data);
}

static Status read_moves(Grid *grid, int frame) {
  if (stored(grid, "shape"))
    return read_field(grid, "shape", frame, grid->moves);
  TRY(read_field(grid, "displacement", frame, grid->wide));
  for (int64_t p = 0; p < grid->point_count; p++) {
    const int64_t node = grid->store->model->members[p / 2].node[p % 2];
    for (int k = 0; k < 3; k++)
      grid->moves[p][k] = (float)grid->wide[6 * node + k];
  }
  return HONE_OK;
}

/* Fills `forces` with [3][members][6], then the axial force at mid-length. */
static Status read_forces(Grid *grid, int frame) {
  const int64_t members = grid->store->model->member_count;
  TRY(read_field(grid, "force", frame, grid->wide));
  for (int64_t m = 0; m < members; m++) {
    for (int at = 0; at < 3; at++)
      for (int k = 0; k < 6; k++)
        grid->forces[6 * (at * members + m) + k] = (float)grid->wide[6 * (3 * m + at) + k];
    grid->forces[18 * members + m] = grid->forces[6 * (members + m)];
  }
  return HONE_OK;
}

static Status read_frame(Grid *grid, int frame) {
  if (stored(grid, "height")) {
    TRY(read_field(grid, "height", frame, grid->wide));
    place_points(grid, grid->wide);
  }
  if (grid->moves)
    TRY(read_moves(grid, frame));
  if (grid->forces)
    TRY(read_forces(grid, frame));
  if (grid->state) {
    TRY(read_field(grid, "state", frame, grid->state));
    TRY(read_field(grid, "utilisation", frame, grid->utilisation));
  }
  return HONE_OK;
}

static uint64_t data_bytes(const DataArray *array) {
  return (uint64_t)(array->tuples * array->components) * item_bytes(array->type);
}

static void declare_array(const DataArray *array, uint64_t offset, FILE *stream) {
  static const char *const TYPES[] = {[ITEM_DOUBLE] = "Float64",
                                      [ITEM_FLOAT] = "Float32",
                                      [ITEM_INT64] = "Int64",
                                      [ITEM_INT32] = "Int32",
                                      [ITEM_UINT8] = "UInt8"};
  (void)fprintf(stream, "<DataArray Name=\"%s\" type=\"%s\" NumberOfComponents=\"%d\"", array->name,
                TYPES[array->type], array->components);
  for (int k = 0; array->components == 6 && k < 6; k++)
    (void)fprintf(stream, " ComponentName%d=\"%s\"", k, MEMBER_FORCE_NAMES[k]);
  (void)fprintf(stream, " format=\"appended\" offset=\"%" PRIu64 "\"/>\n", offset);
}

/* `arrays` are in the order of their parts. Each is appended raw, after its length. */
static void print_piece(const DataArray *arrays, int count, FILE *stream) {
  static const char *const TAGS[PART_COUNT] = {"Points", "Cells", "PointData", "CellData"};
  static const char *const ACTIVE[PART_COUNT] = {"", "", " Vectors=\"displacement\"",
                                                 " Scalars=\"N\""};
  uint64_t offset = 0;
  for (Part part = 0; part < PART_COUNT; part++) {
    (void)fprintf(stream, "<%s%s>\n", TAGS[part], ACTIVE[part]);
    for (int k = 0; k < count; k++) {
      if (arrays[k].part != part || !arrays[k].data)
        continue;
      declare_array(&arrays[k], offset, stream);
      offset += sizeof offset + data_bytes(&arrays[k]);
    }
    (void)fprintf(stream, "</%s>\n", TAGS[part]);
  }
  (void)fputs("</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", stream);
  for (int k = 0; k < count; k++) {
    if (!arrays[k].data)
      continue;
    const uint64_t bytes = data_bytes(&arrays[k]);
    (void)fwrite(&bytes, sizeof bytes, 1, stream);
    (void)fwrite(arrays[k].data, 1, bytes, stream);
  }
  (void)fputs("\n</AppendedData>\n</VTKFile>\n", stream);
}

Status vtu_print(Grid *grid, int frame, FILE *stream) {
  TRY(read_frame(grid, frame));
  const int64_t points = grid->point_count;
  const int64_t members = grid->store->model->member_count;
  const float *forces = grid->forces;
  const DataArray arrays[] = {
      {PART_POINTS, "points", ITEM_DOUBLE, 3, points, grid->points},
      {PART_CELLS, "connectivity", ITEM_INT32, 1, points, grid->connectivity},
      {PART_CELLS, "offsets", ITEM_INT32, 1, members, grid->offsets},
      {PART_CELLS, "types", ITEM_UINT8, 1, members, grid->types},
      {PART_POINT_DATA, "displacement", ITEM_FLOAT, 3, points, grid->moves},
      {PART_CELL_DATA, "member", ITEM_INT64, 1, members, grid->ids},
      {PART_CELL_DATA, "section", ITEM_INT32, 1, members, grid->sections},
      {PART_CELL_DATA, "element", ITEM_UINT8, 1, members, grid->elements},
      {PART_CELL_DATA, "N", ITEM_FLOAT, 1, members, forces ? forces + 18 * members : NULL},
      {PART_CELL_DATA, "force_i", ITEM_FLOAT, 6, members, forces},
      {PART_CELL_DATA, "force_mid", ITEM_FLOAT, 6, members, forces ? forces + 6 * members : NULL},
      {PART_CELL_DATA, "force_j", ITEM_FLOAT, 6, members, forces ? forces + 12 * members : NULL},
      {PART_CELL_DATA, "state", ITEM_UINT8, 1, members, grid->state},
      {PART_CELL_DATA, "utilisation", ITEM_FLOAT, 1, members, grid->utilisation}};
  (void)fprintf(stream,
                "<?xml version=\"1.0\"?>\n"
                "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" "
                "header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n"
                "<DataArray Name=\"factor\" type=\"Float64\" NumberOfTuples=\"1\" "
                "format=\"ascii\">%.17g</DataArray>\n</FieldData>\n"
                "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n",
                __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
                grid->frames->factor[frame], points, members);
  print_piece(arrays, sizeof arrays / sizeof *arrays, stream);
  return HONE_OK;
}
