/* The search for the best shape: the optimiser's runs, their history, and their checkpoints. */
#ifndef HONE_DESIGN_SEARCH_H
#define HONE_DESIGN_SEARCH_H

#include "design/shape_problem.h"
#include "design/solver/sqp.h"

/* A design in the history. Whole numbers are doubles, so that a checkpoint can hold them. */
typedef struct {
  double number;
  double start; /* the run of the optimiser that found it, from 1 */
  double factor, violation, utilisation;
  double length;     /* of all members */
  double coinciding; /* modes */
  double load;       /* the index of the one that governs */
} Visit;

typedef struct {
  Design design;
  Limits limits;
  ShapeProblem shape, scout;
  Sqp sqp;

  double stage;    /* a Stage */
  double designs;  /* in the history */
  double initial;  /* the first design's factor */
  Visit best;      /* that meets the limits or, while none does, that breaks them least */
  double best_end; /* the SqpEnd of the run that found it */
  double *best_x;  /* [variable_count] */
  double *origin;  /* [variable_count] of the next run */
} ShapeSearch;

/* Collective. Runs or resumes the search to its end, and leaves the design at the best shape.
   `search` must not be moved. */
Status search_run(const Job *job, ShapeSearch *search);

#endif
