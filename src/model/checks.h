/* Checks on a model as a whole, whatever it was read from. They refuse at the item's place. */
#ifndef HONE_MODEL_CHECKS_H
#define HONE_MODEL_CHECKS_H

#include "model/model.h"

/* Checks each member's length, axes, releases and section, and the plane of a plane frame. Turns
   joints that amount to rigid or pinned ends into those, and sets Node.has_rotations. */
Status model_finish_members(Model *model, Error *error);

/* Once the supports are in: finds the rigid bodies, and sets Node.slave and Node.restraints.
   Refuses directions of support that repeat. `closing` gets a rigid link that closes a loop, or -1.
 */
Status model_find_constraints(Model *model, Arena *scratch, int *closing);

/* Refuses settlements that would deform a rigid body. */
Status model_check_settlements(const Model *model, const LoadCase *load, Arena *scratch);

/* Once the supports and loads are in: finds what the members at each node do to one another. Sets
   the warping joints, Member.takes_moment and Node.free_rotation. */
Status model_connect_members(Model *model, Arena *scratch);

/* Sets Member.load_points. */
Status model_find_load_points(Model *model, Arena *scratch);

#endif
