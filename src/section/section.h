/* A section's properties and fibres, in member axes with the origin at the centroid.

   A fibre's strain is the sum over k of basis[k] times section strain k:
     k                    basis                  section strain
     SECTION_AXIAL        1                      mean strain
     SECTION_BEND_Y       z                      d(ry)/dx
     SECTION_BEND_Z       -y                     d(rz)/dx
     SECTION_WAGNER       r^2 - polar_radius2    (d(rx)/dx)^2 / 2
     SECTION_WARP         omega                  d2(rx)/dx2
   r is measured from the shear centre (ys, zs). The warping displacement is omega d(rx)/dx, with
   d(omega) = (z - zs) dy - (y - ys) dz along a plate's midline. The integral of each basis but the
   first over the area is 0, and so are those of omega y and omega z. */
#ifndef HONE_SECTION_SECTION_H
#define HONE_SECTION_SECTION_H

#include "section/law.h"
#include "section/outline.h"

enum {
  SECTION_AXIAL,
  SECTION_BEND_Y,
  SECTION_BEND_Z,
  SECTION_WAGNER,
  SECTION_WARP,
  SECTION_STRAINS
};

typedef struct {
  const Shape *shape;
  Law law;
  Outline outline;
  double G, weight_per_length;
  double A, Iy, Iz, Iyz; /* integrals of 1, z^2, y^2 and y z */
  double J, Cw;
  double Asy, Asz;        /* 0: no shear deformation */
  double shear_centre[2]; /* ys, zs */
  double polar_radius2;   /* the mean of r^2 */
  double Sy, Sz;          /* least elastic moduli; 0 for general */
  double Zy, Zz;          /* plastic moduli; 0 for general */
  double depth;           /* the larger of its two overall sizes; 0 for general */
  double shear_resistance[2], torsion_resistance; /* plastic; INFINITY if elastic or general */
  bool warps;                                     /* shape_warps() */

  /* E times the integral of basis[k] basis[l]. The fibres reproduce it to round-off, except that
     [SECTION_WARP][SECTION_WARP] exceeds theirs by `extra_warping`, which stays elastic. Row and
     column SECTION_WARP are 0 unless the section warps. */
  double elastic[SECTION_STRAINS][SECTION_STRAINS];
  double extra_warping;

  /* No fibre's strain exceeds: reach_radius hypot(bend y, bend z) + sum of reach[k] |strain k|. */
  double reach_radius, reach[SECTION_STRAINS];

  int fibre_count; /* a multiple of MAX_LANES, padded with fibres of no area; 0 for general */
  const double *fibre_area;                   /* [fibre_count] */
  const double *fibre_basis[SECTION_STRAINS]; /* each [fibre_count] */
} Section;

/* `shape` and `material` must outlive the section. */
Status section_build(const Shape *shape, const Material *material, Arena *arena, Section *section);

/* One Section for each of the model's shapes, in `arena`. */
Status sections_build(const Model *model, Arena *arena, Section **sections);

#endif
