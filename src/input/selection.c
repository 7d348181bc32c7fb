/* The nodes and members that supports, loads and analyses name. */
#include <inttypes.h>
#include <math.h>

#include "input/reader.h"

Status find_node(const Reader *reader, Field at, int64_t id, int *node) {
  const int written = id_table_find(&reader->node_ids, (uint64_t)id);
  if (written == NOT_FOUND)
    return REFUSE_FIELD(at, "unknown node %" PRId64, id);
  *node = reader->node_index[written];
  if (*node == DROPPED_NODE)
    return REFUSE_FIELD(at, "no member meets node %" PRId64, id);
  return HONE_OK;
}

Status find_member(const Reader *reader, Field at, int64_t id, int *member) {
  *member = id_table_find(&reader->member_ids, (uint64_t)id);
  return *member == NOT_FOUND ? REFUSE_FIELD(at, "unknown member %" PRId64, id) : HONE_OK;
}

Status check_freedom_exists(const Reader *reader, Field at, int node, int freedom,
                            const char *action) {
  const Model *model = reader->model;
  const Node *item = &model->nodes[node];
  if (plane_held_freedoms(model) >> freedom & 1)
    return REFUSE_FIELD(at, "%s in %s at node %" PRId64 " is out of the plane %s", action,
                        FREEDOM_NAMES[freedom], item->id, PLANE_NAMES[model->plane_normal]);
  if (freedom >= 3 && !item->has_rotations)
    return REFUSE_FIELD(at,
                        "%s in %s cannot act on node %" PRId64
                        ": it has no rotations, as only pinned ends and bars meet it",
                        action, FREEDOM_NAMES[freedom], item->id);
  return HONE_OK;
}

Status read_box(const Reader *reader, Field field, Box *box) {
  TRY(check_keys(field, NO_WORDS, WORDS_OF(AXIS_NAMES)));
  if (field_count(field) == 0)
    return REFUSE_FIELD(field, "a box needs x, y or z, such as {z: [0, 0.01]}");
  for (int k = 0; k < 3; k++) {
    const Field side = field_get(field, AXIS_NAMES[k]);
    double *ends = box->side[k];
    ends[0] = -INFINITY;
    ends[1] = INFINITY;
    if (field_is(side, VALUE_TEXT)) {
      TRY(read_number(side, ANY_NUMBER, &ends[0]));
      ends[1] = ends[0];
    } else {
      TRY(read_interval(side, ends));
    }
  }
  box->margin = 1e-9 * reader->size;
  return HONE_OK;
}

static Status start_selection(Reader *reader) {
  const Model *model = reader->model;
  if (!reader->stamps)
    TRY(TAKE(reader->scratch, reader->stamps, (size_t)model->node_count + model->member_count));
  reader->selection_count++;
  reader->selected.count = 0;
  return HONE_OK;
}

static Status select_index(Reader *reader, int index) {
  reader->stamps[index] = reader->selection_count;
  return APPEND(reader->scratch, reader->selected, index);
}

static Status select_all(Reader *reader, int count) {
  for (int k = 0; k < count; k++)
    TRY(select_index(reader, k));
  return HONE_OK;
}

static Status select_ids(Reader *reader, Field ids, bool nodes, Leniency leniency) {
  if (field_spread_count(ids) == 0)
    return REFUSE_FIELD(ids, "the list of %s is empty", ids.key);
  for (int k = 0; k < field_spread_count(ids); k++) {
    Field item = field_spread_item(ids, k);
    item.key = nodes ? "a node" : "a member";
    int64_t id = 0;
    int index = 0;
    TRY(read_id(item, &id));
    const Status found = (nodes ? find_node : find_member)(reader, item, id, &index);
    if (index == DROPPED_NODE && leniency.skip_dropped)
      continue;
    TRY(found);
    if (reader->stamps[index] != reader->selection_count)
      TRY(select_index(reader, index));
    else if (!leniency.skip_repeats)
      return REFUSE_FIELD(item, "%s %" PRId64 " is repeated in the list", nodes ? "node" : "member",
                          id);
  }
  return HONE_OK;
}

static Status select_boundary(Reader *reader, Field selection) {
  if (reader->faces.count == 0)
    return REFUSE_FIELD(selection,
                        "boundary needs geometry from a mesh with faces, or the key `faces`");
  for (int n = 0; n < reader->faces.node_count; n++)
    if (reader->faces.on_boundary[n] && reader->node_index[n] != DROPPED_NODE)
      TRY(select_index(reader, reader->node_index[n]));
  if (reader->selected.count == 0)
    return REFUSE_FIELD(selection, "the mesh is closed, and has no boundary");
  return HONE_OK;
}

static bool is_keyword(Field field) {
  return field_is(field, VALUE_TEXT) && !ascii_digit(field.value->text[0]);
}

Status select_nodes(Reader *reader, Field selection, Leniency leniency) {
  const Model *model = reader->model;
  TRY(start_selection(reader));
  if (is_keyword(selection)) {
    int boundary = 0;
    TRY(read_choice(selection, WORDS("all", "boundary"), &boundary));
    return boundary ? select_boundary(reader, selection) : select_all(reader, model->node_count);
  }
  if (!field_is(selection, VALUE_MAP))
    return select_ids(reader, selection, true, leniency);
  Box box;
  TRY(read_box(reader, selection, &box));
  for (int n = 0; n < model->node_count; n++)
    if (box_holds(&box, model->nodes[n].x))
      TRY(select_index(reader, n));
  return reader->selected.count > 0 ? HONE_OK : REFUSE_FIELD(selection, "the box holds no node");
}

Status select_members(Reader *reader, Field selection) {
  const Model *model = reader->model;
  TRY(start_selection(reader));
  if (is_keyword(selection)) {
    int all = 0;
    TRY(read_choice(selection, WORDS("all"), &all));
    return select_all(reader, model->member_count);
  }
  if (!field_is(selection, VALUE_MAP))
    return select_ids(reader, selection, false, (Leniency){false, false});
  int shape = 0;
  TRY(check_keys(selection, WORDS("section"), NO_WORDS));
  TRY(read_reference(field_get(selection, "section"), "section", &reader->shape_names, &shape));
  for (int m = 0; m < model->member_count; m++)
    if (model->members[m].shape == shape)
      TRY(select_index(reader, m));
  if (reader->selected.count == 0)
    return REFUSE_FIELD(selection, "no member has the section '%s'", model->shapes[shape].name);
  return HONE_OK;
}
