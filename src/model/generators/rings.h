/* A spherical cap of triangles in six sectors: ring r has 6 r nodes, and ring 0 is the crown. */
#ifndef HONE_MODEL_GENERATORS_RINGS_H
#define HONE_MODEL_GENERATORS_RINGS_H

#include "model/generators/design.h"

static const double RING_SPACING = 2.5;

typedef struct {
  int rings;
  double half_angle;
} Cap;

static inline int ring_node(int ring, int place) {
  return ring == 0 ? 1 : 2 + 3 * ring * (ring - 1) + (place + 6 * ring) % (6 * ring);
}

/* Above the rim. */
double ring_height(Cap cap, int ring);

/* Writes a ring of nodes, at that height in place of its own. */
void write_ring_nodes(Sheet *sheet, Cap cap, int ring, double height);
void write_cap_nodes(Sheet *sheet, Cap cap);

/* Their sections are `tube`, and `rim` round the edge. */
void write_cap_members(Sheet *sheet, Cap cap, const char *rim);
void write_cap_faces(Sheet *sheet, Cap cap);

#endif
