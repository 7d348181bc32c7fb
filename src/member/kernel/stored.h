/* A batch's part of a stored tangent: each element's matrix, the link's columns, its own matrix. */
#ifndef HONE_MEMBER_KERNEL_STORED_H
#define HONE_MEMBER_KERNEL_STORED_H

#include "member/kernel/stations.h"

#define stored_add_element LANE_SYMBOL(stored_add_element)

INLINE size_t stored_element_size(const Batch *batch) {
  return PACKED_SIZE((size_t)element_size(batch->plan->kind.freedoms));
}

INLINE lane *stored_element(const Batch *batch, const double *stored, int index) {
  return (lane *)(stored + batch->stored_at) + index * stored_element_size(batch);
}

INLINE LinkColumn *stored_columns(const Batch *batch, const double *stored) {
  return (LinkColumn *)stored_element(batch, stored, batch->plan->kind.elements);
}

INLINE lane *stored_link_matrix(const Batch *batch, const double *stored) {
  return (lane *)(stored_columns(batch, stored) + batch->plan->count);
}

/* Adds the forces of element `index` for the moves `a` and `b` of its stations. */
void stored_add_element(const Batch *batch, const double *stored, int index, const lane *a,
                        const lane *b, StationValues *forces);

#endif
