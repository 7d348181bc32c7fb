#include "analysis/reactions.h"

#include "structure/load_work.h"

Status reactions_balance(const Structure *structure, Loading loading, const Fields *fields,
                         ReactionBalance *balance) {
  enum { SCALE = 3, SUMS };
  const Layout *layout = structure->layout;
  double sums[SUMS] = {0}, size = 0;
  Vec3 total;
  for (int n = 0; n < layout->owned_count; n++) {
    const Vec3 force = vec3_load(fields->reaction[n]);
    vec3_store(sums, vec3_add(vec3_load(sums), force));
    sums[SCALE] +=
        vec3_norm(force) + vec3_norm(vec3_load(fields->reaction[n] + 3)) / layout->length;
  }
  TRY(parallel_combine(layout->comm, MPI_SUM, sums, SUMS, layout->error));
  TRY(structure_load_total(structure, loading, &total, &size));
  total = vec3_add(total, vec3_load(sums));
  if (layout->model->plane_normal >= 0)
    total.v[layout->model->plane_normal] = 0;
  *balance = (ReactionBalance){vec3_norm(total), sums[SCALE] + size};
  return HONE_OK;
}
