/* A square-on-square double-layer roof under drifted snow, supported round its top layer. */
#include <math.h>

#include "model/generators/design.h"

static const double BAY = 2, DEPTH = 1.4;

/* The id at place (i, j) of the top layer, 0, or of the bottom one, 1. */
static int node_at(const Design *design, int layer, int i, int j) {
  const int *bays = design->bays;
  return layer * (bays[0] + 1) * (bays[1] + 1) + i * (bays[1] + 1 - layer) + j + 1;
}

static bool on_support_line(const Design *design, int axis, int place) {
  return place == 0 || place == design->bays[axis] ||
         (design->columns > 0 && place % design->columns == 0);
}

static bool is_supported(const Design *design, int node) {
  const int row = design->bays[1] + 1;
  return node < node_at(design, 1, 0, 0) && (on_support_line(design, 0, (node - 1) / row) ||
                                             on_support_line(design, 1, (node - 1) % row));
}

static double snow_at(const Design *design, double i, double j) {
  return 0.7 + 0.4 * i / design->bays[0] + 0.2 * j / design->bays[1];
}

static void write_sections(Sheet *sheet, const Design *design) {
  const bool pinned = design->ends == ENDS_PINNED;
  fprintf(sheet->out,
          "sections:\n"
          "  top: {shape: pipe, %s, material: steel}\n"
          "  bottom: {shape: pipe, %s, material: steel}\n"
          "  web: {shape: pipe, %s, material: steel}\n",
          pinned ? "d: 0.0763, t: 0.0032" : "d: 0.1143, t: 0.0035",
          pinned ? "d: 0.0891, t: 0.0042" : "d: 0.1016, t: 0.0042",
          pinned ? "d: 0.0605, t: 0.0032" : "d: 0.0891, t: 0.0042");
}

static void write_nodes(Sheet *sheet, const Design *design) {
  for (int layer = 0; layer < 2; layer++)
    for (int i = 0; i <= design->bays[0] - layer; i++)
      for (int j = 0; j <= design->bays[1] - layer; j++)
        write_node(sheet, (i + 0.5 * layer) * BAY, (j + 0.5 * layer) * BAY, layer ? 0 : DEPTH);
}

static void write_chords(Sheet *sheet, const Design *design, int layer) {
  for (int along_y = 0; along_y < 2; along_y++)
    for (int i = 0; i < design->bays[0] - layer + along_y; i++)
      for (int j = 0; j <= design->bays[1] - layer - along_y; j++)
        write_member(sheet, node_at(design, layer, i, j),
                     node_at(design, layer, i + 1 - along_y, j + along_y),
                     layer ? "bottom" : "top");
}

static void write_webs(Sheet *sheet, const Design *design) {
  for (int i = 0; i < design->bays[0]; i++)
    for (int j = 0; j < design->bays[1]; j++)
      for (int corner = 0; corner < 4; corner++)
        write_member(sheet, node_at(design, 1, i, j),
                     node_at(design, 0, i + corner / 2, j + corner % 2), "web");
}

static void write_supports_and_snow(Sheet *sheet, const Design *design) {
  fputs("supports:\n- nodes: ", sheet->out);
  write_node_list(sheet, design, is_supported);
  fprintf(sheet->out,
          "\n  fix: [uz]\n- {nodes: [1], fix: [ux, uy]}\n- {nodes: [%d], fix: [uy]}\n"
          "loads:\n  snow:\n",
          node_at(design, 0, design->bays[0], 0));
  for (int i = 1; i < design->bays[0]; i++)
    for (int j = 1; j < design->bays[1]; j++)
      if (!is_supported(design, node_at(design, 0, i, j)))
        fprintf(sheet->out, "  - {nodes: [%d], fz: %.6f}\n", node_at(design, 0, i, j),
                -snow_at(design, i, j));
}

typedef struct {
  int start, bays;
} Span;

/* The span between support lines that carries the most snow. */
static Span most_loaded_span(const Design *design, int axis) {
  const int bays = design->bays[axis];
  const int pitch = design->columns > 0 ? design->columns : bays;
  Span best = {0, 0};
  double most = 0;
  for (int start = 0; start < bays; start += pitch) {
    const Span span = {start, start + pitch < bays ? pitch : bays - start};
    const double middle = start + 0.5 * span.bays;
    const double snow = (span.bays - 1) * snow_at(design, axis ? 0 : middle, axis ? middle : 0);
    if (snow > most) {
      most = snow;
      best = span;
    }
  }
  return best;
}

/* The sag at first yield has a part from bending, which grows as the square of the span, and one
   from shear, which grows as the span. A sag above span / 200 would add membrane strains. */
static Drive drive_of(const Design *design) {
  const Span x = most_loaded_span(design, 0);
  const Span y = most_loaded_span(design, 1);
  const double span = BAY * fmin(x.bays, y.bays);
  const double scale = fmax(span * span / 1000, span / 80);
  const double collapse = design->ends == ENDS_PINNED ? 0.25 * scale : scale;
  return (Drive){.load = "snow",
                 .node = node_at(design, 0, x.start + x.bays / 2, y.start + y.bays / 2),
                 .freedom = 2,
                 .collapse = -collapse,
                 .elastic = -fmin(0.04 * scale, span / 200)};
}

void write_grid(Sheet *sheet, const Design *design) {
  fprintf(sheet->out, "title: Double-layer grid, %d x %d bays, %s joints\n", design->bays[0],
          design->bays[1], ENDS_NAMES[design->ends]);
  write_steel(sheet);
  write_sections(sheet, design);
  write_member_defaults(sheet, design, true);
  write_nodes(sheet, design);
  write_chords(sheet, design, 0);
  write_chords(sheet, design, 1);
  write_webs(sheet, design);
  write_supports_and_snow(sheet, design);
  write_analysis(sheet, design, drive_of(design));
}
