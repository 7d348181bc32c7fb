/* Building a structure: its members sorted into batches, and its arrays. */
#include <stdlib.h>
#include <string.h>

#include "structure/assembly.h"
#include "structure/following.h"
#include "structure/vector.h"

typedef struct {
  MemberKind kind;
  int member;
} Sorted;

static int compare_kinds(const Sorted *a, const Sorted *b) {
  return memcmp(&a->kind, &b->kind, sizeof a->kind);
}

static int compare_members(const void *a, const void *b) {
  const int order = compare_kinds(a, b);
  return order ? order : ((const Sorted *)a)->member - ((const Sorted *)b)->member;
}

static void fill_lanes(Structure *structure, const Sorted *members, Batch *batch) {
  const Layout *layout = structure->layout;
  const Model *model = structure->model;
  const int index = (int)(batch - structure->assembly->batches);
  for (int l = 0; l < batch->width; l++) {
    const int m = members[l < batch->count ? l : batch->count - 1].member;
    const Member *member = &model->members[layout->members[m]];
    batch->member[l] = m;
    batch->section[l] = &structure->sections[member->shape];
    for (int end = 0; end < 2; end++) {
      batch->node[end][l] = l < batch->count ? layout->member_nodes[m][end] : layout->node_count;
      batch->warping[end][l] =
          l < batch->count ? layout->member_warping[m][end] : layout->node_count;
      batch->joint[end][l] = member->end[end] < 0 ? NULL : &model->joints[member->end[end]];
    }
    if (l < batch->count)
      structure->assembly->slot[m] = index * batch->width + l;
  }
}

/* How many of `members`, from `first` on, share its batch. */
static int batch_span(const Structure *structure, const Sorted *members, int first) {
  int count = 1;
  while (count < structure->lanes && first + count < structure->layout->member_count &&
         compare_kinds(&members[first], &members[first + count]) == 0)
    count++;
  return count;
}

static Status form_batches(Structure *structure, const Sorted *members) {
  Assembly *assembly = structure->assembly;
  const int total = structure->layout->member_count;
  for (int first = 0; first < total; first += batch_span(structure, members, first))
    assembly->batch_count++;
  TRY(TAKE(&structure->arena, assembly->batches, assembly->batch_count));
  TRY(TAKE(&structure->arena, assembly->slot, total));
  BatchPlan *plan = NULL;
  size_t pose_at = 0, vector_at = 0;
  Batch *batch = assembly->batches;
  for (int first = 0; first < total; first += batch++->count) {
    if (!plan || compare_kinds(&members[first - 1], &members[first]) != 0) {
      TRY(TAKE(&structure->arena, plan, 1));
      batch_plan(members[first].kind, plan);
    }
    *batch = (Batch){.plan = plan,
                     .width = structure->lanes,
                     .count = batch_span(structure, members, first),
                     .warping_scale = pow(structure->layout->length, -2),
                     .pose_at = pose_at,
                     .vector_at = vector_at,
                     .stored_at = assembly->stored_size};
    fill_lanes(structure, members + first, batch);

    pose_at += plan->pose_size * batch->width;
    vector_at += plan->vector_size * batch->width;
    assembly->stored_size += plan->stored_size * batch->width;
  }
  structure->pose_size = round_up_to_lanes(assembly->pose_members_at + pose_at);
  assembly->vector_end = assembly->vector_members_at + vector_at;
  structure->size = round_up_to_lanes(assembly->vector_end);
  return HONE_OK;
}

static Status place_batches(Structure *structure) {
  const Assembly *assembly = structure->assembly;
  size_t doubles = 0;
  for (int b = 0; b < assembly->batch_count; b++)
    doubles += batch_doubles(&assembly->batches[b]);
  double *memory = NULL;
  TRY(TAKE(&structure->arena, memory, doubles));
  for (int b = 0; b < assembly->batch_count; memory += batch_doubles(&assembly->batches[b++]))
    TRY(batch_place(&assembly->batches[b], memory, &structure->arena));
  return HONE_OK;
}

static Status sort_and_batch(Structure *structure, Arena *scratch) {
  const Layout *layout = structure->layout;
  Sorted *members = NULL;
  TRY(TAKE(scratch, members, layout->member_count));
  for (int m = 0; m < layout->member_count; m++) {
    const Member *member = &structure->model->members[layout->members[m]];
    members[m] =
        (Sorted){member_kind(structure->model, member, &structure->sections[member->shape]), m};
  }
  qsort(members, layout->member_count, sizeof *members, compare_members);
  return form_batches(structure, members);
}

static Status take_arrays(Structure *structure) {
  Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  Arena *arena = &structure->arena;
  TRY(TAKE(arena, structure->trial, structure->pose_size));
  TRY(TAKE(arena, structure->committed, structure->pose_size));
  TRY(TAKE(arena, assembly->reference, structure->pose_size));
  TRY(TAKE(arena, assembly->states, layout->member_count));
  TRY(TAKE(arena, assembly->flags, layout->member_count));
  TRY(TAKE(arena, assembly->unbalanced, layout->node_count + 1));
  TRY(TAKE(arena, assembly->rows[0], layout->node_count + 1));
  TRY(TAKE(arena, assembly->rows[1], layout->node_count + 1));
  TRY(TAKE(arena, assembly->reduced, layout->node_count + 1));
  TRY(TAKE(arena, assembly->still, layout->node_count + 1));
  TRY(vector_create(structure, arena, &assembly->zero));
  TRY(TAKE(arena, assembly->supports, layout->owned_count));
  for (int n = 0; n < layout->owned_count; n++) {
    const Node *node = &structure->model->nodes[layout->nodes[n]];
    if (node->springs >= 0 || node->free_rotation)
      assembly->supports[assembly->support_count++] = n;
  }
  for (int n = 0; n <= layout->node_count; n++)
    assembly_pose(assembly, assembly->reference).nodes[n].q[0] = 1;
  return HONE_OK;
}

static Status take_constraint_arrays(Structure *structure) {
  Assembly *assembly = structure->assembly;
  const Layout *layout = structure->layout;
  Arena *arena = &structure->arena;
  assembly->block_capacity = layout->tied_count + following_block_count(structure);
  TRY(TAKE(arena, assembly->blocks.items, assembly->block_capacity));
  if (layout->carrier || layout->face_count > 0)
    TRY(TAKE(arena, assembly->places, layout->node_count + 1));
  if (!layout->carrier)
    return HONE_OK;
  TRY(TAKE(arena, assembly->bases, layout->node_count + 1));
  TRY(TAKE(arena, assembly->carried, layout->node_count + 1));
  return TAKE(arena, assembly->reactions, layout->node_count + 1);
}

static Status count_freedoms(Structure *structure) {
  const Layout *layout = structure->layout;
  enum { FREEDOMS, WITH_HISTORY, TOTALS };
  double totals[TOTALS] = {0};
  for (int n = 0; n < layout->owned_rows; n++)
    totals[FREEDOMS] += 6 - __builtin_popcount(layout->held[n]);
  for (int b = 0; b < structure->assembly->batch_count; b++) {
    const Batch *batch = &structure->assembly->batches[b];
    for (size_t k = 0; k < batch->plan->vector_size; k++)
      totals[FREEDOMS] += batch_entry_is_free(batch->plan, k) ? batch->count : 0;
    for (int l = 0; l < batch->count; l++)
      totals[WITH_HISTORY] += batch->plan->kind.sprung || batch->section[l]->law.history_size > 0;
  }
  TRY(parallel_combine(layout->comm, MPI_SUM, totals, TOTALS, layout->error));
  structure->freedom_count = (int64_t)totals[FREEDOMS];
  structure->path_dependent = totals[WITH_HISTORY] > 0 || structure->has_one_way;
  return HONE_OK;
}

static Status build_local(Structure *structure) {
  const Layout *layout = structure->layout;
  TRY(TAKE(&structure->arena, structure->assembly, 1));
  Assembly *assembly = structure->assembly;
  assembly->histories.error = structure->error;
  TRY(kernel_choose(&assembly->kernel, structure->error));
  structure->lanes = assembly->kernel->width;
  assembly->vector_members_at = round_up_to_lanes(6 * (size_t)layout->owned_rows);
  assembly->pose_members_at =
      round_up_to_lanes((layout->node_count + 1) * (sizeof(NodePose) / sizeof(double)));
  Arena scratch = {.error = structure->error};
  const Status status = sort_and_batch(structure, &scratch);
  arena_release(&scratch);
  TRY(status);
  TRY(place_batches(structure));
  TRY(take_arrays(structure));
  return take_constraint_arrays(structure);
}

Status structure_create(const Layout *layout, const Section *sections, Structure *structure) {
  *structure = (Structure){.arena = {.error = layout->error},
                           .error = layout->error,
                           .model = layout->model,
                           .layout = layout,
                           .sections = sections,
                           .has_one_way = model_has_one_way(layout->model)};
  TRY(parallel_agree(layout->comm, build_local(structure), layout->error));
  TRY(count_freedoms(structure));
  TRY(joint_system_create(layout, structure->assembly->bases, &structure->assembly->joints));
  return structure_reset(structure, NULL);
}

void structure_destroy(Structure *structure) {
  if (structure->assembly) {
    joint_system_destroy(structure->assembly->joints);
    following_destroy(structure->assembly->following);
    arena_release(&structure->assembly->histories);
  }
  arena_release(&structure->arena);
  structure->assembly = NULL;
}

Status structure_rebuild(Structure *structure, const Layout *layout) {
  const Effort effort = structure->effort;
  const Section *sections = structure->sections;
  structure_destroy(structure);
  TRY(structure_create(layout, sections, structure));
  structure->effort = effort;
  return HONE_OK;
}

Status stored_tangent_create(const Structure *structure, Arena *arena, StoredTangent **stored) {
  TRY(TAKE(arena, *stored, 1));
  TRY(TAKE(arena, (*stored)->supports, structure->assembly->support_count));
  TRY(TAKE(arena, (*stored)->blocks.items, structure->assembly->block_capacity));
  return TAKE(arena, (*stored)->members, round_up_to_lanes(structure->assembly->stored_size));
}
