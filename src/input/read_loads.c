#include <inttypes.h>
#include <math.h>

#include "base/vec3.h"
#include "input/face_loads.h"
#include "input/input_limits.h"
#include "input/reader.h"
#include "input/span_load.h"
#include "model/checks.h"

#define NODE_KEYS "fx", "fy", "fz", "mx", "my", "mz", "ux", "uy", "uz", "rx", "ry", "rz"
#define MEMBER_KEYS "qx", "qy", "qz", "at", "over", "axes", "height", "temperature", "strain"

/* The case being read. Its lists are used again for the next. */
typedef struct {
  Reader *reader;
  LoadCase *load_case;
  LIST(NodeLoad) forces, settlements;
  LIST(MemberLoad) lines;
  LIST(SpanLoad) spans;
  LIST(StrainLoad) strains;
  LIST(FollowingPressure) pressures;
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

/* The ground moves by `settlement`, and each skew support follows it in its own direction. */
static Status check_skew_settlement(Field item, const Node *node, const double settlement[3]) {
  const Vec3 ground = vec3_load(settlement);
  double followed = 0;
  for (int k = 0; k < node->along->count; k++)
    followed += fabs(vec3_dot(ground, vec3_load(node->along->direction[k])));
  for (int d = 0; d < 3; d++)
    followed += node->fixed >> d & 1U ? fabs(settlement[d]) : 0;
  if (followed >= 1e-6 * vec3_norm(ground))
    return HONE_OK;
  return REFUSE_FIELD(
      item, "node %" PRId64 " cannot settle in that direction, as no support holds it", node->id);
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
    if (!(node->fixed >> d & 1) && !(node->along && d < 3))
      return REFUSE_FIELD(item, "node %" PRId64 " cannot settle in %s, as no support fixes that",
                          node->id, FREEDOM_NAMES[d]);
  }
  return node->along ? check_skew_settlement(item, node, settlement->value) : HONE_OK;
}

/* `{along: radial, settlement: 0.01}` adds to `values`, the settlement of that node. */
static Status add_settlement_along(Reader *reader, Field item, int node, double values[3]) {
  const Field along = field_get(item, "along"), size = field_get(item, "settlement");
  double settlement = 0;
  Vec3 direction;
  if (!along.value != !size.value)
    return REFUSE_FIELD(item,
                        "along and settlement go together: a direction, and how far it moves");
  if (!along.value)
    return HONE_OK;
  TRY(read_number(size, ANY_NUMBER, &settlement));
  TRY(read_direction(reader, along, node, &direction));
  vec3_store(values, vec3_axpy(settlement, direction, vec3_load(values)));
  return HONE_OK;
}

static Status read_node_load(Draft *draft, Field item) {
  Reader *reader = draft->reader;
  NodeLoad force = {0}, ground = {0};
  bool pushes = false, settles = false;
  TRY(check_keys(item, WORDS("nodes"), WORDS(NODE_KEYS, "along", "settlement")));
  TRY(read_components(item, WORDS_OF(NODE_FORCE_NAMES), force.value, &pushes));
  TRY(read_components(item, WORDS_OF(FREEDOM_NAMES), ground.value, &settles));
  settles |= field_get(item, "along").value || field_get(item, "settlement").value;
  if (!pushes && !settles)
    return REFUSE_FIELD(item, "a load on nodes needs %s", words_list(WORDS(NODE_KEYS)).text);
  TRY(select_nodes(reader, field_get(item, "nodes"), (Leniency){false, false}));
  TRY(count_entries(reader, item, reader->selected.count));
  for (int k = 0; k < reader->selected.count; k++) {
    NodeLoad settlement = ground;
    force.node = settlement.node = reader->selected.items[k];
    TRY(add_settlement_along(reader, item, force.node, settlement.value));
    TRY(check_node_load(reader, item, &force, &settlement));
    if (pushes)
      TRY(APPEND(reader->scratch, draft->forces, force));
    if (settles)
      TRY(APPEND(reader->scratch, draft->settlements, settlement));
  }
  return HONE_OK;
}

/* Beyond this a strain is no small one, and was more likely meant as a percentage or a length. */
static const double MAX_STRAIN = 0.5;

static Status check_strain(const Model *model, Field item, const StrainLoad *load) {
  const Member *member = &model->members[load->member];
  const Material *material = &model->materials[model->shapes[member->shape].material];
  if (member->rigid)
    return REFUSE_FIELD(item, "member %" PRId64 " is a rigid link, whose length cannot change",
                        member->id);
  if (field_get(item, "temperature").value && !material->has_alpha)
    return REFUSE_FIELD(field_get(item, "temperature"),
                        "a temperature on member %" PRId64
                        " needs alpha, the thermal expansion, on "
                        "material '%s'",
                        member->id, material->name);
  if (!(fabs(strain_load_total(model, load)) < MAX_STRAIN))
    return REFUSE_FIELD(item,
                        "it strains member %" PRId64 " by %g: a strain is a ratio, such as 0.001",
                        member->id, strain_load_total(model, load));
  return HONE_OK;
}

/* Rigid links are passed over unless they are listed by number. */
static Status read_strain_load(Draft *draft, Field item) {
  Reader *reader = draft->reader;
  const Field members = field_get(item, "members");
  const bool listed = !field_is_word(members, "all") && !field_is(members, VALUE_MAP);
  StrainLoad load = {0};
  int links = 0;
  TRY(read_number(field_get(item, "temperature"), ANY_NUMBER, &load.temperature));
  TRY(read_number(field_get(item, "strain"), ANY_NUMBER, &load.strain));
  TRY(select_members(reader, members));
  TRY(count_entries(reader, item, reader->selected.count));
  for (int k = 0; k < reader->selected.count; k++) {
    Member *member = &reader->model->members[load.member = reader->selected.items[k]];
    links += member->rigid;
    if (member->rigid && !listed)
      continue;
    TRY(check_strain(reader->model, item, &load));
    TRY(APPEND(reader->scratch, draft->strains, load));
    member->strained = true;
  }
  return links == 0 ? HONE_OK
                    : reader_remark(reader, "in load '%s' the rigid links keep their length",
                                    draft->load_case->name);
}

static Status read_member_load(Draft *draft, Field item) {
  Reader *reader = draft->reader;
  SpanLoad load;
  const int strains =
      (field_get(item, "temperature").value != NULL) + (field_get(item, "strain").value != NULL);
  if (strains > 0)
    TRY(read_strain_load(draft, item));
  if (strains > 0 && field_count(item) == 1 + strains)
    return HONE_OK;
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
    weightless = material->weight > 0 || material->built_in ? weightless : material;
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
  FaceLoad load;
  TRY(count_entries(reader, item, reader->model->node_count));
  TRY(read_face_load(reader, item, draft->load_case->name, &load));
  draft->load_case->has_normal_load |= load.normal;
  if (load.follows)
    return APPEND(reader->scratch, draft->pressures, load.pressure);
  for (int n = 0; n < reader->model->node_count; n++) {
    NodeLoad force = {.node = n};
    vec3_store(force.value, load.forces[n]);
    if (vec3_norm(load.forces[n]) != 0)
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
  TRY(check_keys(
      item, NO_WORDS,
      WORDS("nodes", "members", "faces", "self_weight", NODE_KEYS, MEMBER_KEYS, FACE_LOAD_KEYS)));
  return REFUSE_FIELD(item, "a load needs nodes, members, faces or self_weight");
}

static Status read_case(Draft *draft, Field items) {
  Arena *arena = &draft->reader->model->arena;
  LoadCase *load_case = draft->load_case;
  draft->forces.count = draft->settlements.count = draft->lines.count = draft->spans.count = 0;
  draft->strains.count = draft->pressures.count = 0;
  items.key = "a load";
  for (int k = 0; k < field_spread_count(items); k++)
    TRY(read_item(draft, field_spread_item(items, k)));
  load_case->force_count = draft->forces.count;
  load_case->settlement_count = draft->settlements.count;
  load_case->member_load_count = draft->lines.count;
  load_case->span_load_count = draft->spans.count;
  load_case->strain_count = draft->strains.count;
  load_case->pressure_count = draft->pressures.count;
  TRY(KEEP(arena, load_case->strains, draft->strains));
  TRY(KEEP(arena, load_case->pressures, draft->pressures));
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
    TRY(model_check_settlements(model, draft.load_case, reader->scratch));
  }
  return HONE_OK;
}
