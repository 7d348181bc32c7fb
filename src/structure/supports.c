#include "structure/supports.h"

#include "base/rotation.h"

/* Against the stiffness of a member at the node. Nothing loads a free rotation, so the spring
   that holds it carries nothing, whatever its size. */
static const double FREE_ROTATION_SPRING = 1e-3;

Mat3 free_rotation_stiffness(const Model *model, const Section *sections, const Node *node) {
  const FreeRotation *free = node->free_rotation;
  if (!free)
    return mat3_diagonal(0);
  const Member *beam = &model->members[free->member];
  const Section *section = &sections[beam->shape];
  const double length = member_length(model, beam);
  const double k =
      section->law.E * (beam->bar ? section->A * length : fmax(section->Iy, section->Iz) / length);
  return mat3_scale(FREE_ROTATION_SPRING * k,
                    mat3_rows(vec3_load(free->projector[0]), vec3_load(free->projector[1]),
                              vec3_load(free->projector[2])));
}

/* The springs' moments k p work on the rotation vector p, and a spin w changes p by T^-1 w. */
SupportResponse support_respond(const Structure *structure, int node, const NodePose *pose,
                                const double *move, double material, double geometric) {
  const Model *model = structure->model;
  static const double NO_SPRINGS[6] = {0};
  const Node *source = &model->nodes[structure->layout->nodes[node]];
  const double *k = source->springs < 0 ? NO_SPRINGS : model->support_springs[source->springs];
  const double length = structure->layout->length;
  const Vec3 u = vec3_load(move ? move : pose->u);
  const Vec3 angle = move ? vec3_scale(1 / length, vec3_load(move + 3)) : vec3_load(pose->angle);
  SupportResponse response = {0};
  Mat3 stiffness = free_rotation_stiffness(model, structure->sections, source);
  for (int d = 0; d < 3; d++) {
    response.force[d] = k[d] * u.v[d];
    response.matrix[7 * d] = material * k[d];
    stiffness.row[d].v[d] += k[3 + d];
  }
  const Vec3 conjugate = mat3_apply(stiffness, angle);
  response.energy = 0.5 * (vec3_dot(vec3_load(response.force), u) + vec3_dot(conjugate, angle));
  if (k[3] == 0 && k[4] == 0 && k[5] == 0 && !source->free_rotation)
    return response;
  stiffness = mat3_scale(material, stiffness);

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
