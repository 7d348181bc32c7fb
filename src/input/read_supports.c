#include <inttypes.h>

#include "input/reader.h"

#include "model/checks.h"

typedef struct {
  double k[6];
} Stiffness;

typedef LIST(Stiffness) StiffnessList;

static Status read_fixed(Field fix, unsigned *fixed) {
  *fixed = field_is_word(fix, "all") ? 077 : field_is_word(fix, "pinned") ? 07 : 0;
  if (*fixed)
    return HONE_OK;
  for (int k = 0; k < field_spread_count(fix); k++) {
    Field item = field_spread_item(fix, k);
    item.key = "freedom";
    int freedom = 0;
    TRY(read_choice(item, WORDS_OF(FREEDOM_NAMES), &freedom));
    *fixed |= 1U << freedom;
  }
  return HONE_OK;
}

static Status read_stiffness(Field springs, Stiffness *stiffness) {
  TRY(check_keys(springs, NO_WORDS, WORDS_OF(FREEDOM_NAMES)));
  for (int d = 0; d < 6; d++) {
    const Field field = field_get(springs, FREEDOM_NAMES[d]);
    TRY(read_number(field, ANY_NUMBER, &stiffness->k[d]));
    if (stiffness->k[d] < 0)
      return REFUSE_FIELD(field, "%s has the negative stiffness %g", field.key, stiffness->k[d]);
  }
  return HONE_OK;
}

static Status add_springs(Reader *reader, Field springs, int index, const Stiffness *stiffness,
                          StiffnessList *rows) {
  Node *node = &reader->model->nodes[index];
  for (int d = 0; d < 6; d++) {
    if (stiffness->k[d] == 0)
      continue;
    TRY(check_freedom_exists(reader, springs, index, d, "a spring"));
    if (node->springs < 0) {
      node->springs = rows->count;
      TRY(APPEND(reader->scratch, *rows, (Stiffness){{0}}));
    }
    rows->items[node->springs].k[d] += stiffness->k[d];
  }
  return HONE_OK;
}

/* As a share of the model's size, or of a direction. */
static const double NEGLIGIBLE = 1e-6;

Status read_direction(const Reader *reader, Field field, int node, Vec3 *direction) {
  const Model *model = reader->model;
  if (field_is(field, VALUE_TEXT)) {
    const Node *at = &model->nodes[node];
    const double x = at->x[0] - reader->middle[0], y = at->x[1] - reader->middle[1];
    int tangential = 0;
    TRY(read_choice(field, WORDS("radial", "tangential"), &tangential));
    if (!(hypot(x, y) > NEGLIGIBLE * reader->size))
      return REFUSE_FIELD(field,
                          "node %" PRId64 " is on the vertical through the middle of the model, "
                          "so it has no %s direction",
                          at->id, tangential ? "tangential" : "radial");
    *direction = tangential ? vec3(-y, x, 0) : vec3(x, y, 0);
  } else {
    TRY(read_numbers(field, 3, direction->v));
    if (!(vec3_norm(*direction) > 1e-50))
      return REFUSE_FIELD(field, "along has no direction");
  }
  /* A unit vector stays as it is, so that a written model reads back the same. */
  const double size = fabs(vec3_norm(*direction) - 1) < 1e-15 ? 1 : vec3_norm(*direction);
  for (int d = 0; d < 3; d++) /* what round-off leaves off an axis */
    direction->v[d] = fabs(direction->v[d]) > 1e-12 * size ? direction->v[d] / size : 0;
  if (model->plane_normal >= 0 && direction->v[model->plane_normal] != 0)
    return REFUSE_FIELD(field, "along is out of the plane %s", PLANE_NAMES[model->plane_normal]);
  return HONE_OK;
}

static Status add_direction(Reader *reader, Field along, int index) {
  Node *node = &reader->model->nodes[index];
  SkewSupports *skew = NULL;
  Vec3 direction;
  TRY(read_direction(reader, along, index, &direction));
  TRY(TAKE(&reader->model->arena, skew, 1));
  if (node->along)
    *skew = *node->along;
  if (skew->count == 3)
    return REFUSE_FIELD(along, "the directions of support at node %" PRId64 " repeat: it has three",
                        node->id);
  vec3_store(skew->direction[skew->count++], direction);
  skew->place = field_place(along);
  node->along = skew;
  return HONE_OK;
}

static Status read_support(Reader *reader, Field support, StiffnessList *rows) {
  const Field fix = field_get(support, "fix");
  const Field springs = field_get(support, "springs");
  const Field along = field_get(support, "along");
  unsigned fixed = 0;
  Stiffness stiffness = {{0}};
  TRY(check_keys(support, WORDS("nodes"), WORDS("fix", "along", "springs")));
  if (!fix.value && !along.value && !springs.value)
    return REFUSE_FIELD(support, "a support needs fix, along or springs");
  TRY(read_fixed(fix, &fixed));
  TRY(read_stiffness(springs, &stiffness));
  const Leniency leniency = {.skip_dropped = true, .skip_repeats = !springs.value};
  TRY(select_nodes(reader, field_get(support, "nodes"), leniency));
  for (int k = 0; k < reader->selected.count; k++) {
    const int node = reader->selected.items[k];
    reader->model->nodes[node].fixed |= (uint8_t)fixed;
    TRY(add_springs(reader, springs, node, &stiffness, rows));
    if (along.value)
      TRY(add_direction(reader, along, node));
  }
  return HONE_OK;
}

/* Where a freedom is both fixed and sprung, it is fixed. */
static Status drop_idle_springs(Reader *reader) {
  Model *model = reader->model;
  bool remarked = false;
  for (int n = 0; n < model->node_count; n++)
    for (int d = 0; d < 6 && model->nodes[n].springs >= 0; d++) {
      const Node *node = &model->nodes[n];
      double *stiffness = &model->support_springs[node->springs][d];
      if (*stiffness == 0 || !(node->fixed >> d & 1))
        continue;
      *stiffness = 0;
      if (!remarked)
        TRY(reader_warn(reader, "a spring on a fixed freedom does nothing: node %" PRId64 ", %s",
                        node->id, FREEDOM_NAMES[d]));
      remarked = true;
    }
  return HONE_OK;
}

/* Forces that statics cannot share out are not known, as nothing in a rigid body deforms. */
static Status find_constraints(Reader *reader) {
  Model *model = reader->model;
  int closing = -1;
  TRY(model_find_constraints(model, reader->scratch, &closing));
  if (closing >= 0)
    TRY(reader_warn(reader,
                    "member %" PRId64 " closes a loop of rigid links, so the forces in those "
                    "links are only one of many sets that balance",
                    model->members[closing].id));
  for (const Node *node = model->nodes; node < model->nodes + model->node_count; node++)
    if (node->restraints && node->restraints->count > node->restraints->rank)
      return reader_warn(reader,
                         "the rigid links at node %" PRId64 " have more supports than they need: "
                         "the sum of those reactions is right, but their shares are not known",
                         node->id);
  return HONE_OK;
}

Status read_supports(Reader *reader, Field supports) {
  Model *model = reader->model;
  StiffnessList rows = {0};
  source_about(supports.source, NULL, NULL);
  TRY(check_list(supports));
  source_about(supports.source, "supports", NULL);
  supports.key = "a support";
  for (int k = 0; k < field_count(supports); k++)
    TRY(read_support(reader, field_item(supports, k), &rows));
  model->support_spring_count = rows.count;
  TRY(KEEP(&model->arena, model->support_springs, rows));
  TRY(drop_idle_springs(reader));
  return find_constraints(reader);
}
