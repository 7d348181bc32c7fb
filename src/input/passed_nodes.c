#include "input/passed_nodes.h"

#include <math.h>

/* Keeps the search linear in the members, however unequal their lengths. */
enum { MOST_STRETCHES = 64, MOST_COMPARISONS_A_MEMBER = 1000 };

static Vec3 chord_of(const Model *model, int member) {
  const int *ends = model->members[member].node;
  return vec3_sub(node_position(model, ends[1]), node_position(model, ends[0]));
}

/* The geometric mean, which a few very long members do not sway. */
static double typical_length(const Model *model) {
  double sum = 0;
  int count = 0;
  for (int m = 0; m < model->member_count; m++) {
    const double length = vec3_norm(chord_of(model, m));
    if (length > 0) {
      sum += log(length);
      count++;
    }
  }
  return count > 0 ? exp(sum / count) : 1;
}

PassedNodeSearch passed_nodes_start(const Model *model, double nearness, Arena *arena) {
  const double gap = fmax(nearness * typical_length(model), 1e-14 * model_size(model));
  return (PassedNodeSearch){
      gap, {.arena = arena, .origin = node_position(model, 0), .side = 2 * gap / nearness}};
}

/* Searches the member stretch by stretch; a node counts in the stretch that it lies beside. */
static Status search_member(const Model *model, int member, double gap, PointGrid *grid,
                            Misses *misses, int64_t *comparisons) {
  const Vec3 start = node_position(model, model->members[member].node[0]);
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

Status passed_nodes_find(const Model *model, PassedNodeSearch *search, Misses *misses) {
  const int64_t most = (int64_t)MOST_COMPARISONS_A_MEMBER * model->member_count;
  int64_t comparisons = 0;
  for (int m = 0; m < model->member_count && comparisons < most; m++)
    if (!model->members[m].rigid && !model->members[m].offset)
      TRY(search_member(model, m, search->gap, &search->grid, misses, &comparisons));
  return HONE_OK;
}
