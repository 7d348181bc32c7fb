#include "structure/measures.h"

#include <string.h>

#include "base/vec3.h"
#include "member/strains.h"
#include "structure/assembly.h"

Status structure_member_motions(Structure *structure, double *pose, const double *move,
                                MemberMotion *motions) {
  const Assembly *assembly = structure->assembly;
  const Pose at = assembly_pose(assembly, pose);
  Motion motion;
  if (move)
    TRY(motion_from_pose(structure, &at, move, assembly->rows[0], &motion));
  for (int b = 0; b < assembly->batch_count; b++)
    assembly->kernel->motion(&assembly->batches[b], &at, move ? &motion : NULL, motions);
  return HONE_OK;
}

static void offer_batch(const Structure *structure, const Batch *batch, const Fields *fields,
                        Demands *demands) {
  const Pose pose = assembly_pose(structure->assembly, structure->trial);
  double deflections[MAX_LANES];
  structure->assembly->kernel->deflection(batch, &pose, deflections);
  for (int l = 0; l < batch->count; l++) {
    const int index = structure->layout->members[batch->member[l]];
    const double length = member_length(structure->model, &structure->model->members[index]);
    extreme_offer_rounded(&demands->interior, deflections[l], index);
    extreme_offer_rounded(&demands->strain,
                          batch_surface_strain(batch, l, length, 0.99 * demands->strain.value),
                          index);
    extreme_offer_rounded(&demands->shear,
                          batch_shear_ratio(batch, l, fields->force[batch->member[l]]), index);
  }
}

Status structure_demands(Structure *structure, Fields *fields, Demands *demands) {
  const Layout *layout = structure->layout;
  TRY(structure_fields(structure, false, fields));
  *demands = (Demands){0};
  for (int n = 0; n < layout->owned_count; n++)
    extreme_offer_rounded(&demands->joint, vec3_norm(vec3_load(fields->displacement[n])),
                          layout->nodes[n]);
  for (int b = 0; b < structure->assembly->batch_count; b++)
    offer_batch(structure, &structure->assembly->batches[b], fields, demands);
  return parallel_extremes(layout->comm, demands, sizeof *demands, layout->error);
}

Status structure_joint_offsets(const Structure *structure, const double *move, double *offsets,
                               double *largest) {
  const Layout *layout = structure->layout;
  const int count = 3 * structure->model->node_count;
  Motion motion;
  TRY(motion_of_move(structure, move, structure->assembly->rows[0], &motion));
  memset(offsets, 0, count * sizeof *offsets);
  for (size_t n = 0; n < (size_t)layout->owned_count; n++)
    memcpy(offsets + 3 * (size_t)layout->nodes[n], motion.nodes[n], 3 * sizeof *offsets);
  TRY(parallel_combine(layout->comm, MPI_SUM, offsets, count, layout->error));
  *largest = 0;
  for (int k = 0; k < count; k += 3)
    *largest = fmax(*largest, vec3_norm(vec3_load(offsets + k)));
  for (int k = 0; k<count && * largest> 0; k++)
    offsets[k] /= *largest;
  return HONE_OK;
}
