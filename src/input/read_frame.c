#include <inttypes.h>
#include <math.h>

#include "input/frame.h"

/* Beyond this a bow is a curved member, or a length written in place of a fraction. */
static const double MAX_BOW = 0.2;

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

static Status read_end(const Reader *reader, Field field, int *end) {
  const NameTable *joints = &reader->joint_names;
  if (field_is_word(field, "rigid") || field_is_word(field, "pinned")) {
    *end = field_is_word(field, "rigid") ? END_RIGID : END_PINNED;
    return HONE_OK;
  }
  if (!field_is(field, VALUE_TEXT) || name_table_find(joints, field.value->text) != NOT_FOUND)
    return read_reference(field, "joint", joints, end);
  const int count = joints->names.count + 2;
  const char **choices = NULL;
  TRY(TAKE(reader->scratch, choices, count));
  choices[0] = "rigid";
  choices[1] = "pinned";
  for (int k = 2; k < count; k++)
    choices[k] = joints->names.items[k - 2];
  return REFUSE_FIELD(field, "unknown joint '%.60s' in ends; %s", field.value->text,
                      words_advice((Words){choices, count}, field.value->text).text);
}

static Status read_ends(const Reader *reader, Field options, Member *member) {
  Field ends[2];
  Field warping[2];
  TRY(read_pair(field_get(options, "ends"), ends));
  TRY(read_pair(field_get(options, "warping"), warping));
  for (int side = 0; side < 2; side++) {
    int restraint = member->warping[side];
    TRY(read_end(reader, ends[side], &member->end[side]));
    TRY(read_choice(warping[side], WORDS_OF(WARPING_NAMES), &restraint));
    member->warping[side] = (uint8_t)restraint;
  }
  return HONE_OK;
}

Status read_member_options(Reader *reader, Field options, Member *member) {
  if (!options.value || field_is(options, VALUE_NULL))
    return HONE_OK;
  TRY(check_keys(options, NO_WORDS,
                 WORDS("section", "divisions", "ends", "bow", "warping", "element", "up", "roll")));
  int divisions = member->divisions;
  int bar = member->bar;
  const Field up = field_get(options, "up");
  const Field bow = field_get(options, "bow");
  TRY(read_reference(field_get(options, "section"), "section", &reader->shape_names,
                     &member->shape));
  TRY(read_integer(field_get(options, "divisions"), 1, MAX_DIVISIONS, &divisions));
  TRY(read_choice(field_get(options, "element"), WORDS("beam", "bar"), &bar));
  TRY(read_ends(reader, options, member));
  TRY(read_numbers(bow, 2, member->bow));
  TRY(read_numbers(up, 3, member->up));
  TRY(read_number(field_get(options, "roll"), ANY_NUMBER, &member->roll));
  member->divisions = (uint8_t)divisions;
  member->bar = bar == 1;
  if (up.value && !(fabs(member->up[0]) + fabs(member->up[1]) + fabs(member->up[2]) > 1e-50))
    return REFUSE_FIELD(up, "up has no direction");
  if (hypot(member->bow[0], member->bow[1]) > MAX_BOW)
    return REFUSE_FIELD(bow, "bow is a fraction of the length, such as 0.001, and at most %g",
                        MAX_BOW);
  return HONE_OK;
}

/* A bar takes no beam option from the defaults, and its own must say what is so anyway. */
static Status finish_bar(Field options, Member *bar) {
  const Words keys = WORDS("divisions", "ends", "bow", "warping");
  const bool matters[] = {bar->divisions != 1,
                          bar->end[0] != END_PINNED || bar->end[1] != END_PINNED,
                          bar->bow[0] != 0 || bar->bow[1] != 0, true};
  for (int k = 0; k < keys.count; k++) {
    const Field option = field_get(options, keys.items[k]);
    if (option.value && matters[k])
      return REFUSE_FIELD(option, "%s is for beams, and this is a bar", option.key);
  }
  bar->divisions = 1;
  for (int side = 0; side < 2; side++) {
    bar->end[side] = END_PINNED;
    bar->bow[side] = 0;
    bar->warping[side] = WARPING_FREE;
  }
  return HONE_OK;
}

static Status finish_beam(Frame *frame, Field options, Member *beam) {
  const Shape *shape = &frame->reader->model->shapes[beam->shape];
  const Field warping = field_get(options, "warping");
  const bool warps = shape_warps(shape);
  if (warping.value && !warps)
    return REFUSE_FIELD(warping, "warping is for open sections, and '%s' is closed or has no Cw",
                        shape->name);
  frame->warping_used |= warps;
  for (int side = 0; side < 2; side++) {
    beam->warping[side] = warps ? beam->warping[side] : WARPING_FREE;
    TRY(joint_in_timber(frame->reader, shape->material, &beam->end[side]));
  }
  return HONE_OK;
}

Status frame_add_member(Frame *frame, Field options, Member member) {
  Reader *reader = frame->reader;
  Model *model = reader->model;
  const int earlier = id_table_find(&reader->member_ids, (uint64_t)member.id);
  if (earlier != NOT_FOUND)
    return REFUSE_FIELD(options, "the id is repeated: line %d has it too",
                        model->members[earlier].place.line);
  if (member.shape < 0)
    return REFUSE_FIELD(options, "it has no section, and member_defaults gives none");
  TRY(member.bar ? finish_bar(options, &member) : finish_beam(frame, options, &member));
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
  if (count - has_options == 4 && !field_is(field_item(row, 3), VALUE_NULL)) {
    if (field_get(options, "section").value)
      return REFUSE_FIELD(options, "its section is given twice");
    TRY(read_reference(named_item(row, 3, "section"), "section", &reader->shape_names,
                       &member.shape));
  }
  TRY(read_member_options(reader, options, &member));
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
  Frame frame = {
      reader, {.shape = -1, .end = {END_RIGID, END_RIGID}, .divisions = USUAL_DIVISIONS}, false};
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
  return HONE_OK;
}
