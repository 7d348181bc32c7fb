#include "member/kernel/link.h"

enum { SLIDES = 07, SPINS = 070 };

INLINE bool has_arm(const MemberKind *kind, int end) {
  return kind->offset || kind->end_free[end] & SLIDES;
}

INLINE bool is_spin(int slot) {
  return slot >= 3 && slot != WARP;
}

static void set_columns(const Batch *batch, int end, const Quat *turned, Link *link) {
  const BatchPlan *plan = batch->plan;
  Mat3 slides = mat3_diagonal(lane_all(1)), spins = slides;
  const Mat3 node_spins = slides;
  if (plan->kind.end_free[end] & SLIDES)
    slides = mat3_transpose(quat_matrix(*turned));
  if (plan->kind.end_free[end] & SPINS) {
    spins = spin_map_matrix(&link->map[end]);
    if (plan->kind.turns[end])
      spins = mat3_multiply(quat_matrix(link->node[end]), spins);
    spins = mat3_transpose(spins);
  }
  for (int v = 0; v < plan->count; v++) {
    if (plan->end[v] != end)
      continue;
    const int slot = plan->slot[v];
    LinkColumn *column = &link->column[v];
    column->move = slot < 3 ? slides.row[slot] : vec3_zero();
    column->spin = vec3_zero();
    if (is_spin(slot)) {
      column->spin = slot < WARP ? spins.row[slot - 3] : node_spins.row[slot - NODE_SPIN];
      column->move = vec3_cross(column->spin, link->arm[end]);
    }
  }
}

static void pose_end(const Batch *batch, const Pose *pose, int end, Link *link) {
  const MemberKind *kind = &batch->plan->kind;
  const MemberLanes *member = member_lanes(batch);
  const Station *joint = stored_station(batch, pose, end ? kind->elements : 0);
  Station *station = &link->station[end];
  Quat turned = kind->turns[end] ? node_rotation(batch, pose, end) : quat_identity();
  link->node[end] = turned;
  if (kind->end_free[end] & SPINS) {
    turned = quat_multiply(turned, quat_from_vector(joint->q.v));
    link->map[end] = spin_map(joint->q.v);
  }
  station->u = node_displacement(batch, pose, end);
  station->q = quat_multiply(turned, member->end_section[end]);
  station->warp = kind->freedoms > WARP ? joint->warp : lane_all(0);
  if (kind->shares[end])
    station->warp += batch->warping_scale *
                     gather(pose->nodes->u, batch->warping[end], sizeof(NodePose) / sizeof(double));
  link->arm[end] = vec3_zero();
  if (has_arm(kind, end)) {
    const Vec3 unloaded = quat_rotate(member->end_section[end], shear_centre_arm(&member->section));
    link->arm[end] = quat_rotate(turned, vec3_add(joint->u, unloaded));
    station->u = vec3_add(station->u, vec3_sub(link->arm[end], unloaded));
  }
  if (batch->plan->linked)
    set_columns(batch, end, &turned, link);
}

void link_pose(const Batch *batch, const Pose *pose, Link *link) {
  pose_end(batch, pose, 0, link);
  pose_end(batch, pose, 1, link);
}

/* What the second-order terms of one end need. */
typedef struct {
  Vec3 force, moment; /* the moment is about the node */
  Mat3 arm, rotation; /* Hessians by the end's spin, and by psi */
  bool with_arm;
} EndAction;

/* To second order, a spin w of the node and a spin a of the joint make w + a + w x a / 2, and a
   spin w of the end moves a slide s by w x s. Freedom `later` follows `earlier` in the plan. */
static lane geometric_entry(const Batch *batch, const Link *link, const EndAction *action,
                            int later, int earlier) {
  const int late_slot = batch->plan->slot[later], early_slot = batch->plan->slot[earlier];
  const LinkColumn *late = &link->column[later], *early = &link->column[earlier];
  if (!is_spin(late_slot) || early_slot == WARP)
    return lane_all(0);
  if (early_slot < 3)
    return vec3_dot(action->force, vec3_cross(late->spin, early->move));
  lane entry = lane_all(0);
  if (action->with_arm)
    entry = vec3_dot(late->spin, mat3_apply(action->arm, early->spin));
  if (late_slot < WARP)
    entry += action->rotation.row[late_slot - 3].v[early_slot - 3];
  else if (early_slot < WARP)
    entry += 0.5 * vec3_dot(action->moment, vec3_cross(late->spin, early->spin));
  return entry;
}

void link_geometric(const Batch *batch, const Link *link, lane ends[2][MAX_FREEDOMS], double weight,
                    lane *matrix) {
  const BatchPlan *plan = batch->plan;
  EndAction actions[2];
  for (int end = 0; end < 2; end++) {
    EndAction *action = &actions[end];
    action->force = vec3_load(ends[end]);
    action->moment = vec3_add(vec3_load(ends[end] + 3), vec3_cross(link->arm[end], action->force));
    action->with_arm = has_arm(&plan->kind, end);
    action->arm = arm_hessian(action->force, link->arm[end]);
    if (plan->kind.end_free[end] & SPINS)
      action->rotation = spin_map_hessian(
          &link->map[end], quat_rotate(quat_conjugate(link->node[end]), action->moment));
  }
  for (int v = 0; v < plan->count; v++)
    for (int w = 0; w <= v; w++)
      matrix[packed(v, w)] =
          plan->end[v] == plan->end[w]
              ? weight * geometric_entry(batch, link, &actions[plan->end[v]], v, w)
              : lane_all(0);
}

void link_read(const Batch *batch, const Motion *motion, LinkValues *moves) {
  const BatchPlan *plan = batch->plan;
  int v = 0;
  for (; v < plan->private_count; v++)
    moves->value[v] = private_links(batch, motion)[v] * freedom_scale(motion, plan->slot[v]);
  for (; v < plan->spins_end; v += 3)
    vec3_store(moves->value + v, node_move(batch, motion, plan->end[v], 3));
  for (; v < plan->count; v++)
    moves->value[v] =
        batch->warping_scale * gather(motion->nodes[0], batch->warping[plan->end[v]], 6);
  for (int end = 0; end < 2; end++)
    moves->node[end] = node_move(batch, motion, end, 0);
}

void link_write(const Batch *batch, const LinkValues *forces, const Motion *motion) {
  const BatchPlan *plan = batch->plan;
  for (int v = 0; motion->members && v < plan->private_count; v++)
    private_links(batch, motion)[v] =
        forces->value[v] * member_lanes(batch)->real * freedom_scale(motion, plan->slot[v]);
  for (int v = plan->private_count; v < plan->spins_end; v += 3)
    add_node_force(batch, motion, plan->end[v], 3, vec3_load(forces->value + v));
  for (int v = plan->spins_end; v < plan->count; v++)
    for (int l = 0; l < batch->count; l++)
      motion->nodes[batch->warping[plan->end[v]][l]][0] +=
          batch->warping_scale * LANE_AT(forces->value[v], l);
  for (int end = 0; end < 2; end++)
    add_node_force(batch, motion, end, 0, forces->node[end]);
}

void link_expand(const Batch *batch, const LinkColumn *columns, const LinkValues *moves,
                 lane ends[2][MAX_FREEDOMS]) {
  const BatchPlan *plan = batch->plan;
  for (int end = 0; end < 2; end++) {
    vec3_store(ends[end], moves->node[end]);
    vec3_store(ends[end] + 3, plan->linked ? vec3_zero() : vec3_load(moves->value + 3 * end));
    ends[end][WARP] = lane_all(0);
  }
  for (int v = 0; plan->linked && v < plan->count; v++) {
    lane *end = ends[plan->end[v]];
    const lane value = moves->value[v];
    vec3_store(end, vec3_axpy(value, columns[v].move, vec3_load(end)));
    vec3_store(end + 3, vec3_axpy(value, columns[v].spin, vec3_load(end + 3)));
    if (plan->slot[v] == WARP)
      end[WARP] = value;
  }
}

void link_contract(const Batch *batch, const LinkColumn *columns, lane ends[2][MAX_FREEDOMS],
                   LinkValues *forces) {
  const BatchPlan *plan = batch->plan;
  for (int end = 0; end < 2; end++)
    forces->node[end] = vec3_load(ends[end]);
  for (int v = 0; v < plan->count; v++) {
    const lane *end = ends[plan->end[v]];
    if (!plan->linked)
      forces->value[v] = end[3 + v % 3];
    else if (plan->slot[v] == WARP)
      forces->value[v] = end[WARP];
    else
      forces->value[v] =
          vec3_dot(columns[v].move, vec3_load(end)) + vec3_dot(columns[v].spin, vec3_load(end + 3));
  }
}
