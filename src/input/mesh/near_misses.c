/* Slips in a drawing that leave a frame unjoined where it looks joined. */
#include <inttypes.h>

#include "input/mesh/weld.h"
#include "input/passed_nodes.h"

/* Of the members' typical length. */
static const double NEAR = 0.02;

/* Those that miss no other are put in `apart`. */
static Status find_close_nodes(const Model *model, double gap, PointGrid *apart, Misses *misses) {
  PointGrid grid = {.arena = apart->arena, .origin = apart->origin, .side = 8 * gap};
  for (int n = 0; n < model->node_count; n++) {
    int other = n;
    TRY(point_grid_claim(&grid, node_position(model, n), gap, &other));
    if (other != n)
      note_miss(misses, n, other);
    else
      TRY(point_grid_add(apart, node_position(model, n), n));
  }
  return HONE_OK;
}

static Status remark(const Mesh *mesh, Misses close, Misses passed) {
  const Model *model = mesh->reader->model;
  const Node *node = &model->nodes[close.node];
  const Vec3 gap = vec3_sub(node_position(model, close.node), node_position(model, close.other));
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
  PassedNodeSearch search = passed_nodes_start(model, NEAR, mesh->reader->scratch);
  Misses close = {0};
  Misses passed = {0};
  TRY(find_close_nodes(model, search.gap, &search.grid, &close));
  TRY(passed_nodes_find(model, &search, &passed));
  return remark(mesh, close, passed);
}
