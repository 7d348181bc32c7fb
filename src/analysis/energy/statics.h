/* A member's statics. All of its internal forces follow from its line load and one wrench: the
   force and moment that cross its middle, in member axes, about the middle of its chord. The
   conjugate screw is the motion of end j relative to end i, about that same point. */
#ifndef HONE_ANALYSIS_ENERGY_STATICS_H
#define HONE_ANALYSIS_ENERGY_STATICS_H

#include "analysis/energy/dense.h"
#include "analysis/energy/slice.h"

enum { FORCE_N, FORCE_VY, FORCE_VZ, FORCE_T, FORCE_MY, FORCE_MZ };

typedef struct {
  const Model *model;
  const Member *member;
  Slice slice;
  Mat3 axes; /* rows: the member's x, y and z in global axes */
  double length;
  Vec3 normal; /* of a plane frame, in member axes like the two below; else zero */
  Vec3 bow;    /* at mid-length */
  Vec3 line;   /* the load that the member carries, for a unit of length */
} Statics;

/* The forces at a section are `rows` (wrench + load): N Vy Vz T My Mz. */
typedef struct {
  Mat6 rows;
  Vec6 load;
  Vec3 position;  /* of the centroid, from the middle of the chord */
  double stretch; /* the centreline's length for a unit of `at` */
} Cut;

/* One spring or release at an end. Its force is row . wrench + load. */
typedef struct {
  Vec6 row;
  double load;
  Spring spring;
  int end;
} EndSpring;

enum { MAX_END_SPRINGS = 12 };

/* `line` is the line load in global axes. */
Statics statics_of(const Model *model, const Member *member, const Profile *profile,
                   const double line[3]);

/* `at` runs from 0 at end i to 1 at end j. The section is square to the bowed centreline. */
void statics_cut(const Statics *statics, double at, Cut *cut);

/* The same in the axes of the chord, as joints and results have them. */
void statics_chord_cut(const Statics *statics, double at, Cut *cut);

Vec6 cut_forces(const Cut *cut, Vec6 wrench);

/* Rows that span the wrenches the member can carry between rigid ends; the rest are zero. */
Mat6 statics_wrenches(const Statics *statics);

/* Gives their number. End j's come first. */
int statics_springs(const Statics *statics, EndSpring springs[MAX_END_SPRINGS]);

#endif
