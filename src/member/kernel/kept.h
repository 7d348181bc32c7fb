/* A batch's part of a kept tangent: each element's matrix, the link's columns, its own matrix. */
#ifndef HONE_MEMBER_KERNEL_KEPT_H
#define HONE_MEMBER_KERNEL_KEPT_H

#include "member/kernel/stations.h"

#define kept_add_element LANE_SYMBOL(kept_add_element)

INLINE size_t kept_element_size(const Batch *batch) {
  return PACKED_SIZE((size_t)element_size(batch->plan->kind.freedoms));
}

INLINE lane *kept_element(const Batch *batch, const double *kept, int index) {
  return (lane *)(kept + batch->kept_at) + index * kept_element_size(batch);
}

INLINE LinkColumn *kept_columns(const Batch *batch, const double *kept) {
  return (LinkColumn *)kept_element(batch, kept, batch->plan->kind.divisions);
}

INLINE lane *kept_link_matrix(const Batch *batch, const double *kept) {
  return (lane *)(kept_columns(batch, kept) + batch->plan->count);
}

/* Adds the forces of element `index` for the moves `a` and `b` of its stations. */
void kept_add_element(const Batch *batch, const double *kept, int index, const lane *a,
                      const lane *b, StationValues *forces);

#endif
