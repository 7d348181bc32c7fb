/* Goldfarb and Idnani's dual method for: minimise c.x + x.G x / 2, subject to a.x >= b for any
   number of pairs (a, b). G is positive definite.

   The method starts at the free minimum and takes in one broken constraint at a time, so the
   caller may find its constraints as it goes. The problem is solved when none is broken. */
#ifndef HONE_DESIGN_SOLVER_QP_H
#define HONE_DESIGN_SOLVER_QP_H

#include <stdbool.h>

#include "base/arena.h"

typedef struct {
  int size;
  double *x;           /* [size] the minimum under the active constraints */
  int active_count;    /* they are independent, so at most `size` */
  int *tags;           /* [active_count] the caller's names for them */
  double *multipliers; /* [active_count] never negative */

  /* [size][size]. Put G here before qp_start. After it, the rows are orthonormal under G, and the
     active normals are orthogonal to all rows from `active_count` on. */
  double *basis;
  double *triangle;        /* [size][size] row k is active normal k in that basis */
  double *projected, *use; /* [size] the new normal in the basis, and in the active normals */
} Qp;

Status qp_create(int size, Arena *arena, Qp *qp);

/* Goes to the free minimum. False if G is not positive definite. */
bool qp_start(Qp *qp, const double *c);

/* Makes a broken constraint active, releasing others as needed. False if it contradicts them; the
   problem then has no solution, and must be started again before further use. */
bool qp_enforce(Qp *qp, const double *a, double b, int tag);

#endif
