/* What the optimiser asks of a problem:

     minimise the largest eigenvalue of several symmetric matrices, the blocks,
     subject to limit(x) <= 0 for every limit.

   An ordinary objective is one block of size 1. The objective, the limits and the variables should
   all be scaled to about 1. There may be very many limits, as the optimiser asks only for the
   gradients of those that get in its way. */
#ifndef HONE_DESIGN_SOLVER_PROBLEM_H
#define HONE_DESIGN_SOLVER_PROBLEM_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* A linear limit counts as met up to this value. */
#define LINEAR_LIMIT_TOLERANCE 1e-9

enum { BLOCK_CAPACITY = 12, PAIR_CAPACITY = BLOCK_CAPACITY * (BLOCK_CAPACITY + 1) / 2 };

/* Where entry (i, j) of a symmetric matrix is stored, for j <= i. */
static inline int pair_index(int i, int j) {
  return i * (i + 1) / 2 + j;
}

/* The largest eigenvalues of a block at one point. */
typedef struct {
  int size;
  double values[BLOCK_CAPACITY];

  /* [i][j]: the cosine between eigenvector i of the base point and eigenvector j of this one. */
  double overlap[BLOCK_CAPACITY][BLOCK_CAPACITY];
} Eigenvalues;

typedef struct {
  double objective;
  double violation;     /* the largest limit, or 0 if all are met */
  bool provisional;     /* found by a short cut, and to be evaluated afresh before it is believed */
  Eigenvalues *spectra; /* [block_count] */
} Outcome;

/* A block at the base point, in the basis of the first `size` eigenvectors of its spectrum. */
typedef struct {
  int size;
  double matrix[PAIR_CAPACITY];
  double *gradients; /* [PAIR_CAPACITY][variable_count] of the matrix's entries */
} Block;

/* A limit's name. Those below 0 are linear, and once met are never broken again. */
typedef int64_t LimitId;

typedef struct {
  int count, room;
  LimitId *ids; /* [room], all different */
} LimitList;

static inline bool limit_is_listed(const LimitList *list, LimitId id) {
  for (int k = 0; k < list->count; k++)
    if (list->ids[k] == id)
      return true;
  return false;
}

typedef struct {
  void *context;
  int variable_count, block_count;

  /* HONE_FAILED says that there is no answer at `x`; the optimiser then tries a nearer point. */
  Status (*evaluate)(void *context, const double *x, bool afresh, Outcome *outcome);

  /* Makes the point last evaluated the base. Fills the size and gradients of each block. */
  Status (*differentiate)(void *context, Block *blocks);

  /* Adds to the list limits that `step` from the base would take above `level`, to first order,
     the worst first. A linear limit that the base meets is added if it would pass 0. */
  Status (*screen)(void *context, const double *step, double level, LimitList *list);

  /* The `values` [count] of limits at the point last evaluated. If that is the base, `gradients`
     [count][variable_count] may be asked for; otherwise it is NULL. */
  Status (*limits)(void *context, const LimitId *ids, int count, double *values, double *gradients);

  /* Several processes may run the optimiser in step, with every call above giving all of them the
     same answer. Only the leader does the algebra, and `share` hands its results to the rest. */
  bool leads;
  Status (*share)(void *context, double *values, int count);
} Problem;

#endif
