/* The linear buckling factor and its gradients.

   With K = K0 + Kg(u), u the linear displacements at buckling, and modes scaled so that
   -factor mode . Kg(u_load) mode = 1,

     d log(factor) = mode . dK mode - adjoint . dR,   K0 adjoint = d(mode . Kg(u) mode) / du.

   dK and dR, the residual's change, are taken with u fixed. The adjoint's term is the one through
   the member forces. Between two modes the same form, at their mean factor, gives the entry off the
   diagonal that says how they mix. */
#include <math.h>

#include "analysis/stability/buckling.h"
#include "analysis/stability/knockdown.h"
#include "design/response/goal.h"
#include "design/response/modes.h"
#include "design/solver/dense.h"
#include "structure/vector.h"

enum { MODE_COUNT = 12 };

typedef struct {
  Design *design;
  int load;
  Scaling scaling;
  Buckling buckling;
  KnockdownFit fit;
  Modes modes, base; /* scaled as above */
  Modes duals;       /* of `modes`; while differentiating, their adjoints */
  double *u, *sum, *adjoint;
  double *slopes; /* [local members] */
} BucklingGoal;

static Status solve(BucklingGoal *goal) {
  Design *design = goal->design;
  const Job *job = design->job;
  const char *label = job->spec->loads[goal->load].label;
  goal->fit = (KnockdownFit){.alpha = goal->scaling.share, .in_range = true};
  if (goal->scaling.knocked_down)
    goal->fit = knockdown_fit(job->model, design->structure->sections, design->heights);
  if (!goal->fit.in_range)
    return FAIL(job->error, HONE_FAILED, "kappa is %.3g, and the knockdown has no value below 1",
                goal->fit.kappa);
  const BucklingProblem problem = {.constant = design->constant,
                                   .load = &design->loads[goal->load]};
  design->holds_elastic = false;
  TRY(buckling_solve(&goal->buckling, &problem));
  if (goal->buckling.constant_buckles)
    return FAIL(job->error, HONE_FAILED, "the constant load alone is past buckling");
  if (goal->buckling.count == 0)
    return FAIL(job->error, HONE_FAILED,
                "load '%s' has no positive buckling factor, so there is nothing to raise", label);
  return HONE_OK;
}

static Status scale_modes(BucklingGoal *goal) {
  Structure *structure = goal->design->structure;
  const Buckling *buckling = &goal->buckling;
  goal->modes.count = goal->duals.count = buckling->count;
  for (int k = 0; k < buckling->count; k++) {
    double *dual = goal->duals.vectors[k];
    double work = 0;
    TRY(structure_multiply(structure, buckling->geometric, buckling->modes[k], dual));
    TRY(vector_dot(structure, buckling->modes[k], dual, &work));
    const double scale = 1 / sqrt(-buckling->factors[k] * work);
    vector_scale(structure, scale, buckling->modes[k], goal->modes.vectors[k]);
    vector_scale(structure, -scale * buckling->factors[k], dual, dual);
  }
  return HONE_OK;
}

static Status evaluate(void *context, bool afresh, GoalValue *value, Eigenvalues *spectrum) {
  BucklingGoal *goal = context;
  (void)afresh;
  TRY(solve(goal));
  TRY(scale_modes(goal));
  *value = (GoalValue){.factor = goal->fit.alpha * goal->buckling.factors[0]};
  spectrum->size = goal->buckling.count;
  for (int k = 0; k < spectrum->size; k++)
    spectrum->values[k] = -log(goal->fit.alpha * goal->buckling.factors[k]);
  return modes_products(goal->design, &goal->base, &goal->duals, spectrum->overlap);
}

static Status find_adjoint(BucklingGoal *goal, const double *mode, double *adjoint) {
  TRY(structure_geometric_gradient(goal->design->structure, mode, adjoint));
  return design_solve(goal->design, adjoint, adjoint);
}

/* The adjoint is quadratic in the mode, so that of a pair follows from that of their sum. */
static Status find_pair_adjoint(BucklingGoal *goal, int i, int j) {
  const Structure *structure = goal->design->structure;
  vector_copy(structure, goal->base.vectors[i], goal->sum);
  vector_add(structure, 1, goal->base.vectors[j], goal->sum);
  TRY(find_adjoint(goal, goal->sum, goal->adjoint));
  vector_add(structure, -1, goal->duals.vectors[i], goal->adjoint);
  vector_add(structure, -1, goal->duals.vectors[j], goal->adjoint);
  vector_scale(structure, 0.5, goal->adjoint, goal->adjoint);
  return HONE_OK;
}

static Status differentiate_pair(BucklingGoal *goal, int i, int j, double *gradient) {
  Design *design = goal->design;
  const Job *job = design->job;
  const double factor = (goal->buckling.factors[i] + goal->buckling.factors[j]) / 2;
  vector_copy(design->structure, goal->buckling.u_constant, goal->u);
  vector_add(design->structure, factor, goal->buckling.u_load, goal->u);
  if (i != j)
    TRY(find_pair_adjoint(goal, i, j));
  const Form form = {.evaluation = {.theory = THEORY_ELASTIC,
                                    .loading = design_loading(design, goal->load, factor),
                                    .u = goal->u,
                                    .with_geometric = true},
                     .a = goal->base.vectors[i],
                     .b = goal->base.vectors[j],
                     .adjoint = i == j ? goal->duals.vectors[i] : goal->adjoint};
  const double by_length =
      i == j ? -goal->fit.alpha_slope / (goal->fit.alpha * job->model->member_count) : 0;
  for (int m = 0; m < job->layout->member_count; m++)
    goal->slopes[m] = by_length * design_length_slope(design, m);
  TRY(design_add_slopes(design, &form, -1, goal->slopes));
  return design_gradient(design, goal->slopes, gradient);
}

static Status differentiate(void *context, Block *block) {
  BucklingGoal *goal = context;
  const int n = goal->design->surface.variable_count;
  modes_copy(goal->design, &goal->modes, &goal->base);
  for (int i = 0; i < block->size; i++)
    TRY(find_adjoint(goal, goal->base.vectors[i], goal->duals.vectors[i]));
  for (int i = 0; i < block->size; i++)
    for (int j = 0; j <= i; j++)
      TRY(differentiate_pair(goal, i, j, dense_row(block->gradients, n, pair_index(i, j))));
  return HONE_OK;
}

static Status allocate(Design *design, BucklingGoal **made) {
  Arena *arena = design->job->arena;
  TRY(TAKE(arena, *made, 1));
  BucklingGoal *goal = *made;
  TRY(modes_create(design, MODE_COUNT, &goal->modes));
  TRY(modes_create(design, MODE_COUNT, &goal->base));
  TRY(modes_create(design, MODE_COUNT, &goal->duals));
  TRY(vector_create(design->structure, arena, &goal->u));
  TRY(vector_create(design->structure, arena, &goal->sum));
  TRY(vector_create(design->structure, arena, &goal->adjoint));
  return TAKE(arena, goal->slopes, design->job->layout->member_count);
}

Status buckling_goal_create(Design *design, int load, Scaling scaling, Goal *goal) {
  const Job *job = design->job;
  BucklingGoal *context = NULL;
  TRY(parallel_agree(job->layout->comm, allocate(design, &context), job->error));
  context->design = design;
  context->load = load;
  context->scaling = scaling;
  *goal = (Goal){context, evaluate, differentiate};
  return buckling_create(design->structure, job->arena, MODE_COUNT, &context->buckling);
}
