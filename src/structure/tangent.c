/* The tangent as an operator on full vectors: factor, solve and multiply. */
#include <string.h>

#include "base/clock.h"
#include "structure/assembly.h"
#include "structure/constraints.h"
#include "structure/following.h"
#include "structure/vector.h"

Status structure_factor(Structure *structure, Inertia *inertia) {
  const double start = clock_seconds();
  TRY(joint_system_factor(structure->assembly->joints, inertia));
  inertia->negative += structure->assembly->negative;
  structure->effort.seconds[PHASE_FACTOR] += clock_seconds() - start;
  structure->effort.factorisations++;
  return HONE_OK;
}

bool structure_counts_pivots(const Structure *structure) {
  return joint_system_counts_pivots(structure->assembly->joints);
}

/* The factors do not fit in cache, so each batch serves both moves while it is there. */
Status substitute_members(Structure *structure, double *first, double *second) {
  const Assembly *assembly = structure->assembly;
  Motion motions[2];
  TRY(motion_of_move(structure, first, assembly->rows[0], &motions[0]));
  if (second)
    TRY(motion_of_move(structure, second, assembly->rows[1], &motions[1]));
  const double start = clock_seconds();
  for (int b = assembly->batch_count - 1; b >= 0; b--) {
    assembly->kernel->substitute(&assembly->batches[b], &motions[0]);
    if (second)
      assembly->kernel->substitute(&assembly->batches[b], &motions[1]);
  }
  structure->effort.seconds[PHASE_MEMBERS] += clock_seconds() - start;
  return HONE_OK;
}

/* Carries the members' part of `forces` onto the nodes' part. */
static Status reduce(Structure *structure, double *forces) {
  const Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  const Motion motion = motion_for_forces(structure, forces, assembly->rows[0]);
  const double start = clock_seconds();
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->kernel->reduce(&assembly->batches[b], &motion);
  structure->effort.seconds[PHASE_MEMBERS] += clock_seconds() - start;
  TRY(collect_rows(structure, motion.nodes));
  if (layout->carrier)
    constraints_carry(structure, motion.nodes, motion.nodes);
  for (int k = 0; k < 6 * layout->owned_rows; k++)
    forces[k] = layout->held[k / 6] >> k % 6 & 1U ? 0 : forces[k] + motion.nodes[k / 6][k % 6];
  clear_padding(structure, forces);
  return HONE_OK;
}

/* `settlement` is [node_count][6], scaled, or NULL. */
static Status solve_joints(Structure *structure, const double *settlement, double *vector) {
  const double start = clock_seconds();
  TRY(joint_system_solve(structure->assembly->joints, vector, settlement, vector));
  structure->effort.seconds[PHASE_SOLVE] += clock_seconds() - start;
  structure->effort.solves++;
  return HONE_OK;
}

static bool acts_on_members(const Load *load, bool tangent) {
  return load->has_line || (tangent && load->has_strain);
}

static Status form_load(Structure *structure, const Load *load, bool tangent, double *forces) {
  const Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  const Loading loading = {.constant = load};
  const LoadTask task = {last_pose(structure), member_loads_of(loading), tangent, NULL};
  vector_zero(structure, forces);
  const Motion motion = motion_for_forces(structure, forces, assembly->rows[0]);
  for (int b = 0; b < assembly->batch_count && acts_on_members(load, tangent); b++)
    assembly->kernel->load(&assembly->batches[b], &task, &motion);
  following_add_pressure(structure, loading, 1, motion.nodes);
  if (acts_on_members(load, tangent) || load->has_pressure)
    TRY(collect_rows(structure, motion.nodes));
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      motion.nodes[n][d] += node_load(structure, loading, n, d);
  store_free_rows(structure, motion.nodes, forces);
  return HONE_OK;
}

Status structure_load_vector(Structure *structure, const Load *load, double *forces) {
  return form_load(structure, load, false, forces);
}

Status structure_load_tangent(Structure *structure, const Load *load, double *forces) {
  return form_load(structure, load, true, forces);
}

static Status solve_joints_for_load(Structure *structure, const Load *load, double *move) {
  TRY(structure_load_tangent(structure, load, move));
  if (acts_on_members(load, true))
    TRY(reduce(structure, move));
  if (!load->has_settlement)
    return solve_joints(structure, NULL, move);
  double(*settlement)[6] = structure->assembly->rows[1];
  constraints_settle(structure, load, settlement);
  return solve_joints(structure, settlement[0], move);
}

static Status solve_symmetric(Structure *structure, double *vector) {
  TRY(reduce(structure, vector));
  TRY(solve_joints(structure, NULL, vector));
  return substitute_members(structure, vector, NULL);
}

static Status allow_for_following(Structure *structure, double *move) {
  return structure->assembly->unsymmetric ? following_correct(structure, solve_symmetric, move)
                                          : HONE_OK;
}

Status structure_solve(Structure *structure, const double *forces, double *move) {
  if (forces != move)
    vector_copy(structure, forces, move);
  TRY(solve_symmetric(structure, move));
  return allow_for_following(structure, move);
}

Status structure_solve_load(Structure *structure, const Load *load, double *move) {
  TRY(solve_joints_for_load(structure, load, move));
  TRY(substitute_members(structure, move, NULL));
  return allow_for_following(structure, move);
}

Status structure_solve_both(Structure *structure, double *reduced, const Load *load,
                            double *load_move) {
  TRY(solve_joints(structure, NULL, reduced));
  TRY(solve_joints_for_load(structure, load, load_move));
  TRY(substitute_members(structure, reduced, load_move));
  TRY(allow_for_following(structure, reduced));
  return allow_for_following(structure, load_move);
}

Status structure_multiply(Structure *structure, const StoredTangent *stored, const double *move,
                          double *forces) {
  const Assembly *assembly = structure->assembly;
  Motion from;
  TRY(motion_of_move(structure, move, assembly->rows[0], &from));
  const Motion into = motion_for_forces(structure, forces, assembly->rows[1]);
  const double start = clock_seconds();
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->kernel->multiply(&assembly->batches[b], stored->members, &from, &into, NULL);
  structure->effort.seconds[PHASE_MEMBERS] += clock_seconds() - start;
  multiply_at_nodes(structure, stored, from.nodes, into.nodes);
  TRY(collect_rows(structure, into.nodes));
  store_free_rows(structure, into.nodes, forces);
  return HONE_OK;
}

Status structure_member_products(Structure *structure, const StoredTangent *stored, const double *a,
                                 const double *b, double *products) {
  const Assembly *assembly = structure->assembly;
  Motion left, right;
  TRY(motion_of_move(structure, a, assembly->rows[0], &left));
  TRY(motion_of_move(structure, b, assembly->rows[1], &right));
  for (int k = 0; k < assembly->batch_count; k++) {
    const Batch *batch = &assembly->batches[k];
    double lanes[MAX_LANES];
    assembly->kernel->multiply(batch, stored->members, &right, &left, lanes);
    for (int l = 0; l < batch->count; l++)
      products[batch->member[l]] = lanes[l];
  }
  return HONE_OK;
}
