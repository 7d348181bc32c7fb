/* The loads of adjoint solves: gradients by the displacements of the elastic structure. */
#include <string.h>

#include "base/vec3.h"
#include "structure/assembly.h"
#include "structure/vector.h"

/* The largest entry of the differencing step, over the mean member length. */
static const double STEP = 1e-4;

/* A moment m in spins at the rotation w is m - w x m / 2 in the rotation vector. */
static void to_rotation_vector(const double *spin, double scale, size_t stride, double *moment) {
  const Vec3 w = vec3(spin[0], spin[stride], spin[2 * stride]);
  const Vec3 m = vec3(moment[0], moment[stride], moment[2 * stride]);
  const Vec3 result = vec3_axpy(-0.5 * scale, vec3_cross(w, m), m);
  for (size_t i = 0; i < 3; i++)
    moment[i * stride] = result.v[i];
}

/* The gradient of the elastic energy by the move, at the unloaded shape moved by `step` `mode`. */
static Status energy_gradient(Structure *structure, const double *mode, double step,
                              double *gradient) {
  const Assembly *assembly = structure->assembly;
  const double scale = step / structure->layout->length;
  memcpy(structure->trial, assembly->reference, structure->pose_size * sizeof(double));
  TRY(structure_move(structure, mode, step));
  TRY(evaluate_hyperelastic(structure, gradient));
  for (int n = 0; n < structure->layout->owned_count; n++)
    to_rotation_vector(mode + 6 * n + 3, scale, 1, assembly->unbalanced[n] + 3);
  store_free_rows(structure, assembly->unbalanced, gradient);
  for (int b = 0; b < assembly->batch_count; b++) {
    const Batch *batch = &assembly->batches[b];
    const size_t width = batch->width, first = assembly->vector_members_at + batch->vector_at;
    for (size_t k = 0; k + 1 < batch->plan->kind.elements; k++)
      for (size_t l = 0; l < width; l++) {
        const size_t at = first + (k * batch->plan->kind.freedoms + 3) * width + l;
        to_rotation_vector(mode + at, scale, width, gradient + at);
      }
  }
  return HONE_OK;
}

/* With strains e(x), the second difference of the energy's gradient along the mode v is
   B' D e''[v, v] + 2 Kg(v) v. The first term is the gradient sought. */
static Status difference_twice(Structure *structure, const double *mode, double *gradient) {
  Assembly *assembly = structure->assembly;
  double largest = 0;
  TRY(vector_largest(structure, mode, &largest));
  const double step = largest > 0 ? STEP * structure->layout->length / largest : 1;
  TRY(energy_gradient(structure, mode, step, gradient));
  TRY(energy_gradient(structure, mode, -step, assembly->spare));
  vector_add(structure, 1, assembly->spare, gradient);
  TRY(energy_gradient(structure, mode, 0, assembly->spare));
  vector_add(structure, -2, assembly->spare, gradient);
  vector_scale(structure, 1 / (step * step), gradient, gradient);
  const Evaluation stressed = {.theory = THEORY_ELASTIC,
                               .u = mode,
                               .without_material = true,
                               .with_geometric = true,
                               .store = assembly->geometric};
  TRY(structure_evaluate(structure, &stressed, NULL));
  TRY(structure_multiply(structure, assembly->geometric, mode, assembly->spare));
  vector_add(structure, -2, assembly->spare, gradient);
  return HONE_OK;
}

Status structure_geometric_gradient(Structure *structure, const double *mode, double *gradient) {
  Assembly *assembly = structure->assembly;
  if (!assembly->spare_pose) {
    TRY(stored_tangent_create(structure, &structure->arena, &assembly->geometric));
    TRY(vector_create(structure, &structure->arena, &assembly->spare));
    TRY(TAKE(&structure->arena, assembly->spare_pose, structure->pose_size));
  }
  double *trial = structure->trial;
  structure->trial = assembly->spare_pose;
  const Status status = difference_twice(structure, mode, gradient);
  structure->trial = trial;
  return status;
}

Status structure_force_gradient(Structure *structure, const StoredTangent *elastic,
                                const double *weights, double *gradient) {
  const Assembly *assembly = structure->assembly;
  const Pose reference = assembly_pose(assembly, assembly->reference);
  const ReportTask task = {.pose = reference, .reference = reference};
  const Motion into = motion_for_forces(structure, gradient, assembly->rows[0]);
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->kernel->forces_transposed(&assembly->batches[b], &task, elastic->members, weights,
                                        &into);
  TRY(collect_rows(structure, into.nodes));
  store_free_rows(structure, into.nodes, gradient);
  return HONE_OK;
}
