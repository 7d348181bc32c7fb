/* Slips in a drawing that leave a frame unjoined where it looks joined. */
#include <inttypes.h>
#include <math.h>

#include "input/mesh/point_grid.h"
#include "input/mesh/weld.h"

/* Of the members' typical length. */
static const double NEAR = 0.02;

/* Keeps the search linear in the members, however unequal their lengths. */
enum { MOST_STRETCHES = 64, MOST_COMPARISONS_A_MEMBER = 1000 };

typedef struct {
  int count;
  int node, other; /* the first: a node, and the node or member that it misses */
} Misses;

static Vec3 position_of(const Model *model, int node) {
  return vec3_load(model->nodes[node].x);
}

static Vec3 chord_of(const Model *model, int member) {
  const int *ends = model->members[member].node;
  return vec3_sub(position_of(model, ends[1]), position_of(model, ends[0]));
}

/* The geometric mean, which a few very long members do not sway. */
static double typical_length(const Model *model) {
  double sum = 0;
  for (int m = 0; m < model->member_count; m++)
    sum += log(vec3_norm(chord_of(model, m)));
  return exp(sum / model->member_count);
}

static void note_miss(Misses *misses, int node, int other) {
  if (misses->count++ == 0)
    *misses = (Misses){1, node, other};
}

/* Those that miss no other are put in `apart`. */
static Status find_close_nodes(const Model *model, double gap, PointGrid *apart, Misses *misses) {
  PointGrid grid = {.arena = apart->arena, .origin = apart->origin, .side = 8 * gap};
  for (int n = 0; n < model->node_count; n++) {
    int other = n;
    TRY(point_grid_claim(&grid, position_of(model, n), gap, &other));
    if (other != n)
      note_miss(misses, n, other);
    else
      TRY(point_grid_add(apart, position_of(model, n), n));
  }
  return HONE_OK;
}

/* Searches the member stretch by stretch; a node counts in the stretch that it lies beside. */
static Status find_passed_nodes(const Model *model, int member, double gap, PointGrid *grid,
                                Misses *misses, int64_t *comparisons) {
  const Vec3 start = position_of(model, model->members[member].node[0]);
  const double length = vec3_norm(chord_of(model, member));
  const Vec3 along = vec3_unit(chord_of(model, member));
  const double stretches = ceil(length / grid->side);
  const double step = length / stretches;
  for (int k = 0; k < stretches && stretches <= MOST_STRETCHES; k++) {
    TRY(point_grid_search(grid, vec3_axpy((k + 0.5) * step, along, start), step / 2 + gap));
    *comparisons += grid->found.count;
    for (int f = 0; f < grid->found.count; f++) {
      const GridPoint *point = &grid->points.items[grid->found.items[f]];
      const Vec3 offset = vec3_sub(point->at, start);
      const double at = vec3_dot(offset, along);
      if (floor(at / step) == k && at > gap && at < length - gap &&
          vec3_norm(vec3_cross(offset, along)) < gap)
        note_miss(misses, point->label, member);
    }
  }
  return HONE_OK;
}

static Status remark(const Mesh *mesh, Misses close, Misses passed) {
  const Model *model = mesh->reader->model;
  const Node *node = &model->nodes[close.node];
  const Vec3 gap = vec3_sub(position_of(model, close.node), position_of(model, close.other));
  if (close.count > 0)
    TRY(reader_warn(mesh->reader,
                    "%s: near misses (%d): nodes %" PRId64 " and %" PRId64
                    " at (%g, %g, %g) are only %.3g apart; to merge them, raise the tolerance",
                    mesh->file.path, close.count, model->nodes[close.other].id, node->id,
                    node->x[0], node->x[1], node->x[2], vec3_norm(gap)));
  node = &model->nodes[passed.node];
  if (passed.count == 0)
    return HONE_OK;
  return reader_warn(mesh->reader,
                     "%s: near misses (%d): node %" PRId64
                     " at (%g, %g, %g) lies on member %" PRId64
                     " but is not joined to it; to join them, split the line there",
                     mesh->file.path, passed.count, node->id, node->x[0], node->x[1], node->x[2],
                     model->members[passed.other].id);
}

Status remark_on_near_misses(const Mesh *mesh) {
  const Model *model = mesh->reader->model;
  const double length = typical_length(model);
  const double gap = fmax(NEAR * length, 1e-14 * model_size(model));
  PointGrid grid = {
      .arena = mesh->reader->scratch, .origin = position_of(model, 0), .side = 2 * gap / NEAR};
  Misses close = {0};
  Misses passed = {0};
  int64_t comparisons = 0;
  TRY(find_close_nodes(model, gap, &grid, &close));
  for (int m = 0; m < model->member_count; m++)
    if (comparisons < (int64_t)MOST_COMPARISONS_A_MEMBER * model->member_count)
      TRY(find_passed_nodes(model, m, gap, &grid, &passed, &comparisons));
  return remark(mesh, close, passed);
}
