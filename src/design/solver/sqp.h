/* Sequential quadratic programming, with a damped BFGS matrix and a line search on the merit
   function objective + penalty violation. See problem.h for what it solves. */
#ifndef HONE_DESIGN_SOLVER_SQP_H
#define HONE_DESIGN_SOLVER_SQP_H

#include "design/solver/subproblem.h"

/* A point meets the limits if its violation is at most this. */
#define SQP_FEASIBLE 1e-7

/* Checkpoints hold these values. */
typedef enum {
  SQP_RUNNING = 0,
  SQP_CONVERGED = 1,   /* the model promises less than the tolerance */
  SQP_NO_PROGRESS = 2, /* it promises more, but steps along it no longer gain */
  SQP_ITERATION_LIMIT = 3,
  SQP_NO_GRADIENT = 4 /* the problem failed at a point that it had answered before */
} SqpEnd;

typedef struct {
  int max_iterations;
  double tolerance; /* on the objective */
  double first_radius, largest_radius;
  double shortest_step; /* a step is not cut back below this */
} SqpSettings;

/* All that one iteration hands to the next, as numbers, so that it can be stored and restored. */
typedef struct {
  double iteration;
  double end;         /* an SqpEnd */
  double ending;      /* the end that is due once the limits are met again */
  double updates;     /* of the BFGS matrix since it was last reset */
  double reset_merit; /* the merit then */
  double radius, penalty;
  double milestone, milestone_iteration; /* the merit at the last worthwhile gain, and when */
  double active_count;
  double *active;  /* [variable_count + 2] the ids of the limits that held the last step */
  double *x;       /* [variable_count] */
  double *hessian; /* [variable_count][variable_count] */
} SqpMemory;

typedef struct {
  const Problem *problem;
  SqpSettings settings;
  SqpMemory memory;
  double objective, violation; /* at x */
  double step_length;          /* of the last iteration */

  Outcome trial;
  Block *blocks, *corrected_blocks;
  WorkingSet limits, corrected_limits;
  Subproblem subproblem;
  Direction direction, correction;
  double *point, *step, *change, *scratch; /* [variable_count] */
} Sqp;

/* Between searches, `problem` may be changed for one with as many variables and no more blocks. */
Status sqp_create(const Problem *problem, SqpSettings settings, Arena *arena, Sqp *sqp);

/* Begins a search at `x`. HONE_FAILED if the problem has no answer there. */
Status sqp_start(Sqp *sqp, const double *x);

/* Takes up a search whose memory has been restored. */
Status sqp_resume(Sqp *sqp);

/* Moves to a better point, which is then the last one evaluated, or else sets memory.end. A search
   that ends with a violation has not been able to meet the limits. */
Status sqp_iterate(Sqp *sqp);

#endif
