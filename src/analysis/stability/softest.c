#include "analysis/stability/softest.h"

#include <math.h>
#include <string.h>

#include "structure/vector.h"

/* K plus this many M is kept, and stands for that many M. */
static const double METRIC_WEIGHT = 1e6;

static const double DIFFERENCE_STEP = 1e-5; /* of distortion */

Status softest_create(Structure *structure, Arena *arena, int capacity, Softest *softest) {
  *softest = (Softest){.structure = structure};
  TRY(spectrum_create(structure, arena, capacity, &softest->found));
  TRY(kept_tangent_create(structure, arena, &softest->metric));
  TRY(kept_tangent_create(structure, arena, &softest->varied));
  TRY(lanczos_create(structure, arena, &softest->lanczos));
  TRY(vector_create(structure, arena, &softest->start));
  TRY(vector_create(structure, arena, &softest->forces));
  TRY(TAKE(arena, softest->pose, structure->pose_size));
  return fields_create(structure->layout, arena, &softest->fields);
}

Status softest_factor(Softest *softest, Loading loading, double shift, double *residual) {
  Structure *structure = softest->structure;
  softest->loading = loading;
  softest->shift = shift;
  softest->inertia = (Inertia){.singular = true};
  Evaluation shifted = {
      .theory = THEORY_NONLINEAR, .loading = loading, .damping = shift, .condense = true};
  shifted.residual = residual ? residual : softest->forces;
  TRY(structure_evaluate(structure, &shifted, &softest->balance));
  return isfinite(softest->balance.residual) ? structure_factor(structure, &softest->inertia)
                                             : HONE_OK;
}

/* The operator is (K + shift M)^-1 M. */
static Status take_pair(void *context, double value, const double *mode) {
  Softest *softest = context;
  vector_scale(softest->structure, sqrt(METRIC_WEIGHT), mode, softest->forces);
  if (spectrum_insert(&softest->found, 1 / value - softest->shift, softest->forces) <
      softest->wanted)
    softest->gained++;
  return HONE_OK;
}

static Status run_lanczos(Softest *softest, RitzEnd end, int wanted, double tolerance) {
  const LanczosRun run = {.driver = softest->metric,
                          .sign = 1 / METRIC_WEIGHT,
                          .metric = softest->metric,
                          .end = end,
                          .wanted = wanted,
                          .cycles = end == RITZ_LOWEST ? 2 : 10,
                          .most_cycles = 40,
                          .tolerance = tolerance,
                          .start = softest->start,
                          .known = softest->found.modes,
                          .known_count = softest->found.count,
                          .take = take_pair,
                          .context = softest};
  RitzHints hints;
  softest->gained = 0;
  return lanczos_run(&softest->lanczos, &run, &hints);
}

Status softest_find(Softest *softest, bool lowest) {
  Spectrum *found = &softest->found;
  const Evaluation metric = {.theory = THEORY_NONLINEAR,
                             .loading = softest->loading,
                             .damping = METRIC_WEIGHT,
                             .keep = softest->metric};
  TRY(structure_evaluate(softest->structure, &metric, NULL));
  TRY(spectrum_start(found, found->count > 0, 0, softest->start));
  const int negative = lowest ? softest->inertia.negative : 0;
  found->count = 0;
  found->by_size = negative == 0;
  if (negative == 0)
    return run_lanczos(softest, RITZ_LARGEST, 1, 1e-6);
  return run_lanczos(softest, RITZ_LOWEST, (int)fmin(negative, found->capacity), 1e-6);
}

/* Each run leaves out the pairs found, so it brings at least one more copy of a repeated value. */
Status softest_complete(Softest *softest, int wanted) {
  Spectrum *found = &softest->found;
  softest->wanted = wanted;
  found->count = spectrum_cluster(found, 0, ZERO_BAND);
  for (int run = 1; run <= 2 * wanted; run++) {
    if (found->count >= wanted && fabs(found->values[wanted - 1]) < ZERO_BAND)
      break;
    vector_random(softest->structure, (uint64_t)run, softest->start);
    TRY(run_lanczos(softest, RITZ_LARGEST, (int)fmax(wanted - found->count, 1), 1e-8));
    if (softest->gained == 0)
      break;
  }
  return HONE_OK;
}

Status softest_weigh(Softest *softest, const double *move, double *forces) {
  TRY(structure_multiply(softest->structure, softest->metric, move, forces));
  vector_scale(softest->structure, 1 / METRIC_WEIGHT, forces, forces);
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
Status softest_distortion(Softest *softest, const double *move, double *distortion) {
  Structure *structure = softest->structure;
  const Layout *layout = structure->layout;
  TRY(structure_mode_fields(structure, move, &softest->fields));
  double largest = 0;
  for (size_t entry = 0; entry < structure->size; entry++) {
    const bool joint_rotation = entry < 6 * (size_t)layout->owned_count && entry % 6 >= 3;
    largest = fmax(largest, fabs(move[entry]) * (joint_rotation ? 1 : 1e-2));
  }
  *distortion = fmax(largest / layout->length, largest_slope(layout, &softest->fields));
  return parallel_combine(layout->comm, MPI_MAX, distortion, 1, structure->error);
}

/* mode . K mode, with the pose and factor moved by `step` times `move` and `rise`. */
static Status stiffness_at(Softest *softest, const double *move, double rise, double step,
                           double *stiffness) {
  Structure *structure = softest->structure;
  const double *mode = softest->found.modes[0];
  Evaluation moved = {
      .theory = THEORY_NONLINEAR, .loading = softest->loading, .keep = softest->varied};
  moved.loading.factor += step * rise;
  TRY(structure_move(structure, move, step));
  TRY(structure_evaluate(structure, &moved, NULL));
  TRY(structure_multiply(structure, softest->varied, mode, softest->forces));
  memcpy(structure->trial, softest->pose, structure->pose_size * sizeof(double));
  return vector_dot(structure, mode, softest->forces, stiffness);
}

Status softest_slope(Softest *softest, const double *move, double rise, double *slope) {
  double distortion = 0, ahead = 0, behind = 0;
  *slope = 0;
  TRY(softest_distortion(softest, move, &distortion));
  if (distortion == 0)
    return HONE_OK;
  const double step = DIFFERENCE_STEP / distortion;
  memcpy(softest->pose, softest->structure->trial, softest->structure->pose_size * sizeof(double));
  TRY(stiffness_at(softest, move, rise, step, &ahead));
  TRY(stiffness_at(softest, move, rise, -step, &behind));
  *slope = (ahead - behind) / (2 * step);
  return HONE_OK;
}
