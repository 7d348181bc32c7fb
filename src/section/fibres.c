#include "section/fibres.h"

#include <math.h>

#include "section/gauss.h"

enum { RING_FIBRES = 24 };

/* `turn` is in steps between fibres. */
static void add_ring(Fibres *fibres, double area, double radius, double turn) {
  for (int k = 0; k < RING_FIBRES; k++) {
    const double angle = 2 * M_PI * (k + turn) / RING_FIBRES;
    fibres->fibre[fibres->count++] =
        (Fibre){.area = area / RING_FIBRES, .at = {radius * cos(angle), radius * sin(angle)}};
  }
}

/* A thin wall has one ring, at its polar radius of gyration. A thicker one has a ring at each
   Gauss point, turned against the next. */
static void lay_rings(const Outline *outline, Fibres *fibres) {
  const double outer = outline->outer_radius;
  const double inner = outline->inner_radius;
  const double wall = outer - inner;
  if (wall < 0.17 * outer) {
    add_ring(fibres, M_PI * wall * (outer + inner), hypot(outer, inner) * M_SQRT1_2, 0.5);
    return;
  }
  const GaussRule rule = gauss_rule(2 + (wall > 0.45 * outer) + (wall > 0.7 * outer));
  for (int k = 0; k < rule.count; k++) {
    const double radius = outer - wall * rule.at[k];
    add_ring(fibres, 2 * M_PI * radius * wall * rule.weight[k], radius, k % 2 ? 0 : 0.5);
  }
}

/* A point of `rule`, repeated in equal panels of [-1/2, 1/2]. */
typedef struct {
  double at, weight;
} Point;

static Point panel_point(const GaussRule *rule, int panels, int index) {
  const int panel = index / rule->count;
  const int k = index % rule->count;
  return (Point){(panel + rule->at[k]) / panels - 0.5, rule->weight[k] / panels};
}

static Fibre *add_fibre(Fibres *fibres, const Plate *plate, Point along, Point across) {
  const int s = plate->along;
  Fibre *fibre = &fibres->fibre[fibres->count++];
  *fibre = (Fibre){.area = plate->size[0] * plate->size[1] * along.weight * across.weight};
  fibre->at[s] = plate->centre[s] + plate->size[s] * along.at;
  fibre->at[1 - s] = plate->centre[1 - s] + plate->size[1 - s] * across.at;
  return fibre;
}

/* Three points a panel also integrate the quartic of the Wagner term. */
static void lay_solid(const Plate *plate, Fibres *fibres) {
  const GaussRule rule = gauss_rule(3);
  const int side = rule.count * plate->panels;
  for (int k = 0; k < side * side; k++)
    add_fibre(fibres, plate, panel_point(&rule, plate->panels, k / side),
              panel_point(&rule, plate->panels, k % side));
}

/* A box's wall has one fibre at each station, in the pattern outer, inner, inner, outer. That has
   the moments of two layers, and twice their stations. */
static void lay_wall(const Plate *plate, bool outer_is_high, Fibres *fibres) {
  const GaussRule rule = gauss_rule(2);
  for (int k = 0; k < 2 * plate->panels; k++) {
    const bool outer = k % 4 == 0 || k % 4 == 3;
    const Point across = {rule.at[outer == outer_is_high] - 0.5, 1};
    add_fibre(fibres, plate, panel_point(&rule, plate->panels, k), across);
  }
}

/* Two layers. omega changes along the midline as the swept area does, and across it so as to leave
   no shear through the thickness. */
static void lay_open_plate(const Plate *plate, Fibres *fibres) {
  const GaussRule rule = gauss_rule(2);
  const int s = plate->along;
  const int n = 1 - s;
  for (int k = 0; k < 4 * plate->panels; k++) {
    Fibre *fibre = add_fibre(fibres, plate, panel_point(&rule, plate->panels, k / 2),
                             panel_point(&rule, 1, k % 2));
    const double change = plate->centre[n] * (fibre->at[s] - plate->centre[s]) -
                          fibre->at[s] * (fibre->at[n] - plate->centre[n]);
    fibre->omega = plate->omega + (s == 0 ? change : -change);
  }
}

void fibres_lay(const Outline *outline, const Shape *shape, Fibres *fibres) {
  fibres->count = 0;
  if (outline->outer_radius > 0)
    lay_rings(outline, fibres);
  for (int p = 0; p < outline->plate_count; p++) {
    if (shape->kind == SHAPE_RECT)
      lay_solid(&outline->plates[p], fibres);
    else if (shape->kind == SHAPE_BOX)
      lay_wall(&outline->plates[p], p % 2 == 0, fibres);
    else
      lay_open_plate(&outline->plates[p], fibres);
  }
}
