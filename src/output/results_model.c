#include "output/results_model.h"

#include <stddef.h>
#include <string.h>

#include "base/list.h"
#include "base/vec3.h"
#include "model/faces.h"

enum { BYTES_AN_ITEM = 240, BYTES_A_NAME = 8192 };

/* A dataset that is one field of an array of structs. */
typedef struct {
  const char *name;
  ItemType type;
  int width; /* 0 for one value */
  size_t offset;
} Column;

typedef struct {
  const char *group;
  const void *items;
  int count;
  size_t stride;
} Structs;

typedef struct {
  const Model *model;
  H5File *file;
  Arena *arena;
} Writer;

#define STRUCTS(group, items, count) ((Structs){group, items, count, sizeof *(items)})
#define COLUMNS(list) list, sizeof(list) / sizeof *(list)

int64_t results_model_bytes(const Model *model) {
  int64_t items = (int64_t)model->node_count + model->member_count;
  for (int c = 0; c < model->case_count; c++)
    items += (int64_t)model->cases[c].force_count + model->cases[c].settlement_count +
             model->cases[c].member_load_count + model->cases[c].span_load_count +
             model->cases[c].strain_count +
             (model->cases[c].pressure_count ? model->node_count : 0);
  const int64_t names =
      (int64_t)model->case_count + model->shape_count + model->material_count + model->joint_count;
  return BYTES_AN_ITEM * items + BYTES_A_NAME * names;
}

/* `values` has room for the column. */
static Status write_column(const Writer *writer, Structs structs, const Column *column,
                           char *values) {
  const Array array = {column->type, {structs.count, column->width}};
  const size_t bytes = (size_t)array_row_bytes(array);
  for (size_t k = 0; k < (size_t)structs.count; k++)
    memcpy(values + k * bytes, (const char *)structs.items + k * structs.stride + column->offset,
           bytes);
  Path name;
  TRY(path_format(&name, writer->file->error, "/model/%s/%s", structs.group, column->name));
  return h5_write(writer->file, name.text, array, values);
}

static Status write_columns(const Writer *writer, Structs structs, const Column *columns,
                            size_t count) {
  double(*values)[6] = NULL;
  TRY(TAKE(writer->arena, values, structs.count));
  for (size_t k = 0; k < count; k++)
    TRY(write_column(writer, structs, &columns[k], (char *)values));
  return HONE_OK;
}

/* Each of the structs starts with its name. */
static Status write_names(const Writer *writer, Structs structs) {
  const char **names = NULL;
  TRY(TAKE(writer->arena, names, structs.count));
  for (size_t k = 0; k < (size_t)structs.count; k++)
    memcpy(&names[k], (const char *)structs.items + k * structs.stride, sizeof *names);
  Path name;
  TRY(path_format(&name, writer->file->error, "/model/%s/name", structs.group));
  return h5_write_texts(writer->file, name.text, (Texts){names, structs.count});
}
_Static_assert(offsetof(Material, name) + offsetof(Shape, name) + offsetof(Joint, name) +
                       offsetof(LoadCase, name) ==
                   0,
               "write_names needs the name first");

typedef struct {
  int node;
  double direction[3];
} SkewRow;

static Status write_supports(const Writer *writer) {
  static const Column SUPPORTED[] = {{"supported", ITEM_UINT8, 0, 0}};
  static const Column SKEW[] = {{"row", ITEM_INT32, 0, offsetof(SkewRow, node)},
                                {"direction", ITEM_DOUBLE, 3, offsetof(SkewRow, direction)}};
  const Model *model = writer->model;
  LIST(SkewRow) skews = {0};
  bool *supported = NULL;
  TRY(TAKE(writer->arena, supported, model->node_count));
  for (int n = 0; n < model->node_count; n++) {
    const SkewSupports *along = model->nodes[n].along;
    supported[n] = node_is_supported(&model->nodes[n]);
    for (int k = 0; along && k < along->count; k++) {
      const double *d = along->direction[k];
      TRY(APPEND(writer->arena, skews, ((SkewRow){n, {d[0], d[1], d[2]}})));
    }
  }
  if (skews.count > 0)
    TRY(write_columns(writer, STRUCTS("along", skews.items, skews.count), COLUMNS(SKEW)));
  return write_columns(writer, STRUCTS("nodes", supported, model->node_count), COLUMNS(SUPPORTED));
}

static Status write_nodes(const Writer *writer) {
  static const Column NODE[] = {{"id", ITEM_INT64, 0, offsetof(Node, id)},
                                {"xyz", ITEM_DOUBLE, 3, offsetof(Node, x)},
                                {"fixed", ITEM_UINT8, 0, offsetof(Node, fixed)}};
  const Model *model = writer->model;
  TRY(write_columns(writer, STRUCTS("nodes", model->nodes, model->node_count), COLUMNS(NODE)));
  return write_supports(writer);
}

typedef struct {
  int64_t nodes[2];
  double bow[3], offset[6];
  int32_t only;
  uint8_t element;
} Placement;

static Placement place_member(const Model *model, const Member *member) {
  Placement placement = {
      .nodes = {model->nodes[member->node[0]].id, model->nodes[member->node[1]].id},
      .only = (int32_t)member->only,
      .element = (uint8_t)member_type(member)};
  if (member->offset)
    memcpy(placement.offset, member->offset, sizeof placement.offset);
  double chord[3];
  double axes[3][3];
  member_chord(model, member, NULL, chord);
  if (member->bar || (member->bow[0] == 0 && member->bow[1] == 0) ||
      !member_axes(member, chord, axes))
    return placement;
  const double length = vec3_norm(vec3_load(chord));
  for (int k = 0; k < 3; k++)
    placement.bow[k] = length * (member->bow[0] * axes[1][k] + member->bow[1] * axes[2][k]);
  return placement;
}

static Status write_members(const Writer *writer) {
  static const Column MEMBER[] = {{"id", ITEM_INT64, 0, offsetof(Member, id)},
                                  {"node_rows", ITEM_INT32, 2, offsetof(Member, node)},
                                  {"section", ITEM_INT32, 0, offsetof(Member, shape)},
                                  {"ends", ITEM_INT32, 2, offsetof(Member, end)},
                                  {"bar", ITEM_UINT8, 0, offsetof(Member, bar)},
                                  {"up", ITEM_DOUBLE, 3, offsetof(Member, up)},
                                  {"roll", ITEM_DOUBLE, 0, offsetof(Member, roll)},
                                  {"prestress", ITEM_DOUBLE, 0, offsetof(Member, prestress)}};
  static const Column PLACEMENT[] = {{"nodes", ITEM_INT64, 2, offsetof(Placement, nodes)},
                                     {"bow", ITEM_DOUBLE, 3, offsetof(Placement, bow)},
                                     {"offset", ITEM_DOUBLE, 6, offsetof(Placement, offset)},
                                     {"only", ITEM_INT32, 0, offsetof(Placement, only)},
                                     {"element", ITEM_UINT8, 0, offsetof(Placement, element)}};
  const Model *model = writer->model;
  const int count = model->member_count;
  Placement *placements = NULL;
  TRY(TAKE(writer->arena, placements, count));
  for (int m = 0; m < count; m++)
    placements[m] = place_member(model, &model->members[m]);
  TRY(write_columns(writer, STRUCTS("members", model->members, count), COLUMNS(MEMBER)));
  return write_columns(writer, STRUCTS("members", placements, count), COLUMNS(PLACEMENT));
}

static Status write_properties(const Writer *writer, const Section *sections) {
  static const Column MATERIAL[] = {{"E", ITEM_DOUBLE, 0, offsetof(Material, E)},
                                    {"G", ITEM_DOUBLE, 0, offsetof(Material, G)},
                                    {"fy", ITEM_DOUBLE, 0, offsetof(Material, fy)},
                                    {"alpha", ITEM_DOUBLE, 0, offsetof(Material, alpha)}};
  static const Column SHAPE[] = {{"material", ITEM_INT32, 0, offsetof(Shape, material)}};
  static const Column SECTION[] = {{"A", ITEM_DOUBLE, 0, offsetof(Section, A)},
                                   {"Iy", ITEM_DOUBLE, 0, offsetof(Section, Iy)},
                                   {"Iz", ITEM_DOUBLE, 0, offsetof(Section, Iz)},
                                   {"J", ITEM_DOUBLE, 0, offsetof(Section, J)},
                                   {"Cw", ITEM_DOUBLE, 0, offsetof(Section, Cw)}};
  const Model *model = writer->model;
  const Structs materials = STRUCTS("materials", model->materials, model->material_count);
  const Structs shapes = STRUCTS("sections", model->shapes, model->shape_count);
  TRY(write_names(writer, materials));
  TRY(write_columns(writer, materials, COLUMNS(MATERIAL)));
  TRY(write_names(writer, shapes));
  TRY(write_columns(writer, shapes, COLUMNS(SHAPE)));
  TRY(write_columns(writer, STRUCTS("sections", sections, model->shape_count), COLUMNS(SECTION)));
  return write_names(writer, STRUCTS("joints", model->joints, model->joint_count));
}

/* [node_count] what the following pressures put on the nodes as they are drawn. */
static Status spread_pressures(const Writer *writer, const LoadCase *load, NodeLoad **loads) {
  const Model *model = writer->model;
  Vec3 *forces = NULL;
  TRY(TAKE(writer->arena, forces, model->node_count));
  TRY(TAKE(writer->arena, *loads, model->node_count));
  faces_spread_pressures(model, load, forces);
  for (int n = 0; n < model->node_count; n++) {
    (*loads)[n].node = n;
    vec3_store((*loads)[n].value, forces[n]);
  }
  return HONE_OK;
}

static Status write_case(const Writer *writer, int index) {
  static const Column NODE[] = {{"row", ITEM_INT32, 0, offsetof(NodeLoad, node)},
                                {"value", ITEM_DOUBLE, 6, offsetof(NodeLoad, value)}};
  static const Column MEMBER[] = {{"row", ITEM_INT32, 0, offsetof(MemberLoad, member)},
                                  {"value", ITEM_DOUBLE, 3, offsetof(MemberLoad, q)}};
  static const Column SPAN[] = {{"row", ITEM_INT32, 0, offsetof(SpanLoad, member)},
                                {"value", ITEM_DOUBLE, 6, offsetof(SpanLoad, value)},
                                {"over", ITEM_DOUBLE, 2, offsetof(SpanLoad, over)},
                                {"height", ITEM_DOUBLE, 0, offsetof(SpanLoad, height)},
                                {"member_axes", ITEM_UINT8, 0, offsetof(SpanLoad, member_axes)},
                                {"follow", ITEM_UINT8, 0, offsetof(SpanLoad, follows)}};
  static const Column STRAIN[] = {
      {"row", ITEM_INT32, 0, offsetof(StrainLoad, member)},
      {"temperature", ITEM_DOUBLE, 0, offsetof(StrainLoad, temperature)},
      {"strain", ITEM_DOUBLE, 0, offsetof(StrainLoad, strain)}};
  const LoadCase *load = &writer->model->cases[index];
  const int nodes = writer->model->node_count;
  NodeLoad *following = NULL;
  if (load->pressure_count > 0)
    TRY(spread_pressures(writer, load, &following));
  const struct {
    Structs entries;
    const Column *columns;
    size_t count;
  } kinds[] = {{STRUCTS("forces", load->forces, load->force_count), COLUMNS(NODE)},
               {STRUCTS("settlements", load->settlements, load->settlement_count), COLUMNS(NODE)},
               {STRUCTS("lines", load->member_loads, load->member_load_count), COLUMNS(MEMBER)},
               {STRUCTS("spans", load->span_loads, load->span_load_count), COLUMNS(SPAN)},
               {STRUCTS("strains", load->strains, load->strain_count), COLUMNS(STRAIN)},
               {STRUCTS("following", following, load->pressure_count ? nodes : 0), COLUMNS(NODE)}};
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
    Structs entries = kinds[k].entries;
    Path group;
    TRY(path_format(&group, writer->file->error, "loads/%d/%s", index, entries.group));
    entries.group = group.text;
    if (entries.count > 0)
      TRY(write_columns(writer, entries, kinds[k].columns, kinds[k].count));
  }
  return HONE_OK;
}

static Status write_loads(const Writer *writer) {
  static const Column CASE[] = {{"self_weight", ITEM_DOUBLE, 3, offsetof(LoadCase, self_weight)}};
  const Structs cases = STRUCTS("loads", writer->model->cases, writer->model->case_count);
  TRY(write_names(writer, cases));
  TRY(write_columns(writer, cases, COLUMNS(CASE)));
  for (int c = 0; c < cases.count; c++)
    TRY(write_case(writer, c));
  return HONE_OK;
}

Status results_model_write(const Store *store, H5File *file, Arena *arena) {
  const Writer writer = {store->model, file, arena};
  TRY(write_nodes(&writer));
  TRY(write_members(&writer));
  TRY(h5_write(file, "/model/members/shape_start",
               (Array){ITEM_INT64, {store->model->member_count + 1}}, store->shape_start));
  TRY(write_properties(&writer, store->sections));
  return write_loads(&writer);
}
