#include "model/generators/rings.h"

#include <math.h>

static double sphere_radius(Cap cap) {
  return cap.rings * RING_SPACING / cap.half_angle;
}

double ring_height(Cap cap, int ring) {
  return sphere_radius(cap) * (cos(cap.half_angle * ring / cap.rings) - cos(cap.half_angle));
}

void write_ring_nodes(Sheet *sheet, Cap cap, int ring, double height) {
  const double radius = sphere_radius(cap) * sin(cap.half_angle * ring / cap.rings);
  for (int place = 0; place < 6 * ring; place++) {
    const double bearing = M_PI * place / (3 * ring);
    write_node(sheet, radius * cos(bearing), radius * sin(bearing), height);
  }
}

void write_cap_nodes(Sheet *sheet, Cap cap) {
  write_node(sheet, 0, 0, ring_height(cap, 0));
  for (int ring = 1; ring <= cap.rings; ring++)
    write_ring_nodes(sheet, cap, ring, ring_height(cap, ring));
}

/* The node beside that place, on the ring within. */
static int inner_node(int ring, int place, int back) {
  return ring_node(ring - 1, place - place / ring - back);
}

void write_cap_members(Sheet *sheet, Cap cap, const char *rim) {
  for (int ring = 1; ring <= cap.rings; ring++)
    for (int place = 0; place < 6 * ring; place++) {
      const int node = ring_node(ring, place);
      write_member(sheet, node, ring_node(ring, place + 1), ring < cap.rings ? "tube" : rim);
      write_member(sheet, inner_node(ring, place, 0), node, "tube");
      if (place % ring != 0)
        write_member(sheet, inner_node(ring, place, 1), node, "tube");
    }
}

void write_cap_faces(Sheet *sheet, Cap cap) {
  fputs("faces:\n", sheet->out);
  for (int ring = 1; ring <= cap.rings; ring++)
    for (int place = 0; place < 6 * ring; place++) {
      const int node = ring_node(ring, place), inner = inner_node(ring, place, 0);
      fprintf(sheet->out, "- [%d, %d, %d]\n", node, ring_node(ring, place + 1), inner);
      if (place % ring != 0)
        fprintf(sheet->out, "- [%d, %d, %d]\n", node, inner, inner_node(ring, place, 1));
    }
}
