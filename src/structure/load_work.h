/* Sums over a load: its resultant, its size, and the work that its load vector does not show. All
   are collective, and at the last evaluation. */
#ifndef HONE_STRUCTURE_LOAD_WORK_H
#define HONE_STRUCTURE_LOAD_WORK_H

#include "member/kernel.h"
#include "structure/structure.h"

/* `size` gets the sum of the sizes of its parts: moments over the mean member length, and imposed
   strains as the forces that would hold them. */
Status structure_load_total(const Structure *structure, Loading loading, Vec3 *total, double *size);

/* The most that a unit of `load` would lengthen a member: by its strain, and with `cables`, by the
   whole load on a cable. It measures a load that may move no station. */
Status structure_load_elongation(const Structure *structure, const Load *load, bool cables,
                                 double *elongation);

/* Of `load`, while the structure is under `loading`. The conjugate has the work of settlements too:
   a support takes its reaction in `fields`, and any load that stands on it, along. */
Status structure_inner_work(const Structure *structure, const Load *load, Loading loading,
                            const Fields *fields, InnerWork *work);

#endif
