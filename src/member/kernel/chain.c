/* A station's factor is L of L D L', packed with 1 / D on its diagonal, then the multipliers
   [element_size][freedoms]. A held freedom has 0 for its 1 / D, which takes it out of everything.
 */
#include "member/kernel/chain.h"

INLINE lane *station_factor(int freedoms, const Batch *batch, int k) {
  return (lane *)batch->factor + (k - 1) * station_factor_size(freedoms);
}

/* Entry (row, p) of an element's matrix, where p is a freedom of its station a. */
INLINE lane by_station_a(int freedoms, const lane *element, int row, int p) {
  return p < 3 ? -element[packed(row, p)] : element[packed(row, freedoms + p - 3)];
}

/* row = row L'^-1, over its first `count` entries. */
INLINE void forward(int count, const lane *lower, lane *row) {
  UNROLLED (p, count)
    UNROLLED (q, count)
      if (q < p)
        row[p] -= row[q] * lower[packed(p, q)];
}

INLINE void factor_station(int freedoms, unsigned held, const lane *element, const lane *line,
                           lane *lower, lane *negative) {
  UNROLLED (i, freedoms) {
    lane row[MAX_FREEDOMS];
    UNROLLED (p, freedoms)
      if (p <= i)
        row[p] =
            line[packed(i, p)] + (i < 3 ? -by_station_a(freedoms, element, i, p)
                                        : by_station_a(freedoms, element, freedoms + i - 3, p));
    lane pivot = row[i];
    UNROLLED (p, freedoms)
      if (p < i) {
        UNROLLED (q, freedoms)
          if (q < p)
            row[p] -= row[q] * lower[packed(p, q)];
        lower[packed(i, p)] = row[p] * lower[packed(p, p)];
        pivot -= row[p] * lower[packed(i, p)];
      }
    lower[packed(i, i)] = held >> i & 1U ? lane_all(0) : invert_pivot(pivot, row[i], negative);
  }
}

INLINE void join(int freedoms, const Batch *batch, int k, const lane *element, lane *line,
                 lane *negative) {
  lane *lower = station_factor(freedoms, batch, k);
  lane *multipliers = lower + PACKED_SIZE(freedoms);
  lane count = *negative;
  factor_station(freedoms, batch->plan->kind.held, element, line, lower, &count);
  *negative = count;
  UNROLLED (i, element_size(freedoms)) {
    lane row[MAX_FREEDOMS];
    UNROLLED (p, freedoms)
      row[p] = i < freedoms ? by_station_a(freedoms, element, i, p) : line[packed(i, p)];
    forward(freedoms, lower, row);
    UNROLLED (p, freedoms)
      multipliers[i * freedoms + p] = row[p] * lower[packed(p, p)];
    UNROLLED (j, element_size(freedoms))
      if (j <= i) {
        lane sum = i < freedoms   ? element[packed(i, j)]
                   : j < freedoms ? EMPTY_SUM
                                  : line[packed(i, j)];
        UNROLLED (p, freedoms)
          sum -= row[p] * multipliers[j * freedoms + p];
        line[packed(i, j)] = sum;
      }
  }
}

void chain_join(const Batch *batch, int k, const lane *element, lane *line, lane *negative) {
  if (batch->plan->kind.freedoms > WARP)
    join(7, batch, k, element, line, negative);
  else
    join(6, batch, k, element, line, negative);
}

/* A held freedom's entry may be anything, and must not spread. */
INLINE lane unless_held(unsigned held, int freedom, lane_mask real, lane value) {
  return held >> freedom & 1U ? lane_all(0) : lane_select(real, value, lane_all(0));
}

INLINE void reduce(int freedoms, const Batch *batch, const Motion *vector,
                   lane ends[2][MAX_FREEDOMS]) {
  const MemberKind kind = batch->plan->kind;
  const lane_mask real = member_lanes(batch)->real > 0;
  const Motion scales = *vector;
  lane line[MAX_ELEMENT_SIZE] = {0};
  Vec3 total = vec3_zero();
  lane *entry = private_part(batch, vector);
  for (int k = 1; k < kind.elements; k++, entry += freedoms) {
    const lane *lower = station_factor(freedoms, batch, k);
    const lane *multipliers = lower + PACKED_SIZE(freedoms);
    lane row[MAX_FREEDOMS];
    UNROLLED (p, freedoms) {
      const lane force =
          unless_held(kind.held, p, real, entry[p]) * (1 / freedom_scale(&scales, p));
      row[p] = line[p] + force;
      if (p < 3)
        total.v[p] += force;
    }
    forward(freedoms, lower, row);
    UNROLLED (i, element_size(freedoms)) {
      line[i] = i < freedoms ? EMPTY_SUM : line[i];
      UNROLLED (p, freedoms)
        line[i] -= multipliers[i * freedoms + p] * row[p];
    }
    UNROLLED (p, freedoms)
      entry[p] = row[p] * lower[packed(p, p)];
  }
  UNROLLED (p, freedoms) {
    ends[0][p] = p < 3 ? total.v[p] - line[p] : line[freedoms + p - 3];
    ends[1][p] = line[p];
  }
}

void chain_reduce(const Batch *batch, const Motion *vector, lane ends[2][MAX_FREEDOMS]) {
  if (batch->plan->kind.freedoms > WARP)
    reduce(7, batch, vector, ends);
  else
    reduce(6, batch, vector, ends);
}

INLINE void substitute(int freedoms, const Batch *batch, const Motion *vector,
                       lane ends[2][MAX_FREEDOMS]) {
  const MemberKind kind = batch->plan->kind;
  const lane_mask real = member_lanes(batch)->real > 0;
  const Motion scales = *vector;
  lane line[MAX_ELEMENT_SIZE];
  UNROLLED (i, element_size(freedoms))
    line[i] = i < 3          ? ends[1][i] - ends[0][i]
              : i < freedoms ? ends[1][i]
                             : ends[0][i - freedoms + 3];
  for (int k = kind.elements - 1; k > 0; k--) {
    const lane *lower = station_factor(freedoms, batch, k);
    const lane *multipliers = lower + PACKED_SIZE(freedoms);
    lane *entry = private_part(batch, vector) + (k - 1) * freedoms;
    prefetch(lower, -batch->bytes, station_factor_size(freedoms) * sizeof(lane));
    lane move[MAX_FREEDOMS];
    UNROLLED (step, freedoms) {
      const int p = freedoms - 1 - step;
      move[p] = entry[p];
      UNROLLED (term, element_size(freedoms)) { /* in the order in which they become known */
        const int i = element_size(freedoms) - 1 - term;
        move[p] -= multipliers[i * freedoms + p] * line[i];
      }
      UNROLLED (later, freedoms)
        if (later < step)
          move[p] -= lower[packed(freedoms - 1 - later, p)] * move[freedoms - 1 - later];
    }
    UNROLLED (p, freedoms) {
      line[p] = move[p];
      const lane whole = p < 3 ? move[p] + ends[0][p] : move[p];
      entry[p] = unless_held(kind.held, p, real, whole) * (1 / freedom_scale(&scales, p));
    }
  }
}

void chain_substitute(const Batch *batch, const Motion *vector, lane ends[2][MAX_FREEDOMS]) {
  if (batch->plan->kind.freedoms > WARP)
    substitute(7, batch, vector, ends);
  else
    substitute(6, batch, vector, ends);
}
