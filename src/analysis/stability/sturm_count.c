#include "analysis/stability/sturm_count.h"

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

Status sturm_factor(SturmCount *sturm, double shift, Inertia *inertia) {
  Structure *structure = sturm->structure;
  for (int attempt = 0; attempt < SINGULAR_TRIES; attempt++) {
    sturm->loading.factor = shift * (1 - 0.1 * attempt * sturm->margin);
    vector_copy(structure, sturm->u_constant, sturm->u);
    vector_add(structure, sturm->loading.factor, sturm->u_load, sturm->u);
    const Evaluation shifted = {.theory = THEORY_ELASTIC,
                                .loading = sturm->loading,
                                .u = sturm->u,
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

static int found_below(const SturmCount *sturm, double shift) {
  int count = 0;
  while (count < sturm->found->count && sturm->found->values[count] < shift)
    count++;
  return count;
}

static bool trusted(const SturmCount *sturm, double shift) {
  return found_below(sturm, shift * (1 - sturm->margin)) ==
         found_below(sturm, shift * (1 + sturm->margin));
}

static int missing_below(const SturmCount *sturm, Tally tally) {
  return tally.below - found_below(sturm, tally.shift);
}

static int stored_tallies(const SturmCount *sturm) {
  return sturm->tally_count < STURM_MEMORY ? sturm->tally_count : STURM_MEMORY;
}

/* Counts at the first shift from `shift` down that is clear of the factors found. */
static Status take_tally(SturmCount *sturm, double shift, Tally *tally) {
  while (!trusted(sturm, shift))
    shift *= 1 - 2 * sturm->margin;
  Inertia inertia;
  TRY(sturm_factor(sturm, shift, &inertia));
  *tally = (Tally){.shift = sturm->loading.factor, .below = inertia.negative};
  sturm->tallies[sturm->tally_count++ % STURM_MEMORY] = *tally;
  return HONE_OK;
}

/* The lowest shift known to have more than `allowed` factors missing below it, or INFINITY. */
static double lowest_lacking(const SturmCount *sturm, int allowed) {
  double lowest = INFINITY;
  for (int k = 0; k < stored_tallies(sturm); k++) {
    const Tally tally = sturm->tallies[k];
    if (trusted(sturm, tally.shift) && missing_below(sturm, tally) > allowed)
      lowest = fmin(lowest, tally.shift);
  }
  return lowest;
}

/* The highest shift under `limit` at which a count was taken, or 0. */
static double highest_under(const SturmCount *sturm, double limit) {
  double highest = 0;
  for (int k = 0; k < stored_tallies(sturm); k++) {
    const double shift = sturm->tallies[k].shift;
    if (shift < limit && trusted(sturm, shift))
      highest = fmax(highest, shift);
  }
  return highest;
}

/* Counts just below the last factor wanted: further copies of that one do not matter. Fewer pivots
   than factors means that round-off is larger than the margin allows for. */
static Status check_below(SturmCount *sturm, double last, bool *complete) {
  while (sturm->margin <= WIDEST_MARGIN) {
    Tally tally;
    TRY(take_tally(sturm, last, &tally));
    *complete = missing_below(sturm, tally) == 0;
    if (missing_below(sturm, tally) >= 0)
      return HONE_OK;
    sturm->margin *= 10;
  }
  return FAIL(sturm->structure->error, HONE_FAILED,
              "round-off swamps the buckling factors near %g: the model's stiffnesses differ too "
              "much. Look for a very stiff member or spring, or a near mechanism",
              last);
}

/* Counts at rising shifts until one shows a factor that has not been found. */
static Status check_above(SturmCount *sturm, double guess, bool *complete) {
  double shift = guess;
  double growth = 2;
  *complete = false;
  while (!*complete && isinf(lowest_lacking(sturm, 0))) {
    Tally tally;
    TRY(take_tally(sturm, fmin(shift, sturm->ceiling), &tally));
    *complete = !(shift < sturm->ceiling) && missing_below(sturm, tally) <= 0;
    shift *= growth;
    growth *= 2;
  }
  return HONE_OK;
}

Status sturm_check(SturmCount *sturm, int wanted, double guess, bool *complete) {
  if (sturm->found->count >= wanted)
    return check_below(sturm, sturm->found->values[wanted - 1], complete);
  return check_above(sturm, guess, complete);
}

static Interval bracket_missing(const SturmCount *sturm) {
  const double high = lowest_lacking(sturm, 0);
  return (Interval){.low = highest_under(sturm, high), .high = high};
}

/* Whether so many factors follow the interval closely that Lanczos would part them slowly. */
static Status is_crowded(SturmCount *sturm, Interval interval, int sought, bool *crowded) {
  const int room = 2 * sought + 8;
  const double reach = interval.low + 2.5 * (interval.high - interval.low);
  const double crowd = lowest_lacking(sturm, room);
  *crowded = crowd <= reach;
  if (*crowded || highest_under(sturm, crowd) >= reach)
    return HONE_OK;
  Tally tally;
  TRY(take_tally(sturm, reach, &tally));
  *crowded = missing_below(sturm, tally) > room;
  return HONE_OK;
}

static double middle(Interval interval) {
  if (interval.low > 0 && interval.high > 4 * interval.low)
    return sqrt(interval.low * interval.high);
  return (interval.low + interval.high) / 2;
}

Status sturm_approach(SturmCount *sturm, int sought, int halvings) {
  Interval interval = bracket_missing(sturm);
  if (isinf(interval.high)) /* within a wider margin nothing is missing any more */
    return HONE_OK;
  for (int halving = 0; halving < MOST_HALVINGS; halving++) {
    const double width = 1 - interval.low / interval.high;
    if (!(width > fmax(NEAREST_SHIFT, 16 * sturm->margin)))
      break;
    bool too_far = halving < halvings || width > 0.3;
    if (!too_far)
      TRY(is_crowded(sturm, interval, sought, &too_far));
    if (!too_far)
      break;
    Tally tally;
    TRY(take_tally(sturm, middle(interval), &tally));
    interval = bracket_missing(sturm);
  }
  Inertia inertia;
  return sturm->loading.factor == interval.low ? HONE_OK
                                               : sturm_factor(sturm, interval.low, &inertia);
}
