#include "design/solver/sqp.h"

#include <math.h>

#include "design/solver/curvature.h"
#include "design/solver/dense.h"

enum {
  SPARE_LIMITS = 200,
  NEW_LIMITS = 100,  /* nonlinear ones that get gradients in one iteration */
  FIRST_BATCH = 4,   /* limits taken into the working set at once; later batches are larger */
  MOST_CUTBACKS = 8, /* of one step */
  PATIENCE = 12,     /* iterations without a worthwhile gain */
  RESERVE = 4        /* iterations kept for meeting the limits again before the iteration limit */
};

static const double SUFFICIENT_GAIN = 0.02; /* as a share of the promised one */
static const double WORTHWHILE = 100;       /* tolerances */
static const double LEAST_PENALTY = 1;
static const double LARGEST_PENALTY = 1e3;

static Status create_limits(Sqp *sqp, Arena *arena) {
  const int n = sqp->problem->variable_count;
  WorkingSet *limits = &sqp->limits;
  limits->capacity = 2 * n + SPARE_LIMITS;
  TRY(TAKE(arena, limits->ids, limits->capacity));
  TRY(TAKE(arena, limits->values, limits->capacity));
  TRY(TAKE(arena, limits->gradients, (size_t)limits->capacity * n));
  sqp->corrected_limits = *limits;
  return TAKE(arena, sqp->corrected_limits.values, limits->capacity);
}

static Status create_blocks(Sqp *sqp, Arena *arena) {
  const Problem *problem = sqp->problem;
  TRY(TAKE(arena, sqp->trial.spectra, problem->block_count));
  TRY(TAKE(arena, sqp->blocks, problem->block_count));
  for (int b = 0; b < problem->block_count; b++)
    TRY(TAKE(arena, sqp->blocks[b].gradients, (size_t)PAIR_CAPACITY * problem->variable_count));
  return TAKE(arena, sqp->corrected_blocks, problem->block_count);
}

Status sqp_create(const Problem *problem, SqpSettings settings, Arena *arena, Sqp *sqp) {
  const int n = problem->variable_count;
  *sqp = (Sqp){.problem = problem, .settings = settings};
  double **vectors[] = {&sqp->memory.x, &sqp->point, &sqp->step, &sqp->change, &sqp->scratch};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
    TRY(TAKE(arena, *vectors[k], n));
  TRY(TAKE(arena, sqp->memory.active, n + 2));
  TRY(TAKE(arena, sqp->memory.hessian, (size_t)n * n));
  TRY(create_limits(sqp, arena));
  TRY(create_blocks(sqp, arena));
  TRY(subproblem_create(n, arena, &sqp->subproblem));
  TRY(direction_create(problem, sqp->limits.capacity, arena, &sqp->direction));
  return direction_create(problem, sqp->limits.capacity, arena, &sqp->correction);
}

/* While the search is only making for the limits, the objective does not count. */
static double merit(const Sqp *sqp, double objective, double violation) {
  return (sqp->memory.ending != SQP_RUNNING ? 0 : objective) + sqp->memory.penalty * violation;
}

static double base_merit(const Sqp *sqp) {
  return merit(sqp, sqp->objective, sqp->violation);
}

/* Gets the values and gradients of the working set's `count` next ids. */
static Status take_in_limits(Sqp *sqp, int count) {
  const Problem *problem = sqp->problem;
  WorkingSet *limits = &sqp->limits;
  const int first = limits->count;
  limits->count += count;
  return problem->limits(problem->context, limits->ids + first, count, limits->values + first,
                         dense_row(limits->gradients, problem->variable_count, first));
}

/* Makes the point last evaluated the base. */
static Status adopt_trial(Sqp *sqp) {
  const Problem *problem = sqp->problem;
  sqp->objective = sqp->trial.objective;
  sqp->violation = sqp->trial.violation;
  TRY(problem->differentiate(problem->context, sqp->blocks));
  for (int b = 0; b < problem->block_count; b++) {
    dense_zero(PAIR_CAPACITY, sqp->blocks[b].matrix);
    for (int i = 0; i < sqp->blocks[b].size; i++)
      sqp->blocks[b].matrix[pair_index(i, i)] = sqp->trial.spectra[b].values[i];
  }
  sqp->limits.count = 0;
  for (int k = 0; k < (int)sqp->memory.active_count; k++)
    sqp->limits.ids[k] = (LimitId)sqp->memory.active[k];
  return take_in_limits(sqp, (int)sqp->memory.active_count);
}

Status sqp_resume(Sqp *sqp) {
  TRY(sqp->problem->evaluate(sqp->problem->context, sqp->memory.x, true, &sqp->trial));
  return adopt_trial(sqp);
}

static void set_hessian(Sqp *sqp, double diagonal) {
  const int n = sqp->problem->variable_count;
  dense_zero(n * n, sqp->memory.hessian);
  for (int k = 0; k < n; k++)
    dense_row(sqp->memory.hessian, n, k)[k] = diagonal;
}

static void forget_curvature(Sqp *sqp) {
  SqpMemory *memory = &sqp->memory;
  set_hessian(sqp, 1);
  memory->updates = 0;
  memory->reset_merit = memory->milestone = base_merit(sqp);
  memory->milestone_iteration = memory->iteration;
}

Status sqp_start(Sqp *sqp, const double *x) {
  SqpMemory *memory = &sqp->memory;
  dense_copy(sqp->problem->variable_count, x, memory->x);
  memory->iteration = memory->active_count = 0;
  memory->end = memory->ending = SQP_RUNNING;
  memory->radius = sqp->settings.first_radius;
  memory->penalty = LEAST_PENALTY;
  sqp->step_length = 0;
  TRY(sqp_resume(sqp));
  forget_curvature(sqp);
  return HONE_OK;
}

static Status solve_model(Sqp *sqp, const Block *blocks, const WorkingSet *limits,
                          Direction *direction) {
  const Problem *problem = sqp->problem;
  const Linearisation model = {.variable_count = problem->variable_count,
                               .block_count = problem->block_count,
                               .blocks = blocks,
                               .limits = limits,
                               .hessian = sqp->memory.hessian,
                               .objective = sqp->objective,
                               .penalty = sqp->memory.penalty,
                               .radius = sqp->memory.radius};
  Linearisation restoring = model;
  restoring.block_count = 0;
  if (problem->leads)
    subproblem_solve(&sqp->subproblem, sqp->memory.ending != SQP_RUNNING ? &restoring : &model,
                     direction);
  return problem->share(problem->context, direction->numbers, direction->number_count);
}

static double promised_gain(const Sqp *sqp) {
  return base_merit(sqp) -
         merit(sqp, sqp->objective + *sqp->direction.change, *sqp->direction.slack);
}

/* Takes in limits that the step would break, and says whether to solve the model again. Nonlinear
   ones are paid for out of `budget`. After that, a step that would lose half its gain to the rest
   is shortened instead, so that an iteration's cost is bounded. */
static Status screen_step(Sqp *sqp, int *budget, bool *again) {
  const WorkingSet *limits = &sqp->limits;
  const bool spent = *budget <= 0;
  const int room = (int)fmin(FIRST_BATCH + 1.25 * limits->count, limits->capacity);
  LimitList list = {.count = limits->count, .room = room, .ids = limits->ids};
  const double slack = *sqp->direction.slack;
  const double level = slack + fmax(0.1 * fmax(SQP_FEASIBLE, sqp->violation - slack),
                                    spent ? 0.5 * promised_gain(sqp) / sqp->memory.penalty : 0);
  TRY(sqp->problem->screen(sqp->problem->context, sqp->direction.step, level, &list));
  int kept = limits->count;
  for (int k = limits->count; k < list.count; k++)
    if (list.ids[k] < 0 || !spent) {
      *budget -= list.ids[k] >= 0;
      list.ids[kept++] = list.ids[k];
    }
  const double length = dense_norm(sqp->problem->variable_count, sqp->direction.step);
  const bool shorten = kept < list.count && length > 2 * sqp->settings.shortest_step;
  if (shorten)
    sqp->memory.radius = 0.5 * fmin(length, sqp->memory.radius);
  *again = (shorten && sqp->memory.radius > sqp->settings.shortest_step) || kept > limits->count;
  return take_in_limits(sqp, kept - limits->count);
}

/* Solves the model under all the limits, with a penalty that makes the step head for them. */
static Status find_direction(Sqp *sqp) {
  SqpMemory *memory = &sqp->memory;
  bool again = true;
  for (int rises = 0, budget = NEW_LIMITS; again;) {
    TRY(solve_model(sqp, sqp->blocks, &sqp->limits, &sqp->direction));
    if (isnan(*sqp->direction.change))
      return HONE_OK;
    if (*sqp->direction.slack > 0.5 * sqp->violation && memory->penalty < LARGEST_PENALTY &&
        rises++ < 2) {
      const double before = base_merit(sqp);
      memory->penalty = fmin(4 * memory->penalty, LARGEST_PENALTY);
      memory->milestone += base_merit(sqp) - before;
      memory->reset_merit += base_merit(sqp) - before;
    } else {
      TRY(screen_step(sqp, &budget, &again));
    }
  }
  return HONE_OK;
}

/* `reached` is the merit of x + step, or infinite if that point has no answer. A provisional merit
   that is good enough, being at most `wanted`, is confirmed. */
static Status try_step(Sqp *sqp, double wanted, double *reached) {
  const Problem *problem = sqp->problem;
  dense_copy(problem->variable_count, sqp->memory.x, sqp->point);
  dense_add(problem->variable_count, 1, sqp->step, sqp->point);
  for (bool afresh = false;; afresh = true) {
    const Status status = problem->evaluate(problem->context, sqp->point, afresh, &sqp->trial);
    *reached =
        status == HONE_OK ? merit(sqp, sqp->trial.objective, sqp->trial.violation) : INFINITY;
    if (afresh || !(*reached <= wanted) || !sqp->trial.provisional)
      return status == HONE_FAILED ? HONE_OK : status;
  }
}

/* Solves the model again, shifted to agree with what the whole step has just found. This bends the
   step along curved limits and along the ridges where eigenvalues coincide. */
static Status find_correction(Sqp *sqp) {
  const Problem *problem = sqp->problem;
  const int n = problem->variable_count;
  WorkingSet *limits = &sqp->corrected_limits;
  limits->count = sqp->limits.count;
  TRY(problem->limits(problem->context, limits->ids, limits->count, limits->values, NULL));
  for (int k = 0; k < limits->count; k++)
    limits->values[k] -= dense_dot(n, dense_row(limits->gradients, n, k), sqp->step);
  for (int b = 0; b < problem->block_count; b++) {
    sqp->corrected_blocks[b] = sqp->blocks[b];
    curvature_correct(n, &sqp->trial.spectra[b], sqp->step, &sqp->corrected_blocks[b]);
  }
  return solve_model(sqp, sqp->corrected_blocks, limits, &sqp->correction);
}

/* Whether the corrected step differs from the first, but by less than its length. */
static bool correction_helps(Sqp *sqp) {
  const int n = sqp->problem->variable_count;
  dense_copy(n, sqp->correction.step, sqp->scratch);
  dense_add(n, -1, sqp->direction.step, sqp->scratch);
  const double share = dense_norm(n, sqp->scratch) / dense_norm(n, sqp->direction.step);
  return share > 1e-4 && share < 0.8;
}

/* Searches along the arc t d + t^2 (corrected - d), from t = 1 down. `share` is the t taken, or 0.
 */
static Status search_line(Sqp *sqp, double *share) {
  const int n = sqp->problem->variable_count;
  const double start = base_merit(sqp);
  const double promised = promised_gain(sqp);
  const double *bent = sqp->direction.step;
  double t = 1;
  for (int trial = 0; trial <= MOST_CUTBACKS; trial++) {
    for (int k = 0; k < n; k++)
      sqp->step[k] = t * ((1 - t) * sqp->direction.step[k] + t * bent[k]);
    const double wanted = start - SUFFICIENT_GAIN * t * promised;
    double reached = INFINITY;
    TRY(try_step(sqp, wanted, &reached));
    if (reached <= wanted) {
      *share = t;
      return HONE_OK;
    }
    if (trial == 0 && isfinite(reached)) {
      TRY(find_correction(sqp));
      if (correction_helps(sqp)) {
        bent = sqp->correction.step;
        continue;
      }
    }
    const double parabola = 0.5 * t * promised / (reached - start + t * promised);
    t *= fmin(0.5, fmax(0.2, parabola));
    if (t * dense_norm(n, sqp->direction.step) < sqp->settings.shortest_step)
      break;
  }
  *share = 0;
  return HONE_OK;
}

/* Keeps the limits that held the step, and moves their multipliers to the front in that order. */
static void remember_active(Sqp *sqp) {
  double *multipliers = sqp->direction.limit_multipliers;
  int count = 0;
  for (int k = 0; k < sqp->limits.count; k++)
    if (multipliers[k] > 0) {
      sqp->memory.active[count] = (double)sqp->limits.ids[k];
      multipliers[count++] = multipliers[k];
    }
  sqp->memory.active_count = count;
}

/* change += weight times the Lagrangian's gradient at the base. */
static void add_lagrangian(Sqp *sqp, double weight) {
  const int n = sqp->problem->variable_count;
  for (int b = 0; b < sqp->problem->block_count; b++)
    curvature_add_block(n, &sqp->blocks[b], weight, sqp->direction.block_multipliers[b],
                        sqp->change);
  for (int k = 0; k < sqp->limits.count; k++)
    dense_add(n, weight * sqp->direction.limit_multipliers[k],
              dense_row(sqp->limits.gradients, n, k), sqp->change);
}

/* The old base's block sizes are in `corrected_blocks`, and minus its gradient in `change`. */
static void learn_curvature(Sqp *sqp) {
  const int n = sqp->problem->variable_count;
  double lost = 0;
  for (int b = 0; b < sqp->problem->block_count; b++)
    lost += curvature_carry(&sqp->trial.spectra[b], sqp->corrected_blocks[b].size,
                            sqp->blocks[b].size, sqp->direction.block_multipliers[b]);
  if (!(lost < 0.5))
    return;
  add_lagrangian(sqp, 1);
  const double curvature =
      dense_dot(n, sqp->step, sqp->change) / dense_dot(n, sqp->step, sqp->step);
  if (sqp->memory.updates == 0 && curvature > 1)
    set_hessian(sqp, curvature);
  curvature_update(n, sqp->memory.hessian, sqp->step, sqp->change, sqp->scratch);
}

/* Lets the penalty sink towards twice what the nonlinear limits are worth. */
static void relax_penalty(Sqp *sqp) {
  double worth = 0;
  for (int k = 0; k < sqp->limits.count; k++)
    worth += sqp->limits.ids[k] >= 0 ? sqp->direction.limit_multipliers[k] : 0;
  if (*sqp->direction.slack == 0 && 2 * worth < sqp->memory.penalty)
    sqp->memory.penalty = fmax(LEAST_PENALTY, 0.5 * sqp->memory.penalty + worth);
}

static Status take_step(Sqp *sqp, double share) {
  const Problem *problem = sqp->problem;
  const int n = problem->variable_count;
  SqpMemory *memory = &sqp->memory;
  dense_copy(n, sqp->point, memory->x);
  memory->iteration++;
  sqp->step_length = dense_norm(n, sqp->step);
  memory->radius = share < 1 ? fmax(1.5 * sqp->step_length, 0.25 * memory->radius)
                             : fmax(2 * sqp->step_length, memory->radius);
  memory->radius = fmin(memory->radius, sqp->settings.largest_radius);
  relax_penalty(sqp);

  dense_zero(n, sqp->change);
  add_lagrangian(sqp, -1);
  remember_active(sqp);
  for (int b = 0; b < problem->block_count; b++)
    sqp->corrected_blocks[b].size = sqp->blocks[b].size;
  TRY(adopt_trial(sqp));
  if (base_merit(sqp) < memory->milestone - WORTHWHILE * sqp->settings.tolerance *
                                                fmax(1, memory->penalty * sqp->violation)) {
    memory->milestone = base_merit(sqp);
    memory->milestone_iteration = memory->iteration;
  }
  if (memory->ending != SQP_RUNNING)
    return HONE_OK;
  if (problem->leads)
    learn_curvature(sqp);
  memory->updates++;
  return problem->share(problem->context, memory->hessian, n * n);
}

/* Ends the search, or first turns it to meeting the limits, which it tends to near from outside. */
static void finish(Sqp *sqp, SqpEnd end) {
  SqpMemory *memory = &sqp->memory;
  if (memory->ending != SQP_RUNNING) {
    memory->end = memory->ending;
  } else if (sqp->violation > SQP_FEASIBLE) {
    memory->ending = end;
    memory->penalty = LARGEST_PENALTY;
    memory->radius = fmax(memory->radius, sqp->settings.first_radius);
    memory->milestone = base_merit(sqp);
    memory->milestone_iteration = memory->iteration;
  } else {
    memory->end = end;
  }
}

/* A poor BFGS matrix can stop a search, so it goes on with a new one for as long as that pays. */
static void reset_or_finish(Sqp *sqp, SqpEnd end) {
  SqpMemory *memory = &sqp->memory;
  const double gained = memory->reset_merit - base_merit(sqp);
  const double scale = fmax(1, memory->penalty * sqp->violation);
  if (memory->ending == SQP_RUNNING && gained > WORTHWHILE * sqp->settings.tolerance * scale) {
    forget_curvature(sqp);
    memory->radius = fmax(memory->radius, 0.1 * sqp->settings.first_radius);
  } else {
    finish(sqp, end);
  }
}

static bool has_converged(const Sqp *sqp) {
  const double length = dense_norm(sqp->problem->variable_count, sqp->direction.step);
  return promised_gain(sqp) < sqp->settings.tolerance && length < 0.9 * sqp->memory.radius;
}

/* One try at an iteration. It takes a step, or changes the way the next try goes about it. */
static Status attempt(Sqp *sqp) {
  SqpMemory *memory = &sqp->memory;
  const bool restoring = memory->ending != SQP_RUNNING;
  const bool feasible = sqp->violation <= SQP_FEASIBLE;
  const int left = sqp->settings.max_iterations - (int)memory->iteration;
  const int reserve =
      restoring || feasible ? 0 : (int)fmin(RESERVE, 1 + sqp->settings.max_iterations / 2.0);
  if ((restoring && feasible) || left <= reserve) {
    finish(sqp, SQP_ITERATION_LIMIT);
    return HONE_OK;
  }
  if (memory->iteration >= memory->milestone_iteration + PATIENCE) {
    reset_or_finish(sqp, SQP_NO_PROGRESS);
    return HONE_OK;
  }
  TRY(find_direction(sqp));
  if (!restoring && has_converged(sqp)) {
    finish(sqp, SQP_CONVERGED);
    return HONE_OK;
  }
  double share = 0;
  if (promised_gain(sqp) > 0)
    TRY(search_line(sqp, &share));
  if (share > 0)
    return take_step(sqp, share);
  reset_or_finish(sqp, SQP_NO_PROGRESS);
  return memory->end == SQP_RUNNING ? sqp_resume(sqp) : HONE_OK;
}

Status sqp_iterate(Sqp *sqp) {
  const double iteration = sqp->memory.iteration;
  while (sqp->memory.end == SQP_RUNNING && sqp->memory.iteration == iteration) {
    const Status status = attempt(sqp);
    if (status == HONE_FAILED)
      sqp->memory.end = SQP_NO_GRADIENT;
    else
      TRY(status);
  }
  return HONE_OK;
}
