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

static bool group_nodes(Sketch *sketch, double cell, Numbering *numbering) {
  memset(numbering, 0, sizeof *numbering);
  for (int n = 0; n < sketch->model->node_count; n++) {
    uint64_t key = 0;
    for (int d = 0; d < 3; d++)
      key = key << CELL_BITS | (uint64_t)((sketch->model->xyz[n][d] - sketch->low[d]) / cell);
    sketch->node_point[n] = number_of(numbering, key);
    if (sketch->node_point[n] < 0)
      return false;
  }
  sketch->point_count = numbering->count;
  return true;
}

/* The members inside one cell make a line of no length, which is drawn as a dot. */
static bool group_members(Sketch *sketch, Numbering *numbering) {
  memset(numbering, 0, sizeof *numbering);
  for (int m = 0; m < sketch->model->member_count; m++) {
    const int i = sketch->node_point[sketch->model->ends[m][0]];
    const int j = sketch->node_point[sketch->model->ends[m][1]];
    const int line = number_of(numbering, i < j ? i * MAX_GROUPS + j : j * MAX_GROUPS + i);
    if (line < 0)
      return false;
    sketch->member_line[m] = line;
    memcpy(sketch->segments[line], (int64_t[3]){i, j, line}, sizeof *sketch->segments);
  }
  sketch->line_count = sketch->segment_count = numbering->count;
  return true;
}

static Status place_at_centroids(Arena *arena, Sketch *sketch) {
  int *sizes = NULL;
  TRY(TAKE(arena, sizes, sketch->point_count));
  TRY(TAKE(arena, sketch->position, sketch->point_count));
  for (int n = 0; n < sketch->model->node_count; n++) {
    const int point = sketch->node_point[n];
    sizes[point]++;
    for (int d = 0; d < 3; d++)
      sketch->position[point][d] +=
          (sketch->model->xyz[n][d] - sketch->position[point][d]) / sizes[point];
  }
  return HONE_OK;
}

Status grouping_find(Arena *arena, Sketch *sketch) {
  Numbering *numbering = NULL;
  TRY(TAKE(arena, numbering, 1));
  TRY(TAKE(arena, sketch->segments, MAX_GROUPS));
  double span = DBL_MIN;
  for (int d = 0; d < 3; d++)
    span = fmax(span, sketch->high[d] - sketch->low[d]);
  double cell = span / MAX_GROUPS;
  while (!group_nodes(sketch, cell, numbering) || !group_members(sketch, numbering))
    cell *= CELL_GROWTH;
  return place_at_centroids(arena, sketch);
}
