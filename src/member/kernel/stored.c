#include "member/kernel/stored.h"

#include "member/kernel/operations.h"

INLINE void add_element(int freedoms, const lane *matrix, const lane *a, const lane *b,
                        lane *force_a, lane *force_b) {
  lane move[MAX_ELEMENT_SIZE], force[MAX_ELEMENT_SIZE];
  UNROLLED (i, element_size(freedoms))
    move[i] = i < 3 ? b[i] - a[i] : i < freedoms ? b[i] : a[i - freedoms + 3];
  packed_multiply(element_size(freedoms), matrix, move, force);
  UNROLLED (d, freedoms) {
    force_a[d] += d < 3 ? -force[d] : force[freedoms + d - 3];
    force_b[d] += force[d];
  }
}

void stored_element_forces(const Batch *batch, const double *stored, int index,
                           const lane *const moves[2], lane *force_a, lane *force_b) {
  const lane *matrix = stored_element(batch, stored, index);
  if (batch->plan->kind.freedoms > WARP)
    add_element(7, matrix, moves[0], moves[1], force_a, force_b);
  else
    add_element(6, matrix, moves[0], moves[1], force_a, force_b);
}

void stored_add_link(const Batch *batch, const double *stored, const LinkValues *moves,
                     LinkValues *forces) {
  const BatchPlan *plan = batch->plan;
  for (int v = 0; plan->linked && v < plan->count; v++)
    for (int w = 0; w < plan->count; w++)
      forces->value[v] += stored_link_matrix(batch, stored)[packed(v, w)] * moves->value[w];
}

void member_multiply(const Batch *batch, const double *stored, const Motion *move,
                     const Motion *forces, double *products) {
  if (is_bar(batch)) {
    bar_multiply(batch, stored, move, forces, products);
    return;
  }
  const BatchPlan *plan = batch->plan;
  StationValues moves, result;
  stations_read(batch, stored_columns(batch, stored), move, &moves);
  stations_clear(batch, &result);
  for (int k = 0; k < plan->kind.elements; k++)
    stored_add_element(batch, stored, k, station_values(batch, &moves, k),
                       station_values(batch, &moves, k + 1), &result);
  link_contract(batch, stored_columns(batch, stored), result.ends, &result.link);
  stored_add_link(batch, stored, &moves.link, &result.link);
  if (products)
    stations_work(batch, &result, forces, products);
  else
    stations_write(batch, &result, forces);
}
