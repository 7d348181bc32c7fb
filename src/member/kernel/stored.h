/* A batch's part of a stored tangent: each element's matrix, the link's columns, its own matrix. */
#ifndef HONE_MEMBER_KERNEL_STORED_H
#define HONE_MEMBER_KERNEL_STORED_H

#include "member/kernel/stations.h"

#define stored_element_forces LANE_SYMBOL(stored_element_forces)
#define stored_add_link LANE_SYMBOL(stored_add_link)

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

/* Adds the forces of element `index` for the moves of its two stations. */
void stored_element_forces(const Batch *batch, const double *stored, int index,
                           const lane *const moves[2], lane *force_a, lane *force_b);

/* The same, into those stations' `forces`. */
INLINE void stored_add_element(const Batch *batch, const double *stored, int index, const lane *a,
                               const lane *b, StationValues *forces) {
  stored_element_forces(batch, stored, index, (const lane *[]){a, b},
                        station_values(batch, forces, index),
                        station_values(batch, forces, index + 1));
}

/* Adds those of the link's own matrix. */
void stored_add_link(const Batch *batch, const double *stored, const LinkValues *moves,
                     LinkValues *forces);

#endif
