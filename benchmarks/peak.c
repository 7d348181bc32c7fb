/* Prints one core's peak rate of double-precision fused multiply-adds, in flops a second. */
#include <stdio.h>

#include "base/clock.h"
#include "base/lanes.h"

/* Enough independent sums to hide the latency of each. */
enum { SUMS = 12, ROUNDS = 20000000, TRIES = 5 };

static double time_sums(lane seed, double *total) {
  lane sums[SUMS];
  UNROLLED (i, SUMS)
    sums[i] = seed + (double)i;
  const double start = clock_seconds();
  for (int round = 0; round < ROUNDS; round++)
    UNROLLED (i, SUMS)
      sums[i] = sums[i] * seed + seed;
  UNROLLED (i, SUMS)
    *total += lane_sum(sums[i]);
  return clock_seconds() - start;
}

int main(int count, char **words) {
  (void)words;
  double least = INFINITY, total = 0;
  for (int k = 0; k < TRIES; k++)
    least = fmin(least, time_sums(lane_all(0.5 / count), &total));
  return printf("%g\n", 2.0 * LANES * SUMS * ROUNDS / least) < 0 || !(total > 0);
}
