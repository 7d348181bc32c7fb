/* The three estimates of a shape's buckling load, whichever of them was optimised. */
#ifndef HONE_DESIGN_ASSESSMENT_H
#define HONE_DESIGN_ASSESSMENT_H

#include "design/response/limits.h"

/* Factors are the lowest over the loads, and NaN where there is none. */
typedef struct {
  double linear, knockdown, critical;
  double kappa, alpha;
  bool uniform_joints;
  bool yielded; /* on the way to the critical point */
  double utilisation, length, top;
  Error trouble; /* why a factor could not be found, or empty */
} Assessment;

/* Collective. Assesses the given shape and then that of `x`, at which it leaves the design. */
Status assess_shapes(Limits *limits, const double *x, Assessment *first, Assessment *last);

#endif
