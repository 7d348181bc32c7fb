/* The loads on a member, as they act on its elements. */
#ifndef HONE_MEMBER_KERNEL_LOADS_H
#define HONE_MEMBER_KERNEL_LOADS_H

#include "member/kernel/element.h"

#define span_load_at LANE_SYMBOL(span_load_at)
#define bar_turning LANE_SYMBOL(bar_turning)
#define bar_loads LANE_SYMBOL(bar_loads)
#define load_element LANE_SYMBOL(load_element)

INLINE bool has_span_loads(const Batch *batch, const MemberLoads *loads) {
  return batch->plan->kind.span_loads &&
         (loads->span[0] || loads->span[1] || loads->following[0] || loads->following[1]);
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

INLINE lane imposed_strain(const Batch *batch, const MemberLoads *loads) {
  lane strain = lane_all(0);
  UNROLLED (k, 2)
    if (batch->plan->kind.strained && loads->strain[k])
      strain += (k ? loads->factor : 1) * gather(loads->strain[k], batch->member, 1);
  return strain * member_lanes(batch)->real;
}

/* How following loads have turned from where they were drawn. If `changing`, only their change by
   a further `spin` is wanted. */
typedef struct {
  Quat rotation;
  bool changing;
  Vec3 spin;
} Turning;

INLINE Turning station_turning(const Batch *batch, const Station *station) {
  return (Turning){.rotation =
                       quat_multiply(station->q, quat_conjugate(member_lanes(batch)->roll))};
}

/* A bar has no twist, and takes the least rotation to its chord. `turn` may be NULL. */
Turning bar_turning(const Batch *batch, const Pose *pose, const Motion *turn);

/* Which span loads: a bit for each. */
enum { LINE_LOADS = 1, POINT_LOADS = 2, FIXED_LOADS = 4, FOLLOWING_LOADS = 8, ALL_LOADS = 15 };

/* What they put on one end of element `index`, in the basis. */
EndLoad span_load_at(const Batch *batch, const MemberLoads *loads, unsigned which, int index,
                     int end, const Turning *turning);

/* A bar's loads go to its `ends` by the lever rule. They leave a cable with forces along it whose
   mean is 0: `along`, if given, gets those at its points. */
void bar_loads(const Batch *batch, const LoadTask *task, Vec3 ends[2], Vec3 *along);

/* Takes the loads from the element's forces, and adds `geometric` times their stiffness to its
   matrix, if it has one. `half` is half_line_load(). If the element has `turns`, it takes only the
   change in following loads by the spins of its `move`. */
void load_element(const Batch *batch, const MemberLoads *loads, const Vec3 *half, double geometric,
                  Element *element);

#endif
