/* Measures of what the members' theory leaves out: yield in shear, local buckling, and where it is
   not asked for, shear deformation. Indices are the model's. */
#ifndef HONE_STRUCTURE_OVERLOADS_H
#define HONE_STRUCTURE_OVERLOADS_H

#include "structure/structure.h"

typedef struct {
  Extreme shear;   /* batch_shear_ratio() */
  Extreme slender; /* slenderness_ratio() */
} Overloads;

/* Collective. Of the last evaluation, which must have been committed and read into `fields`. */
Status structure_overloads(const Structure *structure, const Fields *fields, Overloads *overloads);

/* Collective. The same from `fields` alone, for forces that another method has found. All torque is
   taken as St Venant's. */
Status fields_overloads(const Structure *structure, const Fields *fields, Overloads *overloads);

/* Collective. The energy that shear would add to the members that leave it out, over that of all
   members, for the elastic `move`. Its index is the member that would add most. It overwrites the
   last evaluation. */
Status structure_omitted_shear(Structure *structure, const double *move, Extreme *share);

/* Collective. The same from `fields` alone, whose members hold `energy`. */
Status fields_omitted_shear(const Structure *structure, const Fields *fields, double energy,
                            Extreme *share);

#endif
