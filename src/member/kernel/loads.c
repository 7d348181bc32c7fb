#include "member/kernel/loads.h"

#include "member/span_loads.h"

EndLoad span_load_at(const Batch *batch, const MemberLoads *loads, int index, int end) {
  enum { SIZE = LANES_IN(EndLoad) };
  const MemberLanes *member = member_lanes(batch);
  int rows[LANES];
  UNROLLED (l, LANES)
    rows[l] = loads->span_start[batch->member[l]];
  lane sum[SIZE] = {0};
  for (int k = 0; k < 4; k++) {
    const bool concentrated = k % 2;
    if (!loads->span[k / 2])
      continue;
    const double *row = loads->span[k / 2] + (size_t)SIZE * end_load_row(index, end, concentrated);
    const lane weight =
        member->real * (k / 2 ? loads->factor : 1) * (concentrated ? lane_all(1) : member->length);
    for (int i = 0; i < SIZE; i++)
      sum[i] += weight * gather(row + i, rows, SIZE);
  }
  return (EndLoad){.force = mat3_apply(member->basis, vec3_load(sum)),
                   .moment = mat3_apply(member->basis, vec3_load(sum + 3)),
                   .along =
                       vec3_scale(member->length, mat3_apply(member->basis, vec3_load(sum + 6))),
                   .above = mat3_apply(member->basis, vec3_load(sum + 9)),
                   .bimoment = member->length * sum[12]};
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
  const EndLoad load = span_load_at(batch, loads, element->index, end);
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
