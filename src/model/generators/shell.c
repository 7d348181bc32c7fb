/* The timber translation shell of Kumakawa (2011), section 3.3: one circular arc of equal members
   slid along another, pinned round its edge. */
#include <math.h>

#include "model/generators/design.h"

static const double MEMBER_LENGTH = 4, HALF_ANGLE = 35 * M_PI / 180;

static int node_at(const Design *design, int i, int j) {
  return i * (design->bays[1] + 1) + j + 1;
}

static bool on_edge(const Design *design, int node) {
  const int row = design->bays[1] + 1;
  return (node - 1) / row % design->bays[0] == 0 || (node - 1) % row % design->bays[1] == 0;
}

static bool inside(const Design *design, int node) {
  return !on_edge(design, node);
}

typedef struct {
  double along, height;
} ArcPoint;

static ArcPoint arc_point(int bays, int place) {
  const double radius = 0.5 * MEMBER_LENGTH / sin(HALF_ANGLE / bays);
  const double slope = HALF_ANGLE * (2 * place - bays) / bays;
  return (ArcPoint){radius * sin(slope), radius * (cos(slope) - cos(HALF_ANGLE))};
}

static void write_frame(Sheet *sheet, const Design *design) {
  const int *bays = design->bays;
  for (int i = 0; i <= bays[0]; i++)
    for (int j = 0; j <= bays[1]; j++) {
      const ArcPoint x = arc_point(bays[0], i);
      const ArcPoint y = arc_point(bays[1], j);
      write_node(sheet, x.along, y.along, x.height + y.height);
    }
  for (int i = 0; i <= bays[0]; i++)
    for (int j = 0; j <= bays[1]; j++) {
      if (i < bays[0])
        write_member(sheet, node_at(design, i, j), node_at(design, i + 1, j), "beam");
      if (j < bays[1])
        write_member(sheet, node_at(design, i, j), node_at(design, i, j + 1), "beam");
    }
}

static void write_design_space(Sheet *sheet, const Design *design, double rise) {
  const int fewest = design->bays[0] < design->bays[1] ? design->bays[0] : design->bays[1];
  const int controls = fewest < 6 ? fewest + 1 : 7;
  fprintf(sheet->out,
          "  objective: knockdown\n  surface: {controls: [%d, %d]}\n  z: [0, %.0f]\n"
          "  allowable: {ft: 12800, fc: 11200, fb: 16500}\n",
          controls, controls, ceil(2.5 * rise));
}

void write_shell(Sheet *sheet, const Design *design) {
  FILE *out = sheet->out;
  const int *bays = design->bays;
  fprintf(out,
          "title: Timber translation shell, %d x %d bays, %s joints\n"
          "units: {length: m, force: kN}\n"
          "materials:\n  glulam: {law: elastic, E: 15480000, nu: 0.5}\n"
          "sections:\n  beam: {shape: rect, h: 0.4, b: 0.4, J: 0.003605, material: glulam}\n",
          bays[0], bays[1], ENDS_NAMES[design->ends]);
  if (design->ends == ENDS_BOLTED)
    fputs("joints:\n  bolted: {ry: 15958.8}\n", out);
  write_member_defaults(sheet, design, false);
  write_frame(sheet, design);
  fputs("supports:\n- nodes: ", out);
  write_node_list(sheet, design, on_edge);
  fputs("\n  fix: [ux, uy, uz]\nloads:\n  dead:\n  - nodes: ", out);
  write_node_list(sheet, design, inside);
  fputs("\n    fz: -16\n", out);

  const int crown = node_at(design, bays[0] / 2, bays[1] / 2);
  const double rise =
      arc_point(bays[0], bays[0] / 2).height + arc_point(bays[1], bays[1] / 2).height;
  write_analysis(sheet, design, (Drive){"dead", NULL, crown, 2, -rise / 10, -rise / 2000, NULL});
  if (design->analysis == WRITE_BUCKLING)
    fputs("  knockdown: true\n", out);
  if (design->analysis == WRITE_OPTIMIZE)
    write_design_space(sheet, design, rise);
}
