#include "structure/load_work.h"

#include "structure/constraints.h"
#include "structure/following.h"

enum { SIZE = 3, SUMS };

static void add_load(const Structure *structure, const Load *load, double factor, double *sums) {
  const Layout *layout = structure->layout;
  Vec3 total = vec3_zero();
  double size = 0;
  for (int n = 0; n < layout->owned_count; n++) {
    const double *force = load->force[n];
    total = vec3_add(total, vec3_load(force));
    size += vec3_norm(vec3_load(force)) + vec3_norm(vec3_load(force + 3)) / layout->length;
  }
  for (int m = 0; load->has_line && m < layout->member_count; m++) {
    double own = 0;
    total = vec3_add(total, load_on_member(layout, load, m, &own));
    size += own;
  }
  for (int m = 0; load->has_strain && m < layout->member_count; m++)
    size += fabs(load->strain[m]) * local_rigidity(structure, m);
  if (load_follows(load))
    total = vec3_add(total, following_total(structure, (Loading){.constant = load}, &size));
  vec3_store(sums, vec3_axpy(factor, total, vec3_load(sums)));
  sums[SIZE] += fabs(factor) * size;
}

Status structure_load_total(const Structure *structure, Loading loading, Vec3 *total,
                            double *size) {
  double sums[SUMS] = {0};
  if (loading.constant)
    add_load(structure, loading.constant, 1, sums);
  if (loading.variable)
    add_load(structure, loading.variable, loading.factor, sums);
  TRY(parallel_combine(structure->layout->comm, MPI_SUM, sums, SUMS, structure->error));
  *total = vec3_load(sums);
  *size = sums[SIZE];
  return HONE_OK;
}

Status structure_load_elongation(const Structure *structure, const Load *load, bool cables,
                                 double *elongation) {
  const Layout *layout = structure->layout;
  *elongation = 0;
  cables &= load->has_line && structure->has_one_way;
  if (!load->has_strain && !cables)
    return HONE_OK;
  for (int m = 0; m < layout->member_count; m++) {
    const Member *member = &structure->model->members[layout->members[m]];
    double strain = 0;
    if (cables && member->cable) {
      load_on_member(layout, load, m, &strain);
      strain /= local_rigidity(structure, m);
    }
    *elongation = fmax(*elongation,
                       (strain + fabs(load->strain[m])) * member_length(structure->model, member));
  }
  return parallel_combine(layout->comm, MPI_MAX, elongation, 1, structure->error);
}

static double settling_force(const Structure *structure, const Load *load, Loading loading,
                             const Fields *fields) {
  const Layout *layout = structure->layout;
  double(*moves)[6] = structure->assembly->rows[0], force = 0;
  constraints_settle(structure, load, moves);
  constraints_expand(structure, last_pose(structure).nodes, moves);
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      force += moves[n][d] * (fields->reaction[n][d] / row_scale(layout, d) +
                              node_load(structure, loading, n, d));
  return force;
}

Status structure_inner_work(const Structure *structure, const Load *load, Loading loading,
                            const Fields *fields, InnerWork *work) {
  const Assembly *assembly = structure->assembly;
  const bool inside = load->has_strain || (load->has_line && structure->has_one_way);
  const LoadTask task = {.pose = last_pose(structure),
                         .loads = member_loads_of((Loading){.constant = load})};
  *work = (InnerWork){0};
  if (!inside && !load->has_settlement)
    return HONE_OK;
  for (int b = 0; b < assembly->batch_count && inside; b++)
    assembly->kernel->inner_work(&assembly->batches[b], &task, work);
  double sums[2] = {work->conjugate, work->sag};
  if (load->has_settlement)
    sums[0] += settling_force(structure, load, loading, fields);
  TRY(parallel_combine(structure->layout->comm, MPI_SUM, sums, 2, structure->error));
  *work = (InnerWork){sums[0], sums[1]};
  return HONE_OK;
}
