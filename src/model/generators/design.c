#include "model/generators/design.h"

#include <math.h>

enum { IDS_IN_A_LINE = 14 };

const char *const ENDS_NAMES[3] = {"rigid", "pinned", "bolted"};
const char *const WRITTEN_ANALYSIS_NAMES[7] = {"collapse", "linear", "nonlinear", "buckling",
                                               "critical", "energy", "optimize"};

void write_steel(Sheet *sheet) {
  fputs(
      "units: {length: m, force: kN}\n"
      "materials:\n"
      "  steel: {law: bilinear, E: 205000000, nu: 0.3, fy: 325000, hardening: 0.01, weight: 77}\n",
      sheet->out);
}

void write_member_defaults(Sheet *sheet, const Design *design, bool bowed) {
  fprintf(sheet->out, "member_defaults: {divisions: %d, ends: %s%s}\n", design->divisions,
          ENDS_NAMES[design->ends], bowed ? ", bow: [0.001, 0]" : "");
}

/* The round-off of a sine is not written as a coordinate. */
static double tidy(double coordinate) {
  return fabs(coordinate) < 1e-4 ? 0 : coordinate;
}

void write_node(Sheet *sheet, double x, double y, double z) {
  if (sheet->nodes++ == 0)
    fputs("nodes:\n", sheet->out);
  fprintf(sheet->out, "- [%d, %.12g, %.12g, %.12g]\n", sheet->nodes, tidy(x), tidy(y), tidy(z));
}

void write_member(Sheet *sheet, int i, int j, const char *rest) {
  if (sheet->members++ == 0)
    fputs("members:\n", sheet->out);
  fprintf(sheet->out, "- [%d, %d, %d, %s]\n", sheet->members, i, j, rest);
}

void write_node_list(Sheet *sheet, const Design *design, bool (*chosen)(const Design *, int node)) {
  int count = 0;
  fputs("[", sheet->out);
  for (int node = 1; node <= sheet->nodes; node++) {
    if (!chosen(design, node))
      continue;
    if (count > 0)
      fputs(count % IDS_IN_A_LINE ? ", " : ",\n      ", sheet->out);
    fprintf(sheet->out, "%d", node);
    count++;
  }
  fputs("]", sheet->out);
}

void write_analysis(Sheet *sheet, const Design *design, Drive drive) {
  FILE *out = sheet->out;
  const char *dof = FREEDOM_NAMES[drive.freedom];
  const bool several = drive.loads && design->analysis != WRITE_NONLINEAR;
  fprintf(out, "analyses:\n- name: a\n  type: %s\n  load%s: %s\n",
          WRITTEN_ANALYSIS_NAMES[design->analysis], several ? "s" : "",
          several ? drive.loads : drive.load);
  if (drive.constant)
    fprintf(out, "  constant: %s\n", drive.constant);
  if (design->analysis == WRITE_NONLINEAR)
    fprintf(out, "  control: displacement\n  node: %d\n  dof: %s\n  to: %.4g\n  steps: %d\n",
            drive.node, dof, design->elastic ? drive.elastic : drive.collapse, design->steps);
  if (design->analysis == WRITE_BUCKLING)
    fputs("  modes: 6\n", out);
  else if (design->analysis != WRITE_OPTIMIZE && design->analysis != WRITE_COLLAPSE)
    fprintf(out, "  watch: [%d.%s]\n", drive.node, dof);
}
