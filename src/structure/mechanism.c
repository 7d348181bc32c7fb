#include "structure/mechanism.h"

#include <stdio.h>

#include "base/clock.h"
#include "member/strains.h"
#include "structure/assembly.h"
#include "structure/vector.h"

enum { MOST_NAMED = 6 };

/* A member takes part in a move if its chord changes by this share of the most that any does. */
static const double TAKES_PART = 0.01;

Status structure_find_lowest_mode(Structure *structure, double *move, LowestMode *lowest) {
  const double start = clock_seconds();
  TRY(joint_system_factor_lowest_mode(structure->assembly->joints, move, lowest));
  structure->effort.seconds[PHASE_FACTOR] += clock_seconds() - start;
  structure->effort.factorisations++;
  return HONE_OK;
}

Status structure_find_mode_on_strings(Structure *structure, double *move, LowestMode *lowest) {
  const Layout *layout = structure->layout;
  TRY(structure_evaluate(structure, &(Evaluation){.theory = THEORY_ELASTIC, .condense = true},
                         NULL));
  for (int m = 0; m < layout->member_count; m++) {
    const int *ends = layout->member_nodes[m];
    const double k =
        local_rigidity(structure, m) /
        member_length(structure->model, &structure->model->members[layout->members[m]]);
    if (k == 0)
      continue;
    for (int end = 0; end < 2; end++)
      joint_system_add_pair(structure->assembly->joints, (int[]){ends[end], ends[end]}, 0,
                            mat3_diagonal(k / 2));
    joint_system_add_pair(structure->assembly->joints, ends, 0, mat3_diagonal(-k));
  }
  vector_zero(structure, move);
  return structure_find_lowest_mode(structure, move, lowest);
}

/* `changes` [member_count] gets how far `move` changes each slack member's chord. */
static Status measure_slack(Structure *structure, const double *move, double *changes,
                            double *largest) {
  const Assembly *assembly = structure->assembly;
  Motion motion;
  TRY(motion_of_move(structure, move, assembly->rows[0], &motion));
  *largest = 0;
  for (const Batch *batch = assembly->batches; batch < assembly->batches + assembly->batch_count;
       batch++)
    for (int l = 0; l < batch->count; l++) {
      const double change = vec3_norm(vec3_sub(vec3_load(motion.nodes[batch->node[1][l]]),
                                               vec3_load(motion.nodes[batch->node[0][l]])));
      changes[batch->member[l]] = batch_is_slack(batch, l) ? change : 0;
      *largest = fmax(*largest, change);
    }
  return parallel_combine(structure->layout->comm, MPI_MAX, largest, 1, structure->error);
}

static Status name_slack(Structure *structure, const double *move, Arena *scratch, Phrase *phrase) {
  const Layout *layout = structure->layout;
  double *changes = NULL, largest = 0, count = 0, last = -1;
  TRY(TAKE(scratch, changes, layout->member_count));
  TRY(measure_slack(structure, move, changes, &largest));
  for (int m = 0; m < layout->member_count; m++)
    count += changes[m] > TAKES_PART * largest;
  TRY(parallel_combine(layout->comm, MPI_SUM, &count, 1, structure->error));
  char list[200] = "";
  for (int k = 0, used = 0; k < (int)count && k < MOST_NAMED; k++) {
    double next = INFINITY;
    for (int m = 0; m < layout->member_count; m++)
      if (changes[m] > TAKES_PART * largest && layout->members[m] > last)
        next = fmin(next, layout->members[m]);
    TRY(parallel_combine(layout->comm, MPI_MIN, &next, 1, structure->error));
    last = next;
    used += snprintf(list + used, sizeof list - used, "%s%lld",
                     k == 0                ? ""
                     : k + 1 == (int)count ? " and "
                                           : ", ",
                     (long long)structure->model->members[(int)next].id);
    if (k + 1 == MOST_NAMED && count > MOST_NAMED)
      (void)snprintf(list + used, sizeof list - used, " and %d more", (int)count - MOST_NAMED);
  }
  if (count > 0)
    (void)snprintf(phrase->text, sizeof phrase->text, ", where member%s %s %s slack",
                   count > 1 ? "s" : "", list, count > 1 ? "are" : "is");
  return HONE_OK;
}

Status structure_name_slack(Structure *structure, const double *move, Phrase *phrase) {
  Arena scratch = {.error = structure->error};
  *phrase->text = '\0';
  const Status status =
      structure->has_one_way ? name_slack(structure, move, &scratch, phrase) : HONE_OK;
  arena_release(&scratch);
  return status;
}

Status structure_fail_mechanism(Structure *structure, const double *move,
                                const LowestMode *lowest) {
  Phrase slack;
  TRY(structure_name_slack(structure, move, &slack));
  structure->is_mechanism = true;
  return FAIL(structure->error, HONE_FAILED, "mechanism: node %lld is free in %s%s%s",
              (long long)structure->model->nodes[lowest->node].id, FREEDOM_NAMES[lowest->freedom],
              slack.text,
              structure->assembly->initial.load && !*slack.text
                  ? ", unless it is the prestress that buckles the structure there"
                  : "");
}

/* The factor's stiffness in a mechanism is round-off. Strains, found member by member, are good to
   the square of that, so they tell a mechanism from a structure that is merely very flexible. */
static Status confirm_mechanism(Structure *structure, double *move, const LowestMode *lowest,
                                Arena *scratch) {
  double *forces = NULL, work = 0;
  TRY(vector_create(structure, scratch, &forces));
  TRY(substitute_members(structure, move, NULL));
  TRY(structure_evaluate(
      structure, &(Evaluation){.theory = THEORY_ELASTIC, .u = move, .residual = forces}, NULL));
  structure->assembly->last.u = NULL;
  TRY(vector_dot(structure, move, forces, &work));
  if (lowest->softness > 0 && fabs(work / lowest->work - 1) < 0.2)
    return HONE_OK;
  return structure_fail_mechanism(structure, move, lowest);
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
  const InitialStress *initial = &structure->assembly->initial;
  const Evaluation elastic = {.theory = THEORY_ELASTIC,
                              .loading = {.constant = initial->load},
                              .u = initial->load ? initial->u : NULL,
                              .with_geometric = initial->load != NULL,
                              .tension = structure->assembly->any_slack ? LEAST_TENSION : 0,
                              .condense = true};
  structure->is_mechanism = false;
  TRY(structure_evaluate(structure, &elastic, NULL));
  TRY(structure_find_lowest_mode(structure, move, &lowest));
  if (structure->assembly->negative > 0 && initial->load)
    return FAIL(structure->error, HONE_FAILED, "the prestress alone buckles a member");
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

Status structure_set_initial_stress(Structure *structure, const Load *prestress, const double *u) {
  InitialStress *initial = &structure->assembly->initial;
  initial->load = prestress;
  if (!prestress)
    return HONE_OK;
  if (!initial->u) {
    TRY(stored_tangent_create(structure, &structure->arena, &initial->geometric));
    TRY(vector_create(structure, &structure->arena, &initial->u));
  }
  vector_copy(structure, u, initial->u);
  const Evaluation stressed = {.theory = THEORY_ELASTIC,
                               .loading = {.constant = prestress},
                               .u = initial->u,
                               .without_material = true,
                               .with_geometric = true,
                               .store = initial->geometric};
  return structure_evaluate(structure, &stressed, NULL);
}

void structure_unstring_slack(Structure *structure, bool restore) {
  const Assembly *assembly = structure->assembly;
  for (Batch *batch = assembly->batches; batch < assembly->batches + assembly->batch_count; batch++)
    batch->unstrung = restore ? 0 : batch->unstrung | batch->slack;
}
