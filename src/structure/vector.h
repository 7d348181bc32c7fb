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

/* Values in (-1, 1) at the free freedoms, the same for a seed on any partition. */
void vector_random(const Structure *structure, uint64_t seed, double *y);

#endif
