/* A member's movement as a whole: of its chord, and of its middle against the chord. */
#include "member/kernel/cable.h"
#include "member/kernel/operations.h"

void member_motion(const Batch *batch, const Pose *pose, const Motion *move,
                   MemberMotion *motions) {
  const MemberKind kind = batch->plan->kind;
  const Vec3 unloaded = member_lanes(batch)->chord;
  Vec3 start = node_displacement(batch, pose, 0);
  Vec3 across = vec3_sub(node_displacement(batch, pose, 1), start);
  const Vec3 chord = vec3_add(unloaded, across);
  const lane length = vec3_norm(chord), rest = vec3_norm(unloaded);
  lane extension = vec3_dot(across, vec3_add(unloaded, chord)) / (length + rest);
  if (move) {
    start = node_move(batch, move, 0, 0);
    across = vec3_sub(node_move(batch, move, 1, 0), start);
    extension = vec3_dot(chord, across) / length;
  }
  const int k = kind.middle;
  Vec3 sag = vec3_zero();
  if (k > 0) {
    const Vec3 middle = move ? vec3_load(private_part(batch, move) + (k - 1) * kind.freedoms)
                             : stored_station(batch, pose, k)->u;
    sag = vec3_sub(middle, vec3_axpy(member_lanes(batch)->middle, across, start));
  }
  const Vec3 turn = vec3_scale(1.0 / rest, across), bending = vec3_scale(4.0 / rest, sag);
  const lane stretch = extension / rest;
  for (int l = 0; l < batch->count; l++) {
    MemberMotion *motion = &motions[batch->member[l]];
    motion->stretch = LANE_AT(stretch, l);
    UNROLLED (i, 3) {
      motion->chord[i] = LANE_AT(turn.v[i], l);
      motion->bending[i] = LANE_AT(bending.v[i], l);
    }
  }
}

static lane cable_deflection2(const Batch *batch, const Pose *pose) {
  const int divisions = batch->plan->kind.divisions;
  const Vec3 start = node_displacement(batch, pose, 0);
  const Vec3 across = vec3_sub(node_displacement(batch, pose, 1), start);
  Vec3 sag[MAX_DIVISIONS + 1];
  lane square = lane_all(0);
  cable_sag(batch, sag);
  for (int k = 1; k < divisions; k++) {
    const Vec3 u = vec3_axpy(lane_all((double)k / divisions), across, vec3_add(start, sag[k]));
    square = lane_max(square, vec3_dot(u, u));
  }
  return square;
}

void member_deflection(const Batch *batch, const Pose *pose, double *largest) {
  lane square = cable_hangs(batch) ? cable_deflection2(batch, pose) : lane_all(0);
  for (int k = 1; k < batch->plan->kind.elements; k++) {
    const Vec3 u = stored_station(batch, pose, k)->u;
    square = lane_max(square, vec3_dot(u, u));
  }
  const lane size = lane_sqrt(square);
  for (int l = 0; l < batch->count; l++)
    largest[l] = LANE_AT(size, l);
}
