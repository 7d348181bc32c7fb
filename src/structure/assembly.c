#include "structure/assembly.h"

#include <string.h>

#include "base/rotation.h"
#include "structure/constraints.h"

static size_t owned_bytes(const Layout *layout) {
  return 6 * sizeof(double) * layout->owned_rows;
}

Status motion_from_pose(const Structure *structure, const Pose *pose, const double *vector,
                        double (*rows)[6], Motion *motion) {
  memcpy(rows, vector, owned_bytes(structure->layout));
  *motion = (Motion){rows, (double *)vector + structure->assembly->vector_members_at,
                     structure->layout->length};
  TRY(layout_share(structure->layout, rows[0]));
  constraints_expand(structure, pose->nodes, rows);
  return HONE_OK;
}

Status motion_of_move(const Structure *structure, const double *vector, double (*rows)[6],
                      Motion *motion) {
  const Pose pose = last_pose(structure);
  return motion_from_pose(structure, &pose, vector, rows, motion);
}

Motion motion_for_forces(const Structure *structure, double *vector, double (*rows)[6]) {
  memset(rows, 0, structure->layout->node_count * sizeof *rows);
  return (Motion){rows, vector ? vector + structure->assembly->vector_members_at : NULL,
                  structure->layout->length};
}

Status collect_rows(const Structure *structure, double (*rows)[6]) {
  constraints_carry_offsets(structure, rows);
  return layout_collect(structure->layout, rows[0]);
}

void store_free_rows(const Structure *structure, double (*rows)[6], double *vector) {
  const Layout *layout = structure->layout;
  if (layout->carrier) {
    constraints_carry(structure, rows, (double(*)[6])vector);
    rows = (double(*)[6])vector;
  }
  for (int n = 0; n < layout->owned_rows; n++)
    for (int d = 0; d < 6; d++)
      vector[6 * n + d] = layout->held[n] >> d & 1U ? 0 : rows[n][d];
  clear_padding(structure, vector);
}

void clear_padding(const Structure *structure, double *vector) {
  const Assembly *assembly = structure->assembly;
  for (size_t k = 6 * (size_t)structure->layout->owned_rows; k < assembly->vector_members_at; k++)
    vector[k] = 0;
  for (size_t k = assembly->vector_end; k < structure->size; k++)
    vector[k] = 0;
}

/* Of the rotation vectors of `q`, the one nearest `guess`. Near a whole turn the axis is lost in
   round-off, and the guess's is kept. */
static Vec3 continued_angle(Quat q, Vec3 guess) {
  const double sine = vec3_norm(q.v), turn = 2 * M_PI;
  if (sine < 1e-6 && vec3_norm(guess) > M_PI) {
    const Vec3 axis = vec3_unit(guess);
    const double rest = 2 * vec3_dot(q.v, axis) * q.w;
    return vec3_scale(turn * round(vec3_norm(guess) / turn) + rest, axis);
  }
  if (sine == 0)
    return vec3_zero();
  const Vec3 axis = vec3_scale(1 / sine, q.v);
  const double angle = 2 * atan2(sine, q.w);
  return vec3_scale(angle + turn * round((vec3_dot(guess, axis) - angle) / turn), axis);
}

void node_pose_move(NodePose *pose, const double *row, double scale, double length) {
  vec3_store(pose->u, vec3_axpy(scale, vec3_load(row), vec3_load(pose->u)));
  const Vec3 spin = vec3_scale(scale / length, vec3_load(row + 3));
  const double angle = vec3_norm(spin);
  if (angle == 0)
    return;
  const Quat turn = {cos(angle / 2), vec3_scale(sin(angle / 2) / angle, spin)};
  const Quat q = quat_unit(quat_multiply(turn, (Quat){pose->q[0], vec3_load(pose->q + 1)}));
  pose->q[0] = q.w;
  vec3_store(pose->q + 1, q.v);
  vec3_store(pose->angle, continued_angle(q, vec3_add(vec3_load(pose->angle), spin)));
}

MemberLoads member_loads_of(Loading loading) {
  const Load *const parts[2] = {loading.constant, loading.variable};
  MemberLoads loads = {.factor = loading.factor};
  for (int k = 0; k < 2; k++) {
    if (parts[k] && parts[k]->has_strain)
      loads.strain[k] = parts[k]->strain;
    if (!parts[k] || !parts[k]->has_line)
      continue;
    loads.line[k] = parts[k]->line;
    loads.span[k] = (const double *)parts[k]->span;
    loads.following[k] = parts[k]->has_following ? (const double *)parts[k]->following : NULL;
    loads.span_start = parts[k]->span_start;
  }
  return loads;
}

double node_load(const Structure *structure, Loading loading, int node, int d) {
  const double constant = loading.constant ? loading.constant->force[node][d] : 0;
  const double variable = loading.variable ? loading.variable->force[node][d] : 0;
  return (constant + loading.factor * variable) / row_scale(structure->layout, d);
}

void multiply_at_nodes(const Structure *structure, const StoredTangent *stored, double (*move)[6],
                       double (*forces)[6]) {
  const Assembly *assembly = structure->assembly;
  for (int s = 0; s < assembly->support_count; s++)
    for (int k = 0; k < 36; k++)
      forces[assembly->supports[s]][k / 6] +=
          stored->supports[s][k] * move[assembly->supports[s]][k % 6];
  for (int k = 0; k < stored->blocks.count; k++)
    node_block_multiply(&stored->blocks.items[k], (double[]){0.5, 0.5}, move, forces);
}

void node_block_multiply(const NodeBlock *block, const double weights[2], double (*move)[6],
                         double (*forces)[6]) {
  for (int k = 0; k < 2; k++) {
    const Mat3 stiffness = k ? mat3_transpose(block->stiffness) : block->stiffness;
    const Vec3 force = mat3_apply(stiffness, vec3_load(move[block->node[1 - k]] + block->first));
    double *to = forces[block->node[k]] + block->first;
    vec3_store(to, vec3_axpy(weights[k], force, vec3_load(to)));
  }
}
