/* One corotational fibre element of each member in a batch. */
#ifndef HONE_MEMBER_KERNEL_ELEMENT_H
#define HONE_MEMBER_KERNEL_ELEMENT_H

#include "member/kernel/access.h"

#define element_evaluate LANE_SYMBOL(element_evaluate)
#define element_add_imposed LANE_SYMBOL(element_add_imposed)
#define element_prepare LANE_SYMBOL(element_prepare)

typedef struct {
  int index;
  const Station *station[2];
  const lane *move[2]; /* [freedoms] each, for a task with linear strains */
  bool turns;          /* see load_element */
  lane imposed;        /* strain */
  lane *matrix;        /* packed, element_size(); NULL if the tangent is not wanted */
  lane force[2][MAX_FREEDOMS];
  lane energy;                   /* added to: that which no section holds */
  lane change[MAX_DEFORMATIONS]; /* of its deformations; set where `chosen` is not 0 */
  unsigned chosen;               /* bit l: a section of lane l needs its fibres */
  unsigned nonlinear;            /* added to: bit l, lane l went through its fibres */
  lane_mask overbent;            /* added to */
} Element;

/* Finds the forces and the matrix, and stores the two sections' strains in the batch. */
void element_evaluate(Batch *batch, const KernelTask *task, Element *element);

/* Adds the change in its forces for a change of `imposed`, by the last condensed tangent. */
void element_add_imposed(const Batch *batch, Element *element);

/* Makes the element free of stress between these stations, whose `u` is zero. */
void element_prepare(Batch *batch, int index, const Station *a, const Station *b);

#endif
