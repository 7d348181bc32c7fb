#include "analysis/path/path.h"

#include "analysis/path/tangent.h"

Status path_create(Structure *structure, Arena *arena, Path *path) {
  *path = (Path){.structure = structure,
                 .reach = 0.2 * fmax(model_size(structure->model), structure->layout->length)};
  double **vectors[] = {&path->rate,     &path->last,    &path->increment, &path->end_rate,
                        &path->residual, &path->reduced, &path->correction};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
    TRY(vector_create(structure, arena, vectors[k]));
  return HONE_OK;
}

Status path_begin(Path *path, Loading loading, Freedom goal, Arena *arena) {
  path->loading = loading;
  path->goal = goal;
  path->at = (PathPoint){0};
  path->heading = 1;
  path->last_change = path->last_move = path->travelled = 0;
  path->smooth = path->neutral = false;
  if (loading.variable->has_line && !path->load)
    TRY(vector_create(path->structure, arena, &path->load));
  structure_revert(path->structure);
  return path_measure_goal(path, &path->at.goal);
}

Status path_measure_goal(const Path *path, double *goal) {
  if (path->goal.node < 0)
    return HONE_OK;
  TRY(structure_node_displacement(path->structure, path->goal.node, path->goal.entry, goal));
  *goal *= path->goal.entry < 3 ? 1 : path->structure->layout->length;
  return HONE_OK;
}

/* Loads at nodes alone need no pass over the members' entries. */
static double node_work(const Path *path, const double *move) {
  const Layout *layout = path->structure->layout;
  double work = 0;
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      if (!(layout->held[n] >> d & 1U))
        work +=
            path->loading.variable->force[n][d] * move[6 * n + d] / (d < 3 ? 1 : layout->length);
  return work;
}

Status path_component(const Path *path, Hold hold, Freedom entry, const double *move,
                      double *value) {
  const Structure *structure = path->structure;
  if (hold == HOLD_WORK && path->loading.variable->has_line)
    return vector_dot(structure, path->load, move, value);
  if (hold == HOLD_WORK) {
    *value = node_work(path, move);
  } else {
    const ptrdiff_t at = vector_locate(structure, hold == HOLD_GOAL ? path->goal : entry);
    *value = at < 0 ? 0 : move[at];
  }
  return parallel_combine(structure->layout->comm, MPI_SUM, value, 1, structure->error);
}

Evaluation path_evaluation(const Path *path, double factor) {
  return (Evaluation){.loading = {path->loading.constant, path->loading.variable, factor},
                      .exact_jacobian = true};
}

Status path_evaluate(Path *path, double factor) {
  const Evaluation evaluation = path_evaluation(path, factor);
  return structure_evaluate(path->structure, &evaluation, NULL);
}

Status path_restore(Path *path) {
  TRY(path_evaluate(path, path->at.factor));
  return path->loading.variable->has_line
             ? structure_load_vector(path->structure, path->loading.variable, path->load)
             : HONE_OK;
}

Status path_solve(Status status, bool *solved) {
  *solved = status == HONE_OK;
  return status == HONE_FAILED ? HONE_OK : status;
}

static void swap(double **a, double **b) {
  double *kept = *a;
  *a = *b;
  *b = kept;
}

/* Fills in the rates of `point` from `rate`, and its pivots from `inertia`. */
static Status describe(Path *path, const double *rate, const Inertia *inertia, PathPoint *point) {
  if (path->loading.variable->has_line)
    TRY(structure_load_vector(path->structure, path->loading.variable, path->load));
  TRY(path_component(path, HOLD_WORK, path->goal, rate, &point->work_rate));
  point->goal_rate = 1;
  if (path->goal.node >= 0)
    TRY(path_component(path, HOLD_GOAL, path->goal, rate, &point->goal_rate));
  /* With no inertia, the one sign of instability is a load that must fall. */
  path->counted = inertia->counted;
  point->negative = inertia->negative + (!inertia->counted && point->work_rate < 0);
  return HONE_OK;
}

Status path_factor(Path *path, PathPoint *point, bool *solved) {
  Inertia inertia;
  TRY(structure_factor(path->structure, &inertia));
  *solved = !inertia.singular;
  if (*solved)
    TRY(path_solve(structure_solve_both(path->structure, path->reduced, path->loading.variable,
                                        path->end_rate),
                   solved));
  swap(&path->reduced, &path->correction);
  if (*solved)
    TRY(describe(path, path->end_rate, &inertia, point));
  *solved = *solved && isfinite(point->work_rate);
  return HONE_OK;
}

static Status solve_rate(Path *path, const Inertia *inertia) {
  if (inertia->singular)
    return FAIL(path->structure->error, HONE_FAILED, "the tangent is singular at factor %.6g",
                path->at.factor);
  path->smooth = false;
  TRY(structure_solve_load(path->structure, path->loading.variable, path->rate));
  return describe(path, path->rate, inertia, &path->at);
}

Status path_find_rate(Path *path, bool unloading) {
  Evaluation evaluation = path_evaluation(path, path->at.factor);
  evaluation.condense = true;
  evaluation.without_material = unloading;
  evaluation.damping = unloading;
  Inertia inertia;
  structure_revert(path->structure);
  TRY(structure_evaluate(path->structure, &evaluation, NULL));
  TRY(structure_factor(path->structure, &inertia));
  return solve_rate(path, &inertia);
}

Status path_find_first_rate(Path *path) {
  TRY(structure_factor_elastic(path->structure));
  TRY(solve_rate(path, &(Inertia){.counted = structure_counts_pivots(path->structure)}));
  return path_evaluate(path, 0);
}

Status path_accept(Path *path, const Step *step) {
  TRY(structure_commit(path->structure));
  swap(&path->rate, &path->end_rate);
  swap(&path->last, &path->increment);
  path->last_change = step->end.factor - path->at.factor;
  path->last_move = step->move;
  path->travelled += step->move;
  path->force_scale = fmax(path->force_scale, step->force);
  path->heading = step->end_slope < 0 ? -1 : 1;
  path->smooth = !step->damped && step->deviation < 0.5;
  path->at = step->end;
  return HONE_OK;
}
