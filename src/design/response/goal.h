/* The load factor to be raised, for one load: its value at a design, and its gradients. The
   optimiser sees the spectrum -log(factor) of the lowest few modes. All calls are collective. */
#ifndef HONE_DESIGN_RESPONSE_GOAL_H
#define HONE_DESIGN_RESPONSE_GOAL_H

#include "design/response/design.h"
#include "design/solver/problem.h"

typedef struct {
  double factor;
  bool provisional; /* as in Outcome */
} GoalValue;

typedef struct {
  void *context;

  /* At the design's present shape. HONE_FAILED if the load has no factor there. */
  Status (*evaluate)(void *context, bool afresh, GoalValue *value, Eigenvalues *spectrum);

  /* Makes the last evaluation the base. `block` comes with its size set. */
  Status (*differentiate)(void *context, Block *block);
} Goal;

typedef struct {
  bool knocked_down;
  double share; /* the multiplier where it is not knocked down */
} Scaling;

/* A multiple of the linear buckling factor. */
Status buckling_goal_create(Design *design, int load, Scaling scaling, Goal *goal);

/* The factor at the first critical point of the nonlinear path. With a `margin` above 0, that of
   margin.h instead, whose gradients are only approximate. */
Status critical_goal_create(Design *design, int load, double margin, Goal *goal);

#endif
