/* The one fibre of a bar or a cable. */
#ifndef HONE_MEMBER_KERNEL_BAR_LAW_H
#define HONE_MEMBER_KERNEL_BAR_LAW_H

#include "member/kernel/fibres.h"

#define bar_respond LANE_SYMBOL(bar_respond)
#define bar_stress_free_strain LANE_SYMBOL(bar_stress_free_strain)

/* Bit l: lane l has a history, or would be past its linear range at `strain`. */
INLINE unsigned bar_beyond_linear(const Batch *batch, lane strain) {
  return lane_bits(lane_abs(strain) > member_lanes(batch)->section.linear_strain) |
         batch->yielded[0];
}

/* Replaces the lanes `chosen` of the axial force and the tangent E A. */
void bar_respond(const Batch *batch, unsigned chosen, lane strain, lane *force, lane *rigidity);

/* Where unloading from the committed state leaves no stress. */
lane bar_stress_free_strain(const Batch *batch);

#endif
