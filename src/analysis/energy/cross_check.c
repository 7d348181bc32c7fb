/* The stiffness method's potential energy is at least the true one, and minus the complementary
   energy is at most that, so their sum is the energy of the stiffness method's error. The laws are
   never committed, and so act as reversible. */
#include "analysis/energy/cross_check.h"

#include "analysis/energy/bracket.h"
#include "structure/vector.h"

enum { MAX_ITERATIONS = 200, MAX_PANELS = 64 };

typedef struct {
  const Problem *problem;
  Structure *structure;
  double *u, *trial, *step, *residual; /* full vectors */
  double *member_work;                 /* [member_count] */
  Fields fields;
  int iterations;
} Check;

static Status take_memory(const Job *job, Check *check) {
  TRY(vector_create(check->structure, job->arena, &check->u));
  TRY(vector_create(check->structure, job->arena, &check->trial));
  TRY(vector_create(check->structure, job->arena, &check->step));
  TRY(vector_create(check->structure, job->arena, &check->residual));
  TRY(TAKE(job->arena, check->member_work, job->layout->member_count));
  return fields_create(job->layout, job->arena, &check->fields);
}

static Evaluation evaluation_at(const Check *check, const double *u) {
  return (Evaluation){.theory = THEORY_MATERIAL,
                      .loading = {.variable = &check->problem->load, .factor = 1},
                      .u = u,
                      .residual = check->residual};
}

static Status search_line(Check *check) {
  Structure *structure = check->structure;
  double slope = 0;
  TRY(vector_dot(structure, check->residual, check->step, &slope));
  Bracket bracket = bracket_start(-slope);
  do {
    vector_copy(structure, check->u, check->trial);
    vector_add(structure, -bracket.step, check->step, check->trial);
    const Evaluation evaluation = evaluation_at(check, check->trial);
    TRY(structure_evaluate(structure, &evaluation, NULL));
    TRY(vector_dot(structure, check->residual, check->step, &slope));
  } while (!bracket_accepts(&bracket, -slope));
  vector_copy(structure, check->trial, check->u);
  return HONE_OK;
}

/* Newton's method from the elastic answer. A trace of the elastic stiffness keeps the tangent
   regular where sections are fully plastic. */
static Status solve_stiffness_method(Check *check, bool *converged) {
  Structure *structure = check->structure;
  TRY(structure_factor_elastic(structure));
  TRY(structure_solve_load(structure, &check->problem->load, check->u));
  for (; check->iterations < MAX_ITERATIONS; check->iterations++) {
    Evaluation evaluation = evaluation_at(check, check->u);
    evaluation.condense = true;
    evaluation.damping = 1e-8;
    Balance balance;
    TRY(structure_evaluate(structure, &evaluation, &balance));
    *converged = balance.residual <= fmax(1e-9 * balance.force, 100 * balance.noise);
    if (*converged || isnan(balance.residual))
      break;
    Inertia inertia;
    TRY(structure_factor(structure, &inertia));
    if (inertia.singular)
      break;
    TRY(structure_solve(structure, check->residual, check->step));
    TRY(search_line(check));
  }
  return *converged ? structure_fields(structure, false, &check->fields) : HONE_OK;
}

/* The integral over the ray from 0 to u of the members' forces times u, in `panels` panels. */
static Status integrate_members(Check *check, int panels, double *work) {
  const Layout *layout = check->problem->layout;
  const GaussRule rule = gauss_rule(4);
  *work = 0;
  for (int k = 0; k < panels * rule.count; k++) {
    const int panel = k / rule.count;
    vector_scale(check->structure, (panel + rule.at[k % rule.count]) / panels, check->u,
                 check->trial);
    Evaluation evaluation = evaluation_at(check, check->trial);
    evaluation.probe = check->u;
    evaluation.member_work = check->member_work;
    TRY(structure_evaluate(check->structure, &evaluation, NULL));
    for (int m = 0; m < layout->member_count; m++)
      *work += rule.weight[k % rule.count] / panels * check->member_work[m];
  }
  return parallel_combine(layout->comm, MPI_SUM, work, 1, check->problem->job->error);
}

/* The panels are halved until they no longer change the gap from `complementary`. */
static Status find_potential_energy(Check *check, double complementary, double *potential) {
  const Problem *problem = check->problem;
  double nodal = 0;
  for (int n = 0; n < problem->layout->owned_count; n++) {
    const Vec6 stiffness = problem_support_stiffness(problem, n);
    for (int d = 0; d < 6; d++)
      nodal += 0.5 * stiffness.v[d] * pow(check->u[6 * n + d], 2) -
               problem->load.force[n][d] * check->fields.displacement[n][d];
  }
  TRY(parallel_combine(problem->layout->comm, MPI_SUM, &nodal, 1, problem->job->error));
  *potential = INFINITY;
  for (int panels = 2; panels <= MAX_PANELS; panels *= 2) {
    const double rougher = *potential;
    TRY(integrate_members(check, panels, potential));
    *potential += nodal;
    if (fabs(*potential - rougher) <=
        1e-3 * fabs(*potential + complementary) + 1e-9 * fabs(complementary))
      break;
  }
  return HONE_OK;
}

/* Keeps the largest difference and the largest value, with entries 3 to 5 times `arm`. */
static void compare(const double ours[6], const double theirs[6], double arm, double largest[2]) {
  for (int d = 0; d < 6; d++) {
    largest[0] = fmax(largest[0], fabs(ours[d] - theirs[d]) * (d < 3 ? 1 : arm));
    largest[1] = fmax(largest[1], fabs(ours[d]) * (d < 3 ? 1 : arm));
  }
}

static double ratio(double part, double whole) {
  return whole == 0 ? 0 : part / fabs(whole);
}

static Status report(const Check *check, const Results *results, double potential) {
  const Job *job = check->problem->job;
  const Layout *layout = job->layout;
  const Fields *ours = &results->fields;
  double largest[4] = {0};
  for (int n = 0; n < layout->owned_count; n++)
    compare(ours->displacement[n], check->fields.displacement[n], layout->length, largest);
  for (int k = 0; k < 3 * layout->member_count; k++)
    compare(ours->force[k / 3][k % 3], check->fields.force[k / 3][k % 3], 1 / layout->length,
            largest + 2);
  TRY(parallel_combine(layout->comm, MPI_MAX, largest, 4, job->error));
  const double moves = ratio(largest[0], largest[1]);
  const double forces = ratio(largest[2], largest[3]);
  const double gap = ratio(potential + results->energy, results->energy);
  TRY(job_number(job, potential, "cross_check/potential_energy"));
  TRY(job_number(job, gap, "cross_check/energy_gap"));
  TRY(job_number(job, moves, "cross_check/displacement_difference"));
  TRY(job_number(job, forces, "cross_check/force_difference"));
  TRY(job_watch(job, &check->fields, "cross_check/"));
  return job_note(job, NOTE_VERDICT,
                  "The stiffness method differs by %.2g%% in displacements and %.2g%% in forces; "
                  "the energy gap is %.2g%%.",
                  100 * moves, 100 * forces, 100 * gap);
}

/* The complementary energy of the same forces on the stiffness method's own fibres, from which the
   gap is due to the divisions alone. NaN on a flat curve, where the fibres may not carry them. */
static Status find_energy_of_fibres(Problem *problem, double *energy) {
  *energy = NAN;
  if (problem->overstress > 0)
    return HONE_OK;
  for (int s = 0; s < problem->layout->model->shape_count; s++)
    problem->profiles[s].by_fibres = true;
  return results_energy(problem, energy);
}

static Status check_on(Structure *structure, Problem *problem, const Results *results) {
  const Job *job = problem->job;
  Check check = {.problem = problem, .structure = structure};
  TRY(parallel_agree(job->layout->comm, take_memory(job, &check), job->error));
  bool converged = false;
  TRY(solve_stiffness_method(&check, &converged));
  TRY(job_flag(job, converged, "cross_check/converged"));
  TRY(job_integer(job, check.iterations, "cross_check/iterations"));
  if (!converged)
    return job_note(job, NOTE_WARNING,
                    "no cross-check: the stiffness method found no equilibrium in %d iterations",
                    check.iterations);
  double of_fibres = 0;
  double potential = 0;
  TRY(find_energy_of_fibres(problem, &of_fibres));
  TRY(find_potential_energy(&check, isnan(of_fibres) ? results->energy : of_fibres, &potential));
  if (!isnan(of_fibres))
    TRY(job_number(job, ratio(potential + of_fibres, of_fibres), "cross_check/divisions_gap"));
  return report(&check, results, potential);
}

/* Like is compared with like, so the stiffness method's torsion is kept elastic too. */
Status cross_check(Problem *problem, const Results *results) {
  const Job *job = problem->job;
  const Model *model = job->model;
  Section *sections = NULL;
  TRY(TAKE(job->arena, sections, model->shape_count));
  for (int s = 0; s < model->shape_count; s++)
    TRY(section_build(&model->shapes[s], &model->materials[model->shapes[s].material], false,
                      job->arena, &sections[s]));
  Structure structure;
  Status status = structure_create(job->layout, sections, &structure);
  if (status == HONE_OK)
    status = check_on(&structure, problem, results);
  structure_destroy(&structure);
  return status;
}
