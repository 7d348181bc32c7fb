/* The timber checks on every member under one load, from a linear analysis at a factor of 1. Every
   function but stress_create is collective. */
#ifndef HONE_DESIGN_RESPONSE_STRESS_H
#define HONE_DESIGN_RESPONSE_STRESS_H

#include "design/response/design.h"

/* The check that governs a member. Doubles, so that they can be summed over the ranks. */
typedef struct {
  double utilisation, check;
} Governing;

typedef struct {
  Design *design;
  int load;
  Governing *members; /* [model's member_count], on every rank */
  double *u;
  Fields fields, other;

  bool linearised;              /* the next two belong to the present design */
  double (*force_slopes)[3][6]; /* [local members] with u fixed */
  StoredTangent *elastic;

  double (*weights)[3][6]; /* [local members] */
  double *slopes;          /* [local members] */
  double *move, *residual;
} Stress;

Status stress_create(Design *design, int load, Stress *stress);

/* Analyses the design's present shape, and fills `members`. */
Status stress_evaluate(Stress *stress);

/* One check of a member, by its index in the model. `gradient` may be NULL; it costs one solve. */
Status stress_check(Stress *stress, int member, int check, double *value, double *gradient);

/* What `members` would be, to first order in the forces, if the nodes rose by `moves`. It costs one
   solve. */
Status stress_predict(Stress *stress, const double *moves, Governing *members);

#endif
