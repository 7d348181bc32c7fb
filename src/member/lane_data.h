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

/* As a batch keeps them, a section's strains are followed by its rate of twist. */
enum { MAX_KEPT_STRAINS = SECTION_STRAINS + 1 };
INLINE int kept_strain_count(int freedoms) {
  return section_strain_count(freedoms) + 1;
}

/* The unknowns inside an element that has yielded: see kernel/mixed.h. */
enum { INNER_AXIAL, INNER_TWIST, INNER_BEND_Y, INNER_BEND_Z, INNER_COUNT };

/* Each is kept as a linear function of the element's deformations: slopes, then a constant. */
INLINE size_t inner_stride(int freedoms, bool shears) {
  return (size_t)(shears ? INNER_COUNT : INNER_BEND_Y) * (deformation_count(freedoms) + 1);
}

INLINE size_t element_stride(int freedoms) {
  return 8 + (size_t)deformation_count(freedoms);
}

/* Eliminating a station leaves its own factor, and a row for each freedom of an element. */
INLINE size_t station_factor_size(int freedoms) {
  return PACKED_SIZE((size_t)freedoms) + (size_t)freedoms * element_size(freedoms);
}

typedef struct {
  lane elastic[PACKED_SIZE(SECTION_STRAINS)];
  lane torsion, polar_radius2;
  lane shear_centre[2];
  lane shear_length2[2]; /* member_shear_lengths() */
  lane wave_share;       /* member_wave_share() */
  lane reach_radius, reach[SECTION_STRAINS], reach_shear, reach_residual;

  /* A fibre is linear while its strain is within linear_strain - shear_cost twist^2. */
  lane linear_strain, shear_cost;
  lane yield_strain;
  lane mixed; /* 1 if its sections are brought into equilibrium, and otherwise 0 */
} SectionLanes;

/* From the centroid to the shear centre, in the section's axes. */
INLINE Vec3 shear_centre_arm(const SectionLanes *section) {
  return vec3(lane_all(0), section->shear_centre[0], section->shear_centre[1]);
}

typedef struct {
  Mat3 basis; /* rows in global axes */
  lane length;
  lane real;           /* 0 in a lane that only pads the batch */
  lane middle;         /* the station that starts the kind's middle element, as a share of it */
  lane noise[2];       /* sums of squares of forces, for a unit of slope and of translation */
  Vec3 origin, chord;  /* stress-free: from the model's node i to the first station, and on to j */
  Quat roll;           /* from the basis to the member's axes */
  Quat end_section[2]; /* the stress-free end sections */
  SectionLanes section;
} MemberLanes;

/* A point of the shear centre's line, and the section there. A pose holds elements + 1 of them,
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
  lane share, lean; /* of the member's length; and as in MemberMesh */
  lane beside[2];   /* the lengths of the elements before and after, over its own; 0 at an end */
  lane deformation[MAX_DEFORMATIONS];
} ElementLanes;

/* The two sections of an element lie at Gauss's points, or where it leans, at Radau's. Either rule
   is exact for an elastic element. Section g lies at 1/2 - spread / 12 of the length. */
INLINE lane section_spread(lane lean, int g) {
  const double gauss = 2 * 1.7320508075688772;
  return (g ? -1.0 : 1.0) * (gauss + (4 - gauss) * lean * lean) - 2.0 * lean;
}
INLINE lane section_weight(lane lean, int g) {
  return 0.5 + (g ? -0.25 : 0.25) * lean;
}

/* Loads on one end of an element. `force` acts at the centroid. `along` and `above` are sums of
   forces times their arms along the section's x and z, which turn with it. */
typedef struct {
  Vec3 force, moment, along, above;
  lane bimoment;
} EndLoad;

/* What an evaluation leaves for the results: the force and moment that the rest of the structure
   puts on end i, on the start of the middle element, and on end j. */
typedef struct {
  lane action[3][6];
  lane shear[2]; /* of a member with span loads: the largest size of Vy and Vz at any station */
  lane energy;   /* of shear, linear springs and the twist's wave */
} OutcomeLanes;

/* What an evaluation leaves of a bar or a cable. */
typedef struct {
  lane strain;   /* of its material, so with neither an imposed strain nor slack */
  lane imposed;  /* strain */
  lane slack;    /* 1 if it is a one-way member that has let go, and otherwise 0 */
  lane integral; /* of its axial force over its length */
  lane rigidity; /* the tangent E A, as last condensed */
} BarLanes;

/* A cable has three points in each part, for Simpson's rule. The symbols are those of cable.c. */
enum { POINTS_A_PART = 3 };
typedef struct {
  lane hangs; /* 1 if it sags under loads of its own. If 0 it is a bar, and the rest is void */
  lane smoothing2, inelastic, governing, plastic_flexibility;
  Vec3 gradient;
  Mat3 stiffness;
  Vec3 force[]; /* at each point */
} CableLanes;

INLINE size_t cable_size(int parts) {
  return LANES_IN(CableLanes) + (size_t)POINTS_A_PART * parts * LANES_IN(Vec3);
}

/* The same of a strained beam. An element's column is that of its extension in the Hessian by its
   deformations, as last condensed. */
typedef struct {
  lane strain, integral;
  lane column[][MAX_DEFORMATIONS];
} ImposedLanes;

INLINE size_t imposed_size(int elements) {
  return LANES_IN(ImposedLanes) + (size_t)elements * MAX_DEFORMATIONS;
}

/* How one freedom of an end moves the end's station, in units of length and radians. */
typedef struct {
  Vec3 move, spin;
} LinkColumn;

typedef struct {
  lane stiffness; /* while the spring is elastic */
  lane slip, dissipated;
} SpringLanes;

#endif
