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

/* The linear buckling factor, knocked down if asked. */
Status buckling_goal_create(Design *design, int load, bool knocked_down, Goal *goal);

/* The factor at the first critical point of the nonlinear path. */
Status critical_goal_create(Design *design, int load, Goal *goal);

#endif
