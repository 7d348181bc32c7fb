/* The structure as the page draws it: lines, made of straight segments between points.

   Up to MAX_LINES members, each is a line through some of its interior stations. Past that, the
   nodes in each cell of a grid become one point, and the members between two cells one line. */
#ifndef HONE_OUTPUT_REPORT_DISPLAY_MESH_H
#define HONE_OUTPUT_REPORT_DISPLAY_MESH_H

#include "output/report/packing.h"
#include "output/report/stored.h"

enum { MAX_LINES = 20000 };

/* A station inside a member, whose movement counts towards a point's. */
typedef struct {
  int member, station, point;
} Sample;

typedef struct {
  const StoredModel *model;
  bool grouped;
  double low[3], high[3]; /* the box that holds the nodes */
  int point_count, line_count, segment_count, sample_count;
  double (*position)[3];  /* [point_count] */
  int64_t (*segments)[3]; /* [segment_count] two points and their line */
  Sample *samples;
  int *node_point;  /* [node_count] */
  int *member_line; /* [member_count] */
} DisplayMesh;

Status display_mesh_create(const StoredModel *model, Arena *arena, DisplayMesh *mesh);

/* Fills the object `into`. */
Status display_mesh_pack(const DisplayMesh *mesh, Packer *packer, Arena *arena, json_t *into);

/* [point_count] how far each point has moved in `frame`; of a group, the furthest. A mode's shape
   has no bow to take out. */
void display_mesh_movement(const DisplayMesh *mesh, const StoredFrame *frame, bool is_mode,
                           double (*movement)[3]);

#endif
