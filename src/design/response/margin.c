#include "design/response/margin.h"

#include "analysis/path/path.h"

enum { NEWTON_ITERATIONS = 12, MOST_STEPS = 40 };

static const double FIRST_MOVE = 2e-3; /* in member lengths */
static const double TOLERANCE = 1e-3;  /* of the eigenvalue */

/* The lowest mode's eigenvalue at a factor; NaN if no stable state was found there. */
typedef struct {
  double factor, value;
} Reading;

Status margin_create(Structure *structure, Arena *arena, double margin, int mode_count,
                     MarginSearch *search) {
  *search = (MarginSearch){.margin = margin, .mode_count = mode_count};
  return eigenpairs_create(structure, arena, mode_count + 2, &search->eigenpairs);
}

static Status read_at(MarginSearch *search, Path *path, Reading *reading, Step *step) {
  const StepPlan plan = {.hold = HOLD_FACTOR,
                         .change = reading->factor - path->at.factor,
                         .iterations = NEWTON_ITERATIONS};
  LowestEigenpairs *eigenpairs = &search->eigenpairs;
  reading->value = NAN;
  TRY(path_try_step(path, &plan, step));
  if (!step->converged || step->end.negative > 0)
    return HONE_OK;
  Loading loading = path->loading;
  loading.factor = reading->factor;
  TRY(eigenpairs_factor(eigenpairs, loading, 0, NULL));
  if (eigenpairs->inertia.singular || eigenpairs->inertia.negative > 0)
    return HONE_OK;
  TRY(eigenpairs_find(eigenpairs, false));
  reading->value = eigenpairs->found.count > 0 ? eigenpairs->found.values[0] : NAN;
  return HONE_OK;
}

/* Begins the path of `load` at the state under `constant`. `begun` is false if that is unstable. */
static Status begin(MarginSearch *search, Loading loading, Arena *arena, Path *path, bool *begun) {
  const Freedom no_goal = {.node = -1};
  TRY(path_create(search->eigenpairs.structure, arena, path));
  if (loading.constant) {
    Reading reading = {.factor = 1};
    Step step;
    TRY(path_begin(path, (Loading){.variable = loading.constant}, no_goal, arena));
    TRY(path_find_first_rate(path));
    TRY(read_at(search, path, &reading, &step));
    if (!(reading.value > search->margin))
      return HONE_OK;
    TRY(path_accept(path, &step));
  }
  *begun = true;
  TRY(path_begin(path, loading, no_goal, arena));
  return loading.constant ? path_find_rate(path, false) : path_find_first_rate(path);
}

/* The secant method, kept between the last factor that was short of the point and `beyond`. */
static double next_factor(double margin, Reading older, Reading newer, double short_of,
                          double beyond) {
  const double slope = (newer.value - older.value) / (newer.factor - older.factor);
  const double secant = newer.factor + (margin - newer.value) / slope;
  if (secant > short_of && secant < beyond)
    return fmin(secant, 10 * newer.factor);
  return isfinite(beyond) ? (short_of + beyond) / 2 : 2 * short_of;
}

static Status approach(MarginSearch *search, Path *path, CriticalPoint *point) {
  double rate = 0;
  TRY(vector_largest(path->structure, path->rate, &rate));
  Reading older = {0, 1};
  Reading newer = older;
  Reading reading = {.factor = FIRST_MOVE * path->structure->layout->length / rate};
  double beyond = INFINITY;
  for (int steps = 0; steps < MOST_STEPS && isfinite(reading.factor); steps++) {
    Step step;
    TRY(read_at(search, path, &reading, &step));
    if (fabs(reading.value - search->margin) < TOLERANCE) {
      *point = (CriticalPoint){
          .converged = true, .factor = reading.factor, .kind = CRITICAL_BIFURCATION};
      return HONE_OK;
    }
    if (reading.value > search->margin)
      TRY(path_accept(path, &step));
    else
      beyond = reading.factor;
    if (!isnan(reading.value)) {
      older = newer;
      newer = reading;
    }
    reading.factor = next_factor(search->margin, older, newer, path->at.factor, beyond);
  }
  return HONE_OK;
}

Status margin_find(MarginSearch *search, const Load *constant, const Load *load,
                   CriticalPoint *point) {
  LowestEigenpairs *eigenpairs = &search->eigenpairs;
  Arena arena = {.error = eigenpairs->structure->error};
  Path path;
  bool begun = false;
  *point = (CriticalPoint){0};
  eigenpairs->found.count = 0;
  Status status = begin(search, (Loading){constant, load, 0}, &arena, &path, &begun);
  if (status == HONE_OK && begun)
    status = approach(search, &path, point);
  arena_release(&arena);
  if (status != HONE_OK || !point->converged)
    return status;
  TRY(eigenpairs_complete(eigenpairs, search->mode_count));
  point->mode_count = (int)fmin(eigenpairs->found.count, search->mode_count);
  point->values = eigenpairs->found.values;
  point->modes = eigenpairs->found.modes;
  return HONE_OK;
}
