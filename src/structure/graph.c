#include "structure/graph.h"

#include <stdlib.h>

static int compare_indices(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static void drop_repeats(int nodes, NodeGraph *graph) {
  int kept = 0;
  for (int n = 0; n < nodes; n++) {
    const int first = graph->start[n], last = graph->start[n + 1];
    qsort(graph->neighbours + first, last - first, sizeof(int), compare_indices);
    graph->start[n] = kept;
    for (int k = first; k < last; k++)
      if (kept == graph->start[n] || graph->neighbours[kept - 1] != graph->neighbours[k])
        graph->neighbours[kept++] = graph->neighbours[k];
  }
  graph->start[nodes] = kept;
}

Status node_graph_build(const Model *model, Arena *arena, NodeGraph *graph) {
  TRY(TAKE(arena, graph->start, model->node_count + 1));
  TRY(TAKE(arena, graph->neighbours, 2 * (size_t)model->member_count));
  for (int m = 0; m < model->member_count; m++)
    for (int end = 0; end < 2; end++)
      graph->start[model->members[m].node[end]]++;
  for (int n = 0; n < model->node_count; n++)
    graph->start[n + 1] += graph->start[n];
  for (int m = 0; m < model->member_count; m++)
    for (int end = 0; end < 2; end++)
      graph->neighbours[--graph->start[model->members[m].node[end]]] =
          model->members[m].node[1 - end];
  drop_repeats(model->node_count, graph);
  return HONE_OK;
}
