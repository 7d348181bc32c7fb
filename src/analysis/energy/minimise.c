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
static const double STAGE_MISFIT = 0.02; /* ends a stage that is not the last */
static const double ROUGH_TOLERANCE = 1e-3;
static const double BALANCED = 1e-10; /* of the largest force */

/* What a checkpoint holds besides the forces. */
enum { SLOPE, LAST_OVERSTRESS, FORCE_SCALE, ITERATIONS, PROGRESS_COUNT };

typedef struct {
  Problem *problem;
  bool bfgs;
  double progress[PROGRESS_COUNT];
  double *saved;      /* [model's member_count][6] every rank's q, at a pause */
  Compliance *trial;  /* [member_count] at q + reach step */
  double misfit;      /* the largest of a member, relative */
  double overstress;  /* the largest */
  double best_misfit; /* of this stage */
  int setbacks;       /* steps since that */
  bool balanced;
} Search;

static Status combine(const Search *search, MPI_Op operation, double *values, int count) {
  const Problem *problem = search->problem;
  return parallel_combine(problem->layout->comm, operation, values, count, problem->job->error);
}

/* Fills `trial`, and gives the Lagrangian's slope along the step: NaN if a strain was not found. */
static Status try_step(Search *search, double reach, double *slope) {
  const Problem *problem = search->problem;
  *slope = 0;
  for (int m = 0; m < problem->layout->member_count && !isnan(*slope); m++) {
    const Part *part = &problem->parts[m];
    Compliance *trial = &search->trial[m];
    const Vec6 q = vec6_axpy(reach, part->step, part->q);
    const Vec6 fitting = problem_fitting_deformation(problem, m, problem->moves);
    *slope += force_member_comply(&part->member, &problem->reading, q, trial)
                  ? vec6_dot(vec6_sub(trial->deformation, fitting), part->step)
                  : NAN;
  }
  return combine(search, MPI_SUM, slope, 1);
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

static void accept_step(Search *search, double reach) {
  Problem *problem = search->problem;
  for (int m = 0; m < problem->layout->member_count; m++) {
    Part *part = &problem->parts[m];
    Compliance *trial = &search->trial[m];
    const Vec6 step = vec6_scale(reach, part->step);
    if (search->bfgs)
      trial->flexibility = bfgs_update(&part->compliance, trial, step, problem->reading.tolerance);
    part->compliance = *trial;
    part->q = vec6_axpy(1, step, part->q);
  }
}

/* The largest imbalance at a free freedom, and the largest force that a member takes from one. */
static Status measure_balance(Search *search) {
  Problem *problem = search->problem;
  const Layout *layout = problem->layout;
  double largest[2] = {0, search->progress[FORCE_SCALE]};
  TRY(problem_find_imbalance(problem, 0));
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      if (!(layout->held[n] >> d & 1))
        largest[0] = fmax(largest[0], fabs(problem->imbalance[n].v[d]));
  for (int m = 0; m < layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    largest[1] = fmax(largest[1], vec6_norm(mat6_apply(&part->ends[0], part->q)));
  }
  TRY(combine(search, MPI_MAX, largest, 2));
  search->progress[FORCE_SCALE] = largest[1];
  search->balanced = largest[0] <= BALANCED * largest[1];
  return HONE_OK;
}

/* A member's misfit is relative to its own deformation or to the mean one, whichever is larger,
   and leaves out the round-off of its nodes' displacements. */
static Status measure(Search *search) {
  const Problem *problem = search->problem;
  const Layout *layout = problem->layout;
  double mean = 0;
  for (int m = 0; m < layout->member_count; m++)
    mean += problem->parts[m].compliance.size / layout->model->member_count;
  TRY(combine(search, MPI_SUM, &mean, 1));
  double largest[2] = {0, 0};
  for (int m = 0; m < layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    const Vec6 fitting = problem_fitting_deformation(problem, m, problem->moves);
    const Vec6 end_move = problem->moves[layout->member_nodes[m][0]];
    const double misfit = vec6_norm(vec6_sub(part->compliance.deformation, fitting)) -
                          1e-14 * vec6_norm(mat6_apply_transposed(&part->ends[0], end_move));
    if (!(misfit <= 0))
      largest[0] = fmax(largest[0], fmin(misfit / fmax(part->compliance.size, mean), 1e30));
    largest[1] = fmax(largest[1], part->compliance.overstress);
  }
  TRY(combine(search, MPI_MAX, largest, 2));
  search->misfit = largest[0];
  search->overstress = largest[1];
  search->setbacks = search->misfit < 0.9 * search->best_misfit ? 0 : search->setbacks + 1;
  search->best_misfit = fmin(search->best_misfit, search->misfit);
  return measure_balance(search);
}

static Status fail_to_converge(const Search *search) {
  return FAIL(search->problem->job->error, HONE_FAILED,
              "no least complementary energy was found in %d iterations: the members' deformations "
              "miss their joints by up to %.2g of their size%s",
              search->problem->iterations, search->misfit,
              search->bfgs ? "; try hessian: exact" : "");
}

static Status settle_on(Search *search, double reach, double slope) {
  if (isnan(slope))
    return FAIL(search->problem->job->error, HONE_FAILED,
                "the load takes a section so far up its curve that no strain can be found for it");
  accept_step(search, reach);
  return measure(search);
}

/* After a change in how the laws are read. */
static Status read_again(Search *search, double least_slope, double tolerance) {
  search->problem->reading = (Reading){.least_slope = least_slope, .tolerance = tolerance};
  search->progress[SLOPE] = least_slope;
  search->best_misfit = INFINITY;
  double slope = 0;
  TRY(try_step(search, 0, &slope));
  return settle_on(search, 0, slope);
}

/* A support spring's force changes by the imbalance that its node now has. */
static Status measure_curvatures(Search *search, double *members, double *springs) {
  Problem *problem = search->problem;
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
  TRY(combine(search, MPI_SUM, sums, 2));
  *members = sums[0];
  *springs = sums[1];
  return HONE_OK;
}

/* The misfit that the integration's error may leave, or round-off in a force on a flat curve. */
static double noise_floor(const Search *search) {
  const double tolerance = search->problem->job->spec->energy.tolerance;
  return fmax(10 * tolerance, search->overstress > 0 ? 1e-14 / search->progress[SLOPE] : 0);
}

static Status take_step(Search *search) {
  Problem *problem = search->problem;
  const double tolerance = problem->job->spec->energy.tolerance;
  const double needed = 0.01 * search->misfit * (search->bfgs ? 1 : search->misfit);
  problem->reading.tolerance = fmax(tolerance, fmin(needed, problem->reading.tolerance));
  bool solved = false;
  TRY(problem_solve_program(problem, false, &solved));
  if (!solved)
    return fail_to_converge(search);
  double members = 0;
  double springs = 0;
  TRY(measure_curvatures(search, &members, &springs));
  /* So close to the minimum, the slope is only noise. */
  const bool whole = search->misfit <= noise_floor(search);
  Bracket bracket = bracket_start(-members - springs);
  double slope = 0;
  do {
    TRY(try_step(search, bracket.step, &slope));
  } while (!(whole && !isnan(slope)) && bracket.trials < MAX_TRIALS &&
           !bracket_accepts(&bracket, slope - (1 - bracket.step) * springs));
  TRY(settle_on(search, bracket.step, slope));
  return HONE_OK;
}

static Status fail_at_limit(Search *search) {
  const Problem *problem = search->problem;
  const Model *model = problem->layout->model;
  double *at_limit = search->saved;
  for (int m = 0; m < model->member_count; m++) {
    const int local = problem->layout->local_member[m];
    at_limit[m] =
        local >= 0 && problem->parts[local].compliance.overstress > 0.05 * search->overstress;
  }
  TRY(combine(search, MPI_MAX, at_limit, model->member_count));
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
static bool is_beyond_limit(const Search *search) {
  const double slope = search->progress[SLOPE];
  return slope < 2e-6 && search->overstress > 0.7 * search->progress[LAST_OVERSTRESS] &&
         search->overstress > 1e4 * slope;
}

/* There is no point in a misfit far below the overstress. */
static bool has_converged(const Search *search) {
  const double tolerance = search->problem->job->spec->energy.tolerance;
  const double allowed = search->setbacks < 2 ? tolerance : noise_floor(search);
  return search->balanced && search->misfit <= fmax(allowed, 0.1 * search->overstress);
}

static Status advance(Search *search, bool *done) {
  const Reading reading = search->problem->reading;
  const double tolerance = search->problem->job->spec->energy.tolerance;
  const bool last_stage = search->overstress <= tolerance || reading.least_slope < 2 * LAST_SLOPE;
  if (search->misfit <= STAGE_MISFIT && is_beyond_limit(search))
    return fail_at_limit(search);
  if (search->misfit <= STAGE_MISFIT && !last_stage) {
    search->progress[LAST_OVERSTRESS] = search->overstress;
    return read_again(search, reading.least_slope * SLOPE_RATIO, fmax(tolerance, ROUGH_TOLERANCE));
  }
  if (reading.tolerance > tolerance && search->misfit <= reading.tolerance)
    return read_again(search, reading.least_slope, tolerance);
  *done = last_stage && reading.tolerance <= tolerance && has_converged(search);
  if (*done)
    return HONE_OK;
  if (search->problem->iterations >= (search->bfgs ? MAX_BFGS_ITERATIONS : MAX_EXACT_ITERATIONS))
    return fail_to_converge(search);
  return take_step(search);
}

static void list_saved(Search *search, Saved items[2]) {
  const size_t members = search->problem->layout->model->member_count;
  items[0] = (Saved){"energy_progress", search->progress, PROGRESS_COUNT};
  items[1] = (Saved){"energy_forces", search->saved, 6 * members};
}

static Status offer_pause(Search *search) {
  const Problem *problem = search->problem;
  const Layout *layout = problem->layout;
  const Observer *observer = problem->job->observer;
  const double tolerance = problem->job->spec->energy.tolerance;
  char text[80];
  snprintf(text, sizeof text, "iteration %d, misfit %.1e", problem->iterations, search->misfit);
  observer->progress(observer->context,
                     log(fmin(fmax(search->misfit, tolerance), 1)) / log(tolerance), text);
  for (int m = 0; m < layout->model->member_count; m++) {
    const int local = layout->local_member[m];
    ((Vec6 *)search->saved)[m] = local < 0 ? (Vec6){0} : problem->parts[local].q;
  }
  TRY(combine(search, MPI_SUM, search->saved, 6 * layout->model->member_count));
  search->progress[ITERATIONS] = problem->iterations;
  Saved items[2];
  list_saved(search, items);
  return observer->pause(observer->context, items, 2);
}

static Status iterate(Search *search) {
  Problem *problem = search->problem;
  const double tolerance = problem->job->spec->energy.tolerance;
  TRY(read_again(search, search->progress[SLOPE], fmax(tolerance, ROUGH_TOLERANCE)));
  bool done = false;
  while (!done) {
    const int before = problem->iterations;
    TRY(advance(search, &done));
    if (problem->iterations > before)
      TRY(offer_pause(search));
  }
  problem->overstress = search->overstress;
  return HONE_OK;
}

static Status take_search_memory(Search *search) {
  const Job *job = search->problem->job;
  TRY(TAKE(job->arena, search->trial, job->layout->member_count));
  return TAKE(job->arena, search->saved, 6 * (size_t)job->model->member_count);
}

/* The forces that hold the joints still set the scale of imbalance, should the answer have none. */
static Status solve_elastic(Search *search) {
  Problem *problem = search->problem;
  double *scale = &search->progress[FORCE_SCALE];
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
  Search search = {.problem = problem,
                   .bfgs = problem->job->spec->energy.bfgs,
                   .progress = {[SLOPE] = FIRST_SLOPE, [LAST_OVERSTRESS] = 1}};
  TRY(parallel_agree(problem->layout->comm, take_search_memory(&search), problem->job->error));
  Saved items[2];
  bool resumed = false;
  list_saved(&search, items);
  TRY(observer->resume(observer->context, items, 2, false, &resumed));
  if (resumed) {
    problem->iterations = (int)search.progress[ITERATIONS];
    for (int m = 0; m < problem->layout->member_count; m++)
      problem->parts[m].q = ((Vec6 *)search.saved)[problem->layout->members[m]];
  } else {
    TRY(solve_elastic(&search));
  }
  return iterate(&search);
}
