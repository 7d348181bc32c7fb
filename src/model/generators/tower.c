/* A tapered square lattice tower: continuous tubular legs, cross-braced with angles, pushed over by
   wind under its own weight. */
#include "model/generators/design.h"

static const double STOREY = 3, TOP_WIDTH = 2, TAPER = 0.3; /* width gained in a storey */

static int node_at(int level, int corner) {
  return 4 * level + corner % 4 + 1;
}

static void write_nodes(Sheet *sheet, const Design *design) {
  static const int SIGNS[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
  for (int level = 0; level <= design->storeys; level++) {
    const double half = 0.5 * (TOP_WIDTH + TAPER * (design->storeys - level));
    for (int corner = 0; corner < 4; corner++)
      write_node(sheet, SIGNS[corner][0] * half, SIGNS[corner][1] * half, level * STOREY);
  }
}

static void write_storey(Sheet *sheet, int level) {
  for (int corner = 0; corner < 4; corner++) {
    const int top = node_at(level, corner);
    write_member(sheet, node_at(level - 1, corner), top, "leg, {ends: rigid}");
    write_member(sheet, top, node_at(level, corner + 1), "brace");
    write_member(sheet, node_at(level - 1, corner + 1), top, "brace");
    write_member(sheet, node_at(level - 1, corner + 3), top, "brace");
  }
  write_member(sheet, node_at(level, level), node_at(level, level + 2), "brace");
}

void write_tower(Sheet *sheet, const Design *design) {
  FILE *out = sheet->out;
  const double height = design->storeys * STOREY;
  fprintf(out, "title: Lattice tower, %d storeys, %s bracing\n", design->storeys,
          ENDS_NAMES[design->ends]);
  write_steel(sheet);
  fputs("sections:\n"
        "  leg: {shape: pipe, d: 0.1143, t: 0.0045, material: steel}\n"
        "  brace: {shape: angle, h: 0.09, b: 0.09, t: 0.007, material: steel}\n",
        out);
  write_member_defaults(sheet, design, true);
  write_nodes(sheet, design);
  for (int level = 1; level <= design->storeys; level++)
    write_storey(sheet, level);
  fprintf(out,
          "supports:\n- {nodes: {z: 0}, fix: all}\n"
          "loads:\n  dead:\n  - {self_weight: [0, 0, -1]}\n"
          "  wind:\n  - {nodes: {z: [%g, %g]}, fx: 1, fy: 0.2}\n",
          STOREY, height);
  const int top = node_at(design->storeys, 0);
  write_analysis(sheet, design, (Drive){"wind", "dead", top, 0, height / 60, height / 2000, NULL});
}
