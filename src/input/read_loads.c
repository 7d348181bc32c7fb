#include <inttypes.h>
#include <math.h>

#include "base/vec3.h"
#include "input/input_limits.h"
#include "input/reader.h"
#include "input/span_load.h"

#define NODE_KEYS "fx", "fy", "fz", "mx", "my", "mz", "ux", "uy", "uz", "rx", "ry", "rz"
#define MEMBER_KEYS "qx", "qy", "qz", "at", "over", "axes", "height"
#define AREA_KEYS "px", "py", "pz"

/* The case being read. Its lists are used again for the next. */
typedef struct {
  Reader *reader;
  LoadCase *load_case;
  LIST(NodeLoad) forces, settlements;
  LIST(MemberLoad) lines;
  LIST(SpanLoad) spans;
} Draft;

/* `given` is whether any of the keys is there. */
static Status read_components(Field item, Words keys, double *values, bool *given) {
  *given = false;
  for (int k = 0; k < keys.count; k++) {
    const Field field = field_get(item, keys.items[k]);
    *given |= field.value != NULL;
    TRY(read_number(field, ANY_NUMBER, &values[k]));
  }
  return HONE_OK;
}

static Status count_entries(Reader *reader, Field item, int64_t count) {
  reader->load_entries += count;
  if (reader->load_entries > MAX_LOAD_ENTRIES)
    return REFUSE_FIELD(item, "the loads go past the limit of %d entries", MAX_LOAD_ENTRIES);
  return HONE_OK;
}

static Status check_in_plane(const Model *model, Field item, const double vector[3]) {
  if (model->plane_normal < 0 || vector[model->plane_normal] == 0)
    return HONE_OK;
  return REFUSE_FIELD(item, "a load along %s is out of the plane %s",
                      AXIS_NAMES[model->plane_normal], PLANE_NAMES[model->plane_normal]);
}

static Status check_node_load(const Reader *reader, Field item, const NodeLoad *force,
                              const NodeLoad *settlement) {
  const Node *node = &reader->model->nodes[force->node];
  for (int d = 0; d < 6; d++) {
    if (force->value[d] != 0) {
      static const char *const ACTIONS[] = {"the force fx",  "the force fy",  "the force fz",
                                            "the moment mx", "the moment my", "the moment mz"};
      TRY(check_freedom_exists(reader, item, force->node, d, ACTIONS[d]));
    }
    if (settlement->value[d] == 0)
      continue;
    TRY(check_freedom_exists(reader, item, force->node, d, "a settlement"));
    if (!(node->fixed >> d & 1))
      return REFUSE_FIELD(item, "node %" PRId64 " cannot settle in %s, as no support fixes that",
                          node->id, FREEDOM_NAMES[d]);
  }
  return HONE_OK;
}

static Status read_node_load(Draft *draft, Field item) {
  Reader *reader = draft->reader;
  NodeLoad force = {0};
  NodeLoad settlement = {0};
  bool pushes = false;
  bool settles = false;
  TRY(check_keys(item, WORDS("nodes"), WORDS(NODE_KEYS)));
  TRY(read_components(item, WORDS_OF(NODE_FORCE_NAMES), force.value, &pushes));
  TRY(read_components(item, WORDS_OF(FREEDOM_NAMES), settlement.value, &settles));
  if (!pushes && !settles)
    return REFUSE_FIELD(item, "a load on nodes needs %s", words_list(WORDS(NODE_KEYS)).text);
  TRY(select_nodes(reader, field_get(item, "nodes"), (Leniency){false, false}));
  TRY(count_entries(reader, item, reader->selected.count));
  for (int k = 0; k < reader->selected.count; k++) {
    force.node = settlement.node = reader->selected.items[k];
    TRY(check_node_load(reader, item, &force, &settlement));
    if (pushes)
      TRY(APPEND(reader->scratch, draft->forces, force));
    if (settles)
      TRY(APPEND(reader->scratch, draft->settlements, settlement));
  }
  return HONE_OK;
}

static Status read_vector(const Reader *reader, Field item, Words keys, double vector[3]) {
  bool given = false;
  TRY(read_components(item, keys, vector, &given));
  if (!given)
    return REFUSE_FIELD(item, "this load needs %s", words_list(keys).text);
  return check_in_plane(reader->model, item, vector);
}

static Status read_member_load(Draft *draft, Field item) {
  Reader *reader = draft->reader;
  SpanLoad load;
  TRY(read_span_load(item, &load));
  TRY(select_members(reader, field_get(item, "members")));
  TRY(count_entries(reader, item, reader->selected.count));
  MemberLoad line = {.q = {load.value[0], load.value[1], load.value[2]}};
  for (int k = 0; k < reader->selected.count; k++) {
    load.member = line.member = reader->selected.items[k];
    TRY(check_span_load(reader->model, item, &load));
    if (span_load_is_plain(&load))
      TRY(APPEND(reader->scratch, draft->lines, line));
    else
      TRY(APPEND(reader->scratch, draft->spans, load));
  }
  return HONE_OK;
}

static Status read_self_weight(Draft *draft, Field item) {
  Reader *reader = draft->reader;
  const Model *model = reader->model;
  double gravity[3] = {0, 0, 0};
  TRY(check_keys(item, WORDS("self_weight"), NO_WORDS));
  TRY(read_numbers(field_get(item, "self_weight"), 3, gravity));
  TRY(check_in_plane(model, item, gravity));
  for (int k = 0; k < 3; k++)
    draft->load_case->self_weight[k] += gravity[k];
  const Material *weightless = NULL;
  bool any_weight = false;
  for (int m = 0; m < model->member_count; m++) {
    const Material *material = &model->materials[model->shapes[model->members[m].shape].material];
    any_weight |= material->weight > 0;
    weightless = material->weight > 0 ? weightless : material;
  }
  if (!weightless)
    return HONE_OK;
  if (!any_weight)
    return REFUSE_FIELD(item, "self_weight needs a weight on material '%s'", weightless->name);
  return reader_warn(reader, "the self weight in '%s' leaves out '%s', which has no weight",
                     draft->load_case->name, weightless->name);
}

static Status read_area_load(Draft *draft, Field item) {
  Reader *reader = draft->reader;
  double pressure[3] = {0, 0, 0};
  bool projected = false;
  double *areas = NULL;
  TRY(check_keys(item, WORDS("faces"), WORDS(AREA_KEYS, "projected")));
  TRY(read_vector(reader, item, WORDS(AREA_KEYS), pressure));
  TRY(read_flag(field_get(item, "projected"), &projected));
  TRY(count_entries(reader, item, reader->model->node_count));
  TRY(tributary_areas(reader, field_get(item, "faces"), projected, &areas));
  for (int n = 0; n < reader->model->node_count; n++) {
    NodeLoad force = {.node = n};
    vec3_store(force.value, vec3_scale(areas[n], vec3_load(pressure)));
    if (areas[n] != 0)
      TRY(APPEND(reader->scratch, draft->forces, force));
  }
  return HONE_OK;
}

static Status read_item(Draft *draft, Field item) {
  if (field_get(item, "nodes").value)
    return read_node_load(draft, item);
  if (field_get(item, "members").value)
    return read_member_load(draft, item);
  if (field_get(item, "self_weight").value)
    return read_self_weight(draft, item);
  if (field_get(item, "faces").value)
    return read_area_load(draft, item);
  TRY(check_keys(item, NO_WORDS,
                 WORDS("nodes", "members", "faces", "self_weight", NODE_KEYS, MEMBER_KEYS,
                       AREA_KEYS, "projected")));
  return REFUSE_FIELD(item, "a load needs nodes, members, faces or self_weight");
}

static Status read_case(Draft *draft, Field items) {
  Arena *arena = &draft->reader->model->arena;
  LoadCase *load_case = draft->load_case;
  draft->forces.count = draft->settlements.count = draft->lines.count = draft->spans.count = 0;
  items.key = "a load";
  for (int k = 0; k < field_spread_count(items); k++)
    TRY(read_item(draft, field_spread_item(items, k)));
  load_case->force_count = draft->forces.count;
  load_case->settlement_count = draft->settlements.count;
  load_case->member_load_count = draft->lines.count;
  load_case->span_load_count = draft->spans.count;
  TRY(KEEP(arena, load_case->span_loads, draft->spans));
  TRY(KEEP(arena, load_case->forces, draft->forces));
  TRY(KEEP(arena, load_case->settlements, draft->settlements));
  return KEEP(arena, load_case->member_loads, draft->lines);
}

Status read_loads(Reader *reader, Field loads) {
  Model *model = reader->model;
  TRY(read_names(loads, &model->arena, reader->scratch, &reader->case_names));
  model->case_count = field_count(loads);
  TRY(TAKE(&model->arena, model->cases, model->case_count));
  Draft draft = {.reader = reader};
  for (int k = 0; k < model->case_count; k++) {
    const Field items = field_item(loads, k);
    draft.load_case = &model->cases[k];
    draft.load_case->name = reader->case_names.names.items[k];
    draft.load_case->place = field_place(items);
    source_about(items.source, "load", draft.load_case->name);
    TRY(read_case(&draft, items));
  }
  return HONE_OK;
}
