/* A single-layer dome. It carries snow, and a lantern at the crown, which is where it fails. */
#include <math.h>

#include "model/generators/rings.h"

static const double HALF_ANGLE = 40 * M_PI / 180;

static bool on_rim(const Design *design, int node) {
  return node >= ring_node(design->rings, 0);
}

static bool off_rim(const Design *design, int node) {
  return !on_rim(design, node);
}

void write_dome(Sheet *sheet, const Design *design) {
  FILE *out = sheet->out;
  const Cap cap = {design->rings, HALF_ANGLE};
  fprintf(out, "title: Lattice dome, %d rings, %s joints\n", design->rings,
          ENDS_NAMES[design->ends]);
  write_steel(sheet);
  fputs("sections:\n  tube: {shape: pipe, d: 0.1143, t: 0.0045, material: steel}\n", out);
  write_member_defaults(sheet, design, true);
  write_cap_nodes(sheet, cap);
  write_cap_members(sheet, cap, "tube");
  fputs("supports:\n- nodes: ", out);
  write_node_list(sheet, design, on_rim);
  fputs("\n  fix: [ux, uy, uz]\nloads:\n  snow:\n  - nodes: ", out);
  write_node_list(sheet, design, off_rim);
  fputs("\n    fz: -1\n  - {nodes: [1], fz: -1} # the lantern\n", out);
  /* The crown snaps through about twice its height above the first ring. */
  const double height = ring_height(cap, 0) - ring_height(cap, 1);
  const double collapse = design->ends == ENDS_PINNED ? height : fmax(1.5 * height, 0.3);
  write_analysis(sheet, design,
                 (Drive){"snow", NULL, 1, 2, -collapse, -fmin(0.002, height / 10), NULL});
}
