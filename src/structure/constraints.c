#include "structure/constraints.h"

#include <string.h>

#include "base/rotation.h"
#include "model/restraints.h"

enum { DRIFT_CORRECTIONS = 3 };

static Quat rotation_of(const NodePose *pose) {
  return (Quat){pose->q[0], vec3_load(pose->q + 1)};
}

/* From local node `from` to `to` on one body, over the layout's length. */
static Vec3 arm_between(const Structure *structure, const NodePose *nodes, int from, int to) {
  const Vec3 *places = structure->assembly->places;
  return vec3_scale(1 / structure->layout->length,
                    quat_rotate(rotation_of(&nodes[from]), vec3_sub(places[to], places[from])));
}

static void move_on_arm(const double parent[6], Vec3 arm, double end[6]) {
  vec3_store(end, vec3_add(vec3_load(parent), vec3_cross(vec3_load(parent + 3), arm)));
  vec3_store(end + 3, vec3_load(parent + 3));
}

static void add_from_arm(const double end[6], Vec3 arm, double parent[6]) {
  const Vec3 moment = vec3_add(vec3_load(end + 3), vec3_cross(arm, vec3_load(end)));
  vec3_store(parent, vec3_add(vec3_load(parent), vec3_load(end)));
  vec3_store(parent + 3, vec3_add(vec3_load(parent + 3), moment));
}

/* ---- Poses and moves ---- */

void constraints_place(const Structure *structure, const double *offsets, double scale) {
  const Layout *layout = structure->layout;
  const Model *model = structure->model;
  Vec3 *places = structure->assembly->places;
  for (int n = 0; places && n < layout->node_count; n++) {
    const size_t node = layout->nodes[n];
    if (layout->nodes[n] >= model->node_count)
      continue;
    places[n] = vec3_sub(node_position(model, node), node_position(model, 0));
    if (offsets)
      places[n] = vec3_axpy(scale, vec3_load(offsets + 3 * node), places[n]);
  }
  for (int k = 0; places && k < 2 * layout->member_count; k++) {
    Vec3 *place = &places[layout->member_nodes[k / 2][k % 2]];
    *place = vec3_add(*place, member_offset(&model->members[layout->members[k / 2]], k % 2));
  }
}

/* (R - I) a is formed from the quaternion, as a difference would lose a small rotation. */
static void follow_parent(const Structure *structure, NodePose *nodes, int n) {
  const int parent = structure->layout->parent[n];
  const Vec3 *places = structure->assembly->places;
  const Quat q = rotation_of(&nodes[parent]);
  const Vec3 twice = vec3_scale(2, vec3_cross(q.v, vec3_sub(places[n], places[parent])));
  nodes[n] = nodes[parent];
  vec3_store(nodes[n].u,
             vec3_add(vec3_load(nodes[n].u), vec3_axpy(q.w, twice, vec3_cross(q.v, twice))));
}

void constraints_follow(const Structure *structure, NodePose *nodes) {
  const Layout *layout = structure->layout;
  for (int k = 0; k < layout->tied_count; k++)
    if (layout->parent[layout->tied[k]] >= 0)
      follow_parent(structure, nodes, layout->tied[k]);
}

void constraints_expand(const Structure *structure, const NodePose *nodes, double (*rows)[6]) {
  const Layout *layout = structure->layout;
  for (int k = 0; k < layout->tied_count; k++) {
    const int n = layout->tied[k], parent = layout->parent[n];
    if (parent < 0)
      basis_to_global(&structure->assembly->bases[n], rows[n]);
    else
      move_on_arm(rows[parent], arm_between(structure, nodes, parent, n), rows[n]);
  }
}

/* ---- Forces ---- */

void constraints_carry_offsets(const Structure *structure, double (*rows)[6]) {
  const Layout *layout = structure->layout;
  const NodePose *nodes = last_pose(structure).nodes;
  for (int n = layout->shared_count; n < layout->node_count; n++)
    add_from_arm(rows[n], arm_between(structure, nodes, layout->parent[n], n),
                 rows[layout->parent[n]]);
}

void constraints_carry(const Structure *structure, double (*rows)[6], double (*carried)[6]) {
  const Layout *layout = structure->layout;
  const NodePose *nodes = last_pose(structure).nodes;
  memmove(carried, rows, layout->owned_rows * sizeof *rows);
  for (int k = layout->tied_count - 1; k >= 0; k--) {
    const int n = layout->tied[k], parent = layout->parent[n];
    if (n < layout->owned_count && parent < 0)
      basis_to_unknowns(&structure->assembly->bases[n], carried[n]);
    else if (n < layout->owned_count)
      add_from_arm(carried[n], arm_between(structure, nodes, parent, n), carried[parent]);
  }
}

/* The force that an arm passes to its parent. */
static void force_on_arm(const Assembly *assembly, int n, double force[6]) {
  for (int d = 0; d < 6; d++)
    force[d] = assembly->unbalanced[n][d] - assembly->reactions[n][d];
}

void constraints_add_blocks(const Structure *structure, NodeBlocks *blocks) {
  const Layout *layout = structure->layout;
  const NodePose *nodes = last_pose(structure).nodes;
  for (int k = 0; k < layout->tied_count; k++) {
    const int n = layout->tied[k], parent = layout->parent[n];
    double force[6];
    if (parent < 0 || (n >= layout->owned_count && n < layout->shared_count))
      continue;
    force_on_arm(structure->assembly, n, force);
    const Mat3 hessian = arm_hessian(vec3_load(force), arm_between(structure, nodes, parent, n));
    blocks->items[blocks->count++] =
        (NodeBlock){{n, n}, 3, false, mat3_scale(1 / layout->length, hessian)};
  }
}

/* `held` is what the link puts on its slave at `end`, which it takes at the arm `across` from its
   other node. */
static void add_link_forces(const Structure *structure, const Member *link, int end,
                            const double held[6], Vec3 across, double forces[3][6]) {
  const Layout *layout = structure->layout;
  const Quat back =
      quat_conjugate(rotation_of(&last_pose(structure).nodes[layout->local_node[link->node[end]]]));
  const Mat3 axes = member_frame(structure->model, link);
  for (int point = 0; point < 3; point++) {
    double cut[6] = {0};
    add_from_arm(held, vec3_scale(0.5 * (end ? 2 - point : point), across), cut);
    for (int first = 0; first < 6; first += 3) {
      const Vec3 own = mat3_apply(axes, quat_rotate(back, vec3_load(cut + first)));
      vec3_store(forces[point] + first, vec3_axpy((end ? -1 : 1) * row_scale(layout, first), own,
                                                  vec3_load(forces[point] + first)));
    }
  }
}

/* From the tips of each body inwards. */
void constraints_link_forces(const Structure *structure, double (*forces)[3][6]) {
  const Layout *layout = structure->layout;
  const Model *model = structure->model;
  const NodePose *nodes = last_pose(structure).nodes;
  double(*held)[6] = structure->assembly->rows[1];
  for (int n = 0; n < layout->owned_count && model->slave_count > 0; n++)
    force_on_arm(structure->assembly, n, held[n]);
  for (int k = model->slave_count - 1; k >= 0; k--) {
    const int slave = model->slaves[k], m = model->nodes[slave].slave->link;
    const Member *link = &model->members[m];
    if (layout->node_owner[slave] != layout->rank)
      continue;
    const int end = link->node[1] == slave;
    const int n = layout->local_node[slave], inner = layout->local_node[link->node[1 - end]];
    const Vec3 across = arm_between(structure, nodes, inner, n);
    add_link_forces(structure, link, end, held[n], across, forces[layout->local_member[m]]);
    add_from_arm(held[n], across, held[inner]);
  }
}

/* ---- Supports ---- */

/* A master's supports, at some pose. */
typedef struct {
  const Structure *structure;
  const NodePose *nodes;
  int master;
  const Restraints *restraints;
  NodeBasis *basis;
} Body;

static Body body_of(const Structure *structure, const NodePose *nodes, int master) {
  return (Body){structure, nodes, master,
                structure->model->nodes[structure->layout->nodes[master]].restraints,
                &structure->assembly->bases[master]};
}

static int supported_node(const Body *body, int k) {
  return body->structure->layout->local_node[body->restraints->items[k].node];
}

static unsigned absent_freedoms(const Body *body) {
  const Model *model = body->structure->model;
  return node_absent_freedoms(model, &model->nodes[body->structure->layout->nodes[body->master]]);
}

static void support_row(const Body *body, int k, double row[6]) {
  restraint_row(&body->restraints->items[k],
                arm_between(body->structure, body->nodes, body->master, supported_node(body, k)),
                absent_freedoms(body), row);
}

/* The held unknowns span the supports' rows. Each free one is as near its own global axis as the
   others let it be. */
static void find_basis(const Body *body) {
  double(*basis)[6] = body->basis->move;
  unsigned known = absent_freedoms(body);
  for (int k = 0; k < 36; k++)
    basis[k / 6][k % 6] = k / 6 == k % 6;
  for (int k = 0; k < body->restraints->rank; k++) {
    const int slot = body->restraints->slot[k];
    support_row(body, k, basis[slot]);
    row_orthonormalise(basis[slot], basis, known);
    known |= 1U << slot;
  }
  for (int d = 0; d < 6; known |= 1U << d++)
    for (int other = 1; !(known >> d & 1U) && other <= 6; other++) {
      if (row_orthonormalise(basis[d], basis, known) > 1e-3)
        break;
      for (int k = 0; k < 6; k++)
        basis[d][k] = k == (d + other) % 6;
    }
}

/* values = (C' C)^-1 values over the held unknowns, where C is the supports' rows on those. The
   rest become 0. */
static void solve_held(const Body *body, double values[6]) {
  const int rank = body->restraints->rank, *slots = body->restraints->slot;
  double normal[6][7] = {{0}}, row[6];
  for (int k = 0; k < body->restraints->count; k++) {
    support_row(body, k, row);
    basis_to_unknowns(body->basis, row);
    for (int e = 0; e < rank * rank; e++)
      normal[e / rank][e % rank] += row[slots[e / rank]] * row[slots[e % rank]];
  }
  for (int r = 0; r < rank; r++)
    normal[r][6] = values[slots[r]];
  for (int p = 0; p < rank; p++)
    for (int r = 0; r < rank; r++) {
      const double multiple = r == p ? 0 : normal[r][p] / normal[p][p];
      for (int c = 0; c < 7; c++)
        normal[r][c] -= multiple * normal[p][c];
    }
  memset(values, 0, 6 * sizeof *values);
  for (int r = 0; r < rank; r++)
    values[slots[r]] = normal[r][6] / normal[r][r];
}

/* The held unknowns that best give each support its settlement under `loading`: as a whole, or for
   `drift`, as far as the translations of the pose miss it. */
static void fit_supports(const Body *body, Loading loading, bool drift, double move[6]) {
  const Layout *layout = body->structure->layout;
  memset(move, 0, 6 * sizeof *move);
  for (int k = 0; k < body->restraints->count; k++) {
    const Restraint *restraint = &body->restraints->items[k];
    const int n = supported_node(body, k);
    double row[6], gap = 0;
    if (loading.constant)
      gap += restraint_part(restraint, loading.constant->settlement[n]);
    if (loading.variable)
      gap += loading.factor * restraint_part(restraint, loading.variable->settlement[n]);
    if (restraint->rotation)
      gap *= drift ? 0 : layout->length;
    else if (drift)
      gap -= vec3_dot(vec3_load(restraint->direction), vec3_load(body->nodes[n].u));
    support_row(body, k, row);
    for (int d = 0; d < 6; d++)
      move[d] += gap * row[d];
  }
  basis_to_unknowns(body->basis, move);
  solve_held(body, move);
}

static bool is_supported_on_arms(const Body *body) {
  for (int k = 0; k < body->restraints->count; k++)
    if (supported_node(body, k) != body->master)
      return true;
  return false;
}

static void correct_drift(const Body *body, NodePose *nodes, Loading loading) {
  double move[6];
  fit_supports(body, loading, true, move);
  basis_to_global(body->basis, move);
  node_pose_move(&nodes[body->master], move, 1, body->structure->layout->length);
  for (int k = 0; k < body->restraints->count; k++)
    if (supported_node(body, k) != body->master)
      follow_parent(body->structure, nodes, supported_node(body, k));
  find_basis(body);
}

void constraints_update(const Structure *structure, NodePose *nodes, const Loading *loading) {
  const Layout *layout = structure->layout;
  NodeBasis *bases = structure->assembly->bases;
  for (int k = 0; k < layout->tied_count; k++) {
    const int n = layout->tied[k], parent = layout->parent[n];
    if (parent < 0) {
      const Body body = body_of(structure, nodes, n);
      find_basis(&body);
      for (int pass = 0; loading && pass < DRIFT_CORRECTIONS && is_supported_on_arms(&body); pass++)
        correct_drift(&body, nodes, *loading);
      continue;
    }
    follow_parent(structure, nodes, n);
    const Vec3 arm = arm_between(structure, nodes, parent, n);
    for (int d = 0; d < 6; d++) {
      double unit[6] = {0};
      unit[d] = 1;
      move_on_arm(layout->carrier[parent] < 0 ? unit : bases[parent].move[d], arm,
                  bases[n].move[d]);
    }
  }
}

void constraints_settle(const Structure *structure, const Load *load, double (*rows)[6]) {
  const Layout *layout = structure->layout;
  for (int n = 0; n < layout->node_count; n++)
    for (int d = 0; d < 6; d++)
      rows[n][d] = load->settlement[n][d] * row_scale(layout, d);
  for (int k = 0; k < layout->tied_count; k++) {
    const int n = layout->tied[k];
    const Body body = body_of(structure, last_pose(structure).nodes, n);
    if (layout->parent[n] < 0)
      fit_supports(&body, (Loading){.constant = load}, false, rows[n]);
    else
      memset(rows[n], 0, sizeof rows[n]);
  }
}

void constraints_find_reactions(const Structure *structure) {
  const Layout *layout = structure->layout;
  const Assembly *assembly = structure->assembly;
  memset(assembly->reactions, 0, layout->owned_count * sizeof *assembly->reactions);
  for (const int *n = layout->tied; n < layout->tied + layout->tied_count; n++) {
    if (layout->parent[*n] >= 0 || *n >= layout->owned_count)
      continue;
    const Body body = body_of(structure, last_pose(structure).nodes, *n);
    double shares[6], row[6];
    memcpy(shares, assembly->carried[*n], sizeof shares);
    solve_held(&body, shares);
    basis_to_global(body.basis, shares);
    for (int k = 0; k < body.restraints->count; k++) {
      const Restraint *restraint = &body.restraints->items[k];
      double *reaction = assembly->reactions[supported_node(&body, k)] + 3 * restraint->rotation;
      support_row(&body, k, row);
      vec3_store(reaction, vec3_axpy(row_dot(row, shares), vec3_load(restraint->direction),
                                     vec3_load(reaction)));
    }
  }
}
