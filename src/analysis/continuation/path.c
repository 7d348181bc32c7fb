#include "analysis/continuation/path.h"

#include "base/vec3.h"

static MemberScale scale_of(const Structure *structure, int m) {
  const Member *member = &structure->model->members[structure->layout->members[m]];
  const Section *section = &structure->sections[member->shape];
  const double gyration = sqrt(fmin(section->Iy, section->Iz) / section->A);
  return (MemberScale){
      fmax(LEAST_SNAP, 4 * LEAST_SAG * gyration / member_length(structure->model, member)),
      law_softens(&section->law)};
}

Status path_create(Structure *structure, Arena *arena, Path *path) {
  *path =
      (Path){.structure = structure,
             .reach = LONGEST_MOVE * fmax(model_size(structure->model), structure->layout->length)};
  double **vectors[] = {&path->rate,     &path->last,    &path->increment, &path->end_rate,
                        &path->residual, &path->reduced, &path->correction};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
    TRY(vector_create(structure, arena, vectors[k]));
  for (size_t k = 0; k < sizeof path->motions / sizeof(MemberMotion *); k++)
    TRY(TAKE(arena, path->motions[k], structure->layout->member_count));
  for (int k = 0; k < 2; k++)
    TRY(TAKE(arena, path->slack[k], structure->layout->member_count));
  TRY(TAKE(arena, path->scales, structure->layout->member_count));
  for (int m = 0; m < structure->layout->member_count; m++)
    path->scales[m] = scale_of(structure, m);
  return HONE_OK;
}

/* Whether the load's work takes its whole vector, and not just the forces on the nodes. */
static bool needs_load_vector(const Path *path) {
  const Load *load = path->loading.variable;
  return load->has_line || load->has_pressure || path->structure->layout->carrier;
}

Status path_set_loading(Path *path, Loading loading, Freedom prescribed, Arena *arena) {
  path->loading = loading;
  path->prescribed = prescribed;
  const bool needs_vector = needs_load_vector(path) && !path->load;
  return needs_vector ? vector_create(path->structure, arena, &path->load) : HONE_OK;
}

Status path_begin(Path *path) {
  path->at = (PathPoint){0};
  path->heading = 1;
  path->last_change = path->last_move = path->work_offset = 0;
  path->smooth = path->neutral = false;
  structure_revert(path->structure);
  return path_measure_prescribed(path, &path->at.prescribed);
}

Status path_measure_prescribed(const Path *path, double *prescribed) {
  if (path->prescribed.node < 0)
    return HONE_OK;
  TRY(structure_node_displacement(path->structure, path->prescribed.node, path->prescribed.entry,
                                  prescribed));
  *prescribed *= row_scale(path->structure->layout, path->prescribed.entry);
  return HONE_OK;
}

/* Loads at nodes alone need no pass over the members' entries. */
static double node_work(const Path *path, const double *move) {
  const Layout *layout = path->structure->layout;
  double work = 0;
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      if (!(layout->held[n] >> d & 1U))
        work += path->loading.variable->force[n][d] * move[6 * n + d] / row_scale(layout, d);
  return work;
}

Status path_work(const Path *path, const double *move, double *work) {
  const Structure *structure = path->structure;
  if (needs_load_vector(path))
    return vector_dot(structure, path->load, move, work);
  *work = node_work(path, move);
  return parallel_combine(structure->layout->comm, MPI_SUM, work, 1, structure->error);
}

Status path_entry(const Path *path, Freedom freedom, const double *move, double *entry) {
  const Structure *structure = path->structure;
  const ptrdiff_t at = vector_locate(structure, freedom);
  *entry = at < 0 ? 0 : move[at];
  return parallel_combine(structure->layout->comm, MPI_SUM, entry, 1, structure->error);
}

Status path_prescribed_entry(const Path *path, const double *move, double *entry) {
  return structure_node_move(path->structure, move, path->prescribed.node, path->prescribed.entry,
                             entry);
}

Status path_size(const Path *path, const double *move, double factor_change, double *size) {
  TRY(vector_largest(path->structure, move, size));
  *size = *size < path->elongation * fabs(factor_change) ? path->elongation * fabs(factor_change)
                                                         : *size;
  return HONE_OK;
}

Status path_largest_motion(Path *path, const double *move, double *turn, double *stretch) {
  Structure *structure = path->structure;
  double squares[2] = {0, 0};
  TRY(structure_member_motions(structure, structure->trial, move, path->motions[0]));
  for (int m = 0; m < structure->layout->member_count; m++) {
    const MemberMotion *motion = &path->motions[0][m];
    const Vec3 chord = vec3_load(motion->chord),
               bending = vec3_scale(LEAST_SNAP / path->scales[m].least_bending,
                                    vec3_load(motion->bending));
    squares[0] = lane_max(squares[0], lane_max(vec3_dot(chord, chord), vec3_dot(bending, bending)));
    squares[1] = lane_max(squares[1], motion->stretch * motion->stretch);
  }
  TRY(parallel_combine(structure->layout->comm, MPI_MAX, squares, 2, structure->error));
  *turn = sqrt(squares[0]);
  *stretch = sqrt(squares[1]);
  return HONE_OK;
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
  structure_revert(path->structure);
  TRY(path_evaluate(path, path->at.factor));
  return needs_load_vector(path)
             ? structure_load_vector(path->structure, path->loading.variable, path->load)
             : HONE_OK;
}

Status path_excess_stretch(Path *path, const double *move, double *excess) {
  Structure *structure = path->structure;
  MemberMotion *changes = path->motions[0], *totals = path->motions[1];
  TRY(structure_member_motions(structure, structure->trial, move, changes));
  TRY(structure_member_motions(structure, structure->trial, NULL, totals));
  *excess = 0;
  for (int m = 0; m < structure->layout->member_count; m++)
    *excess = fmax(*excess, fabs(changes[m].stretch) - STRETCH_SHARE * fabs(totals[m].stretch));
  return parallel_combine(structure->layout->comm, MPI_MAX, excess, 1, structure->error);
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
  if (needs_load_vector(path))
    TRY(structure_load_vector(path->structure, path->loading.variable, path->load));
  TRY(path_work(path, rate, &point->work_rate));
  point->work_rate -= path->work_offset;
  point->prescribed_rate = 1;
  if (path->prescribed.node >= 0)
    TRY(path_prescribed_entry(path, rate, &point->prescribed_rate));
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

static Status find_rate(Path *path, bool unloading, double tension) {
  Evaluation evaluation = path_evaluation(path, path->at.factor);
  evaluation.condense = true;
  evaluation.without_material = unloading;
  evaluation.damping = unloading;
  evaluation.tension = tension;
  Inertia inertia;
  structure_revert(path->structure);
  TRY(structure_evaluate(path->structure, &evaluation, NULL));
  TRY(structure_factor(path->structure, &inertia));
  return solve_rate(path, &inertia);
}

Status path_find_rate(Path *path, bool unloading) {
  return find_rate(path, unloading, 0);
}

Status path_find_rate_in_tension(Path *path, double tension) {
  return find_rate(path, true, tension);
}

Status path_find_first_rate(Path *path) {
  TRY(solve_rate(path, &(Inertia){.counted = structure_counts_pivots(path->structure)}));
  return path_evaluate(path, 0);
}

Status path_accept(Path *path, const Step *step) {
  TRY(structure_commit(path->structure));
  swap(&path->rate, &path->end_rate);
  swap(&path->last, &path->increment);
  path->last_change = step->end.factor - path->at.factor;
  path->last_move = step->move;
  path->force_scale = fmax(path->force_scale, step->force);
  path->heading = step->end_slope < 0 ? -1 : 1;
  path->smooth = !step->damped && step->deviation < SMOOTH_DEVIATION && !step->branches &&
                 !step->plan.leave && !step->course.snapped;
  path->at = step->end;
  return HONE_OK;
}
