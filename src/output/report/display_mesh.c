#include "output/report/display_mesh.h"

#include <math.h>
#include <string.h>

#include "base/vec3.h"
#include "output/report/grouping.h"

/* Members are drawn in as many segments as these allow, and in two at least. */
enum { SEGMENT_BUDGET = 4000, MOST_SEGMENTS = 32 };

static int divisions_of(const StoredModel *model, int member) {
  return (int)(model->shape_start[member + 1] - model->shape_start[member]) - 1;
}

static double fraction_along(const StoredModel *model, Sample sample) {
  return (double)sample.station / divisions_of(model, sample.member);
}

static void interpolate(const double i[3], const double j[3], double along, double between[3]) {
  for (int d = 0; d < 3; d++)
    between[d] = i[d] + along * (j[d] - i[d]);
}

static void find_box(DisplayMesh *mesh) {
  for (int d = 0; d < 3; d++) {
    mesh->low[d] = INFINITY;
    mesh->high[d] = -INFINITY;
    for (int n = 0; n < mesh->model->node_count; n++) {
      mesh->low[d] = fmin(mesh->low[d], mesh->model->xyz[n][d]);
      mesh->high[d] = fmax(mesh->high[d], mesh->model->xyz[n][d]);
    }
  }
}

static void add_segment(DisplayMesh *mesh, int from, int to, int member) {
  memcpy(mesh->segments[mesh->segment_count++], (int64_t[3]){from, to, member},
         sizeof *mesh->segments);
}

/* The line runs from node to node, along the arms of any offsets. */
static void trace_member(DisplayMesh *mesh, int member, int most_segments) {
  const StoredModel *model = mesh->model;
  const int32_t *nodes = model->ends[member];
  const int divisions = divisions_of(model, member);
  const int count = divisions < most_segments ? divisions : most_segments;
  Vec3 ends[2];
  bool has_arm[2];
  for (int end = 0; end < 2; end++) {
    const Vec3 arm = vec3_load(model->offset[member][end]);
    ends[end] = vec3_add(vec3_load(model->xyz[nodes[end]]), arm);
    has_arm[end] = vec3_norm(arm) > 0;
  }
  int from = nodes[0];
  for (int k = !has_arm[0]; k < count + has_arm[1]; k++) {
    const Sample sample = {member, (k * divisions + count / 2) / count, mesh->point_count++};
    mesh->samples[mesh->sample_count++] = sample;
    interpolate(ends[0].v, ends[1].v, fraction_along(model, sample), mesh->position[sample.point]);
    add_segment(mesh, from, sample.point, member);
    from = sample.point;
  }
  add_segment(mesh, from, nodes[1], member);
  mesh->member_line[member] = member;
}

static Status trace_members(Arena *arena, DisplayMesh *mesh) {
  const StoredModel *model = mesh->model;
  int segments = MOST_SEGMENTS;
  while (segments > 2 && segments * model->member_count > SEGMENT_BUDGET)
    segments /= 2;
  const int room = (segments + 2) * model->member_count;
  TRY(TAKE(arena, mesh->position, (int64_t)model->node_count + room));
  TRY(TAKE(arena, mesh->segments, room));
  TRY(TAKE(arena, mesh->samples, room));

  memcpy(mesh->position, model->xyz, model->node_count * sizeof *model->xyz);
  for (int n = 0; n < model->node_count; n++)
    mesh->node_point[n] = n;
  mesh->point_count = model->node_count;
  mesh->line_count = model->member_count;
  for (int m = 0; m < model->member_count; m++)
    trace_member(mesh, m, segments);
  return HONE_OK;
}

/* A member's middle counts towards its first node's point, so that a local mode still shows. */
static Status group_members(Arena *arena, DisplayMesh *mesh) {
  const StoredModel *model = mesh->model;
  TRY(grouping_find(arena, mesh));
  TRY(TAKE(arena, mesh->samples, model->member_count));
  for (int m = 0; m < model->member_count; m++)
    if (divisions_of(model, m) > 1)
      mesh->samples[mesh->sample_count++] =
          (Sample){m, divisions_of(model, m) / 2, mesh->node_point[model->ends[m][0]]};
  return HONE_OK;
}

Status display_mesh_create(const StoredModel *model, Arena *arena, DisplayMesh *mesh) {
  *mesh = (DisplayMesh){.model = model, .grouped = model->member_count > MAX_LINES};
  TRY(TAKE(arena, mesh->node_point, model->node_count));
  TRY(TAKE(arena, mesh->member_line, model->member_count));
  find_box(mesh);
  return mesh->grouped ? group_members(arena, mesh) : trace_members(arena, mesh);
}

static Status pack_supports(const DisplayMesh *mesh, Packer *packer, Arena *arena, json_t *into) {
  const StoredModel *model = mesh->model;
  bool *listed = NULL;
  int64_t *points = NULL;
  TRY(TAKE(arena, listed, mesh->point_count));
  TRY(TAKE(arena, points, mesh->point_count));
  int count = 0;
  for (int n = 0; n < model->node_count; n++) {
    const int point = mesh->node_point[n];
    if (model->supported[n] && !listed[point]) {
      listed[point] = true;
      points[count++] = point;
    }
  }
  return pack_set(packer, into, "supports", pack_integers(packer, points, count));
}

/* From the middle of the box, since site coordinates would leave no digits for the structure. */
static Status pack_positions(const DisplayMesh *mesh, Packer *packer, Arena *arena, json_t *into) {
  double *centred = NULL;
  const int64_t count = 3 * (int64_t)mesh->point_count;
  TRY(TAKE(arena, centred, count));
  for (int64_t k = 0; k < count; k++)
    centred[k] = mesh->position[k / 3][k % 3] - (mesh->low[k % 3] + mesh->high[k % 3]) / 2;
  return pack_set(packer, into, "position", pack_reals(packer, centred, count));
}

Status display_mesh_pack(const DisplayMesh *mesh, Packer *packer, Arena *arena, json_t *into) {
  const StoredModel *model = mesh->model;
  TRY(pack_set(packer, into, "node_count", json_integer(model->node_count)));
  TRY(pack_set(packer, into, "member_count", json_integer(model->member_count)));
  TRY(pack_set(packer, into, "line_count", json_integer(mesh->line_count)));
  TRY(pack_set(packer, into, "size",
               json_pack("[fff]", mesh->high[0] - mesh->low[0], mesh->high[1] - mesh->low[1],
                         mesh->high[2] - mesh->low[2])));
  TRY(pack_positions(mesh, packer, arena, into));
  TRY(pack_supports(mesh, packer, arena, into));
  TRY(pack_set(packer, into, "segments",
               pack_integers(packer, (int64_t *)mesh->segments, 3 * mesh->segment_count)));
  if (mesh->grouped)
    return HONE_OK;
  return pack_set(packer, into, "ids",
                  pack_integers(packer, model->member_ids, model->member_count));
}

static void keep_further(double kept[3], const double offered[3]) {
  double gain = 0;
  for (int d = 0; d < 3; d++)
    gain += offered[d] * offered[d] - kept[d] * kept[d];
  if (gain > 0)
    memcpy(kept, offered, 3 * sizeof *kept);
}

static void node_movement(const StoredModel *model, const StoredFrame *frame, int node,
                          double movement[3]) {
  for (int d = 0; d < 3; d++)
    movement[d] = frame->displacement ? frame->displacement[node][d] : 0;
  if (frame->height)
    movement[2] = frame->height[node] - model->xyz[node][2];
}

/* The bow is taken out, since the page magnifies movements. With no shape stored, members stay
   straight. */
static void sample_movement(const StoredModel *model, const StoredFrame *frame, Sample sample,
                            bool is_mode, double movement[3]) {
  const double along = fraction_along(model, sample);
  if (frame->shape) {
    const float *shape = frame->shape[model->shape_start[sample.member] + sample.station];
    const double wave = is_mode ? 0 : sin(M_PI * along);
    for (int d = 0; d < 3; d++)
      movement[d] = shape[d] - wave * model->bow[sample.member][d];
    return;
  }
  double ends[2][3];
  for (int end = 0; end < 2; end++)
    node_movement(model, frame, model->ends[sample.member][end], ends[end]);
  interpolate(ends[0], ends[1], along, movement);
}

void display_mesh_movement(const DisplayMesh *mesh, const StoredFrame *frame, bool is_mode,
                           double (*movement)[3]) {
  memset(movement, 0, mesh->point_count * sizeof *movement);
  double offered[3];
  for (int n = 0; n < mesh->model->node_count; n++) {
    node_movement(mesh->model, frame, n, offered);
    keep_further(movement[mesh->node_point[n]], offered);
  }
  for (int k = 0; k < mesh->sample_count; k++) {
    sample_movement(mesh->model, frame, mesh->samples[k], is_mode, offered);
    keep_further(movement[mesh->samples[k].point], offered);
  }
}
