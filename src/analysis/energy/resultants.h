/* The forces (N, My, Mz) that the strains (mean, bend y, bend z) cause in a section, with its law
   read as reversible. A point p = (z, -y) has the strain: mean + bend . p. */
#ifndef HONE_ANALYSIS_ENERGY_RESULTANTS_H
#define HONE_ANALYSIS_ENERGY_RESULTANTS_H

#include "base/vec3.h"
#include "section/gauss.h"
#include "section/section.h"

enum { MAX_LEVELS = 64 };

/* A plate in the coordinates p. */
typedef struct {
  double centre[2], half[2];
} Block;

typedef struct {
  const Section *section;
  Law law;            /* with no history */
  double least_slope; /* of the curve, over E */
  bool by_fibres;     /* sum over the stiffness method's fibres, in place of the true outline */
  Mat3 elastic;
  int block_count;
  Block blocks[MAX_PLATES];

  /* A smooth law's strains, rising from 0, between which `rule` resolves its curve. */
  int level_count;
  double levels[MAX_LEVELS];
  GaussRule rule;
} Profile;

typedef struct {
  Vec3 force;
  Mat3 stiffness;
  double energy; /* strain energy for a unit of length, if it was asked for */
} Resultants;

/* `tolerance` is that of a smooth law's resultants. */
void profile_build(const Section *section, double tolerance, Profile *profile);

/* The largest strain in the section, in size. */
double profile_extreme_strain(const Profile *profile, Vec3 strain);

Resultants profile_resultants(const Profile *profile, Vec3 strain, bool with_energy);

/* The same for the mean strain alone, as in a bar. */
Resultants profile_stretched(const Profile *profile, double strain, bool with_energy);

/* For the two integrations below: adds an area at `basis` = (1, p), and gives its tangent. */
double profile_add_area(const Profile *profile, Vec3 strain, Vec3 basis, double area,
                        bool with_energy, Resultants *sum);

/* The unit vector along the bending strains, as (0, p); any, if there are none. */
Vec3 bend_direction(Vec3 strain, double *curvature);

/* Over the true outline: exact for a piecewise linear law, and by strips for a smooth one. */
Resultants resultants_by_zones(const Profile *profile, Vec3 strain);
Resultants resultants_by_strips(const Profile *profile, Vec3 strain, bool with_energy);

#endif
