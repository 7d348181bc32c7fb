/* A member's stress-free shape and constants, from the model. */
#ifndef HONE_MEMBER_GEOMETRY_H
#define HONE_MEMBER_GEOMETRY_H

#include "base/vec3.h"
#include "member/batch.h"

/* In a plane frame: the member's own axis, 1 or 2, that is nearest the plane's normal. */
int member_plane_axis(const Model *model, const Member *member);

/* Fills lane `l` of the batch's constants, and of the members' pose `reference`, for a member along
   `chord` whose joints are then moved by `offsets`; its axes turn with it. The kernel's `prepare`
   must follow. False if the member's `up` lies along that chord. */
bool batch_shape_lane(Batch *batch, int l, const Model *model, const Member *member,
                      const double chord[3], const Vec3 offsets[2], double *reference);

#endif
