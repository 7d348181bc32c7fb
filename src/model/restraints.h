/* The supports of a node or a rigid body, as linear equations on its master's six freedoms. Spins
   are times some length, so that all six are of one unit. */
#ifndef HONE_MODEL_RESTRAINTS_H
#define HONE_MODEL_RESTRAINTS_H

#include "model/model.h"

/* row . move is the movement that the support prevents. `arm` is from the master to its node, over
   that length. The freedoms in `absent` are left out. */
void restraint_row(const Restraint *restraint, Vec3 arm, unsigned absent, double row[6]);

/* The support's part of `values`, which are its node's six movements. */
static inline double restraint_part(const Restraint *restraint, const double values[6]) {
  return vec3_dot(vec3_load(restraint->direction), vec3_load(values + 3 * restraint->rotation));
}

static inline double row_dot(const double a[6], const double b[6]) {
  return vec3_dot(vec3_load(a), vec3_load(b)) + vec3_dot(vec3_load(a + 3), vec3_load(b + 3));
}

/* Takes from `row` its parts along the rows `known` (a bit each) of the orthonormal `basis`, and
   scales what is left to a length of 1. Gives the length that was left. */
double row_orthonormalise(double row[6], double basis[6][6], unsigned known);

#endif
