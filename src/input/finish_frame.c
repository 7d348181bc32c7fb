/* What can only be done once every node and member is in. */
#include <inttypes.h>
#include <math.h>

#include "base/disjoint_sets.h"
#include "input/frame.h"
#include "input/slips.h"
#include "model/checks.h"

static Status drop_unmet_nodes(Reader *reader) {
  Model *model = reader->model;
  TRY(TAKE(reader->scratch, reader->node_index, model->node_count));
  reader->written_nodes = model->node_count;
  int *index = reader->node_index;
  for (int n = 0; n < model->node_count; n++)
    index[n] = DROPPED_NODE;
  for (int m = 0; m < model->member_count; m++)
    index[model->members[m].node[0]] = index[model->members[m].node[1]] = 0;
  int kept = 0;
  int64_t first_dropped = -1;
  for (int n = 0; n < model->node_count; n++) {
    if (index[n] != DROPPED_NODE) {
      index[n] = kept;
      model->nodes[kept++] = model->nodes[n];
    } else if (first_dropped < 0) {
      first_dropped = model->nodes[n].id;
    }
  }
  for (int m = 0; m < model->member_count; m++)
    for (int side = 0; side < 2; side++)
      model->members[m].node[side] = index[model->members[m].node[side]];
  const int dropped = model->node_count - kept;
  model->node_count = kept;
  if (dropped == 0)
    return HONE_OK;
  if (dropped == 1)
    return reader_warn(reader, "dropped node %" PRId64 ", which no member meets", first_dropped);
  return reader_warn(reader, "dropped %d nodes that no member meets; the first is node %" PRId64,
                     dropped, first_dropped);
}

static Status remark_on_loose_parts(Reader *reader) {
  const Model *model = reader->model;
  int *parents = NULL;
  int *members = NULL; /* in each root's part */
  TRY(TAKE(reader->scratch, parents, model->node_count));
  TRY(TAKE(reader->scratch, members, model->node_count));
  for (int n = 0; n < model->node_count; n++)
    parents[n] = n;
  for (int m = 0; m < model->member_count; m++)
    sets_join(parents, model->members[m].node[0], model->members[m].node[1]);
  for (int m = 0; m < model->member_count; m++)
    members[sets_root(parents, model->members[m].node[0])]++;
  int parts = 0;
  int smallest = 0;
  for (int n = 0; n < model->node_count; n++) {
    parts += members[n] > 0;
    if (members[n] > 0 && members[n] <= members[smallest])
      smallest = n;
  }
  if (parts == 1)
    return HONE_OK;
  const Node *node = &model->nodes[smallest];
  return reader_warn(reader,
                     "the structure is in %d loose parts that no member joins; the smallest has "
                     "%d of the members, and node %" PRId64 " at (%g, %g, %g)",
                     parts, members[smallest], node->id, node->x[0], node->x[1], node->x[2]);
}

/* The sine of 5 degrees. */
static const double NEAR_VERTICAL = 0.08715574274765817;

/* The default axes of a member that is nearly vertical hang on which way it leans. */
static bool has_doubtful_axes(const Model *model, const Member *member) {
  const Shape *shape = &model->shapes[member->shape];
  const bool round = shape->kind == SHAPE_PIPE || shape->kind == SHAPE_ROUND ||
                     (shape->kind == SHAPE_GENERAL && shape->Iy == shape->Iz);
  if (member->bar || round || vec3_norm(vec3_load(member->up)) > 0)
    return false;
  double chord[3];
  member_chord(model, member, NULL, chord);
  return hypot(chord[0], chord[1]) <= NEAR_VERTICAL * vec3_norm(vec3_load(chord));
}

static Status remark_on_axes(Reader *reader) {
  const Model *model = reader->model;
  const Member *first = NULL;
  int count = 0;
  for (const Member *member = model->members; member < model->members + model->member_count;
       member++)
    if (has_doubtful_axes(model, member) && count++ == 0)
      first = member;
  if (!first)
    return HONE_OK;
  const Vec3 z = member_frame(model, first).row[2];
  return reader_remark(reader,
                       "member %" PRId64 "%s is within 5 degrees of vertical and has no `up`, so "
                       "check its axes: its z points along (%.3g, %.3g, %.3g)",
                       first->id, like_more(count).text, round(1e3 * z.v[0]) / 1e3 + 0.0,
                       round(1e3 * z.v[1]) / 1e3 + 0.0, round(1e3 * z.v[2]) / 1e3 + 0.0);
}

static Status warn_of_stressed_bars(Reader *reader) {
  const Model *model = reader->model;
  for (const Member *bar = model->members; bar < model->members + model->member_count; bar++)
    if (bar->bar && !bar->rigid && model->shapes[bar->shape].residual != RESIDUAL_NONE)
      return reader_warn(reader,
                         "member %" PRId64 " is a bar, whose stress is uniform, so the residual "
                         "stress of '%s' does not act in it",
                         bar->id, model->shapes[bar->shape].name);
  return HONE_OK;
}

Status frame_finish(const Frame *frame) {
  Reader *reader = frame->reader;
  Model *model = reader->model;
  model->joint_count = reader->joints.count;
  TRY(KEEP(&model->arena, model->joints, reader->joints));
  TRY(drop_unmet_nodes(reader));
  reader->size = model_size(model);
  vec3_store(reader->middle, model_middle(model));
  TRY(model_finish_members(model, reader->error));
  TRY(remark_on_axes(reader));
  TRY(warn_of_stressed_bars(reader));
  return remark_on_loose_parts(reader);
}
