/* An element that has yielded, with its two sections in equilibrium with each other.

   Its shape gives both sections the same axial strain and twist, and ties its shear strain to its
   bending. That is exact while it is elastic. But a hinge under axial force or torque has to
   stretch or twist at one section alone, and would otherwise be too strong. So the strains k of the
   two sections move by  +w1 x_k  and  -w0 x_k,  which keeps their mean, until the element's energy
   is least. Both then carry the same axial force and torque, as in a force-based element. A change
   of the curvatures is taken up by the shear strain, if the element has one. */
#ifndef HONE_MEMBER_KERNEL_MIXED_H
#define HONE_MEMBER_KERNEL_MIXED_H

#include "member/kernel/deformation.h"
#include "member/kernel/element.h"

#define mixed_respond LANE_SYMBOL(mixed_respond)

/* Takes the strains that the element's shape has put in the batch, and leaves the true ones there.
   `local` gets the sections' part of the gradient, and of the Hessian if the element has a matrix,
   with the unknowns x condensed. Of `deformation` it needs no scale and no Jacobian. */
void mixed_respond(Batch *batch, const KernelTask *task, const Deformation *deformation,
                   Element *element, LocalResponse *local);

#endif
