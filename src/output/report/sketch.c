#include "output/report/sketch.h"

#include <math.h>
#include <string.h>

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

static void find_box(Sketch *sketch) {
  for (int d = 0; d < 3; d++) {
    sketch->low[d] = INFINITY;
    sketch->high[d] = -INFINITY;
    for (int n = 0; n < sketch->model->node_count; n++) {
      sketch->low[d] = fmin(sketch->low[d], sketch->model->xyz[n][d]);
      sketch->high[d] = fmax(sketch->high[d], sketch->model->xyz[n][d]);
    }
  }
}

static void trace_member(Sketch *sketch, int member, int most_segments) {
  const StoredModel *model = sketch->model;
  const int32_t *ends = model->ends[member];
  const int divisions = divisions_of(model, member);
  const int count = divisions < most_segments ? divisions : most_segments;
  int from = ends[0];
  for (int k = 1; k <= count; k++) {
    const int to = k == count ? ends[1] : sketch->point_count++;
    if (k < count) {
      const Sample sample = {member, (k * divisions + count / 2) / count, to};
      sketch->samples[sketch->sample_count++] = sample;
      interpolate(model->xyz[ends[0]], model->xyz[ends[1]], fraction_along(model, sample),
                  sketch->position[to]);
    }
    memcpy(sketch->segments[sketch->segment_count++], (int64_t[3]){from, to, member},
           sizeof *sketch->segments);
    from = to;
  }
  sketch->member_line[member] = member;
}

static Status trace_members(Arena *arena, Sketch *sketch) {
  const StoredModel *model = sketch->model;
  int segments = MOST_SEGMENTS;
  while (segments > 2 && segments * model->member_count > SEGMENT_BUDGET)
    segments /= 2;
  const int room = segments * model->member_count;
  TRY(TAKE(arena, sketch->position, (int64_t)model->node_count + room));
  TRY(TAKE(arena, sketch->segments, room));
  TRY(TAKE(arena, sketch->samples, room));

  memcpy(sketch->position, model->xyz, model->node_count * sizeof *model->xyz);
  for (int n = 0; n < model->node_count; n++)
    sketch->node_point[n] = n;
  sketch->point_count = model->node_count;
  sketch->line_count = model->member_count;
  for (int m = 0; m < model->member_count; m++)
    trace_member(sketch, m, segments);
  return HONE_OK;
}

/* A member's middle counts towards its first node's point, so that a local mode still shows. */
static Status group_members(Arena *arena, Sketch *sketch) {
  const StoredModel *model = sketch->model;
  TRY(grouping_find(arena, sketch));
  TRY(TAKE(arena, sketch->samples, model->member_count));
  for (int m = 0; m < model->member_count; m++)
    if (divisions_of(model, m) > 1)
      sketch->samples[sketch->sample_count++] =
          (Sample){m, divisions_of(model, m) / 2, sketch->node_point[model->ends[m][0]]};
  return HONE_OK;
}

Status sketch_create(const StoredModel *model, Arena *arena, Sketch *sketch) {
  *sketch = (Sketch){.model = model, .grouped = model->member_count > MAX_LINES};
  TRY(TAKE(arena, sketch->node_point, model->node_count));
  TRY(TAKE(arena, sketch->member_line, model->member_count));
  find_box(sketch);
  return sketch->grouped ? group_members(arena, sketch) : trace_members(arena, sketch);
}

static Status pack_supports(const Sketch *sketch, Packer *packer, Arena *arena, json_t *into) {
  const StoredModel *model = sketch->model;
  bool *listed = NULL;
  int64_t *points = NULL;
  TRY(TAKE(arena, listed, sketch->point_count));
  TRY(TAKE(arena, points, sketch->point_count));
  int count = 0;
  for (int n = 0; n < model->node_count; n++) {
    const int point = sketch->node_point[n];
    if (model->fixed[n] && !listed[point]) {
      listed[point] = true;
      points[count++] = point;
    }
  }
  return pack_set(packer, into, "supports", pack_integers(packer, points, count));
}

/* From the middle of the box, since site coordinates would leave no digits for the structure. */
static Status pack_positions(const Sketch *sketch, Packer *packer, Arena *arena, json_t *into) {
  double *centred = NULL;
  const int64_t count = 3 * (int64_t)sketch->point_count;
  TRY(TAKE(arena, centred, count));
  for (int64_t k = 0; k < count; k++)
    centred[k] = sketch->position[k / 3][k % 3] - (sketch->low[k % 3] + sketch->high[k % 3]) / 2;
  return pack_set(packer, into, "position", pack_reals(packer, centred, count));
}

Status sketch_pack(const Sketch *sketch, Packer *packer, Arena *arena, json_t *into) {
  const StoredModel *model = sketch->model;
  TRY(pack_set(packer, into, "node_count", json_integer(model->node_count)));
  TRY(pack_set(packer, into, "member_count", json_integer(model->member_count)));
  TRY(pack_set(packer, into, "line_count", json_integer(sketch->line_count)));
  TRY(pack_set(packer, into, "size",
               json_pack("[fff]", sketch->high[0] - sketch->low[0],
                         sketch->high[1] - sketch->low[1], sketch->high[2] - sketch->low[2])));
  TRY(pack_positions(sketch, packer, arena, into));
  TRY(pack_supports(sketch, packer, arena, into));
  TRY(pack_set(packer, into, "segments",
               pack_integers(packer, (int64_t *)sketch->segments, 3 * sketch->segment_count)));
  if (sketch->grouped)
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

void sketch_movement(const Sketch *sketch, const StoredFrame *frame, bool is_mode,
                     double (*movement)[3]) {
  memset(movement, 0, sketch->point_count * sizeof *movement);
  double offered[3];
  for (int n = 0; n < sketch->model->node_count; n++) {
    node_movement(sketch->model, frame, n, offered);
    keep_further(movement[sketch->node_point[n]], offered);
  }
  for (int k = 0; k < sketch->sample_count; k++) {
    sample_movement(sketch->model, frame, sketch->samples[k], is_mode, offered);
    keep_further(movement[sketch->samples[k].point], offered);
  }
}
