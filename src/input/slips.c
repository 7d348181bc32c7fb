#include "input/slips.h"

#include <inttypes.h>
#include <math.h>

#include "input/passed_nodes.h"
#include "model/catalogue/catalogue.h"
#include "model/catalogue/grades.h"

/* Of the members' typical length. Typed nodes are more exact than drawn ones, and may be meant to
   clear a member by little. */
static const double NEAR = 0.005;
/* A beam may be cut into pieces shorter than its depth. That is taken for a slip only beyond both
   this ratio and this depth, in metres. */
static const double CUT_RATIO = 5, DEEPEST_BEAM = 5;
/* The share of the members' length below which a general section may be a stiff link's. */
static const double LINK_SHARE = 0.75;

/* The members of one section, rigid links apart. */
typedef struct {
  const Member *longest; /* NULL if there is none */
  double longest_length, total_length;
  Vec3 low, high; /* the box round them */
} Use;

typedef struct {
  Use *uses;           /* [shape_count] */
  double total_length; /* of them all */
  double usual_length; /* the mean, weighted by length so that stubs do not sway it */
} Usage;

static void add_use(Use *use, const Model *model, const Member *member, double length) {
  if (!use->longest)
    use->low = use->high = vec3_load(model->nodes[member->node[0]].x);
  if (length > use->longest_length) {
    use->longest = member;
    use->longest_length = length;
  }
  use->total_length += length;
  for (int end = 0; end < 2; end++)
    for (int k = 0; k < 3; k++) {
      use->low.v[k] = fmin(use->low.v[k], model->nodes[member->node[end]].x[k]);
      use->high.v[k] = fmax(use->high.v[k], model->nodes[member->node[end]].x[k]);
    }
}

static Status find_usage(const Reader *reader, Usage *usage) {
  const Model *model = reader->model;
  double squares = 0;
  TRY(TAKE(reader->scratch, usage->uses, model->shape_count));
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    if (member->rigid)
      continue;
    const double length = member_length(model, member);
    add_use(&usage->uses[member->shape], model, member, length);
    usage->total_length += length;
    squares += length * length;
  }
  usage->usual_length = squares > 0 ? squares / usage->total_length : 0;
  return HONE_OK;
}

static Status check_materials(Reader *reader, const Usage *usage) {
  const Model *model = reader->model;
  double *shares = NULL;
  TRY(TAKE(reader->scratch, shares, model->material_count));
  for (int s = 0; s < model->shape_count; s++)
    if (usage->uses[s].longest)
      shares[model->shapes[s].material] += usage->uses[s].total_length / usage->total_length;
  return warn_of_material_slips(reader, shares);
}

/* In mm. A catalogue section's is that of its standard, and not of its outline. */
static double thickest_plate(const Model *model, const Shape *shape) {
  Profile profile;
  Error unused;
  if (shape->catalogue && catalogue_find(shape->catalogue, &profile, &unused) == HONE_OK)
    return profile.unit * fmax(profile.sizes.tw, profile.sizes.tf);
  double thickest = fmax(fmax(shape->t, shape->tw), fmax(shape->tf_top, shape->tf_bottom));
  if (shape->kind == SHAPE_ROUND || shape->kind == SHAPE_RECT)
    thickest = shape->kind == SHAPE_ROUND ? shape->d : fmin(shape->h, shape->b);
  return thickest * 1e3 * model_metres(model);
}

/* What the section's thickness leaves of its grade's fy; 0 if it is beyond the grade. */
static double share_of_strength(const Model *model, const Shape *shape, Field materials) {
  const Material *material = &model->materials[shape->material];
  const Grade *grade = NULL;
  Error unused;
  if (!material->grade || material->fy == 0 ||
      field_get(field_item(materials, shape->material), "fy").value ||
      grade_find(material->grade, &grade, &unused) != HONE_OK)
    return 1;
  return grade_strength(grade, thickest_plate(model, shape)) / grade_strength(grade, 0);
}

/* It names the section that loses most. */
static Status check_thicknesses(Reader *reader, const Usage *usage, Field materials) {
  const Model *model = reader->model;
  const Shape *worst = NULL;
  double least = 1;
  int count = 0;
  for (int s = 0; s < model->shape_count; s++) {
    const double share =
        usage->uses[s].longest ? share_of_strength(model, &model->shapes[s], materials) : 1;
    count += share < 1;
    if (share < least) {
      least = share;
      worst = &model->shapes[s];
    }
  }
  if (!worst)
    return HONE_OK;
  const Material *material = &model->materials[worst->material];
  char strength[48] = "no yield strength";
  if (least > 0)
    (void)snprintf(strength, sizeof strength, "a yield strength of only %g", least * material->fy);
  return reader_warn(reader,
                     "%s:%d: section '%s'%s is %g mm thick, at which %s has %s; the run uses %g, "
                     "so give material '%s' its fy",
                     worst->place.file, worst->place.line, worst->name, like_more(count).text,
                     thickest_plate(model, worst), material->grade, strength, material->fy,
                     material->name);
}

/* A general section's is that of the rectangle with its radius of gyration. If it has none, its
   area tells little, except in real units. */
static double depth_of(const Model *model, const Shape *shape) {
  if (shape->kind != SHAPE_GENERAL)
    return fmax(shape->d, fmax(shape->h, shape->b));
  if (shape->Iy > 0 || shape->Iz > 0)
    return sqrt(12 * fmax(shape->Iy, shape->Iz) / shape->A);
  return model_metres(model) > 0 ? sqrt(shape->A) : 0;
}

/* A stub is shorter than its section too, but the frame round it is not. */
static bool is_oversized(const Model *model, const Usage *usage, int index) {
  const Shape *shape = &model->shapes[index];
  const Use *use = &usage->uses[index];
  const double depth = depth_of(model, shape), metres = model_metres(model);
  if (!use->longest || depth <= fmax(use->longest_length, usage->usual_length) ||
      (shape->kind == SHAPE_GENERAL && use->total_length < LINK_SHARE * usage->total_length))
    return false;
  return depth > vec3_norm(vec3_sub(use->high, use->low)) ||
         (depth > CUT_RATIO * use->longest_length &&
          (metres == 0 || depth * metres > DEEPEST_BEAM));
}

static Status check_depths(Reader *reader, const Usage *usage) {
  const Model *model = reader->model;
  int first = 0, count = 0;
  for (int s = 0; s < model->shape_count; s++)
    if (is_oversized(model, usage, s) && count++ == 0)
      first = s;
  if (count == 0)
    return HONE_OK;
  const Shape *shape = &model->shapes[first];
  const Use *use = &usage->uses[first];
  return reader_warn(reader,
                     "%s:%d: section '%s'%s is %s%g across, but member %" PRId64
                     ", its longest, is only %g long; check the units",
                     shape->place.file, shape->place.line, shape->name, like_more(count).text,
                     shape->kind == SHAPE_GENERAL ? "about " : "", depth_of(model, shape),
                     use->longest->id, use->longest_length);
}

/* The same for members that join the same nodes with the same offsets, either way round. */
static uint64_t line_key(const Member *member) {
  const int first = member->node[0] > member->node[1];
  const int nodes[2] = {member->node[first], member->node[!first]};
  uint64_t key = hash_bytes(HASH_START, nodes, sizeof nodes);
  for (int k = 0; k < 6 && member->offset; k++) {
    const double arm = member->offset[k < 3 ? first : !first][k % 3] + 0.0; /* -0 is 0 */
    key = hash_bytes(key, &arm, sizeof arm);
  }
  return key;
}

/* The sign of the only force that it takes, or 0. */
static int sign_taken(const Member *member) {
  return member->cable ? 1 : member->only;
}

/* A tension-only bar does not double a compression-only one: the later goes in a second table. */
static Status check_twins(Reader *reader, Arena *arena) {
  const Model *model = reader->model;
  IdTable lines[2] = {{0}, {0}};
  Misses twins = {0};
  TRY(id_table_reserve(&lines[0], arena, model->member_count));
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    if (member->rigid)
      continue;
    const uint64_t key = line_key(member);
    IdTable *table = lines;
    int twin = id_table_find(table, key);
    if (twin != NOT_FOUND && sign_taken(member) * sign_taken(&model->members[twin]) < 0)
      twin = id_table_find(++table, key);
    if (twin == NOT_FOUND)
      TRY(id_table_set(table, arena, key, m));
    else
      note_miss(&twins, m, twin);
  }
  if (twins.count == 0)
    return HONE_OK;
  const Member *member = &model->members[twins.node];
  return reader_warn(reader,
                     "%s:%d: member %" PRId64 "%s joins nodes %" PRId64 " and %" PRId64
                     ", as member %" PRId64 " does; both carry load, so remove one unless that is "
                     "meant",
                     member->place.file, member->place.line, member->id,
                     like_more(twins.count).text, model->nodes[member->node[0]].id,
                     model->nodes[member->node[1]].id, model->members[twins.other].id);
}

static Status check_passed_nodes(Reader *reader, Arena *arena) {
  const Model *model = reader->model;
  PassedNodeSearch search = passed_nodes_start(model, NEAR, arena);
  Misses passed = {0};
  for (int n = 0; n < model->node_count; n++)
    TRY(point_grid_add(&search.grid, node_position(model, n), n));
  TRY(passed_nodes_find(model, &search, &passed));
  if (passed.count == 0)
    return HONE_OK;
  const Node *node = &model->nodes[passed.node];
  const Member *member = &model->members[passed.other];
  return reader_warn(reader,
                     "%s:%d: node %" PRId64 "%s at (%g, %g, %g) lies on member %" PRId64
                     " but is not joined to it; to join them, split the member there",
                     member->place.file, member->place.line, node->id, like_more(passed.count).text,
                     node->x[0], node->x[1], node->x[2], member->id);
}

/* So that the tables of a large model do not add up. */
static Status check_in_own_arena(Reader *reader, Status (*check)(Reader *, Arena *)) {
  Arena arena = {.error = reader->error};
  const Status status = check(reader, &arena);
  arena_release(&arena);
  return status;
}

Status warn_of_slips(Reader *reader, Field root) {
  Usage usage = {0};
  TRY(find_usage(reader, &usage));
  TRY(check_materials(reader, &usage));
  TRY(check_thicknesses(reader, &usage, field_get(root, "materials")));
  TRY(check_depths(reader, &usage));
  if (field_get(root, "geometry")
          .value) /* a drawing's lines are merged and checked as it is read */
    return HONE_OK;
  TRY(check_in_own_arena(reader, check_twins));
  return check_in_own_arena(reader, check_passed_nodes);
}
