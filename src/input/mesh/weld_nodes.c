#include <inttypes.h>
#include <math.h>

#include "input/mesh/weld.h"
#include "input/point_grid.h"

/* Of the longest side of the box round the geometry. */
static const double DEFAULT_TOLERANCE = 1e-5, LEAST_TOLERANCE = 1e-14;

typedef struct {
  int count;
  double widest; /* gap that was closed */
  int widest_node;
} Merges;

static Vec3 corner_at(const Mesh *mesh, int corner) {
  return vec3_load(mesh->vertices.items[mesh->corners.items[corner]].x);
}

static double size_of(const Mesh *mesh) {
  double size = 0;
  for (int k = 0; k < 3; k++) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int c = 0; c < mesh->corners.count; c++) {
      low = fmin(low, corner_at(mesh, c).v[k]);
      high = fmax(high, corner_at(mesh, c).v[k]);
    }
    size = fmax(size, high - low);
  }
  return size;
}

/* A merged vertex's number stays usable, as another id of the node that it went into. */
static Status merge_vertex(Reader *reader, const Vertex *vertex, int node, Merges *merges) {
  const double gap =
      vec3_norm(vec3_sub(vec3_load(vertex->x), vec3_load(reader->model->nodes[node].x)));
  if (merges->count++ == 0 || gap > merges->widest) {
    merges->widest = gap;
    merges->widest_node = node;
  }
  if (vertex->id == 0)
    return HONE_OK;
  return id_table_set(&reader->node_ids, reader->scratch, (uint64_t)vertex->id, node);
}

static Status add_node(Frame *frame, const Mesh *mesh, const Vertex *vertex) {
  Source source = {.error = frame->reader->error, .file = mesh->file.path};
  const int64_t id = vertex->id > 0 ? vertex->id : frame->reader->model->node_count + 1;
  return frame_add_node(frame, (Field){&source, "vertex", NULL, vertex->line}, id, vertex->x);
}

static Status remark_on_merges(const Mesh *mesh, Merges merges, double tolerance) {
  if (merges.count == 0)
    return HONE_OK;
  if (merges.widest == 0)
    return reader_remark(mesh->reader, "%s: merged ends that coincide with others (%d)",
                         mesh->file.path, merges.count);
  return reader_remark(mesh->reader,
                       "%s: merged ends within the tolerance %.3g of others (%d); the widest gap "
                       "was %.3g, at node %" PRId64,
                       mesh->file.path, tolerance, merges.count, merges.widest,
                       mesh->reader->model->nodes[merges.widest_node].id);
}

Status weld_nodes(Frame *frame, Mesh *mesh, double tolerance) {
  Reader *reader = frame->reader;
  const double size = size_of(mesh);
  if (!(size > 1e-50))
    return REFUSE(reader->error, ((Place){mesh->file.path, 0}), "all its vertices coincide");
  tolerance = tolerance < 0 ? DEFAULT_TOLERANCE * size : fmax(tolerance, LEAST_TOLERANCE * size);
  PointGrid grid = {.arena = reader->scratch, .origin = corner_at(mesh, 0), .side = 8 * tolerance};
  Merges merges = {0};
  bool *used = NULL;
  int *nodes = NULL;
  TRY(TAKE(reader->scratch, used, mesh->vertices.count));
  TRY(TAKE(reader->scratch, nodes, mesh->vertices.count));
  TRY(frame_reserve_nodes(frame, mesh->vertices.count));
  for (int c = 0; c < mesh->corners.count; c++)
    used[mesh->corners.items[c]] = true;
  for (int v = 0; v < mesh->vertices.count; v++) {
    const Vertex *vertex = &mesh->vertices.items[v];
    nodes[v] = reader->model->node_count;
    if (used[v])
      TRY(point_grid_claim(&grid, vec3_load(vertex->x), tolerance, &nodes[v]));
    if (nodes[v] < reader->model->node_count)
      TRY(merge_vertex(reader, vertex, nodes[v], &merges));
    else if (used[v] || vertex->id > 0)
      TRY(add_node(frame, mesh, vertex));
  }
  for (int c = 0; c < mesh->corners.count; c++)
    mesh->corners.items[c] = nodes[mesh->corners.items[c]];
  return remark_on_merges(mesh, merges, tolerance);
}
