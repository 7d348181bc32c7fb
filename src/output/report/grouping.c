#include "output/report/grouping.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_GROUPS = 10000, SLOT_BITS = 15, SLOT_COUNT = 1 << SLOT_BITS, CELL_BITS = 20 };
static const double CELL_GROWTH = 1.2;

/* Numbers keys from 0 in the order they are first met. */
typedef struct {
  uint64_t keys[SLOT_COUNT]; /* key + 1; 0 is an empty slot */
  int numbers[SLOT_COUNT];
  int count;
} Numbering;

/* -1 if that would make more than MAX_GROUPS. */
static int number_of(Numbering *numbering, uint64_t key) {
  uint64_t slot = key * 0x9E3779B97F4A7C15U >> (64 - SLOT_BITS);
  while (numbering->keys[slot] != 0 && numbering->keys[slot] != key + 1)
    slot = (slot + 1) % SLOT_COUNT;
  if (numbering->keys[slot] == 0) {
    if (numbering->count == MAX_GROUPS)
      return -1;
    numbering->keys[slot] = key + 1;
    numbering->numbers[slot] = numbering->count++;
  }
  return numbering->numbers[slot];
}

static bool group_nodes(DisplayMesh *mesh, double cell, Numbering *numbering) {
  memset(numbering, 0, sizeof *numbering);
  for (int n = 0; n < mesh->model->node_count; n++) {
    uint64_t key = 0;
    for (int d = 0; d < 3; d++)
      key = key << CELL_BITS | (uint64_t)((mesh->model->xyz[n][d] - mesh->low[d]) / cell);
    mesh->node_point[n] = number_of(numbering, key);
    if (mesh->node_point[n] < 0)
      return false;
  }
  mesh->point_count = numbering->count;
  return true;
}

/* The members inside one cell make a line of no length, which is drawn as a dot. */
static bool group_members(DisplayMesh *mesh, Numbering *numbering) {
  memset(numbering, 0, sizeof *numbering);
  for (int m = 0; m < mesh->model->member_count; m++) {
    const int i = mesh->node_point[mesh->model->ends[m][0]];
    const int j = mesh->node_point[mesh->model->ends[m][1]];
    const int line = number_of(numbering, i < j ? i * MAX_GROUPS + j : j * MAX_GROUPS + i);
    if (line < 0)
      return false;
    mesh->member_line[m] = line;
    memcpy(mesh->segments[line], (int64_t[3]){i, j, line}, sizeof *mesh->segments);
  }
  mesh->line_count = mesh->segment_count = numbering->count;
  return true;
}

static Status place_at_centroids(Arena *arena, DisplayMesh *mesh) {
  int *sizes = NULL;
  TRY(TAKE(arena, sizes, mesh->point_count));
  TRY(TAKE(arena, mesh->position, mesh->point_count));
  for (int n = 0; n < mesh->model->node_count; n++) {
    const int point = mesh->node_point[n];
    sizes[point]++;
    for (int d = 0; d < 3; d++)
      mesh->position[point][d] +=
          (mesh->model->xyz[n][d] - mesh->position[point][d]) / sizes[point];
  }
  return HONE_OK;
}

Status grouping_find(Arena *arena, DisplayMesh *mesh) {
  Numbering *numbering = NULL;
  TRY(TAKE(arena, numbering, 1));
  TRY(TAKE(arena, mesh->segments, MAX_GROUPS));
  double span = DBL_MIN;
  for (int d = 0; d < 3; d++)
    span = fmax(span, mesh->high[d] - mesh->low[d]);
  double cell = span / MAX_GROUPS;
  while (!group_nodes(mesh, cell, numbering) || !group_members(mesh, numbering))
    cell *= CELL_GROWTH;
  return place_at_centroids(arena, mesh);
}
