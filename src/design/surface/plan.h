/* The model seen from above: the box around it, and its symmetries. */
#ifndef HONE_DESIGN_SURFACE_PLAN_H
#define HONE_DESIGN_SURFACE_PLAN_H

#include "model/model.h"

typedef struct {
  double low[2], width[2]; /* a width is 0 for a frame in one vertical plane */
  double tolerance;        /* within which coordinates count as equal */
} Plan;

/* A symmetry of the square about the box's middle: mirror first, then swap x and y. */
enum { MIRROR_X = 1, MIRROR_Y = 2, SWAP_AXES = 4, SYMMETRY_COUNT = 8 };

/* Bit s: symmetry s is in the set. */
typedef unsigned SymmetrySet;

Plan plan_of(const Model *model);

/* Where a node lies in the unit square. */
void plan_locate(const Plan *plan, const Node *node, double point[2]);

/* Whether the node has a support or a support spring, and so keeps its height. */
bool plan_node_stays(const Node *node);

/* The number of different coordinates that the nodes have along x or y. */
Status plan_count_lines(const Model *model, int axis, Arena *arena, int *count);

/* The symmetries that take each node to one of the same height and the same values in `fields`
   [field_count][node_count]. */
Status plan_symmetries(const Model *model, const double *fields, int field_count, Arena *arena,
                       SymmetrySet *found);

#endif
