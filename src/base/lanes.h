/* A `lane` holds one number for each of LANES items. Without -DLANES it is a plain double. */
#ifndef HONE_BASE_LANES_H
#define HONE_BASE_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef LANES
#define LANES 1
#endif

enum { MAX_LANES = 8 };

#define INLINE static inline __attribute__((always_inline))

/* An array of this many doubles keeps the next one aligned for the widest lane. */
INLINE size_t round_up_to_lanes(size_t count) {
  return (count + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
}

/* A loop of fixed length that must become straight-line code. */
#define UNROLLED(index, count)                                                                     \
  _Pragma("GCC unroll 66") for (int index = 0, index##_end = (count); index < index##_end; index++)

/* Sources that are compiled once for each width name their functions through this. */
#define LANE_SYMBOL(name) LANE_SYMBOL_JOIN(name, LANES)
#define LANE_SYMBOL_JOIN(name, width) LANE_SYMBOL_PASTE(name, width)
#define LANE_SYMBOL_PASTE(name, width) name##_x##width

#if LANES == 1

typedef double lane;
typedef int64_t lane_mask;
#define LANE_AT(value, index) ((&(value))[index])

INLINE lane lane_select(lane_mask mask, lane yes, lane no) {
  return mask ? yes : no;
}

#else

/* Aligned as a double, so that any array of doubles can be read as lanes. */
typedef double lane __attribute__((vector_size(8 * LANES), aligned(8)));
typedef int64_t lane_mask __attribute__((vector_size(8 * LANES)));
#define LANE_AT(value, index) ((value)[index])

INLINE lane lane_select(lane_mask mask, lane yes, lane no) {
  return (lane)((mask & (lane_mask)yes) | (~mask & (lane_mask)no));
}

#endif

INLINE lane lane_all(double value) {
  return value - (lane){0};
}

/* The loops below compile to one instruction each. */
INLINE lane lane_sqrt(lane x) {
  lane root = x;
  UNROLLED (i, LANES)
    LANE_AT(root, i) = __builtin_sqrt(LANE_AT(x, i));
  return root;
}

INLINE lane lane_abs(lane x) {
  lane size = x;
  UNROLLED (i, LANES)
    LANE_AT(size, i) = __builtin_fabs(LANE_AT(x, i));
  return size;
}

INLINE lane lane_max(lane a, lane b) {
  return lane_select(a > b, a, b);
}
INLINE lane lane_min(lane a, lane b) {
  return lane_select(a < b, a, b);
}

INLINE double lane_sum(lane x) {
#if LANES == 1
  return x;
#elif LANES == 2
  return x[0] + x[1];
#elif LANES == 4
  return (x[0] + x[2]) + (x[1] + x[3]);
#else
  return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
#endif
}

/* Bit l is set where lane l of `mask` is. */
INLINE unsigned lane_bits(lane_mask mask) {
#if LANES == 4 && defined(__AVX__)
  return (unsigned)__builtin_ia32_movmskpd256((lane)mask);
#else
  unsigned bits = 0;
  UNROLLED (i, LANES)
    bits |= (unsigned)(LANE_AT(mask, i) != 0) << i;
  return bits;
#endif
}

#endif
