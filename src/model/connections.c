/* What the members that meet at a node do to one another. */
#include <string.h>

#include "model/checks.h"

/* The cosine of one degree. Members, and their sections' axes, are in line within that. */
static const double IN_LINE = 0.99984769515639;

/* The square of the angle below which the axes that are held at a node leave another free. */
static const double SAME_AXIS = 1e-8;

/* The beam ends that are not ball joints, as 2 member + end, at the master of their node. */
typedef struct {
  int *start; /* [node_count + 1] */
  int *ends;
} Incidence;

static Status list_ends(const Model *model, Arena *scratch, Incidence *incidence) {
  TRY(TAKE(scratch, incidence->start, model->node_count + 1));
  TRY(TAKE(scratch, incidence->ends, 2 * (size_t)model->member_count));
  for (int k = 0; k < 2 * model->member_count; k++)
    incidence->start[node_master(model, model->members[k / 2].node[k % 2])] +=
        model->members[k / 2].end[k % 2] != END_PINNED;
  for (int n = 0; n < model->node_count; n++)
    incidence->start[n + 1] += incidence->start[n];
  for (int k = 2 * model->member_count - 1; k >= 0; k--)
    if (model->members[k / 2].end[k % 2] != END_PINNED)
      incidence->ends[--incidence->start[node_master(model, model->members[k / 2].node[k % 2])]] =
          k;
  return HONE_OK;
}

/* ---- Warping ---- */

static bool may_share_warping(const Member *member, int end) {
  return member->warping[end] == WARPING_CONTINUOUS && member->end[end] == END_RIGID &&
         member->warping_joint[end] < 0;
}

static bool same_section(const Shape *a, const Shape *b) {
  return a->kind == b->kind && a->h == b->h && a->b_top == b->b_top && a->b_bottom == b->b_bottom &&
         a->tw == b->tw && a->tf_top == b->tf_top && a->tf_bottom == b->tf_bottom && a->d == b->d &&
         a->t == b->t && a->Cw == b->Cw;
}

/* Whether end `b` goes on from end `a`, with each plate of the section in line. */
static bool continues(const Model *model, int a, int b) {
  const Member *first = &model->members[a / 2], *second = &model->members[b / 2];
  const Shape *shape = &model->shapes[first->shape];
  const Vec3 apart = vec3_sub(member_offset(first, a % 2), member_offset(second, b % 2));
  if (first->node[a % 2] != second->node[b % 2] || vec3_norm(apart) > 0 ||
      !same_section(shape, &model->shapes[second->shape]))
    return false;
  const Mat3 turn =
      mat3_multiply(member_frame(model, first), mat3_transpose(member_frame(model, second)));
  const bool sided = shape->kind == SHAPE_CHANNEL || shape->kind == SHAPE_ANGLE;
  const bool topped = shape->kind == SHAPE_TEE || shape->kind == SHAPE_ANGLE ||
                      shape->b_top != shape->b_bottom || shape->tf_top != shape->tf_bottom;
  const double y = turn.row[1].v[1], z = turn.row[2].v[2];
  return (a % 2 == b % 2 ? -1 : 1) * turn.row[0].v[0] > IN_LINE &&
         (sided ? y : fabs(y)) > IN_LINE && (topped ? z : fabs(z)) > IN_LINE;
}

static void join_warping_at(Model *model, const int *ends, int count) {
  for (const int *a = ends; a < ends + count; a++)
    for (const int *b = a + 1; b < ends + count; b++) {
      Member *first = &model->members[*a / 2], *second = &model->members[*b / 2];
      if (!may_share_warping(first, *a % 2))
        break;
      if (!may_share_warping(second, *b % 2) || !continues(model, *a, *b))
        continue;
      first->warping_joint[*a % 2] = second->warping_joint[*b % 2] = model->warping_joint_count;
      model->warping_joints[model->warping_joint_count++] =
          (WarpingJoint){{*a / 2, *b / 2}, {*a % 2, *b % 2}};
    }
}

/* An end that has nothing to go on into is free. A plane holds all warping. */
static Status join_warping(Model *model, const Incidence *incidence) {
  int candidates = 0;
  for (int k = 0; k < 2 * model->member_count; k++) {
    model->members[k / 2].warping_joint[k % 2] = -1;
    candidates += may_share_warping(&model->members[k / 2], k % 2);
  }
  TRY(TAKE(&model->arena, model->warping_joints, candidates / 2));
  for (int n = 0; n < model->node_count && model->plane_normal < 0; n++)
    join_warping_at(model, incidence->ends + incidence->start[n],
                    incidence->start[n + 1] - incidence->start[n]);
  for (int k = 0; k < 2 * model->member_count; k++) {
    Member *member = &model->members[k / 2];
    if (member->warping[k % 2] == WARPING_CONTINUOUS && member->warping_joint[k % 2] < 0)
      member->warping[k % 2] = WARPING_FREE;
  }
  return HONE_OK;
}

/* ---- Rotations ---- */

/* Whether the end passes a moment about the member's `axis`. */
static bool passes_moment(const Model *model, const Member *member, int end, int axis) {
  if (member->end[end] < 0)
    return member->end[end] == END_RIGID;
  const Spring *spring = &model->joints[member->end[end]].springs[3 + axis];
  return spring->rigid || spring->k > 0;
}

static bool passes_bending(const Model *model, const Member *member, int end) {
  return passes_moment(model, member, end, 1) || passes_moment(model, member, end, 2);
}

/* Bit k: a support or a spring holds the node's rotation about global axis k. */
static unsigned supported_rotations(const Model *model, const Node *node) {
  unsigned supported = node->fixed >> 3;
  for (int k = 0; k < 3 && node->springs >= 0; k++)
    supported |= (unsigned)(model->support_springs[node->springs][3 + k] > 0) << k;
  return supported;
}

/* `loaded` has a bit for each global axis about which some case has a moment on the node. */
static void find_moment_ends(Model *model, const Node *node, const int *ends, int count,
                             unsigned loaded) {
  unsigned acting = supported_rotations(model, node) | loaded;
  if (model->plane_normal >= 0)
    acting &= 1U << model->plane_normal;
  for (const int *end = ends; end < ends + count; end++) {
    Member *member = &model->members[*end / 2];
    bool bent = count > 1 || node->has_arms;
    for (int k = 0; k < 3 && !bent; k++)
      bent = acting >> k & 1U && fabs(member_frame(model, member).row[0].v[k]) < IN_LINE;
    member->takes_moment[*end % 2] = bent && passes_bending(model, member, *end % 2);
  }
}

/* Takes from the projector `free` the part of `axis` that lies in it. */
static Mat3 hold_axis(Mat3 free, Vec3 axis) {
  const Vec3 part = mat3_apply(free, axis);
  const double size2 = vec3_dot(part, part);
  return size2 > SAME_AXIS ? mat3_axpy(-1 / size2, mat3_outer(part, part), free) : free;
}

/* A member with no other moment at its ends spins with the node, and so does not hold it. */
static Mat3 hold_by_member(const Model *model, const Member *member, int end, Mat3 free) {
  const Mat3 axes = member_frame(model, member);
  const bool spins =
      !passes_bending(model, member, end) && !passes_moment(model, member, 1 - end, 0);
  for (int axis = spins; axis < 3; axis++)
    if (passes_moment(model, member, end, axis))
      free = hold_axis(free, axes.row[axis]);
  return free;
}

/* What holds the rotation of a master, beside the beams that are joined to it. */
typedef struct {
  Mat3 free;  /* projects onto the axes that its supports and its arms leave */
  int member; /* as in FreeRotation */
} Holding;

/* An arm moves its end unless the node turns about the arm itself. */
static Mat3 hold_by_arm(Mat3 free, Vec3 arm) {
  if (vec3_norm(arm) == 0)
    return free;
  const Mat3 across = mat3_skew(vec3_unit(arm));
  for (int k = 0; k < 3; k++)
    free = hold_axis(free, across.row[k]);
  return free;
}

static void find_holdings(const Model *model, Holding *holdings) {
  const Mat3 axes = mat3_diagonal(1);
  for (int n = 0; n < model->node_count; n++)
    holdings[n].free = axes;
  for (int n = 0; n < model->node_count; n++) {
    const Node *node = &model->nodes[n];
    const unsigned held = supported_rotations(model, node) | node_absent_freedoms(model, node) >> 3;
    Mat3 *free = &holdings[node_master(model, n)].free;
    for (int k = 0; k < 3; k++)
      *free = held >> k & 1U ? hold_axis(*free, axes.row[k]) : *free;
  }
  for (int k = 2 * model->member_count - 1; k >= 0; k--) {
    const Member *member = &model->members[k / 2];
    const Node *node = &model->nodes[member->node[k % 2]];
    const int master = node_master(model, member->node[k % 2]);
    if (!node->has_arms)
      continue;
    const Vec3 arm = vec3_sub(vec3_load(node->x), node_position(model, master));
    holdings[master].free =
        hold_by_arm(holdings[master].free, vec3_add(arm, member_offset(member, k % 2)));
    holdings[master].member = member->rigid ? holdings[master].member : k / 2;
  }
}

static Status set_free_rotation(Model *model, Node *node, Mat3 projector, int member) {
  FreeRotation *rotation = NULL;
  TRY(TAKE(&model->arena, rotation, 1));
  memcpy(rotation->projector, &projector, sizeof rotation->projector);
  rotation->member = member;
  node->free_rotation = rotation;
  return HONE_OK;
}

static Status find_free_rotation(Model *model, Node *node, const Holding *holding, const int *ends,
                                 int count) {
  for (const int *end = ends; end < ends + count; end++)
    if (model->members[*end / 2].end[*end % 2] == END_RIGID)
      return HONE_OK;
  Mat3 free = holding->free;
  for (const int *end = ends; end < ends + count; end++)
    free = hold_by_member(model, &model->members[*end / 2], *end % 2, free);
  if (node->slave || free.row[0].v[0] + free.row[1].v[1] + free.row[2].v[2] < 0.5)
    return HONE_OK;
  return set_free_rotation(model, node, free, count > 0 ? *ends / 2 : holding->member);
}

/* Whether only that end of a beam, and bars, meet its node, and nothing there can twist it. */
static bool is_lone_end(const Model *model, const Incidence *incidence, const uint8_t *loaded,
                        const Member *beam, int end) {
  const int n = beam->node[end];
  const Node *node = &model->nodes[n];
  return beam->end[end] == END_PINNED ||
         (incidence->start[n + 1] - incidence->start[n] == 1 && !node->has_arms && !loaded[n] &&
          !node_is_supported(node));
}

/* A strut that stands between cables or bars can spin about its axis, which is no mechanism. */
static Status hold_lone_beams(Model *model, const Incidence *incidence, const uint8_t *loaded,
                              Arena *scratch) {
  bool *twisted = NULL;
  TRY(TAKE(scratch, twisted, model->member_count));
  for (const LoadCase *load = model->cases; load < model->cases + model->case_count; load++)
    for (int k = 0; k < load->span_load_count; k++) {
      const SpanLoad *span = &load->span_loads[k];
      twisted[span->member] |= span->height != 0 || span_load_has_moment(span);
    }
  for (int m = 0; m < model->member_count && model->plane_normal < 0; m++) {
    const Member *beam = &model->members[m];
    const int end = !passes_moment(model, beam, 0, 0);
    Node *node = &model->nodes[beam->node[end]];
    if (!passes_moment(model, beam, end, 0) || twisted[m] ||
        !is_lone_end(model, incidence, loaded, beam, 0) ||
        !is_lone_end(model, incidence, loaded, beam, 1))
      continue;
    const Vec3 axis = member_frame(model, beam).row[0];
    Mat3 free = mat3_diagonal(0);
    if (node->free_rotation)
      memcpy(&free, node->free_rotation->projector, sizeof free);
    const Vec3 rest = vec3_sub(axis, mat3_apply(free, axis));
    TRY(set_free_rotation(model, node, mat3_axpy(1, mat3_outer(rest, rest), free), m));
  }
  return HONE_OK;
}

Status model_connect_members(Model *model, Arena *scratch) {
  Incidence incidence;
  uint8_t *loaded = NULL;
  Holding *holdings = NULL;
  TRY(list_ends(model, scratch, &incidence));
  TRY(TAKE(scratch, loaded, model->node_count));
  TRY(TAKE(scratch, holdings, model->node_count));
  find_holdings(model, holdings);
  for (const LoadCase *load = model->cases; load < model->cases + model->case_count; load++)
    for (int k = 0; k < load->force_count; k++)
      for (int axis = 0; axis < 3; axis++)
        loaded[load->forces[k].node] |= (load->forces[k].value[3 + axis] != 0) << axis;
  for (int n = 0; n < model->node_count; n++) {
    const int *ends = incidence.ends + incidence.start[n];
    const int count = incidence.start[n + 1] - incidence.start[n];
    find_moment_ends(model, &model->nodes[n], ends, count, loaded[n]);
    TRY(find_free_rotation(model, &model->nodes[n], &holdings[n], ends, count));
  }
  TRY(hold_lone_beams(model, &incidence, loaded, scratch));
  return join_warping(model, &incidence);
}
