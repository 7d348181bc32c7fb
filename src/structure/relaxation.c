#include "structure/relaxation.h"

#include <string.h>

#include "base/line_search.h"
#include "member/lane_data.h"

enum { MOST_ENTRIES = MAX_DIVISIONS * MAX_FREEDOMS + MAX_LINK_FREEDOMS };
enum { MOST_EVALUATIONS = 8 };

/* The share of its residual at which a member is near enough to equilibrium. */
static const double ENOUGH = 0.01;

/* One member's search along its own correction. */
typedef struct {
  bool searching;
  double enough; /* its squared residual need be no smaller */
  LineSearch line;
} LaneSearch;

typedef struct {
  const Structure *structure;
  Batch *batch;
  Batch alone; /* the batch, with its entries at the start of a vector */
  const KernelTask *task;
  const Relaxation *relaxation;
  size_t entries;
  const double *residual;
  double *increment;
  double rows[4][MAX_LANES]
             [6]; /* of the nodes and warping joints, before this batch added to them */
  LaneSearch lanes[MAX_LANES];
  double correction[MOST_ENTRIES * MAX_LANES], scratch[MOST_ENTRIES * MAX_LANES];
} Local;

static void copy_rows(Local *local, bool restore) {
  const Batch *batch = local->batch;
  for (int k = 0; k < 4; k++)
    for (int l = 0; l < batch->count && (k < 2 || batch->plan->kind.shares[k - 2]); l++) {
      double *row =
          local->task->residual.nodes[k < 2 ? batch->node[k][l] : batch->warping[k - 2][l]];
      double *kept = local->rows[k][l];
      memcpy(restore ? row : kept, restore ? kept : row, sizeof local->rows[k][l]);
    }
}

static double lane_dot(const Local *local, int l, const double *a, const double *b) {
  double sum = 0;
  for (size_t k = l; k < local->entries; k += local->batch->width)
    sum += a[k] * b[k];
  return sum;
}

/* scratch = K^-1 residual, with the nodes held. */
static void solve_inside(Local *local) {
  const Assembly *assembly = local->structure->assembly;
  const double length = local->structure->layout->length;
  memcpy(local->scratch, local->residual, local->entries * sizeof(double));
  assembly->kernel->reduce(&local->alone, &(Motion){assembly->rows[1], local->scratch, length});
  assembly->kernel->substitute(&local->alone, &(Motion){assembly->still, local->scratch, length});
}

/* Gives the share to move by, which is 0 unless the solve in `scratch` leads downhill. */
static double begin_search(Local *local, int l) {
  double size = 0;
  for (size_t k = l; k < local->entries; k += local->batch->width) {
    local->correction[k] = -local->scratch[k];
    size = lane_max(fabs(local->scratch[k]), size);
  }
  LaneSearch *search = &local->lanes[l];
  const double start = lane_dot(local, l, local->correction, local->residual);
  search->searching = start < 0;
  search->line = line_search_start(start, fmin(1, local->relaxation->reach / size));
  return search->searching ? search->line.share : 0;
}

static double go_on_searching(Local *local, int l, bool overbent) {
  LaneSearch *search = &local->lanes[l];
  const double slope = overbent ? NAN : lane_dot(local, l, local->correction, local->residual);
  const double change = line_search_next(&search->line, slope);
  search->searching = change != 0;
  return change;
}

static void move_lanes(Local *local, const double *shares) {
  const size_t width = local->batch->width;
  for (size_t l = 0; l < width; l++)
    for (size_t k = l; k < local->entries; k += width) {
      local->scratch[k] = shares[l] == 0 ? 0 : shares[l] * local->correction[k];
      local->increment[k] += local->scratch[k];
    }
  const Motion move = {NULL, local->scratch, local->structure->layout->length};
  local->structure->assembly->kernel->move(&local->alone, &move, 1, &local->task->pose);
}

/* Each member either goes on with its line search or starts a new correction. False if none moves.
 */
static bool advance(Local *local, const KernelResult *result, bool first, bool last) {
  double shares[MAX_LANES] = {0};
  bool solved = false, moves = false;
  for (int l = 0; l < local->batch->count; l++) {
    LaneSearch *search = &local->lanes[l];
    if (search->searching)
      shares[l] = go_on_searching(local, l, result->overbent >> l & 1U);
    if (search->searching && last)
      shares[l] += search->line.low - search->line.share;
    const double residual = result->residual[l];
    if (first)
      search->enough = fmax(local->relaxation->residual * local->relaxation->residual,
                            ENOUGH * ENOUGH * residual);
    if (!search->searching && !last && residual > search->enough && result->negative[l] == 0) {
      if (!solved)
        solve_inside(local);
      solved = true;
      shares[l] = begin_search(local, l);
    }
    moves |= shares[l] != 0;
  }
  if (moves)
    move_lanes(local, shares);
  return moves;
}

void evaluate_relaxed(const Structure *structure, Batch *batch, const KernelTask *task,
                      const Relaxation *relaxation, KernelResult *result) {
  const Assembly *assembly = structure->assembly;
  Local local;
  local.batch = batch;
  local.task = task;
  copy_rows(&local, false);
  assembly->kernel->evaluate(batch, task, result);
  if (!result->nonlinear || result->overbent || batch->plan->vector_size == 0)
    return;
  local.structure = structure;
  local.relaxation = relaxation;
  local.alone = *batch;
  local.alone.vector_at = 0;
  local.entries = batch->plan->vector_size * batch->width;
  local.residual = task->residual.members + batch->vector_at;
  local.increment = relaxation->moves + assembly->vector_members_at + batch->vector_at;
  memset(local.lanes, 0, sizeof local.lanes);
  for (int count = 1;
       count <= MOST_EVALUATIONS && advance(&local, result, count == 1, count == MOST_EVALUATIONS);
       count++) {
    copy_rows(&local, true);
    assembly->kernel->evaluate(batch, task, result);
  }
}
