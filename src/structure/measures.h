/* Local measures of a state: how each member moves, and how near the worst is to a limit. */
#ifndef HONE_STRUCTURE_MEASURES_H
#define HONE_STRUCTURE_MEASURES_H

#include "member/kernel.h"
#include "structure/structure.h"

/* `motions` [member_count] gets each member's change by `move` at `pose`, or with a `move` of NULL,
   that from the unloaded shape to `pose`. Collective if there is a move. */
Status structure_member_motions(Structure *structure, double *pose, const double *move,
                                MemberMotion *motions);

/* Each is the largest in the structure, with the model's index of its node or member. Among near
   equals that is the first. */
typedef struct {
  Extreme joint, interior; /* distances moved from the unloaded shape */
  Extreme strain;          /* as batch_surface_strain has it */
  Extreme shear; /* a shear force, or a torque that is kept elastic, over its resistance */
} Demands;

/* Collective. Of the last evaluation, which must have been at the trial pose. It overwrites
   `fields`, but for their shape. */
Status structure_demands(Structure *structure, Fields *fields, Demands *demands);

/* Collective. `offsets` [model's node_count][3] gets the joints' translations in `move`, on every
   rank, scaled to a largest of 1. `largest` is that largest before scaling. */
Status structure_joint_offsets(const Structure *structure, const double *move, double *offsets,
                               double *largest);

#endif
