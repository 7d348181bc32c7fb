/* Moving a member's pose, and its stress-free shape. */
#include "member/kernel/element.h"
#include "member/kernel/operations.h"
#include "member/kernel/stations.h"

void member_prepare(Batch *batch, const Pose *reference) {
  if (is_bar(batch))
    return;
  Link link;
  link_pose(batch, reference, &link);
  for (int k = 0; k < batch->plan->kind.elements; k++)
    element_prepare(batch, k, station_at(batch, reference, &link, k),
                    station_at(batch, reference, &link, k + 1));
}

static void distort_stations(Batch *batch, const Pose *reference, const Motion *mode, lane scale,
                             Vec3 ends[2]) {
  const MemberKind kind = batch->plan->kind;
  Link link;
  StationValues moves;
  link_pose(batch, reference, &link);
  stations_read(batch, link.column, mode, &moves);
  for (int k = 0; k <= kind.elements; k++) {
    const lane *move = station_values(batch, &moves, k);
    Station *station = stored_station(batch, reference, k);
    const bool is_end = k == 0 || k == kind.elements;
    Quat *section = is_end ? &member_lanes(batch)->end_section[k > 0] : &station->q;
    *section = quat_turn(*section, vec3_scale(scale, vec3_load(move + 3)));
    if (kind.freedoms > WARP)
      station->warp += scale * move[WARP];
    if (k == 0)
      continue;
    ElementLanes *element = element_lanes(batch, k - 1);
    const Vec3 before = vec3_load(station_values(batch, &moves, k - 1));
    element->chord = vec3_axpy(scale, vec3_sub(vec3_load(move), before), element->chord);
  }
  ends[0] = vec3_load(moves.ends[0]);
  ends[1] = vec3_load(moves.ends[1]);
}

void member_distort(Batch *batch, const Pose *reference, const Motion *mode, double scale) {
  MemberLanes *member = member_lanes(batch);
  Vec3 ends[2] = {node_move(batch, mode, 0, 0), node_move(batch, mode, 1, 0)};
  member->chord = vec3_axpy(lane_all(scale), vec3_sub(ends[1], ends[0]), member->chord);
  if (!is_bar(batch))
    distort_stations(batch, reference, mode, lane_all(scale), ends);
  member->origin = vec3_axpy(lane_all(scale), ends[0], member->origin);
}

void member_move(const Batch *batch, const Motion *move, double scale, const Pose *pose) {
  const BatchPlan *plan = batch->plan;
  const int freedoms = plan->kind.freedoms;
  const lane along = lane_all(scale), about = lane_all(scale * freedom_scale(move, 3));
  const lane *entry = private_part(batch, move);
  for (int k = 1; k < plan->kind.elements; k++, entry += freedoms) {
    Station *station = stored_station(batch, pose, k);
    station->u = vec3_axpy(along, vec3_load(entry), station->u);
    station->q = quat_turn(station->q, vec3_scale(about, vec3_load(entry + 3)));
    if (freedoms > WARP)
      station->warp += scale * freedom_scale(move, WARP) * entry[WARP];
  }
  for (int p = 0; p < plan->private_count; p++)
    *link_travel(batch, pose, p) += scale * freedom_scale(move, plan->slot[p]) * entry[p];
}
