#include "design/response/stress.h"

#include <math.h>
#include <string.h>

#include "design/response/timber.h"
#include "design/solver/dense.h"
#include "structure/vector.h"

enum { FORCE_COUNT = 3 * 6 };

/* The half width of the difference along a change of shape: its largest move, in member lengths. */
static const double SHAPE_NUDGE = 1e-5;

Status stress_create(Design *design, int load, Stress *stress) {
  const Job *job = design->job;
  *stress = (Stress){.design = design, .load = load};
  TRY(TAKE(job->arena, stress->members, job->model->member_count));
  TRY(TAKE(job->arena, stress->force_slopes, job->layout->member_count));
  TRY(TAKE(job->arena, stress->weights, job->layout->member_count));
  TRY(TAKE(job->arena, stress->slopes, job->layout->member_count));
  TRY(fields_create(job->layout, job->arena, &stress->fields));
  TRY(fields_create(job->layout, job->arena, &stress->other));
  TRY(vector_create(job->structure, job->arena, &stress->u));
  TRY(vector_create(job->structure, job->arena, &stress->move));
  TRY(vector_create(job->structure, job->arena, &stress->residual));
  return stored_tangent_create(job->structure, job->arena, &stress->elastic);
}

static double *flat(double (*forces)[3][6], int member) {
  return (double *)(forces + member);
}

static TimberMember timber_member(const Stress *stress, const Fields *fields, int local) {
  const Job *job = stress->design->job;
  const int index = job->layout->members[local];
  const Member *member = &job->model->members[index];
  return (TimberMember){.allowable = &job->spec->optimize,
                        .section = &job->structure->sections[member->shape],
                        .bar = member->bar,
                        .length = stress->design->lengths[index],
                        .forces = flat(fields->force, local)};
}

static double rise_of(const Job *job, int local, const double *moves) {
  const int *ends = job->model->members[job->layout->members[local]].node;
  return moves[ends[1]] - moves[ends[0]];
}

/* The lengths are those after `moves`, unless that is NULL. */
static Status check_all(const Stress *stress, const Fields *fields, const double *moves,
                        Governing *members) {
  const Job *job = stress->design->job;
  memset(members, 0, (size_t)job->model->member_count * sizeof *members);
  for (int m = 0; m < job->layout->member_count; m++) {
    TimberMember member = timber_member(stress, fields, m);
    if (moves)
      member.length += design_length_slope(stress->design, m) * rise_of(job, m, moves);
    int check = 0;
    const double utilisation = timber_utilisation(&member, &check);
    members[job->layout->members[m]] = (Governing){utilisation, check};
  }
  return design_sum(stress->design, (double *)members, 2 * job->model->member_count);
}

Status stress_evaluate(Stress *stress) {
  stress->linearised = false;
  TRY(design_respond(stress->design, stress->load, stress->u, &stress->fields));
  return check_all(stress, &stress->fields, NULL, stress->members);
}

static Evaluation loaded_state(const Stress *stress) {
  return (Evaluation){.theory = THEORY_ELASTIC,
                      .loading = design_loading(stress->design, stress->load, 1),
                      .u = stress->u};
}

static Status linearise(Stress *stress) {
  Design *design = stress->design;
  const int count = design->job->layout->member_count;
  if (stress->linearised)
    return HONE_OK;
  dense_zero(count * FORCE_COUNT, flat(stress->force_slopes, 0));
  for (int side = -1; side <= 1; side += 2) {
    TRY(design_nudge(design, side));
    TRY(design_fields(design, loaded_state(stress).loading, stress->u, &stress->other));
    for (int m = 0; m < count; m++)
      dense_add(FORCE_COUNT, side / (2 * design->nudge[m]), flat(stress->other.force, m),
                flat(stress->force_slopes, m));
  }
  TRY(design_nudge(design, 0));
  stress->linearised = true;
  const Evaluation elastic = {.theory = THEORY_ELASTIC, .store = stress->elastic};
  return structure_evaluate(design->structure, &elastic, NULL);
}

/* d(check) = its change with u fixed - adjoint . dR,   K0 adjoint = d(check) / du. `local` is -1 on
   the ranks that do not hold the member. */
static Status differentiate(Stress *stress, int local, const TimberCheck *check, double *gradient) {
  Design *design = stress->design;
  const int count = design->job->layout->member_count;
  TRY(linearise(stress));
  dense_zero(count * FORCE_COUNT, flat(stress->weights, 0));
  dense_zero(count, stress->slopes);
  if (local >= 0) {
    double *weights = flat(stress->weights, local);
    memcpy(weights, check->by_force, sizeof check->by_force);
    stress->slopes[local] = dense_dot(FORCE_COUNT, weights, flat(stress->force_slopes, local)) +
                            check->by_length * design_length_slope(design, local);
  }
  TRY(structure_force_gradient(design->structure, stress->elastic, flat(stress->weights, 0),
                               stress->move));
  TRY(design_solve(design, stress->move, stress->move));
  const Form form = {.evaluation = loaded_state(stress), .adjoint = stress->move};
  TRY(design_add_slopes(design, &form, 1, stress->slopes));
  return design_gradient(design, stress->slopes, gradient);
}

Status stress_check(Stress *stress, int member, int check, double *value, double *gradient) {
  const int local = stress->design->job->layout->local_member[member];
  TimberCheck result = {0};
  if (local >= 0) {
    const TimberMember timber = timber_member(stress, &stress->fields, local);
    result = timber_check(&timber, check);
  }
  *value = result.value;
  TRY(design_sum(stress->design, value, 1));
  return gradient ? differentiate(stress, local, &result, gradient) : HONE_OK;
}

/* move = -K0^-1 dR, the change of u along `moves`. */
static Status predict_displacements(Stress *stress, const double *moves) {
  Design *design = stress->design;
  const Job *job = design->job;
  double largest = 0;
  for (int n = 0; n < job->model->node_count; n++)
    largest = fmax(largest, fabs(moves[n]));
  const double width = largest > 0 ? SHAPE_NUDGE * job->layout->length / largest : 1;
  Evaluation evaluation = loaded_state(stress);
  evaluation.residual = stress->residual;
  vector_zero(design->structure, stress->move);
  for (int side = -1; side <= 1; side += 2) {
    for (int m = 0; m < job->layout->member_count; m++)
      stress->slopes[m] = side * width * rise_of(job, m, moves);
    TRY(structure_reshape(design->structure, design->heights, stress->slopes));
    TRY(structure_evaluate(design->structure, &evaluation, NULL));
    vector_add(design->structure, -side / (2 * width), stress->residual, stress->move);
  }
  TRY(design_nudge(design, 0));
  return design_solve(design, stress->move, stress->move);
}

Status stress_predict(Stress *stress, const double *moves, Governing *members) {
  const Job *job = stress->design->job;
  TRY(linearise(stress));
  TRY(predict_displacements(stress, moves));
  TRY(design_fields(stress->design, (Loading){0}, stress->move, &stress->other));
  for (int m = 0; m < job->layout->member_count; m++) {
    double *forces = flat(stress->other.force, m);
    dense_add(FORCE_COUNT, 1, flat(stress->fields.force, m), forces);
    dense_add(FORCE_COUNT, rise_of(job, m, moves), flat(stress->force_slopes, m), forces);
  }
  return check_all(stress, &stress->other, moves, members);
}
