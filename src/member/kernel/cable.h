/* A cable that sags under loads of its own: an elastic catenary, for any loads along it. */
#ifndef HONE_MEMBER_KERNEL_CABLE_H
#define HONE_MEMBER_KERNEL_CABLE_H

#include "member/kernel/access.h"

#define cable_respond LANE_SYMBOL(cable_respond)
#define cable_pull LANE_SYMBOL(cable_pull)
#define cable_sag LANE_SYMBOL(cable_sag)
#define cable_sag_work LANE_SYMBOL(cable_sag_work)
#define cable_middle_force LANE_SYMBOL(cable_middle_force)

/* The mean force along a bar, as it acts on end j, and its derivative by the chord. */
typedef struct {
  Vec3 force;
  Mat3 tangent;
} BarResponse;

INLINE CableLanes *cable_lanes(const Batch *batch) {
  return (CableLanes *)batch->factor;
}

/* Whether some lane sagged in the last evaluation. All but cable_respond need that. */
INLINE bool cable_hangs(const Batch *batch) {
  return batch->plan->kind.parts > 0 && lane_bits(cable_lanes(batch)->hangs > 0);
}

/* Replaces the straight bar's response, and its BarLanes, in the lanes that have loads. `along` is
   as bar_loads gives it, or NULL to keep all straight. */
void cable_respond(Batch *batch, const KernelTask *task, Vec3 chord, const Vec3 *along,
                   BarResponse *response);

/* Replaces those lanes of `pull` by the change in the mean force, between still ends, for a change
   in `along` and in the imposed strain. */
void cable_pull(const Batch *batch, const Vec3 *along, lane imposed, Vec3 *pull);

/* How far each of the even stations lies off the chord. */
void cable_sag(const Batch *batch, Vec3 *sag);

/* The work of the task's loads through that sag. */
lane cable_sag_work(const Batch *batch, const LoadTask *task);

/* The tension at the middle. */
lane cable_middle_force(const Batch *batch);

#endif
