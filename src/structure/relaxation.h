/* Newton's method inside the members of one batch, between still joints.

   Fibres that load and unload mostly upset their own member. Settling that while the batch is in
   cache spares iterations of the whole structure, and lets each member have its own line search. */
#ifndef HONE_STRUCTURE_RELAXATION_H
#define HONE_STRUCTURE_RELAXATION_H

#include "structure/assembly.h"

/* As the kernel's evaluate, for a task that condenses and has a residual, but it may first move the
   members' private freedoms, as `relaxation` allows. */
void evaluate_relaxed(const Structure *structure, Batch *batch, const KernelTask *task,
                      const Relaxation *relaxation, KernelResult *result);

#endif
