/* Nodes that lie on a member which does not end there. */
#ifndef HONE_INPUT_PASSED_NODES_H
#define HONE_INPUT_PASSED_NODES_H

#include "input/point_grid.h"
#include "model/model.h"

typedef struct {
  int count;
  int node, other; /* the first: a node, and the node or member that it misses */
} Misses;

static inline void note_miss(Misses *misses, int node, int other) {
  if (misses->count++ == 0)
    *misses = (Misses){1, node, other};
}

typedef struct {
  double gap;     /* a node this near a member lies on it */
  PointGrid grid; /* the caller adds the nodes to look for, with their indices for labels */
} PassedNodeSearch;

/* `nearness` is the gap, as a share of the members' typical length. */
PassedNodeSearch passed_nodes_start(const Model *model, double nearness, Arena *arena);

/* Leaves out rigid links and members with offsets. Its time is linear in the members. */
Status passed_nodes_find(const Model *model, PassedNodeSearch *search, Misses *misses);

#endif
