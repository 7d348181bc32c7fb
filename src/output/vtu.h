/* One stored frame as a VTU file. A member is a polyline through its stations. The points are those
   of the unloaded structure, and carry the displacement. No MPI. */
#ifndef HONE_OUTPUT_VTU_H
#define HONE_OUTPUT_VTU_H

#include "output/frames.h"

/* The arrays of a file. Those that all frames share are filled once. */
typedef struct {
  const Store *store;
  const FrameList *frames;
  int64_t point_count;
  double (*points)[3];
  int32_t *connectivity, *offsets, *sections;
  int64_t *ids;
  uint8_t *types, *elements;
  float (*moves)[3], *forces, *utilisation;
  uint8_t *state;
  double *wide; /* a field as it is stored */
} Grid;

/* About the size of a file. */
int64_t vtu_bytes(const Store *store, const FrameList *frames);

Status vtu_prepare(const Store *store, const FrameList *frames, Arena *arena, Grid *grid);
Status vtu_print(Grid *grid, int frame, FILE *stream);

#endif
