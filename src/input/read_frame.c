#include <inttypes.h>

#include "input/frame.h"

Status frame_reserve_nodes(Frame *frame, int count) {
  Reader *reader = frame->reader;
  TRY(TAKE(&reader->model->arena, reader->model->nodes, count));
  return id_table_reserve(&reader->node_ids, reader->scratch, (size_t)count);
}

Status frame_reserve_members(Frame *frame, int count) {
  Reader *reader = frame->reader;
  TRY(TAKE(&reader->model->arena, reader->model->members, count));
  return id_table_reserve(&reader->member_ids, reader->scratch, (size_t)count);
}

Status frame_add_node(Frame *frame, Field at, int64_t id, const double x[3]) {
  Reader *reader = frame->reader;
  Model *model = reader->model;
  const int earlier = id_table_find(&reader->node_ids, (uint64_t)id);
  if (earlier != NOT_FOUND)
    return REFUSE_FIELD(at, "the id is repeated: line %d has it too",
                        model->nodes[earlier].place.line);
  model->nodes[model->node_count] =
      (Node){.id = id, .x = {x[0], x[1], x[2]}, .place = field_place(at), .springs = -1};
  return id_table_set(&reader->node_ids, reader->scratch, (uint64_t)id, model->node_count++);
}

static Field named_item(Field row, int index, const char *key) {
  Field item = field_item(row, index);
  item.key = key;
  return item;
}

Status frame_read_node(Frame *frame, Field row) {
  source_about(row.source, "nodes", NULL);
  if (!field_is(row, VALUE_LIST) || field_count(row) == 0)
    return REFUSE_FIELD(row, "a node is a list, [id, x, y, z]");
  int64_t id = 0;
  TRY(read_id(named_item(row, 0, "the first item"), &id));
  source_about_id(row.source, "node", id);
  if (field_count(row) != 4)
    return REFUSE_FIELD(row, "a node is [id, x, y, z], but this has %d items", field_count(row));
  double x[3] = {0, 0, 0};
  for (int k = 0; k < 3; k++)
    TRY(read_number(named_item(row, k + 1, AXIS_NAMES[k]), ANY_NUMBER, &x[k]));
  return frame_add_node(frame, row, id, x);
}

Status frame_add_member(Frame *frame, Field options, Member member) {
  Reader *reader = frame->reader;
  Model *model = reader->model;
  const int earlier = id_table_find(&reader->member_ids, (uint64_t)member.id);
  if (earlier != NOT_FOUND)
    return REFUSE_FIELD(options, "the id is repeated: line %d has it too",
                        model->members[earlier].place.line);
  TRY(finish_member_options(frame, options, &member));
  model->members[model->member_count] = member;
  return id_table_set(&reader->member_ids, reader->scratch, (uint64_t)member.id,
                      model->member_count++);
}

static Status read_member_node(const Reader *reader, Field field, int *node) {
  int64_t id = 0;
  TRY(read_id(field, &id));
  *node = id_table_find(&reader->node_ids, (uint64_t)id);
  return *node == NOT_FOUND ? REFUSE_FIELD(field, "unknown node %" PRId64, id) : HONE_OK;
}

Status frame_read_member(Frame *frame, Field row) {
  Reader *reader = frame->reader;
  const int count = field_count(row);
  source_about(row.source, "members", NULL);
  if (!field_is(row, VALUE_LIST) || count < 3 || count > 5)
    return REFUSE_FIELD(row, "a member is a list, [id, i, j, section, {options}]");
  Member member = frame->defaults;
  member.place = field_place(row);
  TRY(read_id(named_item(row, 0, "the first item"), &member.id));
  source_about_id(row.source, "member", member.id);
  TRY(read_member_node(reader, named_item(row, 1, "i"), &member.node[0]));
  TRY(read_member_node(reader, named_item(row, 2, "j"), &member.node[1]));

  const bool has_options = count == 5 || field_is(field_item(row, count - 1), VALUE_MAP);
  Field options = {row.source, "options", NULL, row.line};
  if (has_options)
    options = named_item(row, count - 1, "its options");
  member.shape = -1;
  if (count - has_options == 4 && !field_is(field_item(row, 3), VALUE_NULL)) {
    if (field_get(options, "section").value)
      return REFUSE_FIELD(options, "its section is given twice");
    TRY(read_reference(named_item(row, 3, "section"), "section", &reader->shape_names,
                       &member.shape));
  }
  TRY(read_member_options(reader, options, &member));
  if (member.shape < 0 && !member.rigid)
    member.shape = frame->defaults.shape;
  return frame_add_member(frame, options, member);
}

static Status check_rows(Field rows) {
  source_about(rows.source, NULL, NULL);
  if (!rows.value)
    return REFUSE_FIELD(rows, "the key '%s' is missing: give nodes and members, or geometry",
                        rows.key);
  if (!field_is(rows, VALUE_TEXT) && (!field_is(rows, VALUE_LIST) || field_count(rows) == 0))
    return REFUSE_FIELD(rows, "%s must be a list of one or more rows, or a CSV file's path",
                        rows.key);
  return HONE_OK;
}

static Status read_nodes(Frame *frame, Field rows) {
  TRY(check_rows(rows));
  if (field_is(rows, VALUE_TEXT))
    return read_node_table(frame, rows);
  TRY(frame_reserve_nodes(frame, field_count(rows)));
  for (int k = 0; k < field_count(rows); k++)
    TRY(frame_read_node(frame, field_item(rows, k)));
  return HONE_OK;
}

static Status read_members(Frame *frame, Field rows) {
  TRY(check_rows(rows));
  if (field_is(rows, VALUE_TEXT))
    return read_member_table(frame, rows);
  TRY(frame_reserve_members(frame, field_count(rows)));
  for (int k = 0; k < field_count(rows); k++)
    TRY(frame_read_member(frame, field_item(rows, k)));
  return HONE_OK;
}

Status read_frame(Reader *reader, Field root) {
  Frame frame = {reader,
                 {.shape = -1, .end = {END_RIGID, END_RIGID}, .divisions = USUAL_DIVISIONS},
                 .link_shape = -1};
  const Field defaults = field_get(root, "member_defaults");
  const Field geometry = field_get(root, "geometry");
  source_about(root.source, "member_defaults", NULL);
  TRY(read_member_options(reader, defaults, &frame.defaults));

  source_about(root.source, "geometry", NULL);
  if (!geometry.value) {
    TRY(read_nodes(&frame, field_get(root, "nodes")));
    TRY(read_members(&frame, field_get(root, "members")));
    TRY(frame_finish(&frame));
  } else if (field_get(root, "nodes").value || field_get(root, "members").value) {
    return REFUSE_FIELD(geometry, "it replaces nodes and members: give one or the other");
  } else {
    TRY(read_geometry(&frame, geometry));
  }

  source_about(root.source, "member_defaults", NULL);
  if (field_get(defaults, "warping").value && !frame.warping_used)
    return REFUSE_FIELD(field_get(defaults, "warping"),
                        "warping is for open sections, and every beam's is closed or has no Cw");
  if (field_get(defaults, "only").value && !frame.only_used)
    return REFUSE_FIELD(field_get(defaults, "only"), "only is for bars, and there is none");
  return HONE_OK;
}
