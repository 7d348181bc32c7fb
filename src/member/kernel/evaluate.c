/* A batch of beams: each element in turn is evaluated, loaded and joined to the line so far. */
#include <string.h>

#include "member/kernel/chain.h"
#include "member/kernel/condense.h"
#include "member/kernel/element.h"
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

/* On a cubic element, a fixed line load does the work of half its total at each end, on an arm a
   sixth of the element inwards. It acts at the centroid. */
static void load_element(const Batch *batch, Vec3 half, double geometric, Element *element) {
  const MemberKind kind = batch->plan->kind;
  const MemberLanes *member = member_lanes(batch);
  const Vec3 force = vec3_scale(lane_all(-1), half);
  for (int end = 0; end < 2; end++) {
    Vec3 local = vec3_scale(lane_all(-1), shear_centre_arm(&member->section));
    local.v[0] = member->length * ((end ? -1.0 : 1.0) / (6 * kind.divisions));
    const Vec3 arm = quat_rotate(element->station[end]->q, local);
    lane *forces = element->force[end];
    vec3_store(forces, vec3_add(vec3_load(forces), force));
    vec3_store(forces + 3, vec3_add(vec3_load(forces + 3), vec3_cross(arm, force)));
    const int turn = end ? 3 : kind.freedoms;
    if (element->matrix)
      packed_add_block(element->matrix, turn, turn, lane_all(geometric), arm_hessian(force, arm));
  }
}

/* Station a of the element is complete once it has this; station b is begun. */
static void gather_element_forces(const Batch *batch, const Element *element,
                                  StationValues *forces) {
  lane *a = station_values(batch, forces, element->index);
  lane *b = station_values(batch, forces, element->index + 1);
  UNROLLED (d, MAX_FREEDOMS) {
    a[d] = element->index > 0 ? a[d] + element->force[0][d] : element->force[0][d];
    b[d] = element->force[1][d];
  }
}

static void assemble_elements(Batch *batch, const KernelTask *task, BeamAssembly *beam,
                              KernelResult *result) {
  const int divisions = batch->plan->kind.divisions;
  const bool loaded = has_line_load(&task->line);
  const Vec3 half = half_element_load(batch, &task->line, divisions);
  OutcomeLanes *outcome = outcome_lanes(batch);
  lane matrix[PACKED_SIZE(MAX_ELEMENT_SIZE)];
  Element element = {0};
  for (int k = 0; k < divisions; k++) {
    element.index = k;
    for (int end = 0; end < 2; end++) {
      element.station[end] = station_at(batch, &task->pose, &beam->link, k + end);
      element.move[end] = station_values(batch, &beam->moves, k + end);
    }
    element.matrix = !task->condense && !task->stored ? NULL : k > 0 ? matrix : beam->line;
    element_evaluate(batch, task, &element);
    if (loaded)
      load_element(batch, half, task->geometric, &element);
    gather_element_forces(batch, &element, &beam->forces);
    if (k == divisions / 2)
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

static void finish_link(Batch *batch, const KernelTask *task, BeamAssembly *beam) {
  const size_t count = batch->plan->count;
  lane own[PACKED_SIZE(MAX_LINK_FREEDOMS)];
  const bool with_tangent = task->condense || task->stored;
  if (with_tangent)
    link_geometric(batch, &beam->link, beam->forces.ends, task->geometric, own);
  add_springs(batch, task, beam, with_tangent ? own : NULL);
  if (task->stored) {
    memcpy(stored_columns(batch, task->stored), beam->link.column, count * sizeof(LinkColumn));
    memcpy(stored_link_matrix(batch, task->stored), own, PACKED_SIZE(count) * sizeof(lane));
  }
  if (task->condense)
    condense_link(batch, beam->link.column, own, beam->line, &beam->negative);
}

static double noise_of(const Batch *batch, const KernelTask *task, const BeamAssembly *beam) {
  const int divisions = batch->plan->kind.divisions;
  const Vec3 start = beam->link.station[0].u, end = beam->link.station[1].u;
  const Vec3 middle = station_at(batch, &task->pose, &beam->link, divisions / 2)->u;
  return round_off_noise(
      batch, divisions,
      lane_max(vec3_dot(middle, middle), lane_max(vec3_dot(start, start), vec3_dot(end, end))));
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
    finish_link(batch, task, &beam);
  if (task->condense)
    condense_to_global(batch, beam.line, task->residual.length, result);
  *(lane *)result->residual = stations_write(batch, &beam.forces, &task->residual);
  if (task->probe)
    stations_work(batch, &beam.forces, task->probe, result->work);
  *(lane *)result->negative = beam.negative;
  result->nonlinear = beam.nonlinear;
  result->noise = noise_of(batch, task, &beam);
}

void member_load(const Batch *batch, const Pose *pose, const LineLoad *line, const Motion *forces) {
  const int divisions = batch->plan->kind.divisions;
  const Vec3 half = half_element_load(batch, line, is_bar(batch) ? 1 : divisions);
  if (is_bar(batch)) {
    add_node_force(batch, forces, 0, 0, half);
    add_node_force(batch, forces, 1, 0, half);
    return;
  }
  Link link;
  StationValues values;
  link_pose(batch, pose, &link);
  for (int k = 0; k < divisions; k++) {
    Element element = {
        .index = k,
        .station = {station_at(batch, pose, &link, k), station_at(batch, pose, &link, k + 1)}};
    load_element(batch, vec3_scale(lane_all(-1), half), 0, &element);
    gather_element_forces(batch, &element, &values);
  }
  link_contract(batch, link.column, values.ends, &values.link);
  stations_write(batch, &values, forces);
}
