/* What is stored for a batch. Each struct is made of lanes alone, so at width w it is w of its
   width-1 form, interleaved: scalar code fills in one member and weaves it into its lane.

   Vectors are in the member's basis, which stays as it was in the unloaded structure. */
#ifndef HONE_MEMBER_LANE_DATA_H
#define HONE_MEMBER_LANE_DATA_H

#include "base/packed.h"
#include "base/rotation.h"
#include "section/section.h"

#define LANES_IN(type) (sizeof(type) / sizeof(lane))

/* Freedoms at a station: translations, spins, and the rate of twist if the section warps. */
enum { WARP = 6, MAX_FREEDOMS = 7 };

/* An element's matrix is over the move of b relative to a, then b's turns, then a's turns. A turn
   is a spin, or the rate of twist. */
enum { MAX_ELEMENT_SIZE = 11, MAX_DEFORMATIONS = 8 };

INLINE int element_size(int freedoms) {
  return 2 * freedoms - 3;
}
INLINE int deformation_count(int freedoms) {
  return 2 * freedoms - 6;
}
INLINE int section_strain_count(int freedoms) {
  return freedoms - 2;
}
INLINE size_t element_stride(int freedoms) {
  return 4 + (size_t)deformation_count(freedoms);
}

/* Eliminating a station leaves its own factor, and a row for each freedom of an element. */
INLINE size_t station_factor_size(int freedoms) {
  return PACKED_SIZE((size_t)freedoms) + (size_t)freedoms * element_size(freedoms);
}

typedef struct {
  lane elastic[PACKED_SIZE(SECTION_STRAINS)];
  lane torsion, polar_radius2;
  lane shear_centre[2];
  lane bending_share[2];   /* 1 / (1 + 12 EI / (G As l^2)), for bending about y and z */
  lane shear_stiffness[2]; /* 12 EI / l times that ratio of flexibilities */
  lane reach_radius, reach[SECTION_STRAINS];
  lane linear_strain, yield_strain;
} SectionLanes;

/* From the centroid to the shear centre, in the section's axes. */
INLINE Vec3 shear_centre_arm(const SectionLanes *section) {
  return vec3(lane_all(0), section->shear_centre[0], section->shear_centre[1]);
}

typedef struct {
  Mat3 basis; /* rows in global axes */
  lane length;
  lane real;           /* 0 in a lane that only pads the batch */
  lane stiffness;      /* the largest force for a unit of strain or slope, to judge round-off */
  Vec3 origin, chord;  /* stress-free: from the model's node i to the first station, and on to j */
  Quat roll;           /* from the basis to the member's axes */
  Quat end_section[2]; /* the stress-free end sections */
  SectionLanes section;
} MemberLanes;

/* A point of the shear centre's line, and the section there. A pose holds divisions + 1 of them,
   without `warp` if the section does not warp. The first and last hold the end's joint instead:
   its slide in `u`, and its rotation vector in `q.v`. */
typedef struct {
  Vec3 u;
  Quat q;
  lane warp;
} Station;

/* The stress-free element. Only deformation_count() of `deformation` are stored. */
typedef struct {
  Vec3 chord;
  lane length;
  lane deformation[MAX_DEFORMATIONS];
} ElementLanes;

/* What an evaluation leaves for the results: the force and moment that the rest of the structure
   puts on end i, on the start of the middle element, and on end j. */
typedef struct {
  lane action[3][6];
  lane energy; /* of torsion, shear and linear springs */
} OutcomeLanes;

/* How one freedom of an end moves the end's station, in units of length and radians. */
typedef struct {
  Vec3 move, spin;
} LinkColumn;

typedef struct {
  lane stiffness; /* while the spring is elastic */
  lane slip, dissipated;
} SpringLanes;

#endif
