#include "structure/load.h"

#include <string.h>

Status load_create(const Layout *layout, Arena *arena, Load *load) {
  *load = (Load){0};
  TRY(TAKE(arena, load->force, layout->owned_count));
  TRY(TAKE(arena, load->settlement, layout->node_count));
  return TAKE(arena, load->line, layout->member_count);
}

static void add_at_nodes(const Layout *layout, const NodeLoad *entries, int count, double weight,
                         int local_count, double (*sums)[6]) {
  for (int k = 0; k < count; k++) {
    const int node = layout->local_node[entries[k].node];
    for (int d = 0; node >= 0 && node < local_count && d < 6; d++)
      sums[node][d] += weight * entries[k].value[d];
  }
}

static void add_on_members(const Layout *layout, const Section *sections, const LoadCase *source,
                           double weight, Load *load) {
  for (int k = 0; k < source->member_load_count; k++) {
    const int member = layout->local_member[source->member_loads[k].member];
    for (int d = 0; member >= 0 && d < 3; d++)
      load->line[member][d] += weight * source->member_loads[k].q[d];
    load->has_line = true;
  }
  for (int d = 0; d < 3; d++) {
    if (source->self_weight[d] == 0)
      continue;
    for (int m = 0; m < layout->member_count; m++)
      load->line[m][d] +=
          weight * source->self_weight[d] *
          sections[layout->model->members[layout->members[m]].shape].weight_per_length;
    load->has_line = true;
  }
}

void load_set(const Layout *layout, const Section *sections, const double *weights, Load *load) {
  memset(load->force, 0, layout->owned_count * sizeof *load->force);
  if (load->has_settlement)
    memset(load->settlement, 0, layout->node_count * sizeof *load->settlement);
  if (load->has_line)
    memset(load->line, 0, layout->member_count * sizeof *load->line);
  load->has_moments = load->has_settlement = load->has_line = false;
  for (int c = 0; weights && c < layout->model->case_count; c++) {
    const LoadCase *source = &layout->model->cases[c];
    if (weights[c] == 0)
      continue;
    add_at_nodes(layout, source->forces, source->force_count, weights[c], layout->owned_count,
                 load->force);
    add_at_nodes(layout, source->settlements, source->settlement_count, weights[c],
                 layout->node_count, load->settlement);
    add_on_members(layout, sections, source, weights[c], load);
    load->has_settlement |= source->settlement_count > 0;
    for (int k = 0; k < source->force_count; k++)
      for (int d = 3; d < 6; d++)
        load->has_moments |= source->forces[k].value[d] != 0;
  }
}
