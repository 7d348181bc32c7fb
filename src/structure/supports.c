#include "structure/supports.h"

#include "base/rotation.h"

/* The springs' moments k p work on the rotation vector p, and a spin w changes p by T^-1 w. */
SupportResponse support_respond(const Structure *structure, int node, const NodePose *pose,
                                const double *move, double material, double geometric) {
  const Model *model = structure->model;
  const double *k = model->support_springs[model->nodes[structure->layout->nodes[node]].springs];
  const double length = structure->layout->length;
  const Vec3 u = vec3_load(move ? move : pose->u);
  const Vec3 angle = move ? vec3_scale(1 / length, vec3_load(move + 3)) : vec3_load(pose->angle);
  SupportResponse response = {0};
  Mat3 stiffness = mat3_diagonal(0);
  Vec3 conjugate;
  for (int d = 0; d < 3; d++) {
    response.force[d] = k[d] * u.v[d];
    response.matrix[7 * d] = material * k[d];
    conjugate.v[d] = k[3 + d] * angle.v[d];
    stiffness.row[d].v[d] = material * k[3 + d];
    response.energy += 0.5 * (response.force[d] * u.v[d] + conjugate.v[d] * angle.v[d]);
  }
  if (k[3] == 0 && k[4] == 0 && k[5] == 0)
    return response;

  const SpinMap map = spin_map(vec3_load(pose->angle));
  const Mat3 inverse = mat3_inverse(spin_map_matrix(&map));
  const Vec3 moment = mat3_apply_transposed(inverse, conjugate);
  stiffness = mat3_axpy(-geometric, spin_map_hessian(&map, moment), stiffness);
  stiffness = mat3_multiply(mat3_transpose(inverse), mat3_multiply(stiffness, inverse));
  for (int r = 0; r < 3; r++) {
    response.force[3 + r] = moment.v[r] / length;
    for (int c = 0; c < 3; c++)
      response.matrix[6 * (3 + r) + 3 + c] = stiffness.row[r].v[c] / (length * length);
  }
  return response;
}
