#include "design/solver/subproblem.h"

#include <math.h>

#include "design/solver/dense.h"

/* Tags of the constraints: a limit's is its place in the working set, and a cut's follows those. */
enum { TAG_OTHER = -1, MOST_CUTS = 3000 };

/* The dual method needs some curvature in t. This much changes the step by about t / 1000. */
static const double CHANGE_CURVATURE = 1e-3;
static const double TOLERANCE = 1e-11;
static const double CUT_TOLERANCE = 1e-5; /* as a share of t */
static const double BALL_TOLERANCE = 1.05;

/* v . (block + gradients . d) v <= objective + t, for one unit vector v. */
typedef struct Cut {
  int block;
  double vector[BLOCK_CAPACITY];
} Cut;

Status direction_create(const Problem *problem, int limit_capacity, Arena *arena,
                        Direction *direction) {
  direction->number_count =
      problem->variable_count + 2 + limit_capacity + problem->block_count * PAIR_CAPACITY;
  TRY(TAKE(arena, direction->numbers, direction->number_count));
  direction->step = direction->numbers;
  direction->change = direction->step + problem->variable_count;
  direction->slack = direction->change + 1;
  direction->limit_multipliers = direction->slack + 1;
  direction->block_multipliers =
      (double(*)[PAIR_CAPACITY])(direction->limit_multipliers + limit_capacity);
  return HONE_OK;
}

Status subproblem_create(int variable_count, Arena *arena, Subproblem *subproblem) {
  TRY(qp_create(variable_count + 2, arena, &subproblem->qp));
  TRY(TAKE(arena, subproblem->normal, variable_count + 2));
  return TAKE(arena, subproblem->cuts, MOST_CUTS);
}

/* The unknowns are d, t, s. The slack costs penalty (s + s^2 / 2). */
static bool start(Subproblem *sub, const Linearisation *model) {
  const int n = model->variable_count;
  const int size = n + 2;
  dense_zero(size * size, sub->qp.basis);
  for (int k = 0; k < n; k++)
    dense_copy(n, dense_row(model->hessian, n, k), dense_row(sub->qp.basis, size, k));
  dense_row(sub->qp.basis, size, n)[n] = CHANGE_CURVATURE;
  dense_row(sub->qp.basis, size, n + 1)[n + 1] = model->penalty;
  dense_zero(size, sub->normal);
  sub->normal[n] = 1;
  sub->normal[n + 1] = model->penalty;
  sub->cut_count = 0;
  return qp_start(&sub->qp, sub->normal);
}

/* Each `find` looks for a broken constraint of one kind, and leaves its normal in `sub`. */
typedef struct {
  double bound;
  int tag;
} Constraint;

static bool find_negative_slack(Subproblem *sub, const Linearisation *model, Constraint *found) {
  const int slack = model->variable_count + 1;
  sub->normal[slack] = 1;
  *found = (Constraint){0, TAG_OTHER};
  return sub->qp.x[slack] < -TOLERANCE;
}

static bool find_long_step(Subproblem *sub, const Linearisation *model, Constraint *found) {
  const double length = dense_norm(model->variable_count, sub->qp.x);
  if (!(length > BALL_TOLERANCE * model->radius))
    return false;
  dense_add(model->variable_count, -1 / length, sub->qp.x, sub->normal);
  *found = (Constraint){-model->radius, TAG_OTHER};
  return true;
}

static bool is_firm(const WorkingSet *limits, int k) {
  return limits->ids[k] < 0 && limits->values[k] <= LINEAR_LIMIT_TOLERANCE;
}

static bool find_limit(Subproblem *sub, const Linearisation *model, Constraint *found) {
  const int n = model->variable_count;
  const WorkingSet *limits = model->limits;
  double worst = TOLERANCE;
  found->tag = -1;
  for (int k = 0; k < limits->count; k++) {
    const bool firm = is_firm(limits, k);
    const double value = firm ? fmin(limits->values[k], 0) : limits->values[k];
    const double excess = value + dense_dot(n, dense_row(limits->gradients, n, k), sub->qp.x) -
                          (firm ? 0 : sub->qp.x[n + 1]);
    if (excess > worst) {
      worst = excess;
      *found = (Constraint){value, k};
    }
  }
  if (found->tag < 0)
    return false;
  dense_add(n, -1, dense_row(limits->gradients, n, found->tag), sub->normal);
  sub->normal[n + 1] = is_firm(limits, found->tag) ? 0 : 1;
  return true;
}

/* The largest eigenvalue of a block after `step`, and its `vector`. */
static double top_after(const Block *block, int n, const double *step, double *vector) {
  double matrix[BLOCK_CAPACITY * BLOCK_CAPACITY];
  double values[BLOCK_CAPACITY];
  const int size = block->size;
  for (int i = 0; i < size; i++)
    for (int j = 0; j <= i; j++) {
      const int pair = pair_index(i, j);
      matrix[i * size + j] = matrix[j * size + i] =
          block->matrix[pair] + dense_dot(n, dense_row(block->gradients, n, pair), step);
    }
  if (size == 0 || !dense_eigen(size, matrix, values))
    return -INFINITY;
  dense_copy(size, dense_row(matrix, size, size - 1), vector);
  return values[size - 1];
}

static bool find_cut(Subproblem *sub, const Linearisation *model, Constraint *found) {
  const int n = model->variable_count;
  const double change = sub->qp.x[n];
  double worst = model->objective + change + TOLERANCE + CUT_TOLERANCE * fabs(change);
  Cut cut = {.block = -1};
  for (int b = 0; b < model->block_count; b++) {
    Cut candidate = {.block = b};
    const double top = top_after(&model->blocks[b], n, sub->qp.x, candidate.vector);
    if (top > worst) {
      worst = top;
      cut = candidate;
    }
  }
  if (cut.block < 0 || sub->cut_count == MOST_CUTS)
    return false;
  const Block *block = &model->blocks[cut.block];
  *found = (Constraint){-model->objective, model->limits->count + sub->cut_count};
  for (int i = 0; i < block->size; i++)
    for (int j = 0; j <= i; j++) {
      const double weight = (i == j ? 1 : 2) * cut.vector[i] * cut.vector[j];
      found->bound += weight * block->matrix[pair_index(i, j)];
      dense_add(n, -weight, dense_row(block->gradients, n, pair_index(i, j)), sub->normal);
    }
  sub->normal[n] = 1;
  sub->cuts[sub->cut_count++] = cut;
  return true;
}

/* Takes in the most broken constraint of each kind in turn, until none is left. Since d = 0 always
   has a slack that makes it feasible, a contradiction can only be round-off, and ends the work. */
static void enforce_all(Subproblem *sub, const Linearisation *model) {
  bool (*const finders[])(Subproblem *, const Linearisation *, Constraint *) = {
      find_negative_slack, find_cut, find_limit, find_long_step};
  bool broken = true;
  for (int round = 0; broken && round < MOST_CUTS + 10 * model->limits->count; round++) {
    broken = false;
    for (size_t kind = 0; kind < sizeof finders / sizeof *finders; kind++) {
      Constraint found;
      dense_zero(sub->qp.size, sub->normal);
      if (!finders[kind](sub, model, &found))
        continue;
      if (!qp_enforce(&sub->qp, sub->normal, found.bound, found.tag))
        return;
      broken = true;
    }
  }
}

static void gather_multipliers(const Subproblem *sub, const Linearisation *model,
                               Direction *direction) {
  const double objective_weight = fmax(1 + CHANGE_CURVATURE * *direction->change, TOLERANCE);
  for (int k = 0; k < sub->qp.active_count; k++) {
    const int tag = sub->qp.tags[k];
    const double multiplier = sub->qp.multipliers[k] / objective_weight;
    if (tag >= model->limits->count) {
      const Cut *cut = &sub->cuts[tag - model->limits->count];
      for (int i = 0; i < model->blocks[cut->block].size; i++)
        for (int j = 0; j <= i; j++)
          direction->block_multipliers[cut->block][pair_index(i, j)] +=
              multiplier * cut->vector[i] * cut->vector[j];
    } else if (tag >= 0) {
      direction->limit_multipliers[tag] += multiplier;
    }
  }
}

void subproblem_solve(Subproblem *subproblem, const Linearisation *model, Direction *direction) {
  dense_zero(direction->number_count, direction->numbers);
  if (!start(subproblem, model)) {
    *direction->change = NAN;
    return;
  }
  enforce_all(subproblem, model);
  dense_copy(subproblem->qp.size, subproblem->qp.x, direction->numbers);
  *direction->slack = *direction->slack > 100 * TOLERANCE ? *direction->slack : 0;
  gather_multipliers(subproblem, model, direction);
}
