/* Points hashed by the cube they lie in, to find those near a place in constant time. */
#ifndef HONE_INPUT_POINT_GRID_H
#define HONE_INPUT_POINT_GRID_H

#include "base/vec3.h"
#include "input/lookup.h"

typedef struct {
  Vec3 at;
  int label;
  int next; /* in the same cube, or NOT_FOUND */
} GridPoint;

/* Start one with `arena`, `origin` and `side`. No place may be 1e15 sides from the origin. */
typedef struct {
  Arena *arena;
  Vec3 origin;
  double side;
  IdTable cubes;
  LIST(GridPoint) points;
  IntList found; /* indices of `points` */
} PointGrid;

Status point_grid_add(PointGrid *grid, Vec3 at, int label);
/* Fills `found` with the points within `radius` of `at`. Keep the radius to about a side. */
Status point_grid_search(PointGrid *grid, Vec3 at, double radius);
/* The label of the nearest point within `radius`. If there is none, adds this one and gives its
   own: so the points stay apart, and a cube never holds many. */
Status point_grid_claim(PointGrid *grid, Vec3 at, double radius, int *label);

#endif
