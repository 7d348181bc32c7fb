/* Condenses a line of elements onto its two end stations, one interior station at a time.

   Translations are taken relative to the first station. The line so far then has the freedoms of
   one element, and joining the next element to it eliminates the station between them. */
#ifndef HONE_MEMBER_KERNEL_CHAIN_H
#define HONE_MEMBER_KERNEL_CHAIN_H

#include "member/kernel/access.h"

#define chain_join LANE_SYMBOL(chain_join)
#define chain_reduce LANE_SYMBOL(chain_reduce)
#define chain_substitute LANE_SYMBOL(chain_substitute)

/* Counts a negative pivot and gives its inverse. A member's own block passes through singular as
   it buckles, so a pivot lost in the round-off of `diagonal` is moved off zero. */
INLINE lane invert_pivot(lane pivot, lane diagonal, lane *negative) {
  const lane least = 1e-15 * lane_abs(diagonal) + 1e-100;
  const lane safe = lane_select(lane_abs(pivot) < least, least, pivot);
  *negative += lane_select(safe < 0, lane_all(1), lane_all(0));
  return 1.0 / safe;
}

/* Joins `element` to `line`, both packed, and stores the factor of interior station `k`. */
void chain_join(const Batch *batch, int k, const lane *element, lane *line, lane *negative);

/* In place on the members' part of `vector`. `ends` are the end stations' true forces, which
   chain_reduce sets, and their true moves. */
void chain_reduce(const Batch *batch, const Motion *vector, lane ends[2][MAX_FREEDOMS]);
void chain_substitute(const Batch *batch, const Motion *vector, lane ends[2][MAX_FREEDOMS]);

#endif
