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

/* Shares of the members' strain energy. Each index is the member that has most of it. */
typedef struct {
  Extreme shear;    /* what shear would add to the members that leave it out */
  Extreme softened; /* that in the parts that were made less stiff */
} EnergyShares;

/* Collective. Of the elastic `move`. It overwrites the last evaluation. */
Status structure_energy_shares(Structure *structure, const double *move, EnergyShares *shares);

/* Collective. The share of shear from `fields` alone, whose members hold `energy`. */
Status fields_omitted_shear(const Structure *structure, const Fields *fields, double energy,
                            Extreme *share);

#endif
