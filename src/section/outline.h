/* A shape's geometry: a ring, or rectangular plates. Coordinates are (y, z) from the centroid. A
   general section has neither.

   The first plates are the walls. Each fillet or rounded corner then adds two small ones, which
   have its area, its centroid and its second moments about y and z. */
#ifndef HONE_SECTION_OUTLINE_H
#define HONE_SECTION_OUTLINE_H

#include "model/model.h"

enum { MAX_PLATES = 12 };

typedef struct {
  double centre[2], size[2];
  int along;  /* its midline runs along y (0) or z (1) */
  int panels; /* of fibres, along the midline */
  int wall;   /* itself, or the flange beside a corner's plate */
  /* An open shape's sectorial coordinate at `centre`, about the centroid, up to a constant. */
  double omega;
} Plate;

typedef struct {
  double outer_radius, inner_radius; /* of a pipe or a round; else 0 */
  int wall_count, plate_count;
  Plate plates[MAX_PLATES]; /* flanges before webs; a box's: top, bottom, +y, -y */
} Outline;

static inline double plate_area(const Plate *plate) {
  return plate->size[0] * plate->size[1];
}

static inline double plate_thickness(const Plate *plate) {
  return plate->size[1 - plate->along];
}

Outline outline_of(const Shape *shape);

/* The greatest distance from the centroid along y (0) or z (1). */
double outline_extent(const Outline *outline, int axis);

/* The integral of the distance along `axis` from the line that halves the area. */
double outline_plastic_modulus(const Outline *outline, int axis);

/* The largest size, anywhere on the outline, of the strain  axial + bend_y z - bend_z y. */
double outline_surface_strain(const Outline *outline, double axial, double bend_y, double bend_z);

#endif
