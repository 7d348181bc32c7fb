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

/* A bar's ends take its line load. A plane frame's sections also carry the moment that keeps them
   in the plane. */
static bool fill_forces(const Problem *problem, int m, double forces[3][6]) {
  const Part *part = &problem->parts[m];
  const Statics *statics = &part->member.statics;
  const Vec6 wrench = force_member_wrench(&part->member, part->q);
  for (int station = 0; station < 3; station++) {
    Cut cut;
    statics_cut(statics, 0.5 * station, &cut);
    double *force = forces[station];
    memcpy(force, cut_forces(&cut, wrench).v, sizeof forces[station]);
    if (statics->member->bar)
      force[FORCE_N] -=
          cut.position.v[0] * vec3_dot(statics->axes.row[0], vec3_load(problem->load.line[m]));
    if (statics->member->bar || statics->model->plane_normal < 0)
      continue;
    const Vec3 carried = vec3(force[FORCE_N], force[FORCE_MY], force[FORCE_MZ]);
    SliceState state;
    if (!slice_solve(&statics->slice, &problem->reading, carried, NULL, &state))
      return false;
    const Vec3 holding = vec3_sub(state.force, mat3_apply(statics->slice.free, state.force));
    force[FORCE_MY] += holding.v[1];
    force[FORCE_MZ] += holding.v[2];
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
  statics_end(statics, end, &cut);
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

Status results_gather(Problem *problem, Results *results) {
  const Layout *layout = problem->layout;
  Error *error = problem->job->error;
  Fields *fields = &results->fields;
  *results = (Results){0};
  TRY(parallel_agree(layout->comm, fields_create(layout, problem->job->arena, fields), error));
  TRY(sum_energy(problem, fields, &results->energy));
  for (int n = 0; n < layout->owned_count; n++) {
    memcpy(fields->displacement[n], problem_unscale(problem, problem->moves[n], -1).v,
           sizeof(Vec6));
    memcpy(fields->reaction[n], problem_unscale(problem, reaction_at(problem, n), 1).v,
           sizeof(Vec6));
  }
  bool found = true;
  double yielded = 0;
  for (int m = 0; m < layout->member_count; m++) {
    found = found && fill_forces(problem, m, fields->force[m]) && fill_shape(problem, m, results);
    yielded += fields->state[m] == MEMBER_YIELDED;
  }
  TRY(agree_found(problem, found));
  TRY(parallel_combine(layout->comm, MPI_SUM, &yielded, 1, error));
  results->yielded = (int)yielded;
  return parallel_combine(layout->comm, MPI_MAX, &results->rotation, 1, error);
}
