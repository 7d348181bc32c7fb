/* A suspen-dome: a shallow single-layer dome on bearings that slide outwards. Under every second
   ring of its outer two thirds, struts stand on a prestressed hoop of cable, which stays hang from
   the next ring out. */
#include <math.h>

#include "model/generators/rings.h"

static const double HALF_ANGLE = 25 * M_PI / 180;

/* A hoop lies this share of the rings' spacing below the ends of its stays. */
static const double STAY_DROP = 0.35;

/* A hoop carries the roof within it, so its prestress, in kN, is this times the square of its
   ring's number. It is sized for that to give the second figure, in kN/m2. */
static const double HOOP_PRESTRESS = 8, HOOP_STRESS = 2e5;

static double hoop_force(int ring) {
  return HOOP_PRESTRESS * ring * ring;
}

/* Two stays, each about 35 degrees off the radius, hold the hoop at each of its 6 r corners. */
static double stay_force(int ring) {
  return hoop_force(ring) * sin(M_PI / (6 * ring)) / cos(35 * M_PI / 180);
}

static void write_cable_section(FILE *out, const char *name, int ring, double force) {
  fprintf(out, "  %s%d: {shape: round, d: %.3f, material: strand}\n", name, ring,
          fmax(0.012, sqrt(4 * force / (M_PI * HOOP_STRESS))));
}

static void write_definitions(FILE *out, Cap cap) {
  fputs(
      "units: {length: m, force: kN}\n"
      "materials:\n"
      "  steel: {grade: S355}\n"
      "  strand: {law: bilinear, E: 160000000, nu: 0.3, fy: 1300000, hardening: 0.02, weight: 77,\n"
      "           alpha: 0.000012}\n"
      "sections:\n"
      "  tube: {catalogue: CHS 88.9x4, material: steel}\n"
      "  rim: {catalogue: CHS 219.1x8, material: steel}\n"
      "  strut: {catalogue: CHS 76.1x4, material: steel}\n",
      out);
  for (int ring = cap.rings - 1; ring > cap.rings / 3; ring -= 2) {
    write_cable_section(out, "hoop", ring, hoop_force(ring));
    write_cable_section(out, "stay", ring, stay_force(ring));
  }
}

static void write_cable(Sheet *sheet, const int ends[2], const char *name, int ring, double force) {
  char rest[96];
  (void)snprintf(rest, sizeof rest, "%s%d, {element: cable, prestress: %.3g}", name, ring, force);
  write_member(sheet, ends[0], ends[1], rest);
}

/* `first` is the id of the hoop's first node. */
static void write_hoop(Sheet *sheet, int ring, int first) {
  for (int place = 0; place < 6 * ring; place++) {
    const int foot = first + place, outer = place + place / ring;
    const int stays[2] = {outer - (place % ring == 0), outer + 1};
    write_member(sheet, foot, ring_node(ring, place), "strut, {ends: pinned}");
    write_cable(sheet, (int[]){foot, first + (place + 1) % (6 * ring)}, "hoop", ring,
                hoop_force(ring));
    for (int k = 0; k < 2; k++)
      write_cable(sheet, (int[]){foot, ring_node(ring + 1, stays[k])}, "stay", ring,
                  stay_force(ring));
  }
}

static void write_loads(FILE *out, Cap cap) {
  const double radius = cap.rings * RING_SPACING;
  fprintf(out,
          "loads:\n"
          "  dead: [{self_weight: [0, 0, -1]}, {faces: all, pz: -0.4}]\n"
          "  snow: {faces: all, pz: -0.7, projected: true}\n"
          "  drift: {faces: all, pz: {x: [[0, 0], [%g, -1.4]]}, projected: true}\n"
          "  wind: {faces: all, pn: {x: [[%g, 0.2], [0, 0.7], [%g, 0.3]]}, follow: true}\n"
          "  heat: {members: all, temperature: 30}\n"
          "combinations:\n"
          "  full: 1.35 dead + 1.5 snow\n"
          "  half: 1.35 dead + 1.5 drift\n"
          "  uplift: 1.0 dead + 1.5 wind + 0.9 heat\n",
          radius, -radius, radius);
}

void write_suspendome(Sheet *sheet, const Design *design) {
  FILE *out = sheet->out;
  const Cap cap = {design->rings, HALF_ANGLE};
  fprintf(out, "title: Suspen-dome, %d rings, %s joints\n", cap.rings, ENDS_NAMES[design->ends]);
  write_definitions(out, cap);
  write_member_defaults(sheet, design, true);
  write_cap_nodes(sheet, cap);
  int first = sheet->nodes + 1;
  for (int ring = cap.rings - 1; ring > cap.rings / 3; ring -= 2)
    write_ring_nodes(sheet, cap, ring, ring_height(cap, ring + 1) - STAY_DROP * RING_SPACING);
  write_cap_members(sheet, cap, "rim");
  for (int ring = cap.rings - 1; ring > cap.rings / 3; first += 6 * ring, ring -= 2)
    write_hoop(sheet, ring, first);
  write_cap_faces(sheet, cap);
  fputs("supports:\n- {nodes: boundary, fix: [uz], along: tangential}\n", out);
  write_loads(out, cap);
  const double rise = ring_height(cap, 0);
  write_analysis(sheet, design,
                 (Drive){"full", NULL, 1, 2, -0.25 * rise, -0.001 * rise, "[full, half, uplift]"});
}
