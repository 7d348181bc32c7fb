/* The residual and the tangent: one sweep of the kernel over the batches, then the nodes. */
#include <string.h>

#include "base/clock.h"
#include "structure/constraints.h"
#include "structure/following.h"
#include "structure/relaxation.h"
#include "structure/supports.h"

/* Summed over the ranks. */
enum { RESIDUAL2, FORCE2, NOISE2, NEGATIVE, NONLINEAR, OVERBENT, SLACK, RESLACKENED, TOTALS };

typedef struct {
  const Evaluation *evaluation;
  KernelTask task;
  Motion linear, probe, reduced;
  double totals[TOTALS];
  int overbent; /* the model's index */
} Sweep;

static Status prepare_task(Structure *structure, Sweep *sweep) {
  Assembly *assembly = structure->assembly;
  const Evaluation *evaluation = sweep->evaluation;
  const bool elastic = evaluation->theory == THEORY_ELASTIC;
  const bool nonlinear = evaluation->theory == THEORY_NONLINEAR;
  const bool initial = elastic && assembly->initial.load && !evaluation->with_geometric;
  const double least =
      nonlinear && structure->needs_tension
          ? LEAST_TENSION + DAMPING_TENSION * evaluation->damping * !evaluation->without_material
          : 0;
  assembly->last = *evaluation;
  constraints_update(structure, last_pose(structure).nodes,
                     nonlinear ? &evaluation->loading : NULL);
  sweep->task = (KernelTask){
      .pose = last_pose(structure),
      .loads = member_loads_of(evaluation->loading),
      .elastic = elastic,
      .find_slack = evaluation->find_slack,
      .initial = initial ? assembly->initial.geometric->members : NULL,
      .condense = evaluation->condense,
      .stored = evaluation->store ? evaluation->store->members : NULL,
      .material = !evaluation->without_material,
      .geometric = nonlinear || (elastic && evaluation->with_geometric),
      .damping = evaluation->damping,
      .tension = evaluation->tension + least,
      .least_modulus = evaluation->least_modulus,
      .residual = motion_for_forces(structure, evaluation->residual, assembly->unbalanced)};
  if (!nonlinear) {
    TRY(motion_of_move(structure, evaluation->u ? evaluation->u : assembly->zero, assembly->rows[0],
                       &sweep->linear));
    sweep->task.linear = &sweep->linear;
  }
  if (evaluation->reduced)
    sweep->reduced = motion_for_forces(structure, evaluation->reduced, assembly->reduced);
  if (evaluation->probe) {
    TRY(motion_of_move(structure, evaluation->probe, assembly->rows[1], &sweep->probe));
    sweep->task.probe = &sweep->probe;
  }
  return HONE_OK;
}

/* Done at once, as the batch's factors are still in cache. */
static void reduce_batch(const Kernel *kernel, const Batch *batch, const Sweep *sweep) {
  memcpy(sweep->reduced.members + batch->vector_at, sweep->task.residual.members + batch->vector_at,
         batch->plan->vector_size * batch->width * sizeof(double));
  kernel->reduce(batch, &sweep->reduced);
}

static Status finish_reducing(Structure *structure, const Sweep *sweep) {
  double(*rows)[6] = sweep->reduced.nodes;
  TRY(collect_rows(structure, rows));
  for (int n = 0; n < structure->layout->owned_rows; n++)
    for (int d = 0; d < 6; d++)
      rows[n][d] += structure->assembly->unbalanced[n][d];
  store_free_rows(structure, rows, sweep->evaluation->reduced);
  return HONE_OK;
}

static void sweep_members(Structure *structure, Sweep *sweep) {
  const Assembly *assembly = structure->assembly;
  KernelResult result;
  double start = clock_seconds();
  for (int b = 0; b < assembly->batch_count; b++) {
    Batch *batch = &assembly->batches[b];
    const unsigned slack = batch->slack;
    if (sweep->evaluation->relaxation && structure->path_dependent)
      evaluate_relaxed(structure, batch, &sweep->task, sweep->evaluation->relaxation, &result);
    else
      assembly->kernel->evaluate(batch, &sweep->task, &result);
    sweep->totals[NOISE2] += result.noise;
    sweep->totals[SLACK] += batch->slack;
    sweep->totals[RESLACKENED] += batch->slack != slack;
    for (int l = 0; l < batch->count; l++) {
      sweep->totals[RESIDUAL2] += result.residual[l];
      sweep->totals[NEGATIVE] += result.negative[l];
    }
    sweep->totals[NONLINEAR] += result.nonlinear;
    if (result.overbent) {
      sweep->totals[OVERBENT] = 1;
      sweep->overbent = structure->layout->members[batch->member[__builtin_ctz(result.overbent)]];
    }
    for (int l = 0; sweep->task.probe && l < batch->count; l++)
      sweep->evaluation->member_work[batch->member[l]] = result.work[l];
    if (!sweep->task.condense)
      continue;
    if (sweep->evaluation->reduced)
      reduce_batch(assembly->kernel, batch, sweep);
    const double formed = clock_seconds();
    structure->effort.seconds[PHASE_MEMBERS] += formed - start;
    for (int l = 0; l < batch->count; l++) {
      joint_system_add_member(assembly->joints, batch->member[l], result.matrix + l, batch->width);
      if (batch->plan->count > batch->plan->spins_end)
        joint_system_add_warping(assembly->joints, batch->member[l], result.warping + l,
                                 batch->width);
    }
    start = clock_seconds();
    structure->effort.seconds[PHASE_ASSEMBLY] += start - formed;
  }
  structure->effort.seconds[PHASE_MEMBERS] += clock_seconds() - start;
}

static void add_supports(Structure *structure, Sweep *sweep) {
  const Assembly *assembly = structure->assembly;
  const KernelTask *task = &sweep->task;
  for (int s = 0; s < assembly->support_count; s++) {
    const int node = assembly->supports[s];
    const SupportResponse response = support_respond(
        structure, node, &task->pose.nodes[node], task->linear ? task->linear->nodes[node] : NULL,
        task->material + task->damping, task->geometric);
    for (int d = 0; d < 6; d++) {
      assembly->unbalanced[node][d] += response.force[d];
      sweep->totals[FORCE2] += response.force[d] * response.force[d];
    }
    if (task->condense)
      joint_system_add_node(assembly->joints, node, response.matrix);
    if (task->stored)
      memcpy(sweep->evaluation->store->supports[s], response.matrix, sizeof response.matrix);
  }
}

/* The forces that would hold the imposed strains give a scale where nothing else is loaded. */
static void count_strains(const Structure *structure, Sweep *sweep) {
  const Layout *layout = structure->layout;
  const MemberLoads *loads = &sweep->task.loads;
  for (int m = 0; (loads->strain[0] || loads->strain[1]) && m < layout->member_count; m++) {
    const double strain = (loads->strain[0] ? loads->strain[0][m] : 0) +
                          (loads->strain[1] ? loads->factor * loads->strain[1][m] : 0);
    const double force = strain * local_rigidity(structure, m);
    sweep->totals[FORCE2] += force * force;
  }
}

static double (*unknown_forces(const Assembly *assembly))[6] {
  return assembly->carried ? assembly->carried : assembly->unbalanced;
}

/* At equilibrium the members' moment on a node or body is the applied one, or the reaction where
   held. */
static Status pass_fixed_moments(Structure *structure, Loading loading) {
  const Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  double(*moments)[6] = assembly->rows[1];
  memset(moments, 0, layout->owned_rows * sizeof *moments);
  for (int n = 0; n < layout->owned_rows; n++) {
    const bool tied = layout_is_tied(layout, n);
    for (int d = 3; d < 6; d++) {
      const double held = layout->held[n] >> d & 1U ? unknown_forces(assembly)[n][d] : 0;
      moments[tied ? layout->carrier[n] : n][d] +=
          node_load(structure, loading, n, d) + (tied ? assembly->reactions[n][d] : held);
    }
  }
  return joint_system_add_moments(assembly->joints, moments[0]);
}

static void subtract_node_loads(Structure *structure, Sweep *sweep) {
  const Layout *layout = structure->layout;
  double(*unbalanced)[6] = structure->assembly->unbalanced;
  for (int n = 0; n < layout->owned_rows; n++)
    for (int d = 0; d < 6; d++) {
      const double load = node_load(structure, sweep->evaluation->loading, n, d);
      const bool on_arm = layout->carrier && layout->parent[n] >= 0;
      const bool held = layout->held[n] >> d & 1U && !(on_arm && load != 0);
      /* A load on a support goes straight into it, and must not loosen the tolerance. */
      sweep->totals[FORCE2] += held ? unbalanced[n][d] * unbalanced[n][d] : load * load;
      unbalanced[n][d] -= load;
    }
  if (layout->carrier) {
    constraints_carry(structure, unbalanced, structure->assembly->carried);
    constraints_find_reactions(structure);
  }
  unbalanced = unknown_forces(structure->assembly);
  for (int n = 0; n < layout->owned_rows; n++)
    for (int d = 0; d < 6; d++)
      sweep->totals[RESIDUAL2] +=
          layout->held[n] >> d & 1U ? 0 : unbalanced[n][d] * unbalanced[n][d];
}

/* The stiffness of forces on arms, and of following loads. */
static void add_node_blocks(Structure *structure, const Sweep *sweep) {
  Assembly *assembly = structure->assembly;
  const Evaluation *evaluation = sweep->evaluation;
  NodeBlocks *blocks = evaluation->condense ? &assembly->blocks : &evaluation->store->blocks;
  blocks->count = 0;
  if (sweep->task.geometric != 0) {
    constraints_add_blocks(structure, blocks);
    following_add_blocks(structure, evaluation->loading, blocks);
  }
  if (!evaluation->condense)
    return;
  for (const NodeBlock *block = blocks->items; block < blocks->items + blocks->count; block++)
    joint_system_add_pair(assembly->joints, block->node, block->first,
                          mat3_scale(0.5, block->stiffness));
  if (evaluation->store) {
    evaluation->store->blocks.count = blocks->count;
    memcpy(evaluation->store->blocks.items, blocks->items, blocks->count * sizeof *blocks->items);
  }
  assembly->unsymmetric =
      evaluation->exact_jacobian &&
      (load_follows(evaluation->loading.constant) || load_follows(evaluation->loading.variable));
}

static Status strike_balance(Structure *structure, Sweep *sweep, Balance *balance) {
  const Layout *layout = structure->layout;
  TRY(parallel_combine(layout->comm, MPI_SUM, sweep->totals, TOTALS, layout->error));
  if (sweep->task.condense)
    structure->assembly->negative = (int)sweep->totals[NEGATIVE];
  structure->assembly->any_slack = sweep->totals[SLACK] > 0;
  if (!balance)
    return HONE_OK;
  *balance = (Balance){sqrt(sweep->totals[RESIDUAL2]), sqrt(sweep->totals[FORCE2]),
                       sqrt(sweep->totals[NOISE2]),    sweep->totals[NONLINEAR] > 0,
                       sweep->totals[RESLACKENED] > 0, -1};
  if (sweep->totals[OVERBENT] > 0) {
    balance->residual = NAN;
    MPI_TRY(layout->error,
            MPI_Allreduce(&sweep->overbent, &balance->overbent, 1, MPI_INT, MPI_MAX, layout->comm));
  }
  return HONE_OK;
}

static Status run_sweep(Structure *structure, Sweep *sweep, Balance *balance) {
  Assembly *assembly = structure->assembly;
  const Evaluation *evaluation = sweep->evaluation;
  structure->effort.evaluations++;
  if (evaluation->condense) {
    const double start = clock_seconds();
    joint_system_clear(assembly->joints);
    structure->effort.seconds[PHASE_ASSEMBLY] += clock_seconds() - start;
  }
  sweep_members(structure, sweep);
  add_supports(structure, sweep);
  count_strains(structure, sweep);
  following_add_pressure(structure, evaluation->loading, -1, assembly->unbalanced);
  if (sweep->task.initial)
    multiply_at_nodes(structure, assembly->initial.geometric, sweep->linear.nodes,
                      assembly->unbalanced);
  TRY(collect_rows(structure, assembly->unbalanced));
  subtract_node_loads(structure, sweep);
  if (evaluation->condense || evaluation->store)
    add_node_blocks(structure, sweep);
  if (evaluation->condense && evaluation->exact_jacobian)
    TRY(pass_fixed_moments(structure, evaluation->loading));
  if (evaluation->residual)
    store_free_rows(structure, assembly->unbalanced, evaluation->residual);
  if (evaluation->reduced)
    TRY(finish_reducing(structure, sweep));
  return strike_balance(structure, sweep, balance);
}

Status structure_evaluate(Structure *structure, const Evaluation *evaluation, Balance *balance) {
  Sweep sweep = {.evaluation = evaluation, .overbent = -1};
  TRY(prepare_task(structure, &sweep));
  return run_sweep(structure, &sweep, balance);
}

Status evaluate_hyperelastic(Structure *structure, double *residual) {
  Sweep sweep = {.evaluation = &(Evaluation){.residual = residual}, .overbent = -1};
  TRY(prepare_task(structure, &sweep));
  sweep.task.elastic = true;
  return run_sweep(structure, &sweep, NULL);
}
