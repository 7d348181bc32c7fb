#include "design/response/design.h"

#include <inttypes.h>
#include <math.h>

#include "design/solver/dense.h"
#include "structure/vector.h"

/* The half width of the central differences, as a share of a member's length. */
static const double NUDGE = 4e-6;

/* A node that round-off has left this far past a bound, in member lengths, is put on it. */
static const double OVERSHOOT = 1e-6;

/* A design that leaves a member less than this share of its given length has no answer. */
static const double SHORTEST = 1e-2;

Status design_sum(const Design *design, double *values, int count) {
  return parallel_combine(design->job->layout->comm, MPI_SUM, values, count, design->job->error);
}

Status design_broadcast(const Design *design, double *values, int count) {
  MPI_TRY(design->job->error, MPI_Bcast(values, count, MPI_DOUBLE, 0, design->job->layout->comm));
  return HONE_OK;
}

static Status measure_members(Design *design) {
  const Model *model = design->job->model;
  design->total_length = 0;
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    double given[3];
    double chord[3];
    double axes[3][3];
    member_chord(model, member, NULL, given);
    member_chord(model, member, design->heights, chord);
    design->lengths[m] = dense_norm(3, chord);
    design->total_length += design->lengths[m];
    if (!(design->lengths[m] > SHORTEST * dense_norm(3, given)) ||
        !member_axes(member, chord, axes))
      return FAIL(design->job->error, HONE_FAILED,
                  "the shape leaves member %" PRId64 " with no length or no axes", member->id);
  }
  return HONE_OK;
}

Status design_set_heights(Design *design, const double *heights) {
  dense_copy(design->job->model->node_count, heights, design->heights);
  design->holds_elastic = false;
  TRY(measure_members(design));
  return structure_reset(design->structure, design->heights);
}

Status design_set(Design *design, const double *x) {
  const Job *job = design->job;
  const double *bounds = job->spec->optimize.z;
  double *heights = design->heights;
  if (job->layout->rank == 0) {
    surface_moves(&design->surface, x, heights);
    for (int n = 0; n < job->model->node_count; n++) {
      heights[n] += job->model->nodes[n].x[2];
      const double inside = fmin(fmax(heights[n], bounds[0]), bounds[1]);
      if (fabs(heights[n] - inside) < OVERSHOOT * job->layout->length &&
          !plan_node_stays(&job->model->nodes[n]))
        heights[n] = inside;
    }
  }
  TRY(design_broadcast(design, heights, job->model->node_count));
  return design_set_heights(design, heights);
}

Loading design_loading(const Design *design, int load, double factor) {
  return (Loading){design->constant, &design->loads[load], factor};
}

static Status factor_elastic(Design *design) {
  if (!design->holds_elastic)
    TRY(structure_factor_elastic(design->structure));
  design->holds_elastic = true;
  return HONE_OK;
}

Status design_solve(Design *design, const double *forces, double *move) {
  TRY(factor_elastic(design));
  return structure_solve(design->structure, forces, move);
}

Status design_fields(Design *design, Loading loading, const double *u, Fields *fields) {
  const Evaluation evaluation = {.theory = THEORY_ELASTIC, .loading = loading, .u = u};
  TRY(structure_evaluate(design->structure, &evaluation, NULL));
  return structure_fields(design->structure, false, fields);
}

Status design_respond(Design *design, int load, double *u, Fields *fields) {
  TRY(factor_elastic(design));
  TRY(structure_solve_load(design->structure, &design->loads[load], u));
  if (design->constant) {
    TRY(structure_solve_load(design->structure, design->constant, design->constant_move));
    vector_add(design->structure, 1, design->constant_move, u);
  }
  return design_fields(design, design_loading(design, load, 1), u, fields);
}

Status design_nudge(Design *design, int side) {
  const Layout *layout = design->job->layout;
  for (int m = 0; m < layout->member_count; m++) {
    design->nudge[m] = NUDGE * design->lengths[layout->members[m]];
    design->work[m] = side * design->nudge[m];
  }
  return structure_reshape(design->structure, design->heights, design->work);
}

Status design_add_slopes(Design *design, const Form *form, double weight, double *slopes) {
  Evaluation evaluation = form->evaluation;
  evaluation.store = form->a ? design->stored : NULL;
  evaluation.probe = form->adjoint;
  evaluation.member_work = form->adjoint ? design->work : NULL;
  for (int side = -1; side <= 1; side += 2) {
    TRY(design_nudge(design, side));
    TRY(structure_evaluate(design->structure, &evaluation, NULL));
    if (form->a)
      TRY(structure_member_products(design->structure, design->stored, form->a, form->b,
                                    design->products));
    for (int m = 0; m < design->job->layout->member_count; m++) {
      const double value =
          (form->a ? design->products[m] : 0) - (form->adjoint ? design->work[m] : 0);
      slopes[m] += weight * side * value / (2 * design->nudge[m]);
    }
  }
  return design_nudge(design, 0);
}

double design_length_slope(const Design *design, int member) {
  const int index = design->job->layout->members[member];
  const int *ends = design->job->model->members[index].node;
  return (design->heights[ends[1]] - design->heights[ends[0]]) / design->lengths[index];
}

Status design_gradient(Design *design, const double *slopes, double *gradient) {
  const Job *job = design->job;
  dense_zero(job->model->node_count, design->by_height);
  for (int m = 0; m < job->layout->member_count; m++) {
    const int *ends = job->model->members[job->layout->members[m]].node;
    design->by_height[ends[0]] -= slopes[m];
    design->by_height[ends[1]] += slopes[m];
  }
  surface_gradient(&design->surface, design->by_height, gradient);
  return design_sum(design, gradient, design->surface.variable_count);
}

static Status allocate(const Job *job, Design *design) {
  Arena *arena = job->arena;
  TRY(TAKE(arena, design->loads, design->load_count));
  TRY(TAKE(arena, design->heights, job->model->node_count));
  TRY(TAKE(arena, design->by_height, job->model->node_count));
  TRY(TAKE(arena, design->lengths, job->model->member_count));
  TRY(TAKE(arena, design->nudge, job->layout->member_count));
  TRY(TAKE(arena, design->products, job->layout->member_count));
  TRY(TAKE(arena, design->work, job->layout->member_count));
  TRY(vector_create(job->structure, arena, &design->constant_move));
  return stored_tangent_create(job->structure, arena, &design->stored);
}

/* A structure and its load count as symmetric if its nodes and their deflections are. That takes
   in the members, joints and supports too, however they were written. */
static Status find_symmetries(Design *design, Arena *arena, SymmetrySet *symmetries) {
  const Job *job = design->job;
  const int node_count = job->model->node_count;
  double *deflections = NULL;
  double *u = NULL;
  Fields fields;
  Status status = TAKE(arena, deflections, (size_t)design->load_count * node_count);
  status = status == HONE_OK ? vector_create(job->structure, arena, &u) : status;
  status = status == HONE_OK ? fields_create(job->layout, arena, &fields) : status;
  TRY(parallel_agree(job->layout->comm, status, job->error));
  for (int load = 0; load < design->load_count; load++) {
    double *deflection = dense_row(deflections, node_count, load);
    TRY(design_respond(design, load, u, &fields));
    for (int n = 0; n < job->layout->owned_count; n++)
      deflection[job->layout->nodes[n]] = fields.displacement[n][2];
    TRY(design_sum(design, deflection, node_count));
  }
  status = plan_symmetries(job->model, deflections, design->load_count, arena, symmetries);
  return parallel_agree(job->layout->comm, status, job->error);
}

Status design_create(const Job *job, Design *design) {
  *design = (Design){.job = job, .structure = job->structure, .load_count = job->spec->load_count};
  TRY(parallel_agree(job->layout->comm, allocate(job, design), job->error));
  TRY(job_constant_load(job, &design->constant));
  for (int load = 0; load < design->load_count; load++)
    TRY(job_load(job, load, &design->loads[load]));
  for (int n = 0; n < job->model->node_count; n++)
    design->heights[n] = job->model->nodes[n].x[2];
  TRY(design_set_heights(design, design->heights));
  SymmetrySet symmetries = 0;
  TRY(find_symmetries(design, job->arena, &symmetries));
  const Status status =
      surface_create(job->model, &job->spec->optimize, symmetries, job->arena, &design->surface);
  return parallel_agree(job->layout->comm, status, job->error);
}
