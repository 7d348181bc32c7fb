/* The shape of a shell as a Problem for the optimiser: minimise -log of the lowest load factor. */
#ifndef HONE_DESIGN_SHAPE_PROBLEM_H
#define HONE_DESIGN_SHAPE_PROBLEM_H

#include "design/response/goal.h"
#include "design/response/limits.h"

typedef struct {
  Problem problem;
  Design *design;
  Limits *limits;
  Goal *goals; /* [problem.block_count] one for each load, or two for the stand-in */

  /* Of the design last evaluated. */
  double factor;
  int governing_load;
  int coinciding; /* modes, over all loads, whose factors are within 0.1% of it */
  const Outcome *outcome;

  /* Running totals. */
  int analyses, gradients;
  double analysis_seconds, gradient_seconds;
} ShapeProblem;

/* Collective. `shape` must not be moved afterwards. A `margin` above 0 replaces OBJECTIVE_CRITICAL
   by a stand-in: the lower of margin.h's factor and 1 - margin times the linear one. The second
   keeps away shapes that nearly buckle early and then stiffen again, where the first jumps. */
Status shape_problem_create(Design *design, Limits *limits, Objective objective, double margin,
                            ShapeProblem *shape);

#endif
