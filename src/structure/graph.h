/* Which nodes are joined by a member. */
#ifndef HONE_STRUCTURE_GRAPH_H
#define HONE_STRUCTURE_GRAPH_H

#include "model/model.h"

/* Node n's neighbours, ascending and without repeats, are from start[n] up to start[n + 1]. */
typedef struct {
  int *start, *neighbours;
} NodeGraph;

Status node_graph_build(const Model *model, Arena *arena, NodeGraph *graph);

#endif
