#include "analysis/stability/census.h"

#include <math.h>

#include "structure/vector.h"

enum { SINGULAR_TRIES = 4, MOST_HALVINGS = 48 };

static const double WIDEST_MARGIN = 1e-2;

/* A shift nearer than this to a factor, relatively, gains nothing and costs accuracy. */
static const double NEAREST_SHIFT = 1e-4;

/* The lowest missing factor lies between the two. */
typedef struct {
  double low, high;
} Interval;

Status census_factor(Census *census, double shift, Inertia *inertia) {
  Structure *structure = census->structure;
  for (int attempt = 0; attempt < SINGULAR_TRIES; attempt++) {
    census->loading.factor = shift * (1 - 0.1 * attempt * census->margin);
    vector_copy(structure, census->u_constant, census->u);
    vector_add(structure, census->loading.factor, census->u_load, census->u);
    const Evaluation shifted = {.theory = THEORY_ELASTIC,
                                .loading = census->loading,
                                .u = census->u,
                                .with_geometric = true,
                                .condense = true};
    TRY(structure_evaluate(structure, &shifted, NULL));
    TRY(structure_factor(structure, inertia));
    if (!inertia->singular || shift == 0)
      return HONE_OK;
  }
  return FAIL(structure->error, HONE_FAILED,
              "the stiffness could not be factored at a load factor of %g", shift);
}

static int found_below(const Census *census, double shift) {
  int count = 0;
  while (count < census->found->count && census->found->values[count] < shift)
    count++;
  return count;
}

static bool trusted(const Census *census, double shift) {
  return found_below(census, shift * (1 - census->margin)) ==
         found_below(census, shift * (1 + census->margin));
}

static int missing_below(const Census *census, Tally tally) {
  return tally.below - found_below(census, tally.shift);
}

static int kept_tallies(const Census *census) {
  return census->tally_count < CENSUS_MEMORY ? census->tally_count : CENSUS_MEMORY;
}

/* Counts at the first shift from `shift` down that is clear of the factors found. */
static Status take_tally(Census *census, double shift, Tally *tally) {
  while (!trusted(census, shift))
    shift *= 1 - 2 * census->margin;
  Inertia inertia;
  TRY(census_factor(census, shift, &inertia));
  *tally = (Tally){.shift = census->loading.factor, .below = inertia.negative};
  census->tallies[census->tally_count++ % CENSUS_MEMORY] = *tally;
  return HONE_OK;
}

/* The lowest shift known to have more than `allowed` factors missing below it, or INFINITY. */
static double lowest_lacking(const Census *census, int allowed) {
  double lowest = INFINITY;
  for (int k = 0; k < kept_tallies(census); k++) {
    const Tally tally = census->tallies[k];
    if (trusted(census, tally.shift) && missing_below(census, tally) > allowed)
      lowest = fmin(lowest, tally.shift);
  }
  return lowest;
}

/* The highest shift under `limit` at which a count was taken, or 0. */
static double highest_under(const Census *census, double limit) {
  double highest = 0;
  for (int k = 0; k < kept_tallies(census); k++) {
    const double shift = census->tallies[k].shift;
    if (shift < limit && trusted(census, shift))
      highest = fmax(highest, shift);
  }
  return highest;
}

/* Counts just below the last factor wanted: further copies of that one do not matter. Fewer pivots
   than factors means that round-off is larger than the margin allows for. */
static Status check_below(Census *census, double last, bool *complete) {
  while (census->margin <= WIDEST_MARGIN) {
    Tally tally;
    TRY(take_tally(census, last, &tally));
    *complete = missing_below(census, tally) == 0;
    if (missing_below(census, tally) >= 0)
      return HONE_OK;
    census->margin *= 10;
  }
  return FAIL(census->structure->error, HONE_FAILED,
              "round-off swamps the buckling factors near %g: the model's stiffnesses differ too "
              "much. Look for a very stiff member or spring, or a near mechanism",
              last);
}

/* Counts at rising shifts until one shows a factor that has not been found. */
static Status check_above(Census *census, double guess, bool *complete) {
  double shift = guess;
  double growth = 2;
  *complete = false;
  while (!*complete && isinf(lowest_lacking(census, 0))) {
    Tally tally;
    TRY(take_tally(census, fmin(shift, census->ceiling), &tally));
    *complete = !(shift < census->ceiling) && missing_below(census, tally) <= 0;
    shift *= growth;
    growth *= 2;
  }
  return HONE_OK;
}

Status census_check(Census *census, int wanted, double guess, bool *complete) {
  if (census->found->count >= wanted)
    return check_below(census, census->found->values[wanted - 1], complete);
  return check_above(census, guess, complete);
}

static Interval bracket_missing(const Census *census) {
  const double high = lowest_lacking(census, 0);
  return (Interval){.low = highest_under(census, high), .high = high};
}

/* Whether so many factors follow the interval closely that Lanczos would part them slowly. */
static Status is_crowded(Census *census, Interval interval, int sought, bool *crowded) {
  const int room = 2 * sought + 8;
  const double reach = interval.low + 2.5 * (interval.high - interval.low);
  const double crowd = lowest_lacking(census, room);
  *crowded = crowd <= reach;
  if (*crowded || highest_under(census, crowd) >= reach)
    return HONE_OK;
  Tally tally;
  TRY(take_tally(census, reach, &tally));
  *crowded = missing_below(census, tally) > room;
  return HONE_OK;
}

static double middle(Interval interval) {
  if (interval.low > 0 && interval.high > 4 * interval.low)
    return sqrt(interval.low * interval.high);
  return (interval.low + interval.high) / 2;
}

Status census_approach(Census *census, int sought, int halvings) {
  Interval interval = bracket_missing(census);
  for (int halving = 0; halving < MOST_HALVINGS; halving++) {
    const double width = 1 - interval.low / interval.high;
    if (!(width > fmax(NEAREST_SHIFT, 16 * census->margin)))
      break;
    bool too_far = halving < halvings || width > 0.3;
    if (!too_far)
      TRY(is_crowded(census, interval, sought, &too_far));
    if (!too_far)
      break;
    Tally tally;
    TRY(take_tally(census, middle(interval), &tally));
    interval = bracket_missing(census);
  }
  Inertia inertia;
  return census->loading.factor == interval.low ? HONE_OK
                                                : census_factor(census, interval.low, &inertia);
}
