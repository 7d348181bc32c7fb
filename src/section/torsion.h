/* A shape's properties in St Venant torsion. */
#ifndef HONE_SECTION_TORSION_H
#define HONE_SECTION_TORSION_H

#include "section/fibres.h"

/* St Venant's constant. */
double torsion_constant(const Outline *outline, const Shape *shape);

/* The fully plastic torque for a unit of shear stress. */
double plastic_torsion_modulus(const Outline *outline, const Shape *shape);

/* The z of a box's shear centre. */
double box_shear_centre(const Outline *outline, const Shape *shape);

/* `arms` [fibres->count] gets the shear strain of each fibre of a closed or solid section, for a
   unit rate of twist. The sum of area times arm is the plastic modulus, and that of area times
   its square is near the torsion constant. */
void torsion_arms(const Outline *outline, const Shape *shape, const Fibres *fibres, double *arms);

#endif
