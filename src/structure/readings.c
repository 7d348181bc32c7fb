/* Reading the users' fields off a state or a mode. */
#include <string.h>

#include "base/vec3.h"
#include "member/strains.h"
#include "structure/assembly.h"
#include "structure/constraints.h"
#include "structure/supports.h"
#include "structure/vector.h"

static void unscale_moves(const Layout *layout, const double *move, Fields *fields) {
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      fields->displacement[n][d] = move[6 * n + d] / row_scale(layout, d);
}

static void read_displacements(const Structure *structure, const ReportTask *task, Fields *fields) {
  if (task->linear) {
    unscale_moves(structure->layout, task->linear->nodes[0], fields);
    return;
  }
  for (int n = 0; n < structure->layout->owned_count; n++) {
    memcpy(fields->displacement[n], task->pose.nodes[n].u, 3 * sizeof(double));
    memcpy(fields->displacement[n] + 3, task->pose.nodes[n].angle, 3 * sizeof(double));
  }
}

static void read_reactions(const Structure *structure, const ReportTask *task, Fields *fields) {
  const Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  for (int n = 0; n < layout->owned_count; n++) {
    const bool tied = layout_is_tied(layout, n);
    const unsigned fixed = tied ? 077 : structure->model->nodes[layout->nodes[n]].fixed;
    const double *force = tied              ? assembly->reactions[n]
                          : layout->carrier ? assembly->carried[n]
                                            : assembly->unbalanced[n];
    for (int d = 0; d < 6; d++)
      fields->reaction[n][d] = fixed >> d & 1U ? force[d] * row_scale(layout, d) : 0;
  }
  for (int s = 0; s < assembly->support_count; s++) {
    const int n = assembly->supports[s];
    const SupportResponse response = support_respond(
        structure, n, &task->pose.nodes[n], task->linear ? task->linear->nodes[n] : NULL, 0, 0);
    for (int d = 0; d < 6 && structure->model->nodes[layout->nodes[n]].springs >= 0; d++)
      fields->reaction[n][d] -= response.force[d] * row_scale(layout, d);
  }
}

Status structure_fields(Structure *structure, bool with_shape, Fields *fields) {
  const Assembly *assembly = structure->assembly;
  ReportTask task = {.pose = last_pose(structure),
                     .reference = assembly_pose(assembly, assembly->reference),
                     .loads = member_loads_of(assembly->last.loading)};
  Motion linear;
  if (assembly->last.theory != THEORY_NONLINEAR) {
    TRY(motion_of_move(structure, assembly->last.u ? assembly->last.u : assembly->zero,
                       assembly->rows[0], &linear));
    task.linear = &linear;
  }
  read_displacements(structure, &task, fields);
  read_reactions(structure, &task, fields);
  for (int b = 0; b < assembly->batch_count; b++) {
    assembly->kernel->forces(&assembly->batches[b], &task, fields->force);
    if (with_shape)
      assembly->kernel->shape(&assembly->batches[b], &task, fields->shape_start, fields->shape);
  }
  for (int m = 0; m < structure->layout->member_count; m++) {
    fields->state[m] = assembly->flags[m];
    fields->utilisation[m] = assembly->states[m].utilisation;
  }
  for (int b = 0; b < assembly->batch_count && structure->has_one_way; b++)
    for (int l = 0; l < assembly->batches[b].count; l++)
      fields->state[assembly->batches[b].member[l]] |=
          batch_is_slack(&assembly->batches[b], l) ? MEMBER_SLACK : 0;
  constraints_link_forces(structure, fields->force);
  return HONE_OK;
}

static Status mode_task(const Structure *structure, const double *mode, Motion *motion,
                        ReportTask *task) {
  const Assembly *assembly = structure->assembly;
  *task = (ReportTask){.pose = last_pose(structure),
                       .reference = assembly_pose(assembly, assembly->reference),
                       .linear = motion,
                       .is_mode = true};
  return motion_of_move(structure, mode, assembly->rows[0], motion);
}

Status structure_mode_fields(Structure *structure, const double *mode, Fields *fields) {
  const Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  Motion motion;
  ReportTask task;
  TRY(mode_task(structure, mode, &motion, &task));
  unscale_moves(layout, motion.nodes[0], fields);
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->kernel->shape(&assembly->batches[b], &task, fields->shape_start, fields->shape);
  memset(fields->reaction, 0, layout->owned_count * sizeof *fields->reaction);
  memset(fields->force, 0, layout->member_count * sizeof *fields->force);
  memset(fields->state, 0, layout->member_count);
  memset(fields->utilisation, 0, layout->member_count * sizeof *fields->utilisation);
  return HONE_OK;
}

/* Sizes within this of each other are taken as equal, as those of a symmetric mode should be. */
static const double TIED = 1 - 1e-6;

typedef struct {
  double largest;
  double threshold; /* translations this large compete to give the sign */
  double first;     /* of those: 2 (the model's order) + (1 if negative) */
} LargestTranslation;

static void consider(LargestTranslation *search, Vec3 move, double order) {
  const double size = vec3_norm(move);
  search->largest = fmax(search->largest, size);
  if (!(size >= search->threshold))
    return;
  int axis = 0;
  for (int k = 1; k < 3; k++)
    if (TIED * fabs(move.v[k]) > fabs(move.v[axis]))
      axis = k;
  search->first = fmin(search->first, 2 * order + (move.v[axis] < 0));
}

static void search_stations(const Structure *structure, const ReportTask *task,
                            LargestTranslation *search) {
  const Assembly *assembly = structure->assembly;
  double shape[MAX_LANES * (MAX_DIVISIONS + 1)][3];
  int start[MAX_LANES];
  for (int b = 0; b < assembly->batch_count; b++) {
    Batch batch = assembly->batches[b];
    for (int l = 0; l < batch.width; l++) {
      batch.member[l] = l;
      start[l] = l * (MAX_DIVISIONS + 1);
    }
    assembly->kernel->shape(&batch, task, start, shape);
    const int stations = batch.plan->kind.divisions + 1;
    for (int l = 0; l < batch.count; l++) {
      const double member = structure->layout->members[assembly->batches[b].member[l]];
      for (int k = 0; k < stations; k++)
        consider(search, vec3_load(shape[start[l] + k]), member * (MAX_DIVISIONS + 1) + k);
    }
  }
}

Status structure_largest_translation(Structure *structure, const double *move, double *largest) {
  const Layout *layout = structure->layout;
  Motion motion;
  ReportTask task;
  TRY(mode_task(structure, move, &motion, &task));
  LargestTranslation search = {.threshold = INFINITY, .first = INFINITY};
  search_stations(structure, &task, &search);
  TRY(parallel_combine(layout->comm, MPI_MAX, &search.largest, 1, layout->error));

  /* A mode that only twists is sized as the half sine that has its largest turn for a slope. */
  Freedom turning;
  TRY(vector_find_largest(structure, move, &turning, largest));
  if (search.largest < 1e-3 * fabs(*largest)) {
    *largest /= M_PI;
    return HONE_OK;
  }
  search.threshold = TIED * search.largest;
  *largest = search.largest;
  search_stations(structure, &task, &search);
  TRY(parallel_combine(layout->comm, MPI_MIN, &search.first, 1, layout->error));
  *largest *= fmod(search.first, 2) == 1 ? -1 : 1;
  return HONE_OK;
}
