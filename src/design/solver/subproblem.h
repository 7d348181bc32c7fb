/* The quadratic model of one iteration. Over the step d, the change t of the objective and the
   slack s:

     minimise    t + penalty s + d.B d / 2
     subject to  block + gradients . d <= (objective + t) I, as matrices,
                 limit + gradient . d <= s,   s >= 0,   |d| <= radius.

   The slack keeps it solvable when the linearised limits contradict each other. The matrix
   inequalities and the ball are infinitely many linear constraints, of which the dual method only
   ever needs the most broken one. */
#ifndef HONE_DESIGN_SOLVER_SUBPROBLEM_H
#define HONE_DESIGN_SOLVER_SUBPROBLEM_H

#include "design/solver/problem.h"
#include "design/solver/qp.h"

/* The limits whose gradients are known. */
typedef struct {
  int count, capacity;
  LimitId *ids;
  double *values;
  double *gradients; /* [count][variable_count] */
} WorkingSet;

typedef struct {
  int variable_count, block_count;
  const Block *blocks;
  const WorkingSet *limits;
  const double *hessian; /* B */
  double objective, penalty, radius;
} Linearisation;

/* The answer. All of it lies in `numbers`, so that it can be sent in one piece. */
typedef struct {
  int number_count;
  double *numbers;
  double *step;                               /* [variable_count] */
  double *change, *slack;                     /* t and s; t is NaN if B is not positive definite */
  double *limit_multipliers;                  /* [capacity] */
  double (*block_multipliers)[PAIR_CAPACITY]; /* [block_count] their traces add up to 1 */
} Direction;

typedef struct {
  Qp qp;
  double *normal; /* [qp.size] */
  int cut_count;
  struct Cut *cuts;
} Subproblem;

Status direction_create(const Problem *problem, int limit_capacity, Arena *arena,
                        Direction *direction);
Status subproblem_create(int variable_count, Arena *arena, Subproblem *subproblem);

void subproblem_solve(Subproblem *subproblem, const Linearisation *model, Direction *direction);

#endif
