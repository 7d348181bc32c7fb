/* From the design variables to the nodes: heights = given + H q, and q = scaling x.

   H is the NURBS basis over the box around the plan, with no rows for the nodes that stay. Controls
   that a symmetry takes to each other are one entry of q. The scaling makes |x| the root mean
   square change in the members' slopes, whatever the units, the plan and the number of controls. */
#ifndef HONE_DESIGN_SURFACE_SURFACE_H
#define HONE_DESIGN_SURFACE_SURFACE_H

#include "design/surface/nurbs.h"
#include "design/surface/plan.h"

typedef struct {
  int node_count, variable_count;
  SymmetrySet symmetries; /* those that every design keeps */
  int reach;
  int *columns;    /* [node_count][reach] of H */
  double *shares;  /* [node_count][reach] */
  double *scaling; /* [variable_count][variable_count], symmetric */
  double *scratch; /* [variable_count] */
} Surface;

Nurbs surface_nurbs(const OptimizeSpec *spec);

/* The symmetries that the controls and their weights have. */
SymmetrySet surface_possible_symmetries(const Nurbs *nurbs);

/* For a `spec` that optimize_check has passed. The designs keep its mirrors, and those of
   `symmetries` that are possible. */
Status surface_create(const Model *model, const OptimizeSpec *spec, SymmetrySet symmetries,
                      Arena *arena, Surface *surface);

/* moves [node_count] = H scaling x */
void surface_moves(const Surface *surface, const double *x, double *moves);

/* The transpose: the `gradient` in the variables, from the one in the heights. */
void surface_gradient(const Surface *surface, const double *by_height, double *gradient);

#endif
