#include "analysis/stability/lowest_eigenpairs.h"

#include <math.h>
#include <string.h>

#include "structure/load_work.h"
#include "structure/vector.h"

/* K plus this many M is stored, and stands for that many M. */
static const double METRIC_WEIGHT = 1e6;

static const double DIFFERENCE_STEP = 1e-5; /* of distortion */

Status eigenpairs_create(Structure *structure, Arena *arena, int capacity,
                         LowestEigenpairs *eigenpairs) {
  *eigenpairs = (LowestEigenpairs){.structure = structure};
  TRY(spectrum_create(structure, arena, capacity, &eigenpairs->found));
  TRY(stored_tangent_create(structure, arena, &eigenpairs->metric));
  TRY(stored_tangent_create(structure, arena, &eigenpairs->varied));
  TRY(lanczos_create(structure, arena, &eigenpairs->lanczos));
  TRY(vector_create(structure, arena, &eigenpairs->start));
  TRY(vector_create(structure, arena, &eigenpairs->forces));
  TRY(TAKE(arena, eigenpairs->pose, structure->pose_size));
  return fields_create(structure->layout, arena, &eigenpairs->fields);
}

Status eigenpairs_factor(LowestEigenpairs *eigenpairs, Loading loading, double shift,
                         double *residual) {
  Structure *structure = eigenpairs->structure;
  eigenpairs->loading = loading;
  eigenpairs->shift = shift;
  eigenpairs->inertia = (Inertia){.singular = true};
  Evaluation shifted = {
      .theory = THEORY_NONLINEAR, .loading = loading, .damping = shift, .condense = true};
  shifted.residual = residual ? residual : eigenpairs->forces;
  TRY(structure_evaluate(structure, &shifted, &eigenpairs->balance));
  return isfinite(eigenpairs->balance.residual) ? structure_factor(structure, &eigenpairs->inertia)
                                                : HONE_OK;
}

/* The operator is (K + shift M)^-1 M. */
static Status take_pair(void *context, double value, const double *mode) {
  LowestEigenpairs *eigenpairs = context;
  vector_scale(eigenpairs->structure, sqrt(METRIC_WEIGHT), mode, eigenpairs->forces);
  if (spectrum_insert(&eigenpairs->found, 1 / value - eigenpairs->shift, eigenpairs->forces) <
      eigenpairs->wanted)
    eigenpairs->gained++;
  return HONE_OK;
}

static Status run_lanczos(LowestEigenpairs *eigenpairs, RitzEnd end, int wanted, double tolerance) {
  const LanczosRun run = {.driver = eigenpairs->metric,
                          .sign = 1 / METRIC_WEIGHT,
                          .metric = eigenpairs->metric,
                          .end = end,
                          .wanted = wanted,
                          .cycles = end == RITZ_LOWEST ? 2 : 10,
                          .most_cycles = 40,
                          .tolerance = tolerance,
                          .start = eigenpairs->start,
                          .known = eigenpairs->found.modes,
                          .known_count = eigenpairs->found.count,
                          .take = take_pair,
                          .context = eigenpairs};
  RitzHints hints;
  eigenpairs->gained = 0;
  return lanczos_run(&eigenpairs->lanczos, &run, &hints);
}

Status eigenpairs_find(LowestEigenpairs *eigenpairs, bool lowest) {
  Spectrum *found = &eigenpairs->found;
  const Evaluation metric = {.theory = THEORY_NONLINEAR,
                             .loading = eigenpairs->loading,
                             .damping = METRIC_WEIGHT,
                             .store = eigenpairs->metric};
  TRY(structure_evaluate(eigenpairs->structure, &metric, NULL));
  TRY(spectrum_start(found, found->count > 0, 0, eigenpairs->start));
  const int negative = lowest ? eigenpairs->inertia.negative : 0;
  found->count = 0;
  found->by_size = negative == 0;
  if (negative == 0)
    return run_lanczos(eigenpairs, RITZ_LARGEST, 1, 1e-6);
  return run_lanczos(eigenpairs, RITZ_LOWEST, (int)fmin(negative, found->capacity), 1e-6);
}

/* Each run leaves out the pairs found, so it brings at least one more copy of a repeated value. */
Status eigenpairs_complete(LowestEigenpairs *eigenpairs, int wanted) {
  Spectrum *found = &eigenpairs->found;
  eigenpairs->wanted = wanted;
  found->count = spectrum_cluster(found, 0, ZERO_BAND);
  for (int run = 1; run <= 2 * wanted; run++) {
    if (found->count >= wanted && fabs(found->values[wanted - 1]) < ZERO_BAND)
      break;
    vector_random(eigenpairs->structure, (uint64_t)run, eigenpairs->start);
    TRY(run_lanczos(eigenpairs, RITZ_LARGEST, (int)fmax(wanted - found->count, 1), 1e-8));
    if (eigenpairs->gained == 0)
      break;
  }
  return HONE_OK;
}

Status eigenpairs_weigh(LowestEigenpairs *eigenpairs, const double *move, double *forces) {
  TRY(structure_multiply(eigenpairs->structure, eigenpairs->metric, move, forces));
  vector_scale(eigenpairs->structure, 1 / METRIC_WEIGHT, forces, forces);
  return HONE_OK;
}

static double largest_slope(const Layout *layout, const Fields *fields) {
  double largest = 0;
  for (int m = 0; m < layout->member_count; m++) {
    double chord[3];
    member_chord(layout->model, &layout->model->members[layout->members[m]], NULL, chord);
    const int first = fields->shape_start[m], last = fields->shape_start[m + 1] - 1;
    double widest = 0;
    for (int station = first; station < last; station++)
      for (int axis = 0; axis < 3; axis++)
        widest =
            fmax(widest, fabs(fields->shape[station + 1][axis] - fields->shape[station][axis]));
    largest = fmax(largest, widest * (last - first) / hypot(hypot(chord[0], chord[1]), chord[2]));
  }
  return largest;
}

/* A twist between joints, or a slide on springs, has no slope: every entry counts a little. */
Status eigenpairs_distortion(LowestEigenpairs *eigenpairs, const double *move, double *distortion) {
  Structure *structure = eigenpairs->structure;
  const Layout *layout = structure->layout;
  TRY(structure_mode_fields(structure, move, &eigenpairs->fields));
  double largest = 0;
  for (size_t entry = 0; entry < structure->size; entry++) {
    const bool joint_rotation = entry < 6 * (size_t)layout->owned_count && entry % 6 >= 3;
    largest = fmax(largest, fabs(move[entry]) * (joint_rotation ? 1 : 1e-2));
  }
  *distortion = fmax(largest / layout->length, largest_slope(layout, &eigenpairs->fields));
  return parallel_combine(layout->comm, MPI_MAX, distortion, 1, structure->error);
}

/* mode . K mode, with the pose and factor moved by `step` times `move` and `rise`. */
static Status stiffness_at(LowestEigenpairs *eigenpairs, const double *move, double rise,
                           double step, double *stiffness) {
  Structure *structure = eigenpairs->structure;
  const double *mode = eigenpairs->found.modes[0];
  Evaluation moved = {
      .theory = THEORY_NONLINEAR, .loading = eigenpairs->loading, .store = eigenpairs->varied};
  moved.loading.factor += step * rise;
  TRY(structure_move(structure, move, step));
  TRY(structure_evaluate(structure, &moved, NULL));
  TRY(structure_multiply(structure, eigenpairs->varied, mode, eigenpairs->forces));
  memcpy(structure->trial, eigenpairs->pose, structure->pose_size * sizeof(double));
  return vector_dot(structure, mode, eigenpairs->forces, stiffness);
}

Status eigenpairs_slope(LowestEigenpairs *eigenpairs, const double *move, double rise,
                        double *slope) {
  double distortion = 0, imposed = 0, ahead = 0, behind = 0;
  *slope = 0;
  TRY(eigenpairs_distortion(eigenpairs, move, &distortion));
  TRY(structure_load_elongation(eigenpairs->structure, eigenpairs->loading.variable, false,
                                &imposed));
  distortion = fmax(distortion, fabs(rise) * imposed / eigenpairs->structure->layout->length);
  if (distortion == 0)
    return HONE_OK;
  const double step = DIFFERENCE_STEP / distortion;
  memcpy(eigenpairs->pose, eigenpairs->structure->trial,
         eigenpairs->structure->pose_size * sizeof(double));
  TRY(stiffness_at(eigenpairs, move, rise, step, &ahead));
  TRY(stiffness_at(eigenpairs, move, rise, -step, &behind));
  *slope = (ahead - behind) / (2 * step);
  return HONE_OK;
}
