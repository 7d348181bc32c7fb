/* A batch of beams: each element in turn is evaluated, loaded and joined to the line so far. */
#include <string.h>

#include "member/kernel/chain.h"
#include "member/kernel/condense.h"
#include "member/kernel/loads.h"
#include "member/kernel/operations.h"
#include "member/kernel/stations.h"
#include "member/kernel/stored.h"
#include "member/spring.h"

typedef struct {
  Link link;
  StationValues moves, forces;
  lane line[PACKED_SIZE(MAX_ELEMENT_SIZE)];
  lane negative;
  bool nonlinear;
} BeamAssembly;

/* Between point loads the shear may be larger than at the ends and the middle. */
static void note_shears(const Element *element, OutcomeLanes *outcome) {
  for (int end = 0; end < 2; end++) {
    const Vec3 force =
        quat_rotate(quat_conjugate(element->station[end]->q), vec3_load(element->force[end]));
    UNROLLED (axis, 2)
      outcome->shear[axis] =
          lane_max(lane_abs(force.v[1 + axis]),
                   element->index + end > 0 ? outcome->shear[axis] : lane_all(0));
  }
}

/* While element `k` is at work: the histories of the next, and a like part of the next batch. */
INLINE void fetch_ahead(const Batch *batch, const KernelTask *task, int k) {
  const BatchPlan *plan = batch->plan;
  const size_t station = (plan->kind.freedoms + 1) * sizeof(lane);
  const size_t share = (sizeof(MemberLanes) + plan->kind.elements - 1) / plan->kind.elements;
  prefetch(member_lanes(batch), batch->bytes + (ptrdiff_t)(k * share), share);
  prefetch(element_lanes(batch, k), batch->bytes,
           element_stride(plan->kind.freedoms) * sizeof(lane));
  prefetch(stored_station(batch, &task->pose, k), (ptrdiff_t)(plan->pose_size * sizeof(lane)),
           station);
  const size_t inner = inner_stride(plan->kind.freedoms, plan->kind.shears) * sizeof(lane);
  if (batch->yielded[2 * k] | batch->yielded[2 * k + 1])
    prefetch(batch->inner, (ptrdiff_t)(k * inner), inner);
  for (int s = k > 0 ? 2 * k + 2 : 0; s < 2 * k + 4 && s < 2 * plan->kind.elements; s++)
    for (unsigned left = batch->yielded[s]; left; left &= left - 1) {
      const int l = __builtin_ctz(left);
      prefetch(batch->history[s * LANES + l]->fibres, 0,
               batch->section[l]->history.size * sizeof(double));
    }
}

/* The forces of the initial stiffness, and the stiffness of a string. */
static void add_tension(const Batch *batch, const KernelTask *task, Element *element) {
  if (task->initial)
    stored_element_forces(batch, task->initial, element->index, element->move, element->force[0],
                          element->force[1]);
  const lane string = task->tension * member_lanes(batch)->section.elastic[0] /
                      element_lanes(batch, element->index)->length;
  for (int i = 0; i < 3 && element->matrix; i++)
    element->matrix[packed(i, i)] += string;
}

static void assemble_elements(Batch *batch, const KernelTask *task, BeamAssembly *beam,
                              KernelResult *result) {
  const int elements = batch->plan->kind.elements;
  const bool loaded = has_member_loads(batch, &task->loads);
  const Vec3 half = half_line_load(batch, &task->loads);
  OutcomeLanes *outcome = outcome_lanes(batch);
  lane matrix[PACKED_SIZE(MAX_ELEMENT_SIZE)];
  Element element;
  element.energy = lane_all(0);
  element.turns = false;
  element.imposed = imposed_strain(batch, &task->loads);
  if (batch->plan->kind.strained) {
    imposed_lanes(batch)->strain = element.imposed;
    imposed_lanes(batch)->integral = lane_all(0);
  }
  element.nonlinear = 0;
  element.overbent = lane_all(0) > 0;
  element.force[0][WARP] = element.force[1][WARP] = lane_all(0);
  for (int k = 0; k < elements; k++) {
    fetch_ahead(batch, task, k);
    element.index = k;
    for (int end = 0; end < 2; end++) {
      element.station[end] = station_at(batch, &task->pose, &beam->link, k + end);
      element.move[end] = station_values(batch, &beam->moves, k + end);
    }
    element.matrix = !task->condense && !task->stored ? NULL : k > 0 ? matrix : beam->line;
    element_evaluate(batch, task, &element);
    if (task->initial || task->tension != 0)
      add_tension(batch, task, &element);
    if (loaded)
      load_element(batch, &task->loads, &half, task->geometric, &element);
    if (batch->plan->kind.span_loads)
      note_shears(&element, outcome);
    gather_element_forces(batch, &element, &beam->forces);
    if (k == batch->plan->kind.middle)
      memcpy(outcome->action[1], element.force[0], sizeof outcome->action[1]);
    if (task->stored)
      memcpy(stored_element(batch, task->stored, k), element.matrix,
             stored_element_size(batch) * sizeof(lane));
    if (task->condense && k > 0)
      chain_join(batch, k, matrix, beam->line, &beam->negative);
  }
  memcpy(outcome->action[0], beam->forces.ends[0], sizeof outcome->action[0]);
  memcpy(outcome->action[2], beam->forces.ends[1], sizeof outcome->action[2]);
  outcome->energy = element.energy;
  beam->nonlinear = element.nonlinear != 0;
  result->overbent = lane_bits(element.overbent);
}

/* Adds the springs to the link's forces, and to its matrix `own` if there is one. */
static void add_springs(Batch *batch, const KernelTask *task, BeamAssembly *beam, lane *own) {
  const BatchPlan *plan = batch->plan;
  for (int p = 0; p < plan->private_count; p++) {
    const SpringLanes *spring = &spring_lanes(batch)[p];
    const lane travel =
        task->linear ? beam->moves.link.value[p] : *link_travel(batch, &task->pose, p);
    lane force = spring->stiffness * travel, stiffness = spring->stiffness;
    lane energy = 0.5 * force * travel;
    for (int l = 0; plan->kind.sprung && !task->elastic && l < batch->count; l++) {
      const Spring *law = spring_with_history(batch, p, l);
      if (!law)
        continue;
      const SpringResponse response =
          spring_respond(law, LANE_AT(spring->slip, l), LANE_AT(travel, l));
      beam->nonlinear |= response.stiffness != law->k;
      LANE_AT(force, l) = response.force;
      LANE_AT(stiffness, l) = response.stiffness;
      LANE_AT(energy, l) = response.stored;
    }
    beam->forces.link.value[p] += force;
    outcome_lanes(batch)->energy += energy;
    if (own)
      own[packed(p, p)] += task->material * stiffness + task->damping * spring->stiffness;
  }
}

static void finish_link(Batch *batch, const KernelTask *task, BeamAssembly *beam,
                        KernelResult *result) {
  const size_t count = batch->plan->count;
  lane own[PACKED_SIZE(MAX_LINK_FREEDOMS)];
  const bool with_tangent = task->condense || task->stored;
  if (with_tangent)
    link_geometric(batch, &beam->link, beam->forces.ends, task->geometric, own);
  add_springs(batch, task, beam, with_tangent ? own : NULL);
  if (task->initial)
    stored_add_link(batch, task->initial, &beam->moves.link, &beam->forces.link);
  if (task->stored) {
    memcpy(stored_columns(batch, task->stored), beam->link.column, count * sizeof(LinkColumn));
    memcpy(stored_link_matrix(batch, task->stored), own, PACKED_SIZE(count) * sizeof(lane));
  }
  if (task->condense)
    condense_link(batch, beam->link.column, own, beam->line, &beam->negative, task->residual.length,
                  (lane *)result->warping);
}

static lane noise_of(const Batch *batch, const KernelTask *task, const BeamAssembly *beam) {
  const Vec3 start = beam->link.station[0].u, end = beam->link.station[1].u;
  const Vec3 middle = station_at(batch, &task->pose, &beam->link, batch->plan->kind.middle)->u;
  return round_off_noise(batch, lane_max(vec3_dot(middle, middle),
                                         lane_max(vec3_dot(start, start), vec3_dot(end, end))));
}

void member_evaluate(Batch *batch, const KernelTask *task, KernelResult *result) {
  if (is_bar(batch)) {
    bar_evaluate(batch, task, result);
    return;
  }
  BeamAssembly beam;
  beam.negative = lane_all(0);
  link_pose(batch, &task->pose, &beam.link);
  if (task->linear)
    stations_read(batch, beam.link.column, task->linear, &beam.moves);
  assemble_elements(batch, task, &beam, result);
  link_contract(batch, beam.link.column, beam.forces.ends, &beam.forces.link);
  if (batch->plan->linked)
    finish_link(batch, task, &beam, result);
  if (task->condense)
    condense_to_global(batch, beam.line, task->residual.length, result);
  *(lane *)result->residual = stations_write(batch, &beam.forces, &task->residual);
  if (task->probe)
    stations_work(batch, &beam.forces, task->probe, result->work);
  *(lane *)result->negative = beam.negative;
  result->nonlinear = beam.nonlinear;
  result->noise = lane_sum(noise_of(batch, task, &beam));
}
