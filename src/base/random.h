/* Numbers that look random but depend only on a seed and a position, so on no partition. */
#ifndef HONE_BASE_RANDOM_H
#define HONE_BASE_RANDOM_H

#include <stdint.h>

/* The mixing constants are SplitMix64's. */
static inline uint64_t random_bits(uint64_t seed, uint64_t position) {
  uint64_t bits = (position + 1) * 0x9e3779b97f4a7c15U + seed * 0xd1b54a32d192ed03U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31;
}

/* In (-1, 1), and never 0. */
static inline double random_signed(uint64_t seed, uint64_t position) {
  return ((double)(random_bits(seed, position) >> 12) + 0.5) / 0x1p51 - 1;
}

#endif
