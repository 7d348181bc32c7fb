/* A node's record is its pose, then its six entries of each vector. A member's is its flags, its
   MemberState, its pose, its springs, its entries of each vector, the pose and entries of each
   warping joint of which it is the first member, and then for each section that has a history, the
   section's number and that history. Checkpoints store these: a change here is a new checkpoint
   format. */
#include "structure/record.h"

#include <string.h>

#include "member/lane_data.h"
#include "structure/constraints.h"

enum {
  NODE_POSE = sizeof(NodePose) / sizeof(double),
  MEMBER_STATE = sizeof(MemberState) / sizeof(double)
};

typedef struct {
  Batch *batch;
  int lane;
} Slot;

static Slot slot_of(const Structure *structure, int member) {
  const int slot = structure->assembly->slot[member];
  return (Slot){&structure->assembly->batches[slot / structure->lanes], slot % structure->lanes};
}

size_t record_node_size(RecordContents contents) {
  return NODE_POSE + 6 * contents.vector_count;
}

/* The lanes that a record holds, as runs: the pose, the springs, then each vector. */
static double *run_of_lanes(const Structure *structure, RecordContents contents, const Batch *batch,
                            int run, size_t *count) {
  const Assembly *assembly = structure->assembly;
  if (run == 0) {
    *count = batch->plan->pose_size;
    return assembly_pose(assembly, structure->committed).members + batch->pose_at;
  }
  if (run == 1) {
    *count = batch->plan->kind.sprung ? batch->plan->private_count * LANES_IN(SpringLanes) : 0;
    return batch->springs;
  }
  *count = batch->plan->vector_size;
  return contents.vectors[run - 2] + assembly->vector_members_at + batch->vector_at;
}

/* Gives how many values of warping joints a record has. `value` gets where number `wanted` is. */
static size_t warping_values(const Structure *structure, RecordContents contents, int member,
                             size_t wanted, double **value) {
  const Layout *layout = structure->layout;
  const Model *model = structure->model;
  size_t count = 0;
  for (int end = 0; end < 2; end++) {
    const int row = layout->member_warping[member][end];
    if (row < 0 || model->warping_joints[layout->nodes[row] - model->node_count].member[0] !=
                       layout->members[member])
      continue;
    for (int v = -1; v < contents.vector_count; v++)
      if (count++ == wanted)
        *value = v < 0 ? structure->committed + NODE_POSE * (size_t)row
                       : contents.vectors[v] + 6 * (size_t)row;
  }
  return count;
}

static size_t fixed_size(const Structure *structure, RecordContents contents, int member) {
  const Batch *batch = slot_of(structure, member).batch;
  size_t size = 1 + MEMBER_STATE + warping_values(structure, contents, member, SIZE_MAX, NULL);
  for (int run = 0; run < 2 + contents.vector_count; run++) {
    size_t count = 0;
    run_of_lanes(structure, contents, batch, run, &count);
    size += count;
  }
  return size;
}

size_t record_member_size(const Structure *structure, RecordContents contents, int member) {
  const Slot slot = slot_of(structure, member);
  size_t size = fixed_size(structure, contents, member);
  for (int s = 0; s < batch_section_count(slot.batch->plan); s++)
    if (batch_history(slot.batch, s, slot.lane))
      size += 1 + batch_history_size(slot.batch, slot.lane);
  return size;
}

void record_save_node(const Structure *structure, RecordContents contents, int node, double *to) {
  memcpy(to, structure->committed + NODE_POSE * (size_t)node, sizeof(NodePose));
  for (int v = 0; v < contents.vector_count; v++)
    memcpy(to + NODE_POSE + 6 * v, contents.vectors[v] + 6 * (size_t)node, 6 * sizeof(double));
}

void record_load_node(Structure *structure, RecordContents contents, int node, const double *from) {
  memcpy(structure->committed + NODE_POSE * (size_t)node, from, sizeof(NodePose));
  for (int v = 0; v < contents.vector_count; v++)
    memcpy(contents.vectors[v] + 6 * (size_t)node, from + NODE_POSE + 6 * v, 6 * sizeof(double));
}

void record_save_member(const Structure *structure, RecordContents contents, int member,
                        double *to) {
  const Slot slot = slot_of(structure, member);
  *to++ = structure->assembly->flags[member];
  memcpy(to, &structure->assembly->states[member], sizeof(MemberState));
  to += MEMBER_STATE;
  for (int run = 0; run < 2 + contents.vector_count; run++) {
    size_t count = 0;
    const double *lanes = run_of_lanes(structure, contents, slot.batch, run, &count);
    batch_unweave(slot.batch, slot.lane, lanes, count, to);
    to += count;
  }
  double *value = NULL;
  for (size_t k = 0; k < warping_values(structure, contents, member, k, &value); k++)
    *to++ = *value;
  const size_t size = batch_history_size(slot.batch, slot.lane);
  for (int s = 0; s < batch_section_count(slot.batch->plan); s++) {
    const SectionHistory *history = batch_history(slot.batch, s, slot.lane);
    if (!history)
      continue;
    *to++ = s;
    memcpy(to, history, size * sizeof(double));
    to += size;
  }
}

static Status refuse_record(const Structure *structure, int member) {
  return FAIL(structure->error, HONE_REFUSED, "the saved state of member %lld does not fit it",
              (long long)structure->model->members[structure->layout->members[member]].id);
}

Status record_load_member(Structure *structure, RecordContents contents, int member,
                          const double *from, size_t size) {
  const Slot slot = slot_of(structure, member);
  const size_t fixed = fixed_size(structure, contents, member);
  const size_t history_size = batch_history_size(slot.batch, slot.lane);
  const double *end = from + size;
  if (size < fixed || (size - fixed) % (1 + history_size) != 0 || !(*from >= 0 && *from < 256))
    return refuse_record(structure, member);
  structure->assembly->flags[member] = (uint8_t)*from++;
  memcpy(&structure->assembly->states[member], from, sizeof(MemberState));
  from += MEMBER_STATE;
  for (int run = 0; run < 2 + contents.vector_count; run++) {
    size_t count = 0;
    double *lanes = run_of_lanes(structure, contents, slot.batch, run, &count);
    batch_weave(slot.batch, slot.lane, from, count, lanes);
    from += count;
  }
  double *value = NULL;
  for (size_t k = 0; k < warping_values(structure, contents, member, k, &value); k++)
    *value = *from++;
  for (; from < end; from += 1 + history_size) {
    if (!(*from >= 0 && *from < batch_section_count(slot.batch->plan)))
      return refuse_record(structure, member);
    SectionHistory *history = NULL;
    TRY(batch_take_history(slot.batch, (int)*from, slot.lane, &structure->assembly->histories,
                           &history));
    memcpy(history, from + 1, history_size * sizeof(double));
  }
  return HONE_OK;
}

/* Gives the ghosts their owners' poses, six numbers at a time. */
Status record_finish_loading(Structure *structure) {
  const Layout *layout = structure->layout;
  double(*rows)[6] = structure->assembly->rows[0];
  const int firsts[2] = {0, NODE_POSE - 6};
  for (int part = 0; part < 2; part++) {
    double *poses = structure->committed + firsts[part];
    for (size_t n = 0; n < (size_t)layout->owned_rows; n++)
      memcpy(rows[n], poses + NODE_POSE * n, sizeof *rows);
    TRY(layout_share(layout, rows[0]));
    for (size_t n = layout->owned_rows; n < (size_t)layout->shared_count; n++)
      memcpy(poses + NODE_POSE * n, rows[n], sizeof *rows);
  }
  constraints_follow(structure, (NodePose *)structure->committed);
  structure_revert(structure);
  return HONE_OK;
}
