/* The tangent as an operator on full vectors: factor, solve and multiply. */
#include <string.h>

#include "base/clock.h"
#include "structure/assembly.h"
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

/* The factors do not fit in cache, so each batch serves both moves while it is there. `second` may
   be NULL. */
static Status substitute(Structure *structure, double *first, double *second) {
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

/* The factor's stiffness in a mechanism is round-off. Strains, found member by member, are good to
   the square of that, so they tell a mechanism from a structure that is merely very flexible. */
static Status confirm_mechanism(Structure *structure, double *move, const LowestMode *lowest,
                                Arena *scratch) {
  double *forces = NULL, work = 0;
  TRY(vector_create(structure, scratch, &forces));
  TRY(substitute(structure, move, NULL));
  TRY(structure_evaluate(
      structure, &(Evaluation){.theory = THEORY_ELASTIC, .u = move, .residual = forces}, NULL));
  structure->assembly->last.u = NULL;
  TRY(vector_dot(structure, move, forces, &work));
  if (lowest->softness > 0 && fabs(work / lowest->work - 1) < 0.2)
    return HONE_OK;
  return joint_system_fail_mechanism(structure->assembly->joints, lowest);
}

/* Round-off in a member that is far stiffer than the next grows by the energy that it would take to
   strain one of its elements as far as the softest mode moves it, over that mode's own energy. Its
   forces are doubtful above the second figure, and worthless above the third. */
static const double STIFF_CONTRAST = 1e6, DOUBTFUL_GROWTH = 1e12, HOPELESS_GROWTH = 1e14;

static Status find_round_off_growth(const Structure *structure, const double *move,
                                    const LowestMode *lowest, double *growth) {
  const Layout *layout = structure->layout;
  const Contrast *contrast = &structure->model->contrast;
  *growth = 0;
  if (contrast->ratio < STIFF_CONTRAST)
    return HONE_OK;
  for (int end = 0; end < 2; end++) {
    const int node = layout->local_node[structure->model->members[contrast->stiff].node[end]];
    if (node >= 0 && node < layout->owned_count)
      *growth +=
          contrast->stiffness * pow(vec3_norm(vec3_load(move + 6 * node)), 2) / fabs(lowest->work);
  }
  return parallel_combine(layout->comm, MPI_SUM, growth, 1, structure->error);
}

static Status fail_by_round_off(const Structure *structure, const LowestMode *lowest) {
  const Model *model = structure->model;
  return FAIL(
      structure->error, HONE_FAILED,
      "round-off swamps the answer: member %lld is %.0e times as stiff as member %lld, which "
      "it joins. Make it less stiff, or look for a mechanism at node %lld, in %s",
      (long long)model->members[model->contrast.stiff].id, model->contrast.ratio,
      (long long)model->members[model->contrast.soft].id, (long long)model->nodes[lowest->node].id,
      FREEDOM_NAMES[lowest->freedom]);
}

static Status factor_elastic(Structure *structure, Arena *scratch) {
  double *move = NULL;
  LowestMode lowest;
  TRY(vector_create(structure, scratch, &move));
  TRY(structure_evaluate(structure, &(Evaluation){.theory = THEORY_ELASTIC, .condense = true},
                         NULL));
  const double start = clock_seconds();
  TRY(joint_system_factor_lowest_mode(structure->assembly->joints, move, &lowest));
  structure->effort.seconds[PHASE_FACTOR] += clock_seconds() - start;
  structure->effort.factorisations++;
  if (lowest.softness > SUSPECT_SOFTNESS)
    return HONE_OK;
  double growth = 0;
  TRY(find_round_off_growth(structure, move, &lowest, &growth));
  if (growth > HOPELESS_GROWTH)
    return fail_by_round_off(structure, &lowest);
  structure->ill_conditioned |= growth > DOUBTFUL_GROWTH;
  return confirm_mechanism(structure, move, &lowest, scratch);
}

Status structure_factor_elastic(Structure *structure) {
  Arena scratch = {.error = structure->error};
  const Status status = factor_elastic(structure, &scratch);
  arena_release(&scratch);
  return status;
}

/* Carries the members' part of `forces` onto the nodes' part. */
static Status reduce(Structure *structure, double *forces) {
  const Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  const Motion motion = motion_for_forces(structure, forces, assembly->rows[0]);
  memcpy(motion.nodes, forces, layout->owned_rows * sizeof *motion.nodes);
  const double start = clock_seconds();
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->kernel->reduce(&assembly->batches[b], &motion);
  structure->effort.seconds[PHASE_MEMBERS] += clock_seconds() - start;
  TRY(layout_collect(layout, motion.nodes[0]));
  store_free_rows(structure, motion.nodes, forces);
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

Status structure_load_vector(Structure *structure, const Load *load, double *forces) {
  const Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  const Loading loading = {.constant = load};
  vector_zero(structure, forces);
  const Motion motion = motion_for_forces(structure, forces, assembly->rows[0]);
  if (load->has_line) {
    const Pose pose = last_pose(structure);
    const MemberLoads loads = member_loads_of(loading);
    for (int b = 0; b < assembly->batch_count; b++)
      assembly->kernel->load(&assembly->batches[b], &pose, &loads, &motion);
    TRY(layout_collect(layout, motion.nodes[0]));
  }
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      motion.nodes[n][d] += node_load(structure, loading, n, d);
  store_free_rows(structure, motion.nodes, forces);
  return HONE_OK;
}

static Status solve_joints_for_load(Structure *structure, const Load *load, double *move) {
  TRY(structure_load_vector(structure, load, move));
  if (load->has_line)
    TRY(reduce(structure, move));
  if (!load->has_settlement)
    return solve_joints(structure, NULL, move);
  double(*settlement)[6] = structure->assembly->rows[1];
  for (int n = 0; n < structure->layout->node_count; n++)
    for (int d = 0; d < 6; d++)
      settlement[n][d] = load->settlement[n][d] * row_scale(structure->layout, d);
  return solve_joints(structure, settlement[0], move);
}

Status structure_solve(Structure *structure, const double *forces, double *move) {
  if (forces != move)
    vector_copy(structure, forces, move);
  TRY(reduce(structure, move));
  TRY(solve_joints(structure, NULL, move));
  return substitute(structure, move, NULL);
}

Status structure_solve_load(Structure *structure, const Load *load, double *move) {
  TRY(solve_joints_for_load(structure, load, move));
  return substitute(structure, move, NULL);
}

Status structure_solve_both(Structure *structure, double *reduced, const Load *load,
                            double *load_move) {
  TRY(solve_joints(structure, NULL, reduced));
  TRY(solve_joints_for_load(structure, load, load_move));
  return substitute(structure, reduced, load_move);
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
  for (int s = 0; s < assembly->support_count; s++)
    for (int k = 0; k < 36; k++)
      into.nodes[assembly->supports[s]][k / 6] +=
          stored->supports[s][k] * from.nodes[assembly->supports[s]][k % 6];
  TRY(layout_collect(structure->layout, into.nodes[0]));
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
