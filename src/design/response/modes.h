/* A set of modes, and the products between sets. */
#ifndef HONE_DESIGN_RESPONSE_MODES_H
#define HONE_DESIGN_RESPONSE_MODES_H

#include "design/response/design.h"
#include "design/solver/problem.h"

typedef struct {
  int count;
  double *vectors[BLOCK_CAPACITY]; /* full vectors */
} Modes;

/* Room for `capacity` modes, in the job's arena. Not collective. */
Status modes_create(const Design *design, int capacity, Modes *modes);

void modes_copy(const Design *design, const Modes *from, Modes *to);

/* Collective. products[i][j] = a_i . b_j, and 0 beyond their counts. */
Status modes_products(const Design *design, const Modes *a, const Modes *b,
                      double products[BLOCK_CAPACITY][BLOCK_CAPACITY]);

#endif
