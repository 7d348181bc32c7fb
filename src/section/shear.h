/* The areas of a shape that carry a shear force along y (0) or z (1). */
#ifndef HONE_SECTION_SHEAR_H
#define HONE_SECTION_SHEAR_H

#include "section/outline.h"

/* The area that gives the elastic energy of Jourawski's shear stresses, at a uniform stress. */
double elastic_shear_area(const Outline *outline, const Shape *shape, int axis);

/* The area that carries it once it has yielded: 2 A / pi for a pipe, all of a solid section, and
   otherwise the walls that run that way. */
double plastic_shear_area(const Outline *outline, const Shape *shape, int axis);

#endif
