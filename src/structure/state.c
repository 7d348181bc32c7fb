/* The structure's shape and state: resetting, moving and committing. */
#include <string.h>

#include "base/clock.h"
#include "base/rotation.h"
#include "member/geometry.h"
#include "member/strains.h"
#include "structure/assembly.h"
#include "structure/constraints.h"
#include "structure/supports.h"

/* How the stress-free shape differs from the model's. Any part may be NULL. */
typedef struct {
  const double *heights, *rise;
  const double *offsets; /* [model's node_count][3], to be multiplied by `scale` */
  double scale;
} ShapeChange;

static Status shape_batch(Structure *structure, Batch *batch, const ShapeChange *change) {
  const Assembly *assembly = structure->assembly;
  const Pose reference = assembly_pose(assembly, assembly->reference);
  for (int l = 0; l < batch->width; l++) {
    const Member *member = &structure->model->members[structure->layout->members[batch->member[l]]];
    double chord[3];
    member_chord(structure->model, member, change->heights, chord);
    chord[2] += change->rise ? change->rise[batch->member[l]] : 0;
    Vec3 offsets[2] = {vec3_zero(), vec3_zero()};
    for (int end = 0; change->offsets && end < 2; end++)
      offsets[end] =
          vec3_scale(change->scale, vec3_load(change->offsets + 3 * (size_t)member->node[end]));
    if (!batch_shape_lane(batch, l, structure->model, member, chord, offsets, reference.members))
      return FAIL(structure->error, HONE_FAILED, "member %lld would lie along its `up`",
                  (long long)member->id);
  }
  assembly->kernel->prepare(batch, &reference);
  return HONE_OK;
}

static Status shape_members(Structure *structure, const ShapeChange *change) {
  Assembly *assembly = structure->assembly;
  Status status = HONE_OK;
  for (int b = 0; b < assembly->batch_count && status == HONE_OK; b++)
    status = shape_batch(structure, &assembly->batches[b], change);
  constraints_place(structure, change->offsets, change->scale);
  assembly->as_modelled = !change->heights && !change->rise && !change->offsets;
  return parallel_agree(structure->layout->comm, status, structure->error);
}

Status structure_reshape(Structure *structure, const double *heights, const double *rise) {
  return shape_members(structure, &(ShapeChange){.heights = heights, .rise = rise});
}

static void unload(Structure *structure) {
  memcpy(structure->committed, structure->assembly->reference,
         structure->pose_size * sizeof(double));
  structure_revert(structure);
  constraints_update(structure, (NodePose *)structure->trial, NULL);
}

void structure_forget(Structure *structure) {
  Assembly *assembly = structure->assembly;
  for (int b = 0; b < assembly->batch_count; b++)
    batch_forget(&assembly->batches[b]);
  arena_release(&assembly->histories);
  memset(assembly->states, 0, structure->layout->member_count * sizeof *assembly->states);
  memset(assembly->flags, 0, structure->layout->member_count);
}

Status structure_reset(Structure *structure, const double *heights) {
  Assembly *assembly = structure->assembly;
  if (heights || !assembly->as_modelled)
    TRY(structure_reshape(structure, heights, NULL));
  structure_forget(structure);
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->batches[b].slack = 0;
  assembly->last = (Evaluation){0};
  assembly->initial.load = NULL;
  assembly->any_slack = false;
  structure->needs_tension = structure->has_one_way || model_has_prestress(structure->model);
  unload(structure);
  return HONE_OK;
}

Status structure_offset_joints(Structure *structure, const double *offsets, double scale) {
  TRY(shape_members(structure, &(ShapeChange){.offsets = offsets, .scale = scale}));
  unload(structure);
  return HONE_OK;
}

Status structure_add_imperfection(Structure *structure, const double *mode, double scale) {
  Assembly *assembly = structure->assembly;
  const Pose reference = assembly_pose(assembly, assembly->reference);
  Motion motion;
  TRY(motion_of_move(structure, mode, assembly->rows[0], &motion));
  for (int b = 0; b < assembly->batch_count; b++) {
    assembly->kernel->distort(&assembly->batches[b], &reference, &motion, scale);
    assembly->kernel->prepare(&assembly->batches[b], &reference);
  }
  for (int n = 0; assembly->places && n < structure->layout->node_count; n++)
    assembly->places[n] = vec3_axpy(scale, vec3_load(motion.nodes[n]), assembly->places[n]);
  assembly->as_modelled = false;
  unload(structure);
  return HONE_OK;
}

Status structure_move(Structure *structure, const double *move, double scale) {
  const Assembly *assembly = structure->assembly;
  const Pose trial = assembly_pose(assembly, structure->trial);
  Motion motion;
  TRY(motion_from_pose(structure, &trial, move, assembly->rows[0], &motion));
  for (int n = 0; n < structure->layout->shared_count; n++)
    node_pose_move(&trial.nodes[n], motion.nodes[n], scale, motion.length);
  constraints_follow(structure, trial.nodes);
  const double start = clock_seconds();
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->kernel->move(&assembly->batches[b], &motion, scale, &trial);
  structure->effort.seconds[PHASE_MEMBERS] += clock_seconds() - start;
  return HONE_OK;
}

void structure_revert(Structure *structure) {
  memcpy(structure->trial, structure->committed, structure->pose_size * sizeof(double));
}

/* A member buckles once its own compression drives its bending, and it takes little or no more of
   it. Bending that end moments drive, as in a swaying column, is not buckling. */
static bool is_buckling(const Section *section, double length, const MemberState *was,
                        const MemberState *is) {
  const double shortened = is->shortening - was->shortening;
  const double compression = -0.5 * (is->axial_force + was->axial_force);
  const double absorbed = is->stored + is->dissipated - was->stored - was->dissipated;
  const double stiffness = section->law.E * section->A / length;
  if (!(is->axial_force < 0 && shortened > 1e-9 * length && is->curvature > was->curvature &&
        compression * shortened > 0.5 * fabs(absorbed)))
    return false;
  const double gained = was->axial_force - is->axial_force;
  const double bowed = (is->curvature * is->curvature - was->curvature * was->curvature) * length *
                       length * length / (2 * M_PI * M_PI);
  return gained < 0.1 * stiffness * shortened && bowed > (gained < 0 ? 0.01 : 0.5) * shortened;
}

static void update_member_flags(Structure *structure, int m, const MemberState *state) {
  Assembly *assembly = structure->assembly;
  const Member *member = &structure->model->members[structure->layout->members[m]];
  if (state->utilisation > 1)
    assembly->flags[m] |= MEMBER_YIELDED;
  if (state->axial_force < 0 && !(assembly->flags[m] & MEMBER_BUCKLED) &&
      assembly->last.theory == THEORY_NONLINEAR) {
    if (is_buckling(&structure->sections[member->shape], member_length(structure->model, member),
                    &assembly->states[m], state))
      assembly->flags[m] |= MEMBER_BUCKLED;
  }
  assembly->states[m] = *state;
}

Status structure_commit(Structure *structure) {
  Assembly *assembly = structure->assembly;
  const Pose trial = assembly_pose(assembly, structure->trial);
  const double start = clock_seconds();
  for (int b = 0; b < assembly->batch_count; b++) {
    Batch *batch = &assembly->batches[b];
    MemberState states[MAX_LANES];
    TRY(assembly->kernel->commit(batch, &trial, &assembly->histories, states));
    for (int l = 0; l < batch->count; l++)
      update_member_flags(structure, batch->member[l], &states[l]);
  }
  structure->effort.seconds[PHASE_MEMBERS] += clock_seconds() - start;
  memcpy(structure->committed, structure->trial, structure->pose_size * sizeof(double));
  return HONE_OK;
}

void structure_mark_slack(const Structure *structure, bool *slack) {
  const Assembly *assembly = structure->assembly;
  for (const Batch *batch = assembly->batches; batch < assembly->batches + assembly->batch_count;
       batch++)
    for (int l = 0; l < batch->count; l++)
      slack[batch->member[l]] = batch_is_slack(batch, l);
}

Status structure_member_totals(const Structure *structure, MemberTotals *members) {
  const Assembly *assembly = structure->assembly;
  double counts[3] = {0}, largest[2] = {0};
  for (int m = 0; m < structure->layout->member_count; m++) {
    counts[0] += (assembly->flags[m] & MEMBER_YIELDED) != 0;
    counts[1] += (assembly->flags[m] & MEMBER_BUCKLED) != 0;
    largest[0] = lane_max(assembly->states[m].utilisation, largest[0]);
  }
  for (int b = 0; b < assembly->batch_count; b++) {
    largest[1] += assembly->batches[b].history != NULL;
    for (int l = 0; l < assembly->batches[b].count && structure->has_one_way; l++)
      counts[2] += batch_is_slack(&assembly->batches[b], l);
  }
  TRY(parallel_combine(structure->layout->comm, MPI_SUM, counts, 3, structure->error));
  TRY(parallel_combine(structure->layout->comm, MPI_MAX, largest, 2, structure->error));
  *members = (MemberTotals){(int)counts[0], (int)counts[1], (int)counts[2],
                            largest[1] > 0 || counts[0] > 0, largest[0]};
  return HONE_OK;
}

Status structure_energy(Structure *structure, double *stored, double *dissipated) {
  const Assembly *assembly = structure->assembly;
  const NodePose *nodes = assembly_pose(assembly, structure->committed).nodes;
  double totals[2] = {0};
  for (int m = 0; m < structure->layout->member_count; m++) {
    totals[0] += assembly->states[m].stored;
    totals[1] += assembly->states[m].dissipated;
  }
  for (int s = 0; s < assembly->support_count; s++) {
    const int node = assembly->supports[s];
    totals[0] += support_respond(structure, node, &nodes[node], NULL, 0, 0).energy;
  }
  TRY(parallel_combine(structure->layout->comm, MPI_SUM, totals, 2, structure->error));
  *stored = totals[0];
  *dissipated = totals[1];
  return HONE_OK;
}

Status structure_node_displacement(const Structure *structure, int node, int freedom,
                                   double *value) {
  const Layout *layout = structure->layout;
  const int local = layout->local_node[node];
  *value = 0;
  if (layout->node_owner[node] == layout->rank) {
    const NodePose *pose = &assembly_pose(structure->assembly, structure->trial).nodes[local];
    *value = freedom < 3 ? pose->u[freedom] : pose->angle[freedom - 3];
  }
  return parallel_combine(layout->comm, MPI_SUM, value, 1, layout->error);
}

Status structure_node_move(const Structure *structure, const double *move, int node, int freedom,
                           double *value) {
  const Layout *layout = structure->layout;
  const int n = layout->local_node[node];
  *value = 0;
  if (layout->node_owner[node] == layout->rank) {
    const int carrier = layout->carrier ? layout->carrier[n] : -1;
    *value = carrier < 0 ? move[6 * n + freedom] : 0;
    for (int d = 0; d < 6 && carrier >= 0; d++)
      *value += move[6 * carrier + d] * structure->assembly->bases[n].move[d][freedom];
  }
  return parallel_combine(layout->comm, MPI_SUM, value, 1, layout->error);
}
