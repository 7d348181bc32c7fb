/* The link between a member's nodes and its end stations: pins, springs and the shear centre's arm.

   An end's section is R exp(psi) R0, with R the node's rotation, or none at a ball joint. Its
   station lies at R exp(psi) (slide + arm) from the node. The private freedoms are psi and the
   slide themselves, so a spring adds only to their diagonal and no stiffness is too large. */
#ifndef HONE_MEMBER_KERNEL_LINK_H
#define HONE_MEMBER_KERNEL_LINK_H

#include "member/kernel/access.h"
#include "member/spring.h"

#define link_pose LANE_SYMBOL(link_pose)
#define link_geometric LANE_SYMBOL(link_geometric)
#define link_read LANE_SYMBOL(link_read)
#define link_write LANE_SYMBOL(link_write)
#define link_expand LANE_SYMBOL(link_expand)
#define link_contract LANE_SYMBOL(link_contract)

typedef struct {
  Station station[2];
  LinkColumn column[MAX_LINK_FREEDOMS]; /* set only if the batch is linked */
  Vec3 arm[2];
  Quat node[2];
  SpinMap map[2];
} Link;

/* True moves or forces of the nodes' translations and the link freedoms. */
typedef struct {
  Vec3 node[2];
  lane value[MAX_LINK_FREEDOMS];
} LinkValues;

INLINE const Station *station_at(const Batch *batch, const Pose *pose, const Link *link, int k) {
  if (k == 0 || k == batch->plan->kind.elements)
    return &link->station[k > 0];
  return stored_station(batch, pose, k);
}

/* Where a pose keeps private link freedom `p`. */
INLINE lane *link_travel(const Batch *batch, const Pose *pose, int p) {
  const BatchPlan *plan = batch->plan;
  Station *joint = stored_station(batch, pose, plan->end[p] ? plan->kind.elements : 0);
  const int slot = plan->slot[p];
  return slot < 3 ? &joint->u.v[slot] : slot < WARP ? &joint->q.v.v[slot - 3] : &joint->warp;
}

INLINE lane *private_links(const Batch *batch, const Motion *motion) {
  return private_part(batch, motion) + batch->plan->vector_size - batch->plan->private_count;
}

/* The spring of private freedom `p` in lane `l`, or NULL unless it has slack or yields. */
INLINE const Spring *spring_with_history(const Batch *batch, int p, int l) {
  const Joint *joint = batch->joint[batch->plan->end[p]][l];
  const int slot = batch->plan->slot[p];
  return joint && slot != WARP && !spring_is_linear(&joint->springs[slot]) ? &joint->springs[slot]
                                                                           : NULL;
}

void link_pose(const Batch *batch, const Pose *pose, Link *link);

/* `matrix`, packed over the link freedoms, becomes `weight` times the Hessian of the work of the
   end stations' forces `ends`, held fixed. */
void link_geometric(const Batch *batch, const Link *link, lane ends[2][MAX_FREEDOMS], double weight,
                    lane *matrix);

/* Moves out of a Motion, and forces into one. Its private entries are skipped if it has none. */
void link_read(const Batch *batch, const Motion *motion, LinkValues *moves);
void link_write(const Batch *batch, const LinkValues *forces, const Motion *motion);

/* The end stations' moves from the link's, and the transpose for forces. */
void link_expand(const Batch *batch, const LinkColumn *columns, const LinkValues *moves,
                 lane ends[2][MAX_FREEDOMS]);
void link_contract(const Batch *batch, const LinkColumn *columns, lane ends[2][MAX_FREEDOMS],
                   LinkValues *forces);

#endif
