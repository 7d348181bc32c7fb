/* Arithmetic on full vectors. Those that return a Status are collective, but for vector_create. */
#ifndef HONE_STRUCTURE_VECTOR_H
#define HONE_STRUCTURE_VECTOR_H

#include "structure/structure.h"

/* Zeroed, in `arena`. */
Status vector_create(const Structure *structure, Arena *arena, double **vector);

void vector_zero(const Structure *structure, double *y);
void vector_copy(const Structure *structure, const double *x, double *y);

/* y = a x, and y += a x. x may be y. */
void vector_scale(const Structure *structure, double a, const double *x, double *y);
void vector_add(const Structure *structure, double a, const double *x, double *y);

Status vector_dot(const Structure *structure, const double *x, const double *y, double *dot);
Status vector_norm(const Structure *structure, const double *x, double *norm);

/* The largest size of an entry. */
Status vector_largest(const Structure *structure, const double *x, double *largest);

/* An entry of a full vector, named in a way that does not depend on the partition. */
typedef struct {
  int node, member; /* the model's index of one, and -1 for the other */
  int entry; /* of that node's or member's; -1 or -2 for the warping that end i or j shares */
} Freedom;

/* Where `freedom` is in this rank's part of a full vector, or -1. Not collective. */
ptrdiff_t vector_locate(const Structure *structure, Freedom freedom);

/* The entry of largest size, and its value. Near ties go to the first in the model's order. */
Status vector_find_largest(const Structure *structure, const double *x, Freedom *freedom,
                           double *value);

/* Values in (-1, 1) at the free freedoms, the same for a seed on any partition. */
void vector_random(const Structure *structure, uint64_t seed, double *y);

#endif
