/* Small displacements of the elastic structure. */
#include <math.h>

#include "analysis/caveats.h"
#include "analysis/job.h"
#include "analysis/linear.h"
#include "analysis/reactions.h"
#include "member/spring.h"
#include "structure/vector.h"

enum { MOST_REFINEMENTS = 20 };

/* The relative change at which refinement ends, and the least that makes an answer. */
static const double CONVERGED = 1e-10, ACCEPTABLE = 1e-6;

/* The residual comes from the members' strains, not from the factored matrix, so refinement wins
   back the digits that a very stiff or very soft part costs the factor. */
static Status solve_refined(const Job *job, Loading loading, double *u) {
  Structure *structure = job->structure;
  double *correction = NULL;
  TRY(vector_create(structure, job->arena, &correction));
  TRY(structure_factor_elastic(structure));
  TRY(structure_solve_load(structure, loading.variable, u));
  if (loading.constant) {
    TRY(structure_solve_load(structure, loading.constant, correction));
    vector_add(structure, 1, correction, u);
  }
  const Evaluation evaluation = {
      .theory = THEORY_ELASTIC, .loading = loading, .u = u, .residual = correction};
  double previous = INFINITY, change = 0, size = 0;
  for (int pass = 0;; pass++) {
    TRY(structure_evaluate(structure, &evaluation, NULL));
    TRY(structure_solve(structure, correction, correction));
    TRY(vector_norm(structure, correction, &change));
    TRY(vector_norm(structure, u, &size));
    if (!(change > CONVERGED * size && change < previous && pass < MOST_REFINEMENTS))
      break;
    vector_add(structure, -1, correction, u);
    previous = change;
  }
  if (change <= ACCEPTABLE * size && isfinite(size))
    return HONE_OK;
  return FAIL(
      job->error, HONE_FAILED,
      "the stiffnesses are too far apart for a trustworthy answer, or the numbers overflow");
}

static Status report_extremes(const Job *job, const Fields *fields) {
  const Layout *layout = job->layout;
  Extreme moved = {0, 0}, strained = {0, 0};
  for (int n = 0; n < layout->owned_count; n++) {
    const double *u = fields->displacement[n];
    extreme_offer(&moved, hypot(u[0], hypot(u[1], u[2])), layout->nodes[n]);
  }
  for (int m = 0; m < layout->member_count; m++)
    extreme_offer(&strained, fields->utilisation[m], layout->members[m]);
  TRY(parallel_extreme(layout->comm, &moved, job->error));
  TRY(parallel_extreme(layout->comm, &strained, job->error));
  TRY(job_note(job, NOTE_VERDICT, "Largest displacement: %.5g%s%s, at node %lld.", moved.value,
               *job->model->length_unit ? " " : "", job->model->length_unit,
               (long long)job->model->nodes[moved.index].id));
  if (!(strained.value > 0))
    return HONE_OK;
  const long long member = job->model->members[strained.index].id;
  TRY(job_integer(job, member, "utilisation/member"));
  TRY(job_number(job, strained.value, "utilisation/value"));
  TRY(job_note(job, NOTE_VERDICT, "Most strained: member %lld, at %.3g of its yield strain.",
               member, strained.value));
  if (strained.value <= 1)
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "member %lld is past yield, which a linear analysis does not follow", member);
}

static Status warn_of_springs(const Job *job) {
  for (int j = 0; j < job->model->joint_count; j++)
    for (int d = 0; d < 6; d++)
      if (!spring_is_linear(&job->model->joints[j].springs[d]))
        return job_note(job, NOTE_WARNING,
                        "a linear analysis takes the springs of joint '%s' at their stiffness k, "
                        "with no slack or yield",
                        job->model->joints[j].name);
  return HONE_OK;
}

static Status report(const Job *job, Loading loading) {
  Fields fields;
  ReactionBalance balance;
  TRY(fields_create(job->layout, job->arena, &fields));
  TRY(structure_commit(job->structure));
  TRY(structure_fields(job->structure, true, &fields));
  TRY(reactions_balance(job->layout, loading, &fields, &balance));
  TRY(job_watch(job, &fields, ""));
  TRY(job_number(job, balance.scale > 0 ? balance.resultant / balance.scale : 0,
                 "checks/reactions"));
  const Frame frame = {.kind = FRAME_STEP, .factor = 1, .landmark = true, .fields = &fields};
  TRY(job->observer->frame(job->observer->context, &frame));
  TRY(warn_of_springs(job));
  TRY(report_extremes(job, &fields));
  return caveats_of_state(job, &fields, "");
}

Status linear_run(const Job *job) {
  Load variable;
  Loading loading = {.variable = &variable, .factor = 1};
  double *u = NULL;
  TRY(job_load(job, 0, &variable));
  TRY(job_constant_load(job, &loading.constant));
  TRY(vector_create(job->structure, job->arena, &u));
  TRY(solve_refined(job, loading, u));
  TRY(report(job, loading));
  return caveat_of_move(job, u, "the deflection");
}
