/* With B = K0 + Kg(constant) and a shift s, the operator -(B + s Kg)^-1 Kg is symmetric in B and
   has the eigenvalues 1 / (factor - s). Its highest are the factors next above s; negative factors
   and modes that the load does not touch come out at or below 0. Each round runs Lanczos without
   the modes already found, then counts by inertia, and moves the shift up to what is still missing.
 */
#include "analysis/stability/buckling.h"

#include <math.h>

#include "analysis/stability/lanczos.h"
#include "analysis/stability/sturm_count.h"
#include "structure/load_work.h"
#include "structure/vector.h"

enum { SPARE_MODES = 2, MOST_AT_ONCE = 24, IDLE_ROUNDS = 8, UNCOUNTED_CYCLES = 500 };

/* The factor at which a member goes slack is bracketed to the first share; or to the second, if
   that leaves a mechanism, as there is then no answer to give. */
enum { MOST_SLACK_TRIES = 60 };
static const double SLACK_TOLERANCE = 1e-4, MECHANISM_TOLERANCE = 0.03;

static const double DEFAULT_TOLERANCE = 1e-8;
static const double FIRST_MARGIN = 1e-6;
static const double REPEATED = 1e-8; /* factors this close, relatively, are one repeated factor */

/* A factor that takes the mean strain past this comes from forces that are only round-off. */
static const double ABSURD_STRAIN = 100;

struct BucklingWork {
  Structure *structure;
  Lanczos lanczos;
  Spectrum found;
  SturmCount sturm;
  const StoredTangent *metric, *geometric; /* B and Kg */
  double *start, *forces;                  /* full vectors */
  double *member_energy;                   /* [member_count] */
  double tolerance;
  RitzHints hints;
  uint64_t seed;
  int wanted, gained; /* factors that this round has added to the wanted ones */
};
typedef struct BucklingWork Work;

static Status create_work(Structure *structure, Arena *arena, int wanted, Work *work) {
  const int possible = (int)fmin(wanted, (double)structure->freedom_count);
  work->structure = structure;
  work->wanted = possible;
  TRY(lanczos_create(structure, arena, &work->lanczos));
  TRY(spectrum_create(structure, arena, possible + SPARE_MODES, &work->found));
  TRY(vector_create(structure, arena, &work->start));
  TRY(vector_create(structure, arena, &work->forces));
  return TAKE(arena, work->member_energy, structure->layout->member_count);
}

Status buckling_create(Structure *structure, Arena *arena, int wanted, Buckling *buckling) {
  *buckling = (Buckling){.wanted = wanted};
  TRY(TAKE(arena, buckling->work, 1));
  TRY(create_work(structure, arena, wanted, buckling->work));
  buckling->factors = buckling->work->found.values;
  buckling->modes = buckling->work->found.modes;
  TRY(vector_create(structure, arena, &buckling->u_constant));
  TRY(vector_create(structure, arena, &buckling->u_load));
  TRY(linear_solver_create(structure, arena, &buckling->solver));
  TRY(stored_tangent_create(structure, arena, &buckling->elastic));
  return stored_tangent_create(structure, arena, &buckling->geometric);
}

static Status store_elastic(Buckling *buckling) {
  const Evaluation elastic = {.theory = THEORY_ELASTIC, .store = buckling->elastic};
  return structure_evaluate(buckling->work->structure, &elastic, NULL);
}

/* The uniform axial strain that would store as much energy in the members as the load does; or
   that which it imposes. */
static Status measure_strain(Buckling *buckling, const Load *load) {
  const Work *work = buckling->work;
  Structure *structure = work->structure;
  const Layout *layout = structure->layout;
  TRY(structure_member_products(structure, buckling->elastic, buckling->u_load, buckling->u_load,
                                work->member_energy));
  double sums[2] = {0, 0};
  for (int m = 0; m < layout->member_count; m++) {
    const Section *section = &structure->sections[layout->model->members[layout->members[m]].shape];
    sums[0] += fabs(work->member_energy[m]);
    sums[1] += section->elastic[SECTION_AXIAL][SECTION_AXIAL] * layout->length;
  }
  TRY(parallel_combine(layout->comm, MPI_SUM, sums, 2, structure->error));
  TRY(structure_load_elongation(structure, load, false, &buckling->strain));
  buckling->strain =
      fmax(sqrt(sums[0] / sums[1]), buckling->strain / layout->model->longest_member);
  return HONE_OK;
}

/* By the factor of the linear solver. */
static Status find_displacements(Buckling *buckling, const BucklingProblem *problem) {
  Structure *structure = buckling->work->structure;
  TRY(structure_solve_load(structure, problem->load, buckling->u_load));
  vector_zero(structure, buckling->u_constant);
  return problem->constant
             ? structure_solve_load(structure, problem->constant, buckling->u_constant)
             : HONE_OK;
}

/* Kg, and B in the place of K0. */
static Status form_matrices(Buckling *buckling, const BucklingProblem *problem) {
  Structure *structure = buckling->work->structure;
  TRY(store_elastic(buckling));
  TRY(measure_strain(buckling, problem->load));
  const Evaluation geometric = {.theory = THEORY_ELASTIC,
                                .loading = {.variable = problem->load, .factor = 1},
                                .u = buckling->u_load,
                                .without_material = true,
                                .with_geometric = true,
                                .store = buckling->geometric};
  TRY(structure_evaluate(structure, &geometric, NULL));
  const Evaluation prestressed = {.theory = THEORY_ELASTIC,
                                  .loading = {.constant = problem->constant},
                                  .u = buckling->u_constant,
                                  .with_geometric = true,
                                  .store = buckling->elastic};
  return problem->constant ? structure_evaluate(structure, &prestressed, NULL) : HONE_OK;
}

static Status quadratic_form(Work *work, const StoredTangent *matrix, const double *mode,
                             double *value) {
  TRY(structure_multiply(work->structure, matrix, mode, work->forces));
  return vector_dot(work->structure, mode, work->forces, value);
}

/* The Rayleigh quotient gives the factor. How far Lanczos disagrees with it measures round-off. */
static Status take_pair(void *context, double value, const double *mode) {
  Work *work = context;
  SturmCount *sturm = &work->sturm;
  if (!(value > 1e-6 * work->hints.largest))
    return HONE_OK; /* a nearer shift will give it more accurately, if it is a factor at all */
  double softening = 0;
  TRY(quadratic_form(work, work->geometric, mode, &softening));
  const double factor = -1 / softening;
  const double error = fabs((sturm->loading.factor + 1 / value) / factor - 1);
  if (!(factor > 0 && factor < sturm->ceiling && error < 1e-3))
    return HONE_OK;
  if (spectrum_insert(&work->found, factor, mode) < work->wanted) {
    work->gained++;
    sturm->margin = fmax(sturm->margin, 10 * error);
  }
  return HONE_OK;
}

static int sought(const Work *work) {
  const int lacking = work->wanted - work->found.count;
  return lacking < 1 ? 1 : (int)fmin(lacking, MOST_AT_ONCE);
}

static Status run_lanczos(Work *work, int cycles) {
  const LanczosRun run = {.driver = work->geometric,
                          .sign = -1,
                          .metric = work->metric,
                          .end = RITZ_HIGHEST,
                          .wanted = sought(work),
                          .cycles = cycles,
                          .most_cycles = cycles,
                          .tolerance = work->tolerance,
                          .start = work->start,
                          .known = work->found.modes,
                          .known_count = work->found.count,
                          .take = take_pair,
                          .context = work};
  work->gained = 0;
  TRY(lanczos_run(&work->lanczos, &run, &work->hints));
  vector_random(work->structure, ++work->seed, work->start);
  return HONE_OK;
}

/* A Ritz value bounds the next factor from above. Without one, start at the smallest in size. */
static double guess_next(const Work *work) {
  const RitzHints *hints = &work->hints;
  const double value = hints->next > 1e-12 * hints->largest ? hints->next : hints->largest;
  return 1.001 * (work->sturm.loading.factor + 1 / value);
}

static Status search(Work *work, int first_cycles) {
  SturmCount *sturm = &work->sturm;
  TRY(run_lanczos(work, first_cycles));
  sturm->ceiling = fmin(sturm->ceiling, 1e14 * (sturm->loading.factor + 1 / work->hints.largest));
  for (int idle = 0; idle<IDLE_ROUNDS; idle = work->gained> 0 ? 0 : idle + 1) {
    bool complete = false;
    TRY(sturm_check(sturm, work->wanted, guess_next(work), &complete));
    if (complete)
      return HONE_OK;
    if (idle >= IDLE_ROUNDS / 2)
      sturm->margin *= 10; /* what seems to be missing may be a found factor, miscounted */
    TRY(sturm_approach(sturm, sought(work), 2 * idle));
    TRY(run_lanczos(work, 6));
  }
  return FAIL(work->structure->error, HONE_FAILED,
              "the count of negative pivots shows a buckling factor above %g that the eigensolver "
              "cannot find. Look for a very stiff member or spring, or a near mechanism",
              sturm->loading.factor);
}

/* Shifts to just below the last answer's first factor, unless a factor has dropped past that. */
static Status shift_to_last(Work *work, double last_factor) {
  Inertia inertia;
  TRY(sturm_factor(&work->sturm, 0.9 * last_factor, &inertia));
  return inertia.negative == 0 ? HONE_OK : sturm_factor(&work->sturm, 0, &inertia);
}

/* `last_factor` is 0 for a cold start. */
static Status find_factors(Buckling *buckling, const BucklingProblem *problem, double last_factor) {
  Work *work = buckling->work;
  Inertia inertia = {0};
  if (problem->guess == 0 && (problem->constant || problem->u_load))
    TRY(sturm_factor(&work->sturm, 0, &inertia)); /* otherwise B is K0, which is factored */
  buckling->confirmed = structure_counts_pivots(work->structure);
  buckling->constant_buckles = inertia.singular || inertia.negative > 0;
  double reach = 0;
  TRY(structure_multiply(work->structure, work->geometric, work->start, work->forces));
  TRY(vector_norm(work->structure, work->forces, &reach));
  if (buckling->constant_buckles || reach == 0)
    return HONE_OK;
  if (!buckling->confirmed)
    return run_lanczos(work, UNCOUNTED_CYCLES);
  if (last_factor > 0)
    TRY(shift_to_last(work, last_factor));
  return search(work, last_factor > 0 ? 6 : 1);
}

static Status finish_modes(Buckling *buckling, bool prestressed) {
  Work *work = buckling->work;
  Spectrum *found = &work->found;
  buckling->count = found->count < work->wanted ? found->count : work->wanted;
  for (int first = 0, copies = 0; first < buckling->count; first += copies) {
    copies = spectrum_cluster(found, first, REPEATED * found->values[first]);
    TRY(spectrum_standardise(found, first, copies));
  }
  if (!prestressed)
    return HONE_OK;
  TRY(store_elastic(buckling));
  for (int k = 0; k < buckling->count; k++) {
    double energy = 0;
    TRY(quadratic_form(work, buckling->elastic, found->modes[k], &energy));
    if (energy > REPEATED) /* a net's mode may strain nothing */
      vector_scale(work->structure, 1 / sqrt(energy), found->modes[k], found->modes[k]);
  }
  return HONE_OK;
}

static Status begin_search(Buckling *buckling, const BucklingProblem *problem, int reused) {
  Work *work = buckling->work;
  work->metric = buckling->elastic;
  work->geometric = buckling->geometric;
  work->tolerance = problem->tolerance > 0 ? problem->tolerance : DEFAULT_TOLERANCE;
  work->seed = 0;
  work->sturm = (SturmCount){.structure = work->structure,
                             .loading = {.constant = problem->constant, .variable = problem->load},
                             .u_constant = buckling->u_constant,
                             .u_load = buckling->u_load,
                             .u = work->forces,
                             .found = &work->found,
                             .margin = FIRST_MARGIN,
                             .ceiling = ABSURD_STRAIN / buckling->strain};
  work->found.count = buckling->count = 0;
  return spectrum_start(&work->found, reused, work->seed, work->start);
}

/* From the linear displacements. */
static Status solve_eigenproblem(Buckling *buckling, const BucklingProblem *problem) {
  const int reused = problem->warm ? buckling->count : 0;
  const double last_factor = reused > 0 ? buckling->factors[0] : problem->guess;
  buckling->solver.factored = false;
  TRY(form_matrices(buckling, problem));
  TRY(begin_search(buckling, problem, reused));
  TRY(find_factors(buckling, problem, last_factor));
  return finish_modes(buckling, problem->constant != NULL);
}

/* ---- One-way members ---- */

/* Solves with the members slack that are so at `factor`. `stands` is false, with the reason as the
   error, if they leave a mechanism. `suits` says that the same ones are slack at the first factor.
 */
static Status try_slack(Buckling *buckling, const BucklingProblem *problem, double factor,
                        bool *stands, bool *suits) {
  Structure *structure = buckling->work->structure;
  Loading loading = {problem->constant, problem->load, factor};
  double *u = buckling->work->forces;
  Balance balance;
  const Status status = linear_solver_solve(&buckling->solver, loading, u);
  *stands = status == HONE_OK && !buckling->solver.loose;
  *suits = false;
  if (buckling->solver.loose)
    *structure->error = buckling->solver.mechanism;
  if (!*stands)
    return buckling->solver.loose ? HONE_OK : status;
  TRY(find_displacements(buckling, problem));
  TRY(solve_eigenproblem(buckling, problem));
  *suits = !problem->constant;
  if (*suits || buckling->count == 0)
    return HONE_OK;
  loading.factor = buckling->factors[0];
  vector_copy(structure, buckling->u_constant, u);
  vector_add(structure, loading.factor, buckling->u_load, u);
  const Evaluation at_factor = {
      .theory = THEORY_ELASTIC, .loading = loading, .u = u, .find_slack = true};
  TRY(structure_evaluate(structure, &at_factor, &balance));
  *suits = !balance.reslackened;
  return HONE_OK;
}

/* A constant load makes the slack members change with the factor. The first factor is where they
   are the ones that give it, or else where one more going slack makes the structure unstable. */
static Status solve_with_slack(Buckling *buckling, const BucklingProblem *problem) {
  Structure *structure = buckling->work->structure;
  double stable = 0, unstable = INFINITY, factor = 1, tolerance = SLACK_TOLERANCE;
  bool stands = false, suits = false;
  for (int tries = 0; tries < MOST_SLACK_TRIES; tries++) {
    TRY(try_slack(buckling, problem, factor, &stands, &suits));
    const bool buckled = !stands || buckling->constant_buckles;
    const double first = buckled ? 0 : buckling->count > 0 ? buckling->factors[0] : INFINITY;
    if (suits || (isinf(first) && factor * buckling->strain > 1))
      return HONE_OK;
    *(first > factor ? &stable : &unstable) = factor;
    if (unstable == factor)
      tolerance = stands ? SLACK_TOLERANCE : MECHANISM_TOLERANCE;
    if (!problem->constant || unstable < SLACK_TOLERANCE || unstable < (1 + tolerance) * stable)
      break;
    if (first > stable && first < unstable)
      factor = first;
    else
      factor = isinf(unstable) ? 8 * factor : stable > 0 ? sqrt(stable * unstable) : unstable / 8;
  }
  if (factor != unstable && isfinite(unstable))
    TRY(try_slack(buckling, problem, unstable, &stands, &suits));
  buckling->stands_to = stable;
  structure->is_mechanism = !stands;
  if (!stands && stable > 0)
    return FAIL(structure->error, HONE_FAILED, "from a factor of about %.3g, %s", unstable,
                structure->error->message);
  if (stands && buckling->constant_buckles && stable > 0)
    return FAIL(structure->error, HONE_FAILED,
                "at a factor of %.5g a member goes slack, and the structure buckles at once",
                unstable);
  for (int k = 0; k < buckling->count && stands && stable > 0; k++)
    buckling->factors[k] = fmax(buckling->factors[k], stable);
  return stands ? HONE_OK : HONE_FAILED;
}

Status buckling_solve(Buckling *buckling, const BucklingProblem *problem) {
  Structure *structure = buckling->work->structure;
  buckling->stands_to = 0;
  if (problem->u_load) {
    vector_copy(structure, problem->u_load, buckling->u_load);
    return solve_eigenproblem(buckling, problem);
  }
  TRY(linear_solver_begin(&buckling->solver, problem->constant, buckling->u_constant));
  if (structure->has_one_way && !problem->all_taut)
    return solve_with_slack(buckling, problem);
  TRY(find_displacements(buckling, problem));
  return solve_eigenproblem(buckling, problem);
}
