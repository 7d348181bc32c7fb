/* Typed views of a batch's arrays, and the traffic between its lanes and the nodes' rows. */
#ifndef HONE_MEMBER_KERNEL_ACCESS_H
#define HONE_MEMBER_KERNEL_ACCESS_H

#include "member/kernel.h"
#include "member/lane_data.h"

INLINE MemberLanes *member_lanes(const Batch *batch) {
  return (MemberLanes *)batch->constants;
}
INLINE OutcomeLanes *outcome_lanes(const Batch *batch) {
  return (OutcomeLanes *)batch->outcome;
}
INLINE SpringLanes *spring_lanes(const Batch *batch) {
  return (SpringLanes *)batch->springs;
}
INLINE BarLanes *bar_lanes(const Batch *batch) {
  return (BarLanes *)batch->strains;
}
INLINE ImposedLanes *imposed_lanes(const Batch *batch) {
  return (ImposedLanes *)batch->imposed;
}
INLINE bool is_bar(const Batch *batch) {
  return batch->plan->kind.elements == 0;
}

INLINE ElementLanes *element_lanes(const Batch *batch, int index) {
  return (ElementLanes *)((lane *)batch->elements +
                          index * element_stride(batch->plan->kind.freedoms));
}

/* The kept strains of section `index`. */
INLINE lane *section_strains(int freedoms, const Batch *batch, int index) {
  return (lane *)batch->strains + index * kept_strain_count(freedoms);
}

/* As stored: stations 0 and `elements` hold the joints. */
INLINE Station *stored_station(const Batch *batch, const Pose *pose, int k) {
  return (Station *)((lane *)(pose->members + batch->pose_at) +
                     k * (batch->plan->kind.freedoms + 1));
}

INLINE lane *private_part(const Batch *batch, const Motion *motion) {
  return (lane *)(motion->members + batch->vector_at);
}

/* What turns an entry of a full vector into a true move, and a true force into an entry. */
INLINE double freedom_scale(const Motion *motion, int freedom) {
  if (freedom < 3)
    return 1;
  return freedom == WARP ? 1 / (motion->length * motion->length) : 1 / motion->length;
}

/* A sweep's data do not fit in cache, and are too scattered for the processor to fetch in time. */
INLINE void prefetch(const void *start, ptrdiff_t offset, size_t bytes) {
  enum { CACHE_LINE = 64 };
  for (size_t k = 0; k < bytes; k += CACHE_LINE)
    __builtin_prefetch(
        (const void *)((uintptr_t)start + offset + k)); // NOLINT: it may lie past the array
}

/* Lane l is base[rows[l] * stride]. */
INLINE lane gather(const double *base, const int *rows, size_t stride) {
  lane values = lane_all(0);
  UNROLLED (l, LANES)
    LANE_AT(values, l) = base[rows[l] * stride];
  return values;
}

/* Three columns of global components, in the member's basis. */
INLINE Vec3 gather_vector(const Batch *batch, const double *base, const int *rows, size_t stride) {
  return mat3_apply(member_lanes(batch)->basis,
                    vec3(gather(base, rows, stride), gather(base + 1, rows, stride),
                         gather(base + 2, rows, stride)));
}

INLINE Vec3 node_displacement(const Batch *batch, const Pose *pose, int end) {
  return gather_vector(batch, pose->nodes->u, batch->node[end], sizeof(NodePose) / sizeof(double));
}

INLINE Quat node_rotation(const Batch *batch, const Pose *pose, int end) {
  const size_t stride = sizeof(NodePose) / sizeof(double);
  return (Quat){gather(pose->nodes->q, batch->node[end], stride),
                gather_vector(batch, pose->nodes->q + 1, batch->node[end], stride)};
}

/* `first` is 0 for the translations, and 3 for the spins. */
INLINE Vec3 node_move(const Batch *batch, const Motion *motion, int end, int first) {
  return vec3_scale(lane_all(freedom_scale(motion, first)),
                    gather_vector(batch, motion->nodes[0] + first, batch->node[end], 6));
}

INLINE Vec3 posed_chord(const Batch *batch, const Pose *pose) {
  return vec3_add(member_lanes(batch)->chord,
                  vec3_sub(node_displacement(batch, pose, 1), node_displacement(batch, pose, 0)));
}

INLINE Vec3 chord_move(const Batch *batch, const Motion *move) {
  return vec3_sub(node_move(batch, move, 1, 0), node_move(batch, move, 0, 0));
}

INLINE void add_node_force(const Batch *batch, const Motion *motion, int end, int first,
                           Vec3 force) {
  const Vec3 global = vec3_scale(lane_all(freedom_scale(motion, first)),
                                 mat3_apply_transposed(member_lanes(batch)->basis, force));
  for (int l = 0; l < batch->count; l++)
    UNROLLED (i, 3)
      motion->nodes[batch->node[end][l]][first + i] += LANE_AT(global.v[i], l);
}

/* The squared residual that round-off leaves where the stations have moved by `moved2`, squared. */
INLINE lane round_off_noise(const Batch *batch, lane moved2) {
  const MemberLanes *member = member_lanes(batch);
  return member->real * (2.3e-16 * 2.3e-16) * (member->noise[0] + member->noise[1] * moved2);
}

/* Lane l is true where bit l is set. */
INLINE lane_mask mask_of_bits(unsigned bits) {
  lane_mask each = lane_all(0) > 0;
  UNROLLED (l, LANES)
    LANE_AT(each, l) = 1 << l;
  return (each & bits) != 0;
}

#endif
