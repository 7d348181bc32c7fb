#include "input/point_grid.h"

#include <math.h>

static void find_cube(const PointGrid *grid, Vec3 at, double shift, int64_t cube[3]) {
  const double off_round_numbers = 0.37; /* so that few drawn points lie on a cube's face */
  for (int k = 0; k < 3; k++)
    cube[k] =
        (int64_t)floor((at.v[k] - grid->origin.v[k] + shift) / grid->side + off_round_numbers);
}

static uint64_t key_of(const int64_t cube[3]) {
  return hash_bytes(HASH_START, cube, 3 * sizeof *cube);
}

Status point_grid_add(PointGrid *grid, Vec3 at, int label) {
  int64_t cube[3];
  find_cube(grid, at, 0, cube);
  const GridPoint point = {at, label, id_table_find(&grid->cubes, key_of(cube))};
  TRY(id_table_set(&grid->cubes, grid->arena, key_of(cube), grid->points.count));
  return APPEND(grid->arena, grid->points, point);
}

static double distance_to(const PointGrid *grid, int point, Vec3 at) {
  return vec3_norm(vec3_sub(grid->points.items[point].at, at));
}

static Status search_cube(PointGrid *grid, const int64_t cube[3], Vec3 at, double radius) {
  int point = id_table_find(&grid->cubes, key_of(cube));
  for (; point != NOT_FOUND; point = grid->points.items[point].next)
    if (distance_to(grid, point, at) <= radius)
      TRY(APPEND(grid->arena, grid->found, point));
  return HONE_OK;
}

Status point_grid_search(PointGrid *grid, Vec3 at, double radius) {
  int64_t low[3];
  int64_t high[3];
  int64_t cube[3];
  find_cube(grid, at, -radius, low);
  find_cube(grid, at, radius, high);
  grid->found.count = 0;
  for (cube[0] = low[0]; cube[0] <= high[0]; cube[0]++)
    for (cube[1] = low[1]; cube[1] <= high[1]; cube[1]++)
      for (cube[2] = low[2]; cube[2] <= high[2]; cube[2]++)
        TRY(search_cube(grid, cube, at, radius));
  return HONE_OK;
}

Status point_grid_claim(PointGrid *grid, Vec3 at, double radius, int *label) {
  TRY(point_grid_search(grid, at, radius));
  if (grid->found.count == 0)
    return point_grid_add(grid, at, *label);
  int nearest = grid->found.items[0];
  for (int k = 1; k < grid->found.count; k++)
    if (distance_to(grid, grid->found.items[k], at) < distance_to(grid, nearest, at))
      nearest = grid->found.items[k];
  *label = grid->points.items[nearest].label;
  return HONE_OK;
}
