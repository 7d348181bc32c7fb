/* What a load on members gives by itself: its forces, and its work. */
#include "member/kernel/cable.h"
#include "member/kernel/loads.h"
#include "member/kernel/operations.h"
#include "member/kernel/stations.h"

void member_load(const Batch *batch, const LoadTask *task, const Motion *forces) {
  if (is_bar(batch)) {
    bar_load(batch, task, forces);
    return;
  }
  const Vec3 half = task->turn ? vec3_zero() : half_line_load(batch, &task->loads);
  const lane imposed = imposed_strain(batch, &task->loads);
  Link link;
  StationValues values, moves;
  link_pose(batch, &task->pose, &link);
  if (task->turn)
    stations_read(batch, link.column, task->turn, &moves);
  for (int k = 0; k < batch->plan->kind.elements; k++) {
    Element element = {.index = k, .turns = task->turn != NULL, .imposed = imposed};
    for (int end = 0; end < 2; end++) {
      element.station[end] = station_at(batch, &task->pose, &link, k + end);
      element.move[end] = station_values(batch, &moves, k + end);
    }
    load_element(batch, &task->loads, &half, 0, &element);
    if (task->tangent && !task->turn && batch->plan->kind.strained)
      element_add_imposed(batch, &element);
    for (int end = 0; end < 2; end++)
      UNROLLED (d, MAX_FREEDOMS)
        element.force[end][d] = -element.force[end][d];
    gather_element_forces(batch, &element, &values);
  }
  link_contract(batch, link.column, values.ends, &values.link);
  stations_write(batch, &values, forces);
}

static void lump_following(const Batch *batch, const LoadTask *task, Vec3 ends[2]) {
  Link link;
  lane at = lane_all(0);
  link_pose(batch, &task->pose, &link);
  ends[0] = ends[1] = vec3_zero();
  for (int k = 0; k < batch->plan->kind.elements; k++)
    for (int end = 0; end < 2; end++) {
      const Turning turning =
          station_turning(batch, station_at(batch, &task->pose, &link, k + end));
      const Vec3 force =
          span_load_at(batch, &task->loads, ALL_LOADS & ~FIXED_LOADS, k, end, &turning).force;
      at += (double)end * element_lanes(batch, k)->share;
      ends[0] = vec3_axpy(1.0 - at, force, ends[0]);
      ends[1] = vec3_axpy(at, force, ends[1]);
    }
}

void member_following(const Batch *batch, const LoadTask *task, FollowingEnds *ends) {
  Vec3 parts[3];
  LoadTask alone = *task;
  alone.loads = (MemberLoads){.following = {task->loads.following[0], task->loads.following[1]},
                              .span_start = task->loads.span_start,
                              .factor = task->loads.factor};
  if (is_bar(batch))
    bar_loads(batch, &alone, parts, NULL);
  else
    lump_following(batch, &alone, parts);
  parts[2] = posed_chord(batch, &task->pose);
  for (int k = 0; k < 3; k++) {
    const Vec3 global = mat3_apply_transposed(member_lanes(batch)->basis, parts[k]);
    for (int l = 0; l < batch->count; l++)
      UNROLLED (i, 3)
        (k < 2 ? ends[l].force[k] : ends[l].chord)[i] = LANE_AT(global.v[i], l);
  }
}

void member_inner_work(const Batch *batch, const LoadTask *task, InnerWork *work) {
  if (batch->plan->kind.strained)
    work->conjugate -=
        lane_sum(imposed_strain(batch, &task->loads) *
                 (is_bar(batch) ? bar_lanes(batch)->integral : imposed_lanes(batch)->integral));
  if (cable_hangs(batch))
    work->sag += lane_sum(cable_sag_work(batch, task));
}
