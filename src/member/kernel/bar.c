/* A bar: one fibre, at the engineering strain of its chord. */
#include "member/kernel/bar_law.h"
#include "member/kernel/cable.h"
#include "member/kernel/condense.h"
#include "member/kernel/loads.h"
#include "member/kernel/operations.h"

/* A one-way member lets go past this strain, which is above round-off. */
static const double LEAST_SLACK = 1e-14;

/* Sets the strain and the slack. A slack member's material rests where it has no stress. */
static void take_up_slack(Batch *batch, const KernelTask *task, lane strain) {
  BarLanes *bar = bar_lanes(batch);
  const lane rest = task->elastic ? lane_all(0) : bar_stress_free_strain(batch);
  lane_mask slack = (double)batch->plan->kind.only * (strain - rest) < -LEAST_SLACK;
  if (task->linear && task->find_slack)
    batch->slack = (uint8_t)lane_bits(slack);
  if (task->linear)
    slack = mask_of_bits(batch->slack);
  bar->slack = lane_select(slack, lane_all(1), lane_all(0));
  bar->strain = lane_select(slack, rest, strain);
}

/* Its force on end j, and its tangent. Weighted as the task asks, but for the string. With no
   material part, the damping stands for unloading, in which a slack member has no part. */
static void respond_straight(Batch *batch, const KernelTask *task, Vec3 chord, lane strain,
                             BarResponse *response) {
  const MemberLanes *member = member_lanes(batch);
  BarLanes *bar = bar_lanes(batch);
  const lane length = vec3_norm(chord), unloaded = vec3_norm(member->chord);
  const Vec3 n = vec3_scale(1.0 / length, chord);
  bar->strain = strain;
  if (batch->plan->kind.only)
    take_up_slack(batch, task, strain);
  const lane elastic = member->section.elastic[0], taut = 1.0 - bar->slack;
  lane force = elastic * bar->strain, rigidity = elastic;
  if (!task->elastic)
    bar_respond(batch, bar_beyond_linear(batch, bar->strain), bar->strain, &force, &rigidity);
  force *= taut;
  rigidity = task->material * taut * rigidity +
             task->damping * elastic * (task->material > 0 ? lane_all(1) : taut);
  if (task->condense)
    bar->rigidity = rigidity;
  bar->integral = force * unloaded;
  const lane strung =
      task->linear ? lane_select(mask_of_bits(batch->unstrung), lane_all(0), taut) : taut;
  const lane across = task->geometric * strung * force / length;
  response->force = vec3_scale(force, n);
  response->tangent = mat3_symmetric_outer(vec3_scale(rigidity / unloaded - across, n), n, across);
  if (task->initial && task->linear)
    response->force =
        vec3_axpy(strung,
                  mat3_apply(packed_block((const lane *)(task->initial + batch->stored_at), 0, 0),
                             chord_move(batch, task->linear)),
                  response->force);
}

static void put_tangent(const Batch *batch, const KernelTask *task, Mat3 tangent,
                        KernelResult *result) {
  const MemberLanes *member = member_lanes(batch);
  if (task->tension != 0)
    tangent = mat3_axpy(task->tension * member->section.elastic[0] / member->length,
                        mat3_diagonal(lane_all(1)), tangent);
  lane line[PACKED_SIZE(9)];
  packed_set_block(line, 0, 0, tangent);
  if (task->stored)
    packed_set_block((lane *)(task->stored + batch->stored_at), 0, 0, tangent);
  if (task->condense)
    condense_to_global(batch, line, task->residual.length, result);
}

void bar_evaluate(Batch *batch, const KernelTask *task, KernelResult *result) {
  const MemberLanes *member = member_lanes(batch);
  BarLanes *bar = bar_lanes(batch);
  OutcomeLanes *outcome = outcome_lanes(batch);
  const Vec3 start = node_displacement(batch, &task->pose, 0);
  const Vec3 moved = vec3_sub(node_displacement(batch, &task->pose, 1), start);
  const Vec3 chord = vec3_add(member->chord, moved);
  const lane length = vec3_norm(chord), unloaded = vec3_norm(member->chord);
  const lane stretch = task->linear
                           ? vec3_dot(chord, chord_move(batch, task->linear)) / length
                           : vec3_dot(moved, vec3_add(member->chord, chord)) / (length + unloaded);
  const bool may_hang = batch->plan->kind.parts > 0 && !task->linear;
  Vec3 loads[2] = {vec3_zero(), vec3_zero()}, along[POINTS_A_PART * MAX_DIVISIONS];
  BarResponse response;
  bar->imposed = imposed_strain(batch, &task->loads);
  outcome->energy = lane_all(0);
  if (may_hang || has_member_loads(batch, &task->loads))
    bar_loads(batch, &(LoadTask){.pose = task->pose, .loads = task->loads}, loads,
              may_hang ? along : NULL);
  respond_straight(batch, task, chord, stretch / unloaded - bar->imposed, &response);
  if (batch->plan->kind.parts > 0)
    cable_respond(batch, task, chord, may_hang ? along : NULL, &response);

  lane work = lane_all(0);
  for (int end = 0; end < 2; end++) {
    const Vec3 action = vec3_sub(vec3_scale(lane_all(end ? 1 : -1), response.force), loads[end]);
    vec3_store(outcome->action[2 * end], action);
    add_node_force(batch, &task->residual, end, 0, action);
    if (task->probe)
      work += vec3_dot(action, node_move(batch, task->probe, end, 0));
  }
  *(lane *)result->work = work;
  result->noise = lane_sum(round_off_noise(batch, vec3_dot(start, start) + vec3_dot(moved, moved)));
  *(lane *)result->residual = *(lane *)result->negative = lane_all(0);
  result->nonlinear =
      !task->elastic && (bar_beyond_linear(batch, bar->strain) || lane_bits(bar->slack > 0));
  result->overbent = 0;
  put_tangent(batch, task, response.tangent, result);
}

void bar_load(const Batch *batch, const LoadTask *task, const Motion *forces) {
  const bool hangs = task->tangent && cable_hangs(batch);
  Vec3 ends[2], along[POINTS_A_PART * MAX_DIVISIONS], pull = vec3_zero();
  bar_loads(batch, task, ends, hangs ? along : NULL);
  const lane imposed = task->turn ? lane_all(0) : imposed_strain(batch, &task->loads);
  if (task->tangent && batch->plan->kind.strained)
    pull = vec3_scale(-imposed * bar_lanes(batch)->rigidity,
                      vec3_unit(posed_chord(batch, &task->pose)));
  if (hangs)
    cable_pull(batch, along, imposed, &pull);
  add_node_force(batch, forces, 0, 0, vec3_add(ends[0], pull));
  add_node_force(batch, forces, 1, 0, vec3_sub(ends[1], pull));
}

Status bar_commit(Batch *batch, Arena *histories, MemberState *states) {
  const lane strains = bar_lanes(batch)->strain;
  const unsigned chosen = bar_beyond_linear(batch, strains);
  for (int l = 0; l < batch->count; l++) {
    const Law *law = &batch->section[l]->law;
    const double strain = LANE_AT(strains, l), area = batch->section[l]->A;
    const double length = LANE_AT(member_lanes(batch)->length, l);
    const double sag = LANE_AT(outcome_lanes(batch)->energy, l);
    states[l].utilisation = fabs(strain) / law->yield_strain;
    states[l].stored =
        0.5 * LANE_AT(member_lanes(batch)->section.elastic[0], l) * strain * strain * length + sag;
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
    states[l].stored = history->stored * length + sag;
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
