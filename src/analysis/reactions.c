#include "analysis/reactions.h"

#include "base/vec3.h"

enum { SCALE = 3, SUMS };

static void add_force(Vec3 force, double *sums) {
  vec3_store(sums, vec3_add(vec3_load(sums), force));
  sums[SCALE] += vec3_norm(force);
}

static void add_at_nodes(const Layout *layout, double factor, double (*values)[6], double *sums) {
  for (int n = 0; n < layout->owned_count; n++) {
    add_force(vec3_scale(factor, vec3_load(values[n])), sums);
    sums[SCALE] += fabs(factor) * vec3_norm(vec3_load(values[n] + 3)) / layout->length;
  }
}

static void add_load(const Layout *layout, double factor, const Load *load, double *sums) {
  if (!load)
    return;
  add_at_nodes(layout, factor, load->force, sums);
  for (int m = 0; load->has_line && m < layout->member_count; m++) {
    double size = 0;
    vec3_store(sums, vec3_axpy(factor, load_on_member(layout, load, m, &size), vec3_load(sums)));
    sums[SCALE] += fabs(factor) * size;
  }
}

Status reactions_balance(const Layout *layout, Loading loading, const Fields *fields,
                         ReactionBalance *balance) {
  double sums[SUMS] = {0};
  add_load(layout, 1, loading.constant, sums);
  add_load(layout, loading.factor, loading.variable, sums);
  add_at_nodes(layout, 1, fields->reaction, sums);
  TRY(parallel_combine(layout->comm, MPI_SUM, sums, SUMS, layout->error));
  if (layout->model->plane_normal >= 0)
    sums[layout->model->plane_normal] = 0;
  *balance = (ReactionBalance){vec3_norm(vec3_load(sums)), sums[SCALE]};
  return HONE_OK;
}
