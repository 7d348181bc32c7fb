/* A single-layer spherical dome of triangles in six sectors: ring r has 6 r nodes. It carries snow,
   and a lantern at the crown, which is where it fails. */
#include <math.h>

#include "model/generators/design.h"

static const double RING_SPACING = 2.5, HALF_ANGLE = 40 * M_PI / 180;

static int node_at(int ring, int place) {
  return ring == 0 ? 1 : 2 + 3 * ring * (ring - 1) + place % (6 * ring);
}

static bool on_rim(const Design *design, int node) {
  return node >= node_at(design->rings, 0);
}

static bool off_rim(const Design *design, int node) {
  return !on_rim(design, node);
}

static double radius_of(const Design *design) {
  return design->rings * RING_SPACING / HALF_ANGLE;
}

static void write_nodes(Sheet *sheet, const Design *design) {
  const double radius = radius_of(design);
  write_node(sheet, 0, 0, radius * (1 - cos(HALF_ANGLE)));
  for (int ring = 1; ring <= design->rings; ring++) {
    const double slope = HALF_ANGLE * ring / design->rings;
    for (int place = 0; place < 6 * ring; place++) {
      const double bearing = M_PI * place / (3 * ring);
      write_node(sheet, radius * sin(slope) * cos(bearing), radius * sin(slope) * sin(bearing),
                 radius * (cos(slope) - cos(HALF_ANGLE)));
    }
  }
}

static void write_members(Sheet *sheet, const Design *design) {
  for (int ring = 1; ring <= design->rings; ring++)
    for (int place = 0; place < 6 * ring; place++) {
      const int node = node_at(ring, place);
      const int inner = place - place / ring; /* the place beside it on the ring within */
      write_member(sheet, node, node_at(ring, place + 1), "tube");
      write_member(sheet, node_at(ring - 1, inner), node, "tube");
      if (place % ring != 0)
        write_member(sheet, node_at(ring - 1, inner - 1), node, "tube");
    }
}

void write_dome(Sheet *sheet, const Design *design) {
  FILE *out = sheet->out;
  fprintf(out, "title: Lattice dome, %d rings, %s joints\n", design->rings,
          ENDS_NAMES[design->ends]);
  write_steel(sheet);
  fputs("sections:\n  tube: {shape: pipe, d: 0.1143, t: 0.0045, material: steel}\n", out);
  write_member_defaults(sheet, design, true);
  write_nodes(sheet, design);
  write_members(sheet, design);
  fputs("supports:\n- nodes: ", out);
  write_node_list(sheet, design, on_rim);
  fputs("\n  fix: [ux, uy, uz]\nloads:\n  snow:\n  - nodes: ", out);
  write_node_list(sheet, design, off_rim);
  fputs("\n    fz: -1\n  - {nodes: [1], fz: -1} # the lantern\n", out);
  /* The crown snaps through about twice its height above the first ring. */
  const double height = radius_of(design) * (1 - cos(HALF_ANGLE / design->rings));
  const double collapse = design->ends == ENDS_PINNED ? height : fmax(1.5 * height, 0.3);
  write_analysis(sheet, design, (Drive){"snow", NULL, 1, 2, -collapse, -fmin(0.002, height / 10)});
}
