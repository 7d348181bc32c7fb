/* Thins a large structure to a coarser one of the same outline. */
#ifndef HONE_OUTPUT_REPORT_GROUPING_H
#define HONE_OUTPUT_REPORT_GROUPING_H

#include "output/report/display_mesh.h"

/* Sets the points, lines and segments of a mesh that has its model, its box and its two maps. */
Status grouping_find(Arena *arena, DisplayMesh *mesh);

#endif
