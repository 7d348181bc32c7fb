#include "structure/assembly.h"

#include <string.h>

static size_t owned_bytes(const Layout *layout) {
  return 6 * sizeof(double) * layout->owned_rows;
}

Status motion_of_move(const Structure *structure, const double *vector, double (*rows)[6],
                      Motion *motion) {
  memcpy(rows, vector, owned_bytes(structure->layout));
  *motion = (Motion){rows, (double *)vector + structure->assembly->vector_members_at,
                     structure->layout->length};
  return layout_share(structure->layout, rows[0]);
}

Motion motion_for_forces(const Structure *structure, double *vector, double (*rows)[6]) {
  memset(rows, 0, structure->layout->node_count * sizeof *rows);
  return (Motion){rows, vector ? vector + structure->assembly->vector_members_at : NULL,
                  structure->layout->length};
}

void store_free_rows(const Structure *structure, double (*rows)[6], double *vector) {
  const Layout *layout = structure->layout;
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

MemberLoads member_loads_of(Loading loading) {
  const Load *const parts[2] = {loading.constant, loading.variable};
  MemberLoads loads = {.factor = loading.factor};
  for (int k = 0; k < 2; k++) {
    if (!parts[k] || !parts[k]->has_line)
      continue;
    loads.line[k] = parts[k]->line;
    loads.span[k] = (const double *)parts[k]->span;
    loads.span_start = parts[k]->span_start;
  }
  return loads;
}

double node_load(const Structure *structure, Loading loading, int node, int d) {
  const double constant = loading.constant ? loading.constant->force[node][d] : 0;
  const double variable = loading.variable ? loading.variable->force[node][d] : 0;
  return (constant + loading.factor * variable) / row_scale(structure->layout, d);
}
