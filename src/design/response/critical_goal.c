/* The nonlinear critical factor and its gradients. R is the residual, K the tangent and P the load;
   d is a change of shape with the state held fixed.

   At a limit point the mode is itself the adjoint:  d(factor) = mode . dR / mode . P.

   At a bifurcation mode . P is 0. Let S be the rate at which K falls along the path. The pencil
   (K, S) estimates the factors of the next few modes too, and with factor mode . S mode = 1,

     d log(factor) = mode . dK mode - adjoint . dR,   K adjoint = d(mode . K mode) / du.

   K is singular, so that is solved apart from the critical modes. It holds for changes of shape
   that keep the symmetry which the bifurcation breaks; any other meets a cusp. */
#include <lapacke.h>
#include <math.h>

#include "analysis/stability/critical.h"
#include "design/response/goal.h"
#include "design/response/margin.h"
#include "design/response/modes.h"
#include "design/solver/dense.h"
#include "structure/vector.h"

enum { MODE_COUNT = 6 };

/* The share of the material stiffness that is added to K so that it can be factored. */
static const double SHIFT = 1e-7;

/* The half width of differences along a move: its largest entry, in member lengths. */
static const double STATE_NUDGE = 2e-5;

typedef struct {
  double factor;
  double *pose;
} State;

typedef struct {
  Design *design;
  int load;
  CriticalSearch *search, *quick_search; /* for several modes, and for the first alone */
  MarginSearch near;                     /* in their place, if its margin is not 0 */
  State state, base_state;
  double factor; /* the state's, corrected for what it misses the margin by */
  bool has_base;
  CriticalKind kind, base_kind;
  double load_work;  /* mode . P, at a limit point */
  Modes modes, base; /* scaled as above */
  Modes critical;    /* the point's own, orthonormal */
  Modes rates;       /* scratch: a derivative of K times each of some modes */
  double *move, *forces;
  double *slopes; /* [local members] */
} CriticalGoal;

static void put_pose(const CriticalGoal *goal, const State *state) {
  Structure *structure = goal->design->structure;
  dense_copy((int)structure->pose_size, state->pose, structure->trial);
}

static Evaluation evaluation_at(const CriticalGoal *goal, double factor) {
  return (Evaluation){.theory = THEORY_NONLINEAR,
                      .damping = -goal->near.margin,
                      .loading = design_loading(goal->design, goal->load, factor)};
}

/* Finds the point from the base's if it can, and from zero load if not. */
static Status locate(CriticalGoal *goal, bool afresh, FirstPoint *first, bool *carried) {
  Design *design = goal->design;
  const Job *job = design->job;
  design->holds_elastic = false;
  *carried = false;
  if (!afresh && goal->has_base && goal->near.margin == 0) {
    TRY(structure_reset(design->structure, design->heights));
    put_pose(goal, &goal->base_state);
    TRY(critical_refind(goal->quick_search,
                        design_loading(design, goal->load, goal->base_state.factor), first));
    *carried = first->point.converged && first->point.factor > 0;
  }
  if (!*carried) {
    TRY(structure_reset(design->structure, design->heights));
    const Load *load = &design->loads[goal->load];
    TRY(goal->near.margin > 0 ? margin_find(&goal->near, design->constant, load, &first->point)
                              : critical_find(goal->search, design->constant, load, first));
  }
  if (!first->point.converged || first->point.mode_count == 0)
    return FAIL(job->error, HONE_FAILED,
                "load '%s' has no critical point, so there is nothing to raise",
                job->spec->loads[goal->load].label);
  goal->kind = first->point.kind;
  goal->factor = goal->state.factor = first->point.factor;
  dense_copy((int)design->structure->pose_size, design->structure->trial, goal->state.pose);
  return HONE_OK;
}

static Status remove_critical(const CriticalGoal *goal, double *vector) {
  const Structure *structure = goal->design->structure;
  for (int k = 0; k < goal->critical.count; k++) {
    double part = 0;
    TRY(vector_dot(structure, goal->critical.vectors[k], vector, &part));
    vector_add(structure, -part, goal->critical.vectors[k], vector);
  }
  return HONE_OK;
}

static Status keep_critical(CriticalGoal *goal, const CriticalPoint *point) {
  const Structure *structure = goal->design->structure;
  goal->critical.count = 0;
  for (int k = 0; k < point->multiplicity && k < point->mode_count; k++) {
    double *mode = goal->critical.vectors[k];
    double norm = 0;
    vector_copy(structure, point->modes[k], mode);
    TRY(remove_critical(goal, mode));
    TRY(vector_norm(structure, mode, &norm));
    vector_scale(structure, 1 / norm, mode, mode);
    goal->critical.count++;
  }
  return HONE_OK;
}

/* forces = P: the load, less what holds the structure still while its supports settle. */
static Status find_effective_load(CriticalGoal *goal) {
  Design *design = goal->design;
  const Layout *layout = design->job->layout;
  const Load *load = &design->loads[goal->load];
  Evaluation evaluation = evaluation_at(goal, goal->state.factor);
  evaluation.store = design->stored;
  TRY(structure_evaluate(design->structure, &evaluation, NULL));
  vector_zero(design->structure, goal->move);
  for (int n = 0; load->has_settlement && n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      goal->move[6 * n + d] = load->settlement[n][d] * row_scale(layout, d);
  TRY(structure_multiply(design->structure, design->stored, goal->move, goal->forces));
  TRY(structure_load_vector(design->structure, load, goal->move));
  vector_scale(design->structure, -1, goal->forces, goal->forces);
  vector_add(design->structure, 1, goal->move, goal->forces);
  return HONE_OK;
}

/* The mode is the one, among coinciding ones, on which the load does its work. */
static Status describe_limit(CriticalGoal *goal, Eigenvalues *spectrum) {
  const Structure *structure = goal->design->structure;
  double *mode = goal->modes.vectors[0];
  TRY(find_effective_load(goal));
  vector_zero(structure, mode);
  for (int k = 0; k < goal->critical.count; k++) {
    double work = 0;
    TRY(vector_dot(structure, goal->critical.vectors[k], goal->forces, &work));
    vector_add(structure, work, goal->critical.vectors[k], mode);
  }
  goal->modes.count = 1;
  *spectrum = (Eigenvalues){.size = 1, .values = {-log(goal->state.factor)}, .overlap = {{1}}};
  return vector_dot(structure, mode, goal->forces, &goal->load_work);
}

static Status factor_tangent(CriticalGoal *goal) {
  Design *design = goal->design;
  Evaluation evaluation = evaluation_at(goal, goal->state.factor);
  evaluation.damping = SHIFT;
  evaluation.condense = true;
  Inertia inertia;
  design->holds_elastic = false;
  TRY(structure_evaluate(design->structure, &evaluation, NULL));
  TRY(structure_factor(design->structure, &inertia));
  if (inertia.singular)
    return FAIL(design->job->error, HONE_FAILED, "the critical point's tangent cannot be factored");
  return HONE_OK;
}

/* A derivative of K + damping M: along `move`, with the factor rising at `load_rate`. */
typedef struct {
  const double *move;
  double load_rate, damping;
} Derivative;

/* sums_k += weight (the derivative) of_k, for k below `count`. */
static Status add_derivative(CriticalGoal *goal, Derivative derivative, double weight, int count,
                             double *const *of, double *const *sums) {
  Structure *structure = goal->design->structure;
  double largest = 0;
  TRY(vector_largest(structure, derivative.move, &largest));
  const double width = STATE_NUDGE * structure->layout->length / largest;
  for (int side = -1; side <= 1; side += 2) {
    Evaluation evaluation =
        evaluation_at(goal, goal->state.factor + side * width * derivative.load_rate);
    evaluation.damping = derivative.damping;
    evaluation.store = goal->design->stored;
    TRY(structure_move(structure, derivative.move, side * width));
    TRY(structure_evaluate(structure, &evaluation, NULL));
    for (int k = 0; k < count; k++) {
      TRY(structure_multiply(structure, evaluation.store, of[k], goal->forces));
      vector_add(structure, weight * side / (2 * width), goal->forces, sums[k]);
    }
    put_pose(goal, &goal->state);
  }
  return HONE_OK;
}

/* Solves K v = distance (factor S) v among as many of the point's modes as are all losing
   stiffness, and gives that number. `mixes` comes with -S between the modes, and leaves with the
   v as its rows. */
static int solve_pencil(const CriticalPoint *point, double margin,
                        double mixes[BLOCK_CAPACITY][BLOCK_CAPACITY], double *distances) {
  double rate[BLOCK_CAPACITY][BLOCK_CAPACITY];
  double tangent[BLOCK_CAPACITY][BLOCK_CAPACITY];
  for (int count = point->mode_count; count > 0; count--) {
    for (int i = 0; i < count; i++)
      for (int j = 0; j < count; j++) {
        rate[i][j] = -point->factor * mixes[i][j];
        tangent[i][j] = i == j ? point->values[i] - margin : 0;
      }
    if (LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'V', 'U', count, (double *)tangent, BLOCK_CAPACITY,
                      (double *)rate, BLOCK_CAPACITY, distances) == 0) {
      for (int i = 0; i < count; i++)
        dense_copy(count, tangent[i], mixes[i]);
      return count;
    }
  }
  return 0;
}

static Status describe_bifurcation(CriticalGoal *goal, const CriticalPoint *point,
                                   Eigenvalues *spectrum) {
  Design *design = goal->design;
  Modes found = {.count = point->mode_count};
  for (int k = 0; k < found.count; k++)
    found.vectors[k] = point->modes[k];
  TRY(factor_tangent(goal));
  TRY(structure_solve_load(design->structure, &design->loads[goal->load], goal->move));
  TRY(remove_critical(goal, goal->move));
  goal->rates.count = found.count;
  for (int k = 0; k < found.count; k++)
    vector_zero(design->structure, goal->rates.vectors[k]);
  const Derivative along_path = {goal->move, 1, -goal->near.margin};
  TRY(add_derivative(goal, along_path, 1, found.count, found.vectors, goal->rates.vectors));

  double mixes[BLOCK_CAPACITY][BLOCK_CAPACITY];
  double with_base[BLOCK_CAPACITY][BLOCK_CAPACITY];
  double distances[BLOCK_CAPACITY];
  TRY(modes_products(design, &found, &goal->rates, mixes));
  TRY(modes_products(design, &goal->base, &goal->rates, with_base));
  const int count = solve_pencil(point, goal->near.margin, mixes, distances);
  if (count == 0)
    return FAIL(design->job->error, HONE_FAILED,
                "the critical mode is not losing stiffness, so its factor has no gradient");
  if (goal->near.margin > 0)
    goal->factor *= exp(distances[0]);
  *spectrum = (Eigenvalues){.size = count};
  goal->modes.count = count;
  for (int k = 0; k < count; k++) {
    spectrum->values[k] = -log(goal->factor) - (distances[k] - distances[0]);
    vector_zero(design->structure, goal->modes.vectors[k]);
    for (int j = 0; j < count; j++)
      vector_add(design->structure, mixes[k][j], found.vectors[j], goal->modes.vectors[k]);
    for (int i = 0; i < goal->base.count; i++)
      spectrum->overlap[i][k] = goal->base_kind == CRITICAL_LIMIT
                                    ? k == 0
                                    : -point->factor * dense_dot(count, mixes[k], with_base[i]);
  }
  return HONE_OK;
}

static Status evaluate(void *context, bool afresh, GoalValue *value, Eigenvalues *spectrum) {
  CriticalGoal *goal = context;
  FirstPoint first;
  TRY(locate(goal, afresh, &first, &value->provisional));
  TRY(keep_critical(goal, &first.point));
  TRY(goal->kind == CRITICAL_LIMIT ? describe_limit(goal, spectrum)
                                   : describe_bifurcation(goal, &first.point, spectrum));
  value->factor = goal->factor;
  return HONE_OK;
}

static Status gradient_of(CriticalGoal *goal, Form form, double weight, double *gradient) {
  form.evaluation = evaluation_at(goal, goal->state.factor);
  dense_zero(goal->design->job->layout->member_count, goal->slopes);
  TRY(design_add_slopes(goal->design, &form, weight, goal->slopes));
  return design_gradient(goal->design, goal->slopes, gradient);
}

/* K is a Hessian, so d(a . K b) / du is its derivative along a, times b. M is not, but its part is
   nearly the sum of two such derivatives of K - M, the geometric stiffness. */
static Status find_adjoint(CriticalGoal *goal, double *const pair[2], double *adjoint) {
  const double share = 1 - 2 * goal->near.margin;
  vector_zero(goal->design->structure, adjoint);
  for (int k = 0; k < 2; k++) {
    const Derivative along_mode = {pair[k], 0, 1 / share - 1};
    TRY(add_derivative(goal, along_mode, share / 2, 1, &pair[1 - k], &adjoint));
  }
  TRY(remove_critical(goal, adjoint));
  TRY(structure_solve(goal->design->structure, adjoint, adjoint));
  return remove_critical(goal, adjoint);
}

static Status differentiate_bifurcation(CriticalGoal *goal, Block *block) {
  const int n = goal->design->surface.variable_count;
  TRY(factor_tangent(goal));
  for (int i = 0; i < block->size; i++)
    for (int j = 0; j <= i; j++) {
      double *const pair[2] = {goal->base.vectors[i], goal->base.vectors[j]};
      TRY(find_adjoint(goal, pair, goal->move));
      const Form form = {.a = pair[0], .b = pair[1], .adjoint = goal->move};
      TRY(gradient_of(goal, form, -1, dense_row(block->gradients, n, pair_index(i, j))));
    }
  return HONE_OK;
}

static Status differentiate(void *context, Block *block) {
  CriticalGoal *goal = context;
  Design *design = goal->design;
  goal->has_base = true;
  goal->base_kind = goal->kind;
  goal->base_state.factor = goal->state.factor;
  dense_copy((int)design->structure->pose_size, goal->state.pose, goal->base_state.pose);
  modes_copy(design, &goal->modes, &goal->base);
  put_pose(goal, &goal->state);
  if (goal->kind == CRITICAL_BIFURCATION)
    return differentiate_bifurcation(goal, block);
  return gradient_of(goal, (Form){.adjoint = goal->base.vectors[0]},
                     1 / (goal->state.factor * goal->load_work), block->gradients);
}

static Status allocate(Design *design, CriticalGoal **made) {
  Arena *arena = design->job->arena;
  TRY(TAKE(arena, *made, 1));
  CriticalGoal *goal = *made;
  Modes *sets[] = {&goal->modes, &goal->base, &goal->critical, &goal->rates};
  for (size_t k = 0; k < sizeof sets / sizeof(Modes *); k++)
    TRY(modes_create(design, MODE_COUNT, sets[k]));
  TRY(TAKE(arena, goal->state.pose, design->structure->pose_size));
  TRY(TAKE(arena, goal->base_state.pose, design->structure->pose_size));
  TRY(vector_create(design->structure, arena, &goal->move));
  TRY(vector_create(design->structure, arena, &goal->forces));
  return TAKE(arena, goal->slopes, design->job->layout->member_count);
}

Status critical_goal_create(Design *design, int load, double margin, Goal *goal) {
  const Job *job = design->job;
  CriticalGoal *context = NULL;
  TRY(parallel_agree(job->layout->comm, allocate(design, &context), job->error));
  context->design = design;
  context->load = load;
  *goal = (Goal){context, evaluate, differentiate};
  if (margin > 0)
    return margin_create(design->structure, job->arena, margin, MODE_COUNT, &context->near);
  TRY(critical_create(design->structure, job->arena, 1, &context->quick_search));
  return critical_create(design->structure, job->arena, MODE_COUNT, &context->search);
}
