/* A shape's exact geometry: a ring, or rectangular plates that do not overlap. Coordinates are
   (y, z) from the centroid. A general section has neither. */
#ifndef HONE_SECTION_OUTLINE_H
#define HONE_SECTION_OUTLINE_H

#include "model/model.h"

enum { MAX_PLATES = 4 };

typedef struct {
  double centre[2], size[2];
  int along;  /* its midline runs along y (0) or z (1) */
  int panels; /* of fibres, along the midline */
  /* An open shape's sectorial coordinate at `centre`, about the centroid, up to a constant. */
  double omega;
} Plate;

typedef struct {
  double outer_radius, inner_radius; /* of a pipe or a round; else 0 */
  int plate_count;
  Plate plates[MAX_PLATES]; /* a box's: top, bottom, +y, -y */
} Outline;

Outline outline_of(const Shape *shape);

/* Whether the shape is made of plates that enclose nothing, and so has a sectorial coordinate. */
bool outline_is_open(const Shape *shape);

/* The greatest distance from the centroid along y (0) or z (1). */
double outline_extent(const Outline *outline, int axis);

/* The integral of the distance along `axis` from the line that halves the area. */
double outline_plastic_modulus(const Outline *outline, int axis);

/* St Venant's constant. */
double outline_torsion_constant(const Outline *outline, const Shape *shape);

/* The area that carries a shear force along `axis` once it has yielded: 2 A / pi for a pipe, all of
   a solid section, and otherwise the plates that run that way. */
double outline_plastic_shear_area(const Outline *outline, const Shape *shape, int axis);

/* The fully plastic St Venant torque for a unit of shear stress. */
double outline_plastic_torsion_modulus(const Outline *outline, const Shape *shape);

/* The largest size, anywhere on the outline, of the strain  axial + bend_y z - bend_z y. */
double outline_surface_strain(const Outline *outline, double axial, double bend_y, double bend_z);

/* The z of a box's shear centre. */
double outline_box_shear_centre(const Outline *outline);

#endif
