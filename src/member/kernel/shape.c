/* A member's shape, as it is stored: the centroid's displacement at evenly spaced stations. */
#include "member/kernel/cable.h"
#include "member/kernel/operations.h"
#include "member/kernel/stations.h"

static void put_station(const Batch *batch, const int *start, int k, Vec3 displacement,
                        double (*shape)[3]) {
  const Vec3 global = mat3_apply_transposed(member_lanes(batch)->basis, displacement);
  for (int l = 0; l < batch->count; l++)
    UNROLLED (i, 3)
      shape[start[batch->member[l]] + k][i] = LANE_AT(global.v[i], l);
}

static void bar_shape(const Batch *batch, const ReportTask *task, const int *start,
                      double (*shape)[3]) {
  const MemberLanes *member = member_lanes(batch);
  Vec3 unloaded[2] = {member->origin, vec3_add(member->origin, member->chord)};
  unloaded[1].v[0] -= member->length;
  const int divisions = batch->plan->kind.divisions;
  const bool sags = !task->linear && cable_hangs(batch);
  Vec3 ends[2], sag[MAX_DIVISIONS + 1];
  for (int end = 0; end < 2; end++) {
    const Vec3 moved = task->linear ? node_move(batch, task->linear, end, 0)
                                    : node_displacement(batch, &task->pose, end);
    ends[end] = task->is_mode ? moved : vec3_add(moved, unloaded[end]);
  }
  if (sags)
    cable_sag(batch, sag);
  for (int k = 0; k <= divisions; k++) {
    const lane x = lane_all((double)k / divisions);
    const Vec3 straight = vec3_axpy(x, ends[1], vec3_scale(1.0 - x, ends[0]));
    put_station(batch, start, k, sags ? vec3_add(straight, sag[k]) : straight, shape);
  }
}

/* One of the member's own stations, with its tangent at the pose and that tangent's change. */
typedef struct {
  lane at;
  Vec3 tangent, displacement, slope;
} Sample;

/* The even stations that lie in the element from `a` to `b`, on its cubic. `bending` is as in
   Corotation. A station between two elements takes the later. */
static void interpolate(int divisions, const Sample *a, const Sample *b, lane length, lane bending,
                        Vec3 *even) {
  const lane share = b->at - a->at;
  const Vec3 change = vec3_sub(b->displacement, a->displacement);
  const Vec3 curved = vec3_scale(0.5 * share * length, vec3_sub(a->slope, b->slope));
  Vec3 waved = vec3_sub(vec3_scale(0.5 * share * length, vec3_add(a->slope, b->slope)), change);
  const Vec3 axis = vec3_unit(vec3_add(a->tangent, b->tangent)); /* along it, the move is linear */
  waved = vec3_axpy(-vec3_dot(waved, axis), axis, waved);
  for (int k = 0; k <= divisions; k++) {
    const lane x = ((double)k / divisions - a->at) / share;
    const lane_mask inside = (x > -1e-9) & (x < 1 + 1e-9);
    if (!lane_bits(inside))
      continue;
    const Vec3 bent = vec3_axpy(bending * (1.0 - 2.0 * x), waved, curved);
    const Vec3 value = vec3_axpy(x * (1.0 - x), bent, vec3_axpy(x, change, a->displacement));
    UNROLLED (i, 3)
      even[k].v[i] = lane_select(inside, value.v[i], even[k].v[i]);
  }
}

/* `unloaded` is the stress-free station's place off the straight member, and `move` its move. */
static Sample sample_at(const Batch *batch, const ReportTask *task, const Station *station,
                        Vec3 unloaded, const lane *move) {
  const Vec3 x = vec3(lane_all(1), lane_all(0), lane_all(0));
  const Vec3 arm = quat_rotate(station->q, shear_centre_arm(&member_lanes(batch)->section));
  const Vec3 tangent = quat_rotate(station->q, x);
  Sample sample = {.tangent = tangent, .displacement = vec3_zero(), .slope = vec3_zero()};
  if (!task->is_mode) {
    sample.displacement = vec3_sub(vec3_add(unloaded, station->u), arm);
    sample.slope = vec3_sub(tangent, x);
  }
  if (task->linear) {
    const Vec3 spin = vec3_load(move + 3);
    sample.displacement =
        vec3_add(sample.displacement, vec3_add(vec3_load(move), vec3_cross(arm, spin)));
    sample.slope = vec3_add(sample.slope, vec3_cross(spin, tangent));
  }
  return sample;
}

void member_shape(const Batch *batch, const ReportTask *task, const int *start,
                  double (*shape)[3]) {
  if (is_bar(batch)) {
    bar_shape(batch, task, start, shape);
    return;
  }
  const MemberKind kind = batch->plan->kind;
  const MemberLanes *member = member_lanes(batch);
  const lane shear = lane_min(member->section.shear_length2[0], member->section.shear_length2[1]);
  Link link;
  StationValues moves;
  link_pose(batch, &task->pose, &link);
  if (task->linear)
    stations_read(batch, link.column, task->linear, &moves);
  Vec3 unloaded = member->origin, even[MAX_DIVISIONS + 1];
  for (int k = 0; k <= kind.divisions; k++)
    even[k] = vec3_zero();
  Sample last = sample_at(batch, task, &link.station[0], unloaded, moves.ends[0]);
  even[0] = last.displacement;
  for (int k = 1; k <= kind.elements; k++) {
    const ElementLanes *element = element_lanes(batch, k - 1);
    unloaded = vec3_add(unloaded, element->chord);
    unloaded.v[0] -= member->length * element->share;
    Sample next = sample_at(batch, task, station_at(batch, &task->pose, &link, k), unloaded,
                            station_values(batch, &moves, k));
    next.at = last.at + element->share;
    if (kind.even)
      even[k] = next.displacement;
    else
      interpolate(kind.divisions, &last, &next, member->length,
                  1.0 / (1.0 + shear / (element->length * element->length)), even);
    last = next;
  }
  for (int k = 0; k <= kind.divisions; k++)
    put_station(batch, start, k, even[k], shape);
}
