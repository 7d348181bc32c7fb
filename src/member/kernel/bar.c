/* A bar: one fibre, at the engineering strain of its chord. */
#include "member/kernel/condense.h"
#include "member/kernel/fibres.h"
#include "member/kernel/loads.h"
#include "member/kernel/operations.h"

static unsigned beyond_linear(const Batch *batch, lane strain) {
  return lane_bits(lane_abs(strain) > member_lanes(batch)->section.linear_strain) |
         batch->yielded[0];
}

static const double VIRGIN_FIBRE[MAX_SMOOTH_HISTORY] = {0};

/* Sliders that have never slipped act as those of a reversible law. */
static Response respond_virgin(Law law, double strain) {
  if (!law.smooth)
    law.history_size = 0;
  return law_respond(&law, VIRGIN_FIBRE, strain);
}

static void respond(const Batch *batch, lane strain, lane *force, lane *stiffness) {
  for (unsigned chosen = beyond_linear(batch, strain); chosen; chosen &= chosen - 1) {
    const int l = __builtin_ctz(chosen);
    const Section *section = batch->section[l];
    const SectionHistory *history = batch_history(batch, 0, l);
    const Response response = history
                                  ? law_respond(&section->law, history->fibres, LANE_AT(strain, l))
                                  : respond_virgin(section->law, LANE_AT(strain, l));
    const double least = MODULUS_FLOOR * section->law.E;
    LANE_AT(*force, l) = section->A * response.stress;
    LANE_AT(*stiffness, l) =
        section->A * (fabs(response.tangent) < least ? least : response.tangent);
  }
}

static Vec3 chord_move(const Batch *batch, const Motion *move) {
  return vec3_sub(node_move(batch, move, 1, 0), node_move(batch, move, 0, 0));
}

void bar_evaluate(Batch *batch, const KernelTask *task, KernelResult *result) {
  const MemberLanes *member = member_lanes(batch);
  const Vec3 start = node_displacement(batch, &task->pose, 0);
  const Vec3 moved = vec3_sub(node_displacement(batch, &task->pose, 1), start);
  const Vec3 chord = vec3_add(member->chord, moved);
  const lane length = vec3_norm(chord), unloaded = vec3_norm(member->chord);
  const Vec3 n = vec3_scale(1.0 / length, chord);
  const lane stretch = task->linear
                           ? vec3_dot(n, chord_move(batch, task->linear))
                           : vec3_dot(moved, vec3_add(member->chord, chord)) / (length + unloaded);
  const lane strain = *(lane *)batch->strains = stretch / unloaded;
  const lane elastic = member->section.elastic[0];
  lane force = elastic * strain, stiffness = elastic;
  if (!task->elastic)
    respond(batch, strain, &force, &stiffness);

  OutcomeLanes *outcome = outcome_lanes(batch);
  lane work = lane_all(0);
  for (int end = 0; end < 2; end++) {
    const Vec3 action =
        vec3_sub(vec3_scale(end ? force : -force, n), bar_load(batch, &task->loads, end));
    vec3_store(outcome->action[2 * end], action);
    add_node_force(batch, &task->residual, end, 0, action);
    if (task->probe)
      work += vec3_dot(action, node_move(batch, task->probe, end, 0));
  }
  *(lane *)result->work = work;
  result->noise = lane_sum(round_off_noise(batch, vec3_dot(start, start) + vec3_dot(moved, moved)));
  *(lane *)result->residual = *(lane *)result->negative = lane_all(0);
  result->nonlinear = !task->elastic && beyond_linear(batch, strain);

  result->overbent = 0;

  const lane along = (task->material * stiffness + task->damping * elastic) / unloaded;
  const lane across = task->geometric * force / length;
  const Mat3 tangent = mat3_symmetric_outer(vec3_scale(along - across, n), n, across);
  lane line[PACKED_SIZE(9)];
  packed_set_block(line, 0, 0, tangent);
  if (task->stored)
    packed_set_block((lane *)(task->stored + batch->stored_at), 0, 0, tangent);
  if (task->condense)
    condense_to_global(batch, line, task->residual.length, result);
}

Status bar_commit(Batch *batch, Arena *histories, MemberState *states) {
  const lane strains = *(const lane *)batch->strains;
  const unsigned chosen = beyond_linear(batch, strains);
  for (int l = 0; l < batch->count; l++) {
    const Law *law = &batch->section[l]->law;
    const double strain = LANE_AT(strains, l), area = batch->section[l]->A;
    const double length = LANE_AT(member_lanes(batch)->length, l);
    states[l].utilisation = fabs(strain) / law->yield_strain;
    states[l].stored =
        0.5 * LANE_AT(member_lanes(batch)->section.elastic[0], l) * strain * strain * length;
    if (!(chosen >> l & 1U))
      continue;
    SectionHistory *history = NULL;
    TRY(batch_take_history(batch, 0, l, histories, &history));
    const double stress = law_respond(law, history->fibres, strain).stress;
    const double work = history->stored + history->dissipated +
                        area * law_commit(law, history->fibres, history->strain[0], strain);
    history->strain[0] = strain;
    history->stored = law->material->reversible ? work : 0.5 * area * stress * stress / law->E;
    history->dissipated = work - history->stored;
    states[l].stored = history->stored * length;
    states[l].dissipated = history->dissipated * length;
  }
  return HONE_OK;
}

void bar_multiply(const Batch *batch, const double *stored, const Motion *move,
                  const Motion *forces, double *products) {
  const Vec3 force = mat3_apply(packed_block((const lane *)(stored + batch->stored_at), 0, 0),
                                chord_move(batch, move));
  if (products) {
    *(lane *)products = vec3_dot(force, chord_move(batch, forces));
    return;
  }
  add_node_force(batch, forces, 0, 0, vec3_scale(lane_all(-1), force));
  add_node_force(batch, forces, 1, 0, force);
}
