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

/* Where each part of a section's history starts, in doubles. Slips are [slider][fibre_count].

   Where torsion yields, a law of sliders has `axial` and `shear` slips. A smooth law keeps its own
   history and follows it while there is no shear. Sliders that are fitted to it give the rest:
     stress = sliders(strain, shear) + weight (law(strain) - sliders(strain)) + offset.
   The weight fades as shear takes over, and the offset keeps the stress continuous as it does. */
typedef struct {
  size_t law; /* its slips, or [fibre_count][history_size] if it is smooth */
  size_t axial, shear;
  size_t fitted, offset, twist; /* the slips with no shear, the offsets, and the rate of twist */
  size_t size;                  /* 0 if the law is reversible */
} HistoryLayout;

typedef struct {
  const Shape *shape;
  Law law;
  Outline outline;
  double G, weight_per_length;
  double fy;             /* INFINITY if elastic */
  double A, Iy, Iz, Iyz; /* integrals of 1, z^2, y^2 and y z */
  double J, Cw;
  double Asy, Asz;        /* 0: no shear deformation */
  double shear_area[2];   /* what those would be with it; 0 for general */
  double shear_centre[2]; /* ys, zs */
  double polar_radius2;   /* the mean of r^2 */
  double Sy, Sz;          /* least elastic moduli; 0 for general */
  double Zy, Zz;          /* plastic moduli; 0 for general */
  double depth;           /* the larger of its two overall sizes; 0 for general */
  double shear_resistance[2], torsion_resistance; /* plastic; INFINITY if elastic or general */
  double slender_strain; /* below it no plate can buckle; INFINITY if none ever does */
  bool warps;            /* shape_warps() */

  /* E times the integral of basis[k] basis[l]. The fibres reproduce it to round-off, except that
     [SECTION_WARP][SECTION_WARP] exceeds theirs by `extra_warping`, which stays elastic. Row and
     column SECTION_WARP are 0 unless the section warps. */
  double elastic[SECTION_STRAINS][SECTION_STRAINS];
  double extra_warping;

  /* No fibre's strain exceeds: reach_radius hypot(bend y, bend z) + sum of reach[k] |strain k|. */
  double reach_radius, reach[SECTION_STRAINS];

  /* Where torsion yields: sqrt(3) times a fibre's shear stress is E fibre_shear times the rate of
     twist. Otherwise reach_shear, which is the largest of them, is 0. */
  const double *fibre_shear;       /* [fibre_count] */
  double reach_shear, shear_ratio; /* 3 G / E, with the G at which the fibres give G J */
  Law sliders;                     /* law_as_sliders() */

  /* A fibre starts with the strain fibre_residual. The stresses have no resultant but Wagner's,
     which is taken off, so that they leave the elastic section as it is. */
  const double *fibre_residual; /* [fibre_count] */
  double reach_residual, residual_wagner, residual_energy;

  HistoryLayout history;
  const double *virgin; /* the history of the unloaded section, even if the law is reversible */

  int fibre_count; /* a multiple of MAX_LANES, padded with fibres of no area; 0 for general */
  const double *fibre_area;                   /* [fibre_count] */
  const double *fibre_basis[SECTION_STRAINS]; /* each [fibre_count] */
} Section;

/* `shape` and `material` must outlive the section. `twists` is false where torsion is to stay
   elastic, or cannot arise. */
Status section_build(const Shape *shape, const Material *material, bool twists, Arena *arena,
                     Section *section);

/* The largest share of a plastic resistance that the shear forces (Vy, Vz) or the torque take. */
static inline double section_shear_ratio(const Section *section, const double shear[2],
                                         double torque) {
  return fmax(fmax(fabs(shear[0]) / section->shear_resistance[0],
                   fabs(shear[1]) / section->shear_resistance[1]),
              fabs(torque) / section->torsion_resistance);
}

/* Whether it has shear areas, and is not to use them. */
static inline bool section_omits_shear(const Section *section) {
  return section->shape->kind != SHAPE_GENERAL && !section->shape->shear;
}

/* One Section for each of the model's shapes, in `arena`. */
Status sections_build(const Model *model, Arena *arena, Section **sections);

#endif
