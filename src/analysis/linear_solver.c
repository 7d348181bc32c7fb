#include "analysis/linear_solver.h"

#include "base/line_search.h"
#include "structure/load_work.h"
#include "structure/measures.h"
#include "structure/vector.h"

enum { MOST_REFINEMENTS = 20, MOST_SLACK_CHANGES = 200, MOST_SEARCHES = 60, MOST_STRESSINGS = 20 };

/* Changes of the slack members after which they are taken to be going round in a cycle. */
enum { CYCLING = 8 };

/* The relative change at which refinement ends, and the least that makes an answer. */
static const double CONVERGED = 1e-10, ACCEPTABLE = 1e-6;

/* The forces of prestress give their stiffness once they change by less than this share. */
static const double SETTLED_PRESTRESS = 1e-3;

Status linear_solver_create(Structure *structure, Arena *arena, LinearSolver *solver) {
  *solver = (LinearSolver){.structure = structure};
  TRY(vector_create(structure, arena, &solver->residual));
  return vector_create(structure, arena, &solver->correction);
}

static Status factor(LinearSolver *solver) {
  Structure *structure = solver->structure;
  MemberTotals members = {0};
  if (solver->factored)
    return HONE_OK;
  const Status status = structure_factor_elastic(structure);
  if (status == HONE_FAILED && structure->is_mechanism)
    TRY(structure_member_totals(structure, &members));
  solver->loose = members.slack > 0;
  solver->mechanism = *structure->error;
  solver->factored = status == HONE_OK || solver->loose;
  return solver->loose ? HONE_OK : status;
}

static Status evaluate(LinearSolver *solver, Loading loading, const double *u, Balance *balance) {
  const Evaluation evaluation = {.theory = THEORY_ELASTIC,
                                 .loading = loading,
                                 .u = u,
                                 .find_slack = true,
                                 .residual = solver->residual};
  TRY(structure_evaluate(solver->structure, &evaluation, balance));
  solver->factored &= !balance->reslackened;
  return HONE_OK;
}

/* The energy is convex, so going no further than its least keeps slack members from cycling. It is
   `stuck` where slack members leave a strut with nothing to hold it up. */
static Status search_line(LinearSolver *solver, Loading loading, double *u, Balance *balance,
                          bool *stuck) {
  Structure *structure = solver->structure;
  double slope = 0, change = 1;
  TRY(vector_dot(structure, solver->correction, solver->residual, &slope));
  LineSearch search = line_search_start(-slope, 1);
  *stuck = solver->loose && !(slope > 0);
  for (int tries = 0; tries < MOST_SEARCHES && change != 0 && !*stuck; tries++) {
    vector_add(structure, -change, solver->correction, u);
    TRY(evaluate(solver, loading, u, balance));
    if (solver->factored)
      break;
    TRY(vector_dot(structure, solver->correction, solver->residual, &slope));
    change = line_search_next(&search, -slope);
  }
  return HONE_OK;
}

static Status fail(const LinearSolver *solver, bool settled) {
  Error *error = solver->structure->error;
  solver->structure->is_mechanism = solver->loose;
  if (solver->loose)
    return FAIL(error, HONE_FAILED, "%s", solver->mechanism.message);
  return FAIL(error, HONE_FAILED, "%s",
              settled
                  ? "the stiffnesses are too far apart for a trustworthy answer, or the numbers "
                    "overflow"
                  : "no set of slack members suits the load: use type nonlinear");
}

static Status first_guess(LinearSolver *solver, Loading loading, double *u) {
  Structure *structure = solver->structure;
  Balance balance;
  structure_unstring_slack(structure, true);
  solver->factored &= !solver->unstrung;
  solver->unstrung = false;
  if (solver->loose) /* all are taut again */
    TRY(evaluate(solver, (Loading){0}, NULL, &balance));
  TRY(factor(solver));
  TRY(structure_solve_load(structure, loading.variable, u));
  vector_scale(structure, loading.factor, u, u);
  if (!loading.constant)
    return HONE_OK;
  TRY(structure_solve_load(structure, loading.constant, solver->correction));
  vector_add(structure, 1, solver->correction, u);
  return HONE_OK;
}

/* Newton's method. The residual comes from the members' strains, not from the factored matrix, so
   going on with it wins back the digits that a very stiff or very soft part costs the factor. */
Status linear_solver_solve(LinearSolver *solver, Loading loading, double *u) {
  Structure *structure = solver->structure;
  const double far = model_size(structure->model) / ACCEPTABLE;
  Balance balance;
  bool stuck = false;
  double previous = INFINITY, change = 0, size = 0;
  TRY(first_guess(solver, loading, u));
  TRY(evaluate(solver, loading, u, &balance));
  for (int pass = 0, changes = 0;; pass++) {
    if (!solver->factored) {
      pass = 0;
      previous = INFINITY;
      if (changes >= CYCLING)
        structure_unstring_slack(structure, false);
      solver->unstrung |= changes >= CYCLING;
      TRY(++changes < MOST_SLACK_CHANGES ? factor(solver) : fail(solver, false));
    }
    TRY(structure_solve(structure, solver->residual, solver->correction));
    TRY(vector_norm(structure, solver->correction, &change));
    TRY(vector_norm(structure, u, &size));
    if (solver->loose && (balance.residual <= 10 * CONVERGED * balance.force || size > far))
      break;
    if (!(change > CONVERGED * size && change < previous && pass < MOST_REFINEMENTS))
      break;
    TRY(search_line(solver, loading, u, &balance, &stuck));
    if (stuck)
      return fail(solver, true);
    previous = solver->loose ? change / 2 : change;
  }
  TRY(evaluate(solver, loading, u, &balance));
  /* Imposed strains that are fully held move nothing. */
  const bool balanced = balance.residual <= 10 * CONVERGED * balance.force;
  const bool converged = solver->loose ? balanced : change <= ACCEPTABLE * size || balanced;
  return converged && isfinite(size) ? HONE_OK : fail(solver, true);
}

/* The largest change of a member's strain from `before` to `after`, which is overwritten. */
static Status strain_between(Structure *structure, const double *before, double *after,
                             MemberMotion *motions, double *strain) {
  vector_add(structure, -1, before, after);
  TRY(structure_member_motions(structure, structure->committed, after, motions));
  *strain = 0;
  for (int m = 0; m < structure->layout->member_count; m++)
    *strain = fmax(*strain, fabs(motions[m].stretch));
  return parallel_combine(structure->layout->comm, MPI_MAX, strain, 1, structure->error);
}

/* The stiffness comes from the forces that are left once the structure has given way. Those are
   found first without it, or for a net, with that of the prestress as written. */
static Status apply_prestress(LinearSolver *solver, const Load *prestress, double *u,
                              Arena *scratch) {
  Structure *structure = solver->structure;
  const Loading loading = {.variable = prestress, .factor = 1};
  MemberMotion *motions = NULL;
  double *next = NULL, imposed = 0, change = 0;
  TRY(TAKE(scratch, motions, structure->layout->member_count));
  TRY(vector_create(structure, scratch, &next));
  TRY(structure_load_elongation(structure, prestress, false, &imposed));
  const Status status = linear_solver_solve(solver, loading, u);
  if (status != HONE_OK) {
    TRY(structure->is_mechanism ? HONE_OK : status);
    vector_zero(structure, u);
  }
  for (int pass = 0; pass < MOST_STRESSINGS; pass++) {
    TRY(structure_set_initial_stress(structure, prestress, u));
    solver->factored = false;
    TRY(linear_solver_solve(solver, loading, next));
    TRY(strain_between(structure, u, next, motions, &change));
    if (change <= SETTLED_PRESTRESS * imposed / structure->model->longest_member)
      return HONE_OK;
    vector_add(structure, 1, next, u);
  }
  return FAIL(structure->error, HONE_FAILED,
              "the prestress moves the structure too far for a linear theory: use type nonlinear");
}

Status linear_solver_begin(LinearSolver *solver, const Load *constant, double *u) {
  solver->factored = false;
  structure_unstring_slack(solver->structure, true);
  TRY(structure_set_initial_stress(solver->structure, NULL, NULL));
  if (!constant || !constant->prestress)
    return factor(solver);
  Arena scratch = {.error = solver->structure->error};
  const Status status = apply_prestress(solver, constant->prestress, u, &scratch);
  arena_release(&scratch);
  return status;
}
