#include "design/response/margin.h"

#include "analysis/continuation/continuation.h"

enum { MOST_STEPS = 60 };

/* The event function: 0 where the lowest eigenvalue is the margin, and -1 without load. A state
   that is not stable lies as far beyond as one with no stiffness left. */
static Status measure_margin(void *context, const Step *step, double *value) {
  MarginSearch *search = context;
  LowestEigenpairs *eigenpairs = &search->eigenpairs;
  Loading loading = search->loading;
  loading.factor = step->end.factor;
  *value = search->margin / (1 - search->margin);
  if (step->end.negative > 0)
    return HONE_OK;
  TRY(eigenpairs_factor(eigenpairs, loading, 0, NULL));
  if (eigenpairs->inertia.singular || eigenpairs->inertia.negative > 0)
    return HONE_OK;
  TRY(eigenpairs_find(eigenpairs, false));
  if (eigenpairs->found.count > 0)
    *value -= eigenpairs->found.values[0] / (1 - search->margin);
  return HONE_OK;
}

Status margin_create(Structure *structure, Arena *arena, double margin, int mode_count,
                     MarginSearch *search) {
  *search = (MarginSearch){.margin = margin, .mode_count = mode_count};
  return eigenpairs_create(structure, arena, mode_count + 2, &search->eigenpairs);
}

static Status approach(MarginSearch *search, Arena *arena, CriticalPoint *point) {
  const StepRules rules = {
      .control = CONTROL_AUTOMATIC, .unstable = UNSTABLE_STOP, .step_scale = 1};
  Continuation continuation;
  int iterations = 0;
  TRY(continuation_create(search->eigenpairs.structure, arena, &continuation));
  if (search->loading.constant)
    TRY(continuation_apply_constant(&continuation, search->loading.constant, arena, &iterations));
  TRY(continuation_begin(&continuation, rules, search->loading, (Freedom){.node = -1}, arena));
  continuation.hooks = (ContinuationHooks){.context = search, .event = measure_margin};
  for (int steps = 0; steps < MOST_STEPS && continuation.moves; steps++) {
    Step step;
    TRY(continuation_find_step(&continuation, &step));
    if (step_descended(&step))
      break;
    if (step.event >= -EVENT_TOLERANCE) {
      *point = (CriticalPoint){.converged = step.event <= EVENT_TOLERANCE,
                               .factor = step.end.factor,
                               .kind = CRITICAL_BIFURCATION};
      break;
    }
    TRY(continuation_accept(&continuation, &step));
  }
  return HONE_OK;
}

Status margin_find(MarginSearch *search, const Load *constant, const Load *load,
                   CriticalPoint *point) {
  LowestEigenpairs *eigenpairs = &search->eigenpairs;
  Arena arena = {.error = eigenpairs->structure->error};
  *point = (CriticalPoint){0};
  eigenpairs->found.count = 0;
  search->loading = (Loading){constant, load, 0};
  const Status status = approach(search, &arena, point);
  arena_release(&arena);
  if (status != HONE_OK || !point->converged)
    return status;
  TRY(eigenpairs_complete(eigenpairs, search->mode_count));
  point->mode_count = (int)fmin(eigenpairs->found.count, search->mode_count);
  point->values = eigenpairs->found.values;
  point->modes = eigenpairs->found.modes;
  return HONE_OK;
}
