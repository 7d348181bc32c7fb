/* The first program is the elastic one, and every later step keeps the joints in balance. The
   minimum is reached when each member's deformation fits the multipliers.

   A flat curve bounds the forces, so the laws are read with a least slope that falls stage by
   stage. The share of a section's force that rests on that slope, its overstress, then falls to
   zero if the structure can carry the load, and stays if it cannot. */
#include "analysis/energy/minimise.h"

#include <inttypes.h>
#include <stdio.h>

#include "analysis/energy/bracket.h"

enum {
  MAX_EXACT_ITERATIONS = 300,
  MAX_BFGS_ITERATIONS = 3000,
  MAX_TRIALS = 24,
  NAMED_MEMBERS = 12
};

static const double FIRST_SLOPE = 1e-2, SLOPE_RATIO = 1e-2, LAST_SLOPE = 1e-10;
static const double STAGE_RESIDUAL = 0.02; /* ends a stage that is not the last */
static const double ROUGH_TOLERANCE = 1e-3;
static const double BALANCED = 1e-10; /* of the largest force */

/* What a checkpoint holds besides the forces. */
enum { SLOPE, LAST_OVERSTRESS, FORCE_SCALE, ITERATIONS, PROGRESS_COUNT };

typedef struct {
  Problem *problem;
  bool bfgs;
  double progress[PROGRESS_COUNT];
  double *saved;             /* [model's member_count][6] every rank's q, at a pause */
  Compliance *trial;         /* [member_count] at q + reach step */
  double compatibility;      /* the largest residual of a member, relative */
  double overstress;         /* the largest */
  double best_compatibility; /* of this stage */
  int setbacks;              /* steps since that */
  bool balanced;
} Minimiser;

static Status combine(const Minimiser *minimiser, MPI_Op operation, double *values, int count) {
  const Problem *problem = minimiser->problem;
  return parallel_combine(problem->layout->comm, operation, values, count, problem->job->error);
}

/* Fills `trial`, and gives the Lagrangian's slope along the step: NaN if a strain was not found. */
static Status try_step(Minimiser *minimiser, double reach, double *slope) {
  const Problem *problem = minimiser->problem;
  *slope = 0;
  for (int m = 0; m < problem->layout->member_count && !isnan(*slope); m++) {
    const Part *part = &problem->parts[m];
    Compliance *trial = &minimiser->trial[m];
    const Vec6 q = vec6_axpy(reach, part->step, part->q);
    const Vec6 fitting = problem_fitting_deformation(problem, m, problem->moves);
    *slope += force_member_comply(&part->member, &problem->reading, q, trial)
                  ? vec6_dot(vec6_sub(trial->deformation, fitting), part->step)
                  : NAN;
  }
  return combine(minimiser, MPI_SUM, slope, 1);
}

/* Each member has its own update, as the energy is a sum over members. One whose estimate already
   explains the change, to within the integration's error, is left alone. */
static Mat6 bfgs_update(const Compliance *old, const Compliance *new, Vec6 step, double tolerance) {
  Mat6 estimate = old->flexibility;
  const Vec6 change = vec6_sub(new->deformation, old->deformation);
  const Vec6 expected = mat6_apply(&estimate, step);
  if (vec6_norm(vec6_sub(change, expected)) > 0.1 * tolerance * new->size &&
      vec6_dot(change, step) > 1e-3 * vec6_dot(step, step)) {
    mat6_add_outer(&estimate, 1 / vec6_dot(change, step), change, change);
    mat6_add_outer(&estimate, -1 / vec6_dot(expected, step), expected, expected);
  }
  return estimate;
}

static void accept_step(Minimiser *minimiser, double reach) {
  Problem *problem = minimiser->problem;
  for (int m = 0; m < problem->layout->member_count; m++) {
    Part *part = &problem->parts[m];
    Compliance *trial = &minimiser->trial[m];
    const Vec6 step = vec6_scale(reach, part->step);
    if (minimiser->bfgs)
      trial->flexibility = bfgs_update(&part->compliance, trial, step, problem->reading.tolerance);
    part->compliance = *trial;
    part->q = vec6_axpy(1, step, part->q);
  }
}

/* The largest imbalance at a free freedom, and the largest force that a member takes from one. */
static Status measure_balance(Minimiser *minimiser) {
  Problem *problem = minimiser->problem;
  const Layout *layout = problem->layout;
  double largest[2] = {0, minimiser->progress[FORCE_SCALE]};
  TRY(problem_find_imbalance(problem, 0));
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      if (!(layout->held[n] >> d & 1))
        largest[0] = fmax(largest[0], fabs(problem->imbalance[n].v[d]));
  for (int m = 0; m < layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    largest[1] = fmax(largest[1], vec6_norm(mat6_apply(&part->ends[0], part->q)));
  }
  TRY(combine(minimiser, MPI_MAX, largest, 2));
  minimiser->progress[FORCE_SCALE] = largest[1];
  minimiser->balanced = largest[0] <= BALANCED * largest[1];
  return HONE_OK;
}

/* A member's compatibility residual is relative to its own deformation or to the mean one,
   whichever is larger, and leaves out the round-off of its nodes' displacements. */
static Status measure(Minimiser *minimiser) {
  const Problem *problem = minimiser->problem;
  const Layout *layout = problem->layout;
  double mean = 0;
  for (int m = 0; m < layout->member_count; m++)
    mean += problem->parts[m].compliance.size / layout->model->member_count;
  TRY(combine(minimiser, MPI_SUM, &mean, 1));
  double largest[2] = {0, 0};
  for (int m = 0; m < layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    const Vec6 fitting = problem_fitting_deformation(problem, m, problem->moves);
    const Vec6 end_move = problem->moves[layout->member_nodes[m][0]];
    const double residual = vec6_norm(vec6_sub(part->compliance.deformation, fitting)) -
                            1e-14 * vec6_norm(mat6_apply_transposed(&part->ends[0], end_move));
    if (!(residual <= 0))
      largest[0] = fmax(largest[0], fmin(residual / fmax(part->compliance.size, mean), 1e30));
    largest[1] = fmax(largest[1], part->compliance.overstress);
  }
  TRY(combine(minimiser, MPI_MAX, largest, 2));
  minimiser->compatibility = largest[0];
  minimiser->overstress = largest[1];
  minimiser->setbacks =
      minimiser->compatibility < 0.9 * minimiser->best_compatibility ? 0 : minimiser->setbacks + 1;
  minimiser->best_compatibility = fmin(minimiser->best_compatibility, minimiser->compatibility);
  return measure_balance(minimiser);
}

static Status fail_to_converge(const Minimiser *minimiser) {
  return FAIL(minimiser->problem->job->error, HONE_FAILED,
              "no least complementary energy was found in %d iterations: the members' deformations "
              "miss their joints by up to %.2g of their size%s",
              minimiser->problem->iterations, minimiser->compatibility,
              minimiser->bfgs ? "; try hessian: exact" : "");
}

static Status move_forces(Minimiser *minimiser, double reach, double slope) {
  if (isnan(slope))
    return FAIL(minimiser->problem->job->error, HONE_FAILED,
                "the load takes a section so far up its curve that no strain can be found for it");
  accept_step(minimiser, reach);
  return measure(minimiser);
}

/* After a change in how the laws are read. */
static Status read_again(Minimiser *minimiser, double least_slope, double tolerance) {
  minimiser->problem->reading = (Reading){.least_slope = least_slope, .tolerance = tolerance};
  minimiser->progress[SLOPE] = least_slope;
  minimiser->best_compatibility = INFINITY;
  double slope = 0;
  TRY(try_step(minimiser, 0, &slope));
  return move_forces(minimiser, 0, slope);
}

/* A support spring's force changes by the imbalance that its node now has. */
static Status measure_curvatures(Minimiser *minimiser, double *members, double *springs) {
  Problem *problem = minimiser->problem;
  double sums[2] = {0, 0};
  TRY(problem_find_imbalance(problem, 0));
  for (int m = 0; m < problem->layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    sums[0] += vec6_dot(part->step, mat6_apply(&part->compliance.flexibility, part->step));
  }
  for (int n = 0; n < problem->layout->owned_count; n++) {
    const Vec6 stiffness = problem_support_stiffness(problem, n);
    for (int d = 0; d < 6; d++)
      if (stiffness.v[d] > 0)
        sums[1] += pow(problem->imbalance[n].v[d], 2) / stiffness.v[d];
  }
  TRY(combine(minimiser, MPI_SUM, sums, 2));
  *members = sums[0];
  *springs = sums[1];
  return HONE_OK;
}

/* The compatibility residual that the integration's error may leave, or round-off in a force on a
 * flat curve. */
static double noise_floor(const Minimiser *minimiser) {
  const double tolerance = minimiser->problem->job->spec->energy.tolerance;
  return fmax(10 * tolerance, minimiser->overstress > 0 ? 1e-14 / minimiser->progress[SLOPE] : 0);
}

static Status take_step(Minimiser *minimiser) {
  Problem *problem = minimiser->problem;
  const double tolerance = problem->job->spec->energy.tolerance;
  const double needed =
      0.01 * minimiser->compatibility * (minimiser->bfgs ? 1 : minimiser->compatibility);
  problem->reading.tolerance = fmax(tolerance, fmin(needed, problem->reading.tolerance));
  bool solved = false;
  TRY(problem_solve_program(problem, false, &solved));
  if (!solved)
    return fail_to_converge(minimiser);
  double members = 0;
  double springs = 0;
  TRY(measure_curvatures(minimiser, &members, &springs));
  /* So close to the minimum, the slope is only noise. */
  const bool whole = minimiser->compatibility <= noise_floor(minimiser);
  Bracket bracket = bracket_start(-members - springs);
  double slope = 0;
  do {
    TRY(try_step(minimiser, bracket.step, &slope));
  } while (!(whole && !isnan(slope)) && bracket.trials < MAX_TRIALS &&
           !bracket_accepts(&bracket, slope - (1 - bracket.step) * springs));
  TRY(move_forces(minimiser, bracket.step, slope));
  return HONE_OK;
}

static Status fail_at_limit(Minimiser *minimiser) {
  const Problem *problem = minimiser->problem;
  const Model *model = problem->layout->model;
  double *at_limit = minimiser->saved;
  for (int m = 0; m < model->member_count; m++) {
    const int local = problem->layout->local_member[m];
    at_limit[m] =
        local >= 0 && problem->parts[local].compliance.overstress > 0.05 * minimiser->overstress;
  }
  TRY(combine(minimiser, MPI_MAX, at_limit, model->member_count));
  char names[NAMED_MEMBERS * 24 + 32] = "";
  int length = 0;
  int count = 0;
  for (int m = 0; m < model->member_count; m++)
    if (at_limit[m] > 0 && count++ < NAMED_MEMBERS)
      length += snprintf(names + length, sizeof names - length, "%s%" PRId64, count > 1 ? ", " : "",
                         model->members[m].id);
  if (count > NAMED_MEMBERS)
    snprintf(names + length, sizeof names - length, " and %d more", count - NAMED_MEMBERS);
  return FAIL(problem->job->error, HONE_FAILED,
              "the load is more than the structure can carry: %s %s %s limit, where the curve is "
              "flat. A nonlinear analysis under displacement control finds the collapse load",
              count > 1 ? "members" : "member", names, count > 1 ? "are at their" : "is at its");
}

/* Overstress that has not fallen with the slope, at 10^4 times the yield strain. */
static bool is_beyond_limit(const Minimiser *minimiser) {
  const double slope = minimiser->progress[SLOPE];
  return slope < 2e-6 && minimiser->overstress > 0.7 * minimiser->progress[LAST_OVERSTRESS] &&
         minimiser->overstress > 1e4 * slope;
}

/* There is no point in a compatibility residual far below the overstress. */
static bool has_converged(const Minimiser *minimiser) {
  const double tolerance = minimiser->problem->job->spec->energy.tolerance;
  const double allowed = minimiser->setbacks < 2 ? tolerance : noise_floor(minimiser);
  return minimiser->balanced &&
         minimiser->compatibility <= fmax(allowed, 0.1 * minimiser->overstress);
}

static Status advance(Minimiser *minimiser, bool *done) {
  const Reading reading = minimiser->problem->reading;
  const double tolerance = minimiser->problem->job->spec->energy.tolerance;
  const bool last_stage =
      minimiser->overstress <= tolerance || reading.least_slope < 2 * LAST_SLOPE;
  if (minimiser->compatibility <= STAGE_RESIDUAL && is_beyond_limit(minimiser))
    return fail_at_limit(minimiser);
  if (minimiser->compatibility <= STAGE_RESIDUAL && !last_stage) {
    minimiser->progress[LAST_OVERSTRESS] = minimiser->overstress;
    return read_again(minimiser, reading.least_slope * SLOPE_RATIO,
                      fmax(tolerance, ROUGH_TOLERANCE));
  }
  if (reading.tolerance > tolerance && minimiser->compatibility <= reading.tolerance)
    return read_again(minimiser, reading.least_slope, tolerance);
  *done = last_stage && reading.tolerance <= tolerance && has_converged(minimiser);
  if (*done)
    return HONE_OK;
  if (minimiser->problem->iterations >=
      (minimiser->bfgs ? MAX_BFGS_ITERATIONS : MAX_EXACT_ITERATIONS))
    return fail_to_converge(minimiser);
  return take_step(minimiser);
}

static void list_saved(Minimiser *minimiser, Saved items[2]) {
  const size_t members = minimiser->problem->layout->model->member_count;
  items[0] = (Saved){"energy_progress", minimiser->progress, PROGRESS_COUNT};
  items[1] = (Saved){"energy_forces", minimiser->saved, 6 * members};
}

static Status offer_pause(Minimiser *minimiser) {
  const Problem *problem = minimiser->problem;
  const Layout *layout = problem->layout;
  const Observer *observer = problem->job->observer;
  const double tolerance = problem->job->spec->energy.tolerance;
  char text[80];
  snprintf(text, sizeof text, "iteration %d, compatibility residual %.1e", problem->iterations,
           minimiser->compatibility);
  observer->progress(observer->context,
                     log(fmin(fmax(minimiser->compatibility, tolerance), 1)) / log(tolerance),
                     text);
  for (int m = 0; m < layout->model->member_count; m++) {
    const int local = layout->local_member[m];
    ((Vec6 *)minimiser->saved)[m] = local < 0 ? (Vec6){0} : problem->parts[local].q;
  }
  TRY(combine(minimiser, MPI_SUM, minimiser->saved, 6 * layout->model->member_count));
  minimiser->progress[ITERATIONS] = problem->iterations;
  Saved items[2];
  list_saved(minimiser, items);
  return observer->pause(observer->context, items, 2);
}

static Status iterate(Minimiser *minimiser) {
  Problem *problem = minimiser->problem;
  const double tolerance = problem->job->spec->energy.tolerance;
  TRY(read_again(minimiser, minimiser->progress[SLOPE], fmax(tolerance, ROUGH_TOLERANCE)));
  bool done = false;
  while (!done) {
    const int before = problem->iterations;
    TRY(advance(minimiser, &done));
    if (problem->iterations > before)
      TRY(offer_pause(minimiser));
  }
  problem->overstress = minimiser->overstress;
  return HONE_OK;
}

static Status take_search_memory(Minimiser *minimiser) {
  const Job *job = minimiser->problem->job;
  TRY(TAKE(job->arena, minimiser->trial, job->layout->member_count));
  return TAKE(job->arena, minimiser->saved, 6 * (size_t)job->model->member_count);
}

/* The forces that hold the joints still set the scale of imbalance, should the answer have none. */
static Status solve_elastic(Minimiser *minimiser) {
  Problem *problem = minimiser->problem;
  double *scale = &minimiser->progress[FORCE_SCALE];
  for (int m = 0; m < problem->layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    const Vec6 held = problem_fitting_deformation(problem, m, problem->moves);
    *scale = fmax(*scale, 1e-3 * vec6_norm(mat6_apply(&part->ends[0], held)));
    *scale = fmax(*scale, vec6_norm(part->end_loads[0]));
  }
  for (int n = 0; n < problem->layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      *scale =
          fmax(*scale, fabs(problem->load.force[n][d]) / (d < 3 ? 1 : problem->layout->length));
  bool solved = false;
  TRY(problem_solve_program(problem, true, &solved));
  for (int m = 0; m < problem->layout->member_count; m++)
    problem->parts[m].q = problem->parts[m].step;
  return HONE_OK;
}

Status minimise(Problem *problem) {
  const Observer *observer = problem->job->observer;
  Minimiser minimiser = {.problem = problem,
                         .bfgs = problem->job->spec->energy.bfgs,
                         .progress = {[SLOPE] = FIRST_SLOPE, [LAST_OVERSTRESS] = 1}};
  TRY(parallel_agree(problem->layout->comm, take_search_memory(&minimiser), problem->job->error));
  Saved items[2];
  bool resumed = false;
  list_saved(&minimiser, items);
  TRY(observer->resume(observer->context, items, 2, false, &resumed));
  if (resumed) {
    problem->iterations = (int)minimiser.progress[ITERATIONS];
    for (int m = 0; m < problem->layout->member_count; m++)
      problem->parts[m].q = ((Vec6 *)minimiser.saved)[problem->layout->members[m]];
  } else {
    TRY(solve_elastic(&minimiser));
  }
  return iterate(&minimiser);
}
