/* A section turned round: the strains that carry given forces (N, My, Mz). */
#ifndef HONE_ANALYSIS_ENERGY_SLICE_H
#define HONE_ANALYSIS_ENERGY_SLICE_H

#include "analysis/energy/resultants.h"

typedef struct {
  const Profile *profile;
  bool bar;
  Mat3 free;        /* projects on the strains that are not held: a plane frame holds one bend */
  Mat3 flexibility; /* elastic, and 0 for the held strains */
} Slice;

/* How the laws are read, and how closely they are followed. */
typedef struct {
  /* A curve whose slope over E drops below this is blended with its elastic line until it does
     not, so that every force has a strain. 1 makes every law elastic. */
  double least_slope;
  double tolerance;
  bool with_energy;
} Reading;

typedef struct {
  Vec3 force; /* in a held bend, that which holds it */
  Vec3 strain;
  Mat3 stiffness, flexibility;
  double energy;     /* complementary, for a unit of length */
  double overstress; /* the fraction of the force that only the blending carries */
} SliceState;

/* `bend` is the unit axis (0, y, z) of a plane frame's bending, or zero in a space frame. */
Slice slice_of(const Profile *profile, bool bar, Vec3 bend);

/* The largest strain that `force` would cause were the law elastic, over its linear range. */
double slice_usage(const Slice *slice, Vec3 force);

/* The strain at `force` by the tangent of a nearby state. */
Vec3 slice_extrapolate(const SliceState *near, Vec3 force);

/* `guess` is a strain to start from, or NULL. False if no strain was found. */
bool slice_solve(const Slice *slice, const Reading *reading, Vec3 force, const Vec3 *guess,
                 SliceState *state);

#endif
