#include "analysis/energy/results.h"

#include <string.h>

static Status agree_found(const Problem *problem, bool found) {
  Error *error = problem->job->error;
  const Status status =
      found ? HONE_OK : FAIL(error, HONE_FAILED, "no strain was found for a section's forces");
  return parallel_agree(problem->layout->comm, status, error);
}

/* Scaled, from the problem's imbalance. */
static Vec6 reaction_at(const Problem *problem, int node) {
  const Vec6 stiffness = problem_support_stiffness(problem, node);
  Vec6 reaction = {0};
  for (int d = 0; d < 6; d++)
    reaction.v[d] = problem->layout->held[node] >> d & 1
                        ? -problem->imbalance[node].v[d]
                        : -stiffness.v[d] * problem->moves[node].v[d];
  return reaction;
}

/* Fills the members' state in `fields` too, unless that is NULL. */
static Status sum_energy(Problem *problem, Fields *fields, double *energy) {
  const Layout *layout = problem->layout;
  TRY(problem_find_imbalance(problem, 0));
  *energy = 0;
  for (int n = 0; n < layout->owned_count; n++) {
    const Vec6 reaction = reaction_at(problem, n);
    for (int d = 0; d < 6; d++)
      *energy -= (layout->held[n] >> d & 1 ? 1 : 0.5) * reaction.v[d] * problem->moves[n].v[d];
  }
  bool found = true;
  for (int m = 0; m < layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    MemberAccount account;
    found &=
        force_member_account(&part->member, &problem->rules, problem->reading, part->q, &account);
    *energy += account.energy;
    if (fields) {
      fields->utilisation[m] = account.utilisation;
      fields->state[m] = account.yielded ? MEMBER_YIELDED : 0;
    }
  }
  TRY(agree_found(problem, found));
  return parallel_combine(layout->comm, MPI_SUM, energy, 1, problem->job->error);
}

Status results_energy(Problem *problem, double *energy) {
  return sum_energy(problem, NULL, energy);
}

/* What keeps a section of a plane frame in the plane, where it is not symmetric about that: a
   moment, the shear that goes with its slope, and the torque that stops all twist. */
static bool find_holding(const Problem *problem, const Statics *statics, Vec6 forces,
                         Vec6 *holding) {
  const Slice *slice = &statics->slice;
  const double *f = forces.v;
  SliceState state;
  if (!slice_solve(slice, &problem->reading, vec3(f[FORCE_N], f[FORCE_MY], f[FORCE_MZ]), NULL,
                   &state))
    return false;
  const Mat3 held = mat3_axpy(-1, slice->free, mat3_diagonal(1));
  const Vec3 moment = mat3_apply(held, state.force);
  const Vec3 rise = vec3(-statics->line.v[0], f[FORCE_VZ], -f[FORCE_VY]);
  const Vec3 slope =
      mat3_apply(mat3_multiply(held, state.stiffness), mat3_apply(state.flexibility, rise));
  const double *centre = slice->profile->section->shear_centre;
  const double torque =
      centre[0] * (f[FORCE_VZ] + slope.v[1]) - centre[1] * (f[FORCE_VY] - slope.v[2]);
  *holding = (Vec6){{0, -slope.v[2], slope.v[1], torque, moment.v[1], moment.v[2]}};
  return true;
}

/* Adds to `held` [node_count] the reactions that keep the member's ends in a plane. */
static bool fill_forces(const Problem *problem, int m, double out[3][6], Vec6 *held) {
  const Part *part = &problem->parts[m];
  const Statics *statics = &part->member.statics;
  const Vec6 wrench = force_member_wrench(&part->member, part->q);
  for (int station = 0; station < 3; station++) {
    Cut cut;
    statics_chord_cut(statics, 0.5 * station, &cut);
    Vec6 forces = cut_forces(&cut, wrench);
    Vec6 holding = {0};
    if (statics->member->bar)
      forces.v[FORCE_N] -=
          cut.position.v[0] * vec3_dot(statics->axes.row[0], vec3_load(problem->load.line[m]));
    else if (statics->model->plane_normal >= 0 && !find_holding(problem, statics, forces, &holding))
      return false;
    memcpy(out[station], vec6_axpy(1, holding, forces).v, sizeof out[station]);
    if (station == 1)
      continue;
    Vec6 *sum = &held[problem->layout->member_nodes[m][station / 2]];
    *sum = vec6_axpy(1, problem_node_force(problem, statics, station / 2, holding), *sum);
  }
  return true;
}

/* A node's motion as a screw in the member's axes. A ball joint passes no rotation. */
static Vec6 node_screw(const Problem *problem, int m, int end) {
  const Statics *statics = &problem->parts[m].member.statics;
  const Vec6 move =
      problem_unscale(problem, problem->moves[problem->layout->member_nodes[m][end]], -1);
  const double turns = statics->member->end[end] != END_PINNED;
  Cut cut;
  statics_chord_cut(statics, end, &cut);
  return mat6_apply_transposed(
      &cut.rows, vec6_join(mat3_apply(statics->axes, vec3_load(move.v)),
                           vec3_scale(turns, mat3_apply(statics->axes, vec3_load(move.v + 3)))));
}

static bool fill_shape(const Problem *problem, int m, Results *results) {
  const Part *part = &problem->parts[m];
  const Statics *statics = &part->member.statics;
  const int count = results->fields.shape_start[m + 1] - results->fields.shape_start[m];
  double(*shape)[3] = results->fields.shape + results->fields.shape_start[m];
  const Vec6 nodes[2] = {node_screw(problem, m, 0), node_screw(problem, m, 1)};
  Vec6 screws[MAX_DIVISIONS + 1] = {nodes[0], nodes[1]};
  if (!statics->member->bar &&
      !force_member_motion(&part->member, &problem->rules, &problem->reading, part->q, nodes, count,
                           screws))
    return false;
  for (int k = 0; k < count; k++) {
    const double at = k / (count - 1.0);
    const Vec3 bow = vec3_scale(sin(M_PI * at), statics->bow);
    const Vec3 position = vec3_add(vec3((at - 0.5) * statics->length, 0, 0), bow);
    const Vec3 rotation = vec3_load(screws[k].v + 3);
    const Vec3 move = vec3_add(vec3_load(screws[k].v), vec3_cross(rotation, position));
    vec3_store(shape[k], mat3_apply_transposed(statics->axes, vec3_add(move, bow)));
    results->rotation = fmax(results->rotation, vec3_norm(rotation));
  }
  const Vec3 chord_change = vec3_sub(vec3_load(shape[count - 1]), vec3_load(shape[0]));
  results->rotation = fmax(results->rotation, vec3_norm(chord_change) / statics->length);
  return true;
}

static Status fill_members(const Problem *problem, Vec6 *held, Results *results) {
  const Layout *layout = problem->layout;
  Fields *fields = &results->fields;
  bool found = true;
  double yielded = 0;
  for (int m = 0; m < layout->member_count; m++) {
    found =
        found && fill_forces(problem, m, fields->force[m], held) && fill_shape(problem, m, results);
    yielded += fields->state[m] == MEMBER_YIELDED;
  }
  TRY(agree_found(problem, found));
  TRY(parallel_combine(layout->comm, MPI_SUM, &yielded, 1, problem->job->error));
  results->yielded = (int)yielded;
  TRY(parallel_combine(layout->comm, MPI_MAX, &results->rotation, 1, problem->job->error));
  return layout_collect(layout, (double *)held);
}

static Status take_memory(const Job *job, Fields *fields, Vec6 **held) {
  TRY(fields_create(job->layout, job->arena, fields));
  return TAKE(job->arena, *held, job->layout->node_count);
}

Status results_gather(Problem *problem, Results *results) {
  const Job *job = problem->job;
  Fields *fields = &results->fields;
  Vec6 *held = NULL;
  *results = (Results){0};
  TRY(parallel_agree(job->layout->comm, take_memory(job, fields, &held), job->error));
  TRY(sum_energy(problem, fields, &results->energy));
  TRY(fill_members(problem, held, results));
  for (int n = 0; n < job->layout->owned_count; n++) {
    Vec6 reaction = reaction_at(problem, n);
    for (int d = 0; d < 6; d++)
      if (job->model->nodes[job->layout->nodes[n]].fixed >> d & 1)
        reaction.v[d] += held[n].v[d];
    memcpy(fields->displacement[n], problem_unscale(problem, problem->moves[n], -1).v,
           sizeof(Vec6));
    memcpy(fields->reaction[n], problem_unscale(problem, reaction, 1).v, sizeof(Vec6));
  }
  return HONE_OK;
}
