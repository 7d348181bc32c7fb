#include "member/kernel/loads.h"

#include "member/span_loads.h"

/* The two loads' rows, as drawn. */
static EndLoad gather_rows(const Batch *batch, const MemberLoads *loads,
                           const double *const rows[2], unsigned which, int index, int end) {
  enum { SIZE = LANES_IN(EndLoad) };
  const MemberLanes *member = member_lanes(batch);
  int starts[LANES];
  UNROLLED (l, LANES)
    starts[l] = loads->span_start[batch->member[l]];
  lane sum[SIZE] = {0};
  for (int k = 0; k < 4; k++) {
    const bool concentrated = k % 2;
    if (!rows[k / 2] || !(which & (concentrated ? POINT_LOADS : LINE_LOADS)))
      continue;
    const double *row = rows[k / 2] + (size_t)SIZE * end_load_row(index, end, concentrated);
    const lane weight =
        member->real * (k / 2 ? loads->factor : 1) * (concentrated ? lane_all(1) : member->length);
    for (int i = 0; i < SIZE; i++)
      sum[i] += weight * gather(row + i, starts, SIZE);
  }
  return (EndLoad){.force = mat3_apply(member->basis, vec3_load(sum)),
                   .moment = mat3_apply(member->basis, vec3_load(sum + 3)),
                   .along =
                       vec3_scale(member->length, mat3_apply(member->basis, vec3_load(sum + 6))),
                   .above = mat3_apply(member->basis, vec3_load(sum + 9)),
                   .bimoment = member->length * sum[12]};
}

static Vec3 add_turned(const Turning *turning, double weight, Vec3 drawn, Vec3 sum) {
  const Vec3 turned = quat_rotate(turning->rotation, drawn);
  return turning->changing ? vec3_axpy(lane_all(weight), vec3_cross(turning->spin, turned), sum)
                           : vec3_add(turned, sum);
}

/* The symmetric tangent takes a moment to turn by half of the spin already. */
EndLoad span_load_at(const Batch *batch, const MemberLoads *loads, unsigned which, int index,
                     int end, const Turning *turning) {
  EndLoad load = {0};
  if (which & FIXED_LOADS && !turning->changing)
    load = gather_rows(batch, loads, loads->span, which, index, end);
  if (!(which & FOLLOWING_LOADS) || (!loads->following[0] && !loads->following[1]))
    return load;
  const EndLoad drawn = gather_rows(batch, loads, loads->following, which, index, end);
  return (EndLoad){add_turned(turning, 1, drawn.force, load.force),
                   add_turned(turning, 0.5, drawn.moment, load.moment),
                   add_turned(turning, 1, drawn.along, load.along),
                   add_turned(turning, 1, drawn.above, load.above),
                   load.bimoment + (turning->changing ? lane_all(0) : drawn.bimoment)};
}

Turning bar_turning(const Batch *batch, const Pose *pose, const Motion *turn) {
  const Vec3 x = vec3(lane_all(1), lane_all(0), lane_all(0)), chord = posed_chord(batch, pose);
  const Vec3 n = vec3_unit(chord);
  Turning turning = {quat_between(x, n), turn != NULL, vec3_zero()};
  if (turn) {
    const Vec3 swing = vec3_scale(1.0 / vec3_norm(chord), vec3_cross(n, chord_move(batch, turn)));
    turning.spin = vec3_axpy(-swing.v[0] / (1.0 + n.v[0]), n, swing);
  }
  return turning;
}

/* Going along the member, each load is taken from the force. The middle of a part has the force
   that gives Simpson's rule the part's true mean. */
void bar_loads(const Batch *batch, const LoadTask *task, Vec3 ends[2], Vec3 *along) {
  const MemberLoads *loads = &task->loads;
  const bool spans = has_span_loads(batch, loads);
  const int parts = batch->plan->kind.parts ? batch->plan->kind.parts : 1;
  const Vec3 half = task->turn ? vec3_zero() : half_line_load(batch, loads);
  ends[0] = ends[1] = half;
  if (!spans && !along)
    return;
  const Turning turning = bar_turning(batch, &task->pose, task->turn);
  Vec3 force = vec3_zero(), mean = vec3_zero();
  for (int k = 0; k < parts; k++) {
    const lane share = batch->plan->kind.parts ? ((const lane *)batch->elements)[k] : lane_all(1);
    Vec3 line[2], point[2];
    for (int end = 0; end < 2; end++) {
      line[end] = vec3_scale(share, half);
      point[end] = vec3_zero();
      if (!spans)
        continue;
      point[end] = span_load_at(batch, loads, ALL_LOADS & ~LINE_LOADS, k, end, &turning).force;
      line[end] = vec3_add(
          line[end], span_load_at(batch, loads, ALL_LOADS & ~POINT_LOADS, k, end, &turning).force);
    }
    const Vec3 start = vec3_sub(force, point[0]), within = vec3_sub(start, line[0]);
    force = vec3_sub(vec3_sub(within, line[1]), point[1]);
    mean = vec3_axpy(share, within, mean);
    if (!along)
      continue;
    along[POINTS_A_PART * k] = start;
    along[POINTS_A_PART * k + 1] = vec3_axpy(lane_all(0.25), vec3_sub(line[1], line[0]), within);
    along[POINTS_A_PART * k + 2] = vec3_sub(within, line[1]);
  }
  for (int p = 0; along && p < POINTS_A_PART * parts; p++)
    along[p] = vec3_sub(along[p], mean);
  ends[0] = vec3_scale(lane_all(-1), mean);
  ends[1] = vec3_sub(mean, force);
}

/* The moment of `load` on an arm that is `local` in the section's axes, and its stiffness. */
INLINE void load_arm(int freedoms, Vec3 load, Vec3 local, double geometric, int end,
                     Element *element) {
  const Vec3 arm = quat_rotate(element->station[end]->q, local);
  lane *moment = element->force[end] + 3;
  vec3_store(moment, vec3_sub(vec3_load(moment), vec3_cross(arm, load)));
  const int turn = end ? 3 : freedoms;
  if (element->matrix)
    packed_add_block(element->matrix, turn, turn, lane_all(-geometric), arm_hessian(load, arm));
}

/* A moment keeps its axis. The stiffness that goes with that is skew, and is left out. */
static void load_by_span(const Batch *batch, const MemberLoads *loads, double geometric, int end,
                         Element *element) {
  const int freedoms = batch->plan->kind.freedoms;
  const lane one = lane_all(1), zero = lane_all(0);
  const Vec3 centroid = vec3_scale(-one, shear_centre_arm(&member_lanes(batch)->section));
  Turning turning = station_turning(batch, element->station[end]);
  turning.changing = element->turns;
  if (element->turns)
    turning.spin = vec3_load(element->move[end] + 3);
  const EndLoad load = span_load_at(batch, loads, ALL_LOADS, element->index, end, &turning);
  lane *forces = element->force[end];
  vec3_store(forces, vec3_sub(vec3_load(forces), load.force));
  vec3_store(forces + 3, vec3_sub(vec3_load(forces + 3), load.moment));
  forces[WARP] -= load.bimoment;
  load_arm(freedoms, load.force, centroid, geometric, end, element);
  load_arm(freedoms, load.along, vec3(one, zero, zero), geometric, end, element);
  load_arm(freedoms, load.above, vec3(zero, zero, one), geometric, end, element);
}

/* On a cubic element, a uniform load does the work of half its total at each end, on an arm a sixth
   of the element inwards. It acts at the centroid, and its torque about the shear centre does
   likewise on a cubic twist. */
void load_element(const Batch *batch, const MemberLoads *loads, const Vec3 *half, double geometric,
                  Element *element) {
  const int freedoms = batch->plan->kind.freedoms;
  const MemberLanes *member = member_lanes(batch);
  const lane share = element_lanes(batch, element->index)->share;
  const Vec3 load = vec3_scale(share, *half);
  for (int end = 0; end < 2; end++) {
    Vec3 local = vec3_scale(lane_all(-1), shear_centre_arm(&member->section));
    local.v[0] = member->length * share * (end ? -1.0 / 6 : 1.0 / 6);
    lane *forces = element->force[end];
    vec3_store(forces, vec3_sub(vec3_load(forces), load));
    load_arm(freedoms, load, local, geometric, end, element);
    if (freedoms > WARP)
      forces[WARP] -= local.v[0] * vec3_cross(local, load).v[0];
    if (has_span_loads(batch, loads))
      load_by_span(batch, loads, geometric, end, element);
  }
}
