/* The loads on a member, as they act on its elements. */
#ifndef HONE_MEMBER_KERNEL_LOADS_H
#define HONE_MEMBER_KERNEL_LOADS_H

#include "member/kernel/element.h"

#define span_load_at LANE_SYMBOL(span_load_at)
#define load_element LANE_SYMBOL(load_element)

INLINE bool has_span_loads(const Batch *batch, const MemberLoads *loads) {
  return batch->plan->kind.span_loads && (loads->span[0] || loads->span[1]);
}

INLINE bool has_member_loads(const Batch *batch, const MemberLoads *loads) {
  return loads->line[0] || loads->line[1] || has_span_loads(batch, loads);
}

/* Half of the uniform load on the whole member, in the basis. */
INLINE Vec3 half_line_load(const Batch *batch, const MemberLoads *loads) {
  Vec3 load = vec3_zero();
  UNROLLED (k, 2)
    if (loads->line[k])
      load = vec3_axpy(lane_all(k ? loads->factor : 1),
                       gather_vector(batch, loads->line[k][0], batch->member, 3), load);
  const MemberLanes *member = member_lanes(batch);
  return vec3_scale(0.5 * member->real * member->length, load);
}

/* What the span loads put on one end of element `index`, in the basis. */
EndLoad span_load_at(const Batch *batch, const MemberLoads *loads, int index, int end);

/* A bar's loads go to its ends. */
INLINE Vec3 bar_load(const Batch *batch, const MemberLoads *loads, int end) {
  const Vec3 half = half_line_load(batch, loads);
  return has_span_loads(batch, loads) ? vec3_add(half, span_load_at(batch, loads, 0, end).force)
                                      : half;
}

/* Takes the loads from the element's forces, and adds `geometric` times their stiffness to its
   matrix, if it has one. `half` is half_line_load(). */
void load_element(const Batch *batch, const MemberLoads *loads, const Vec3 *half, double geometric,
                  Element *element);

#endif
