#include "section/fibres.h"

#include <math.h>

#include "section/gauss.h"

/* `turn` is in steps between fibres. */
static void add_ring(Fibres *fibres, double area, double radius, double turn) {
  for (int k = 0; k < RING_FIBRES; k++) {
    const double angle = 2 * M_PI * (k + turn) / RING_FIBRES;
    fibres->fibre[fibres->count++] =
        (Fibre){.area = area / RING_FIBRES,
                .at = {radius * cos(angle), radius * sin(angle)},
                .strip = {angle - M_PI / RING_FIBRES, angle + M_PI / RING_FIBRES}};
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
  double start; /* of its share of the interval */
} Point;

static Point panel_point(const GaussRule *rule, int panels, int index) {
  const int panel = index / rule->count;
  const int k = index % rule->count;
  double before = 0;
  for (int j = 0; j < k; j++)
    before += rule->weight[j];
  return (Point){(panel + rule->at[k]) / panels - 0.5, rule->weight[k] / panels,
                 (panel + before) / panels - 0.5};
}

static Fibre *add_fibre(Fibres *fibres, const Plate *plate, Point along, Point across) {
  const int s = plate->along;
  Fibre *fibre = &fibres->fibre[fibres->count++];
  *fibre = (Fibre){.area = plate->size[0] * plate->size[1] * along.weight * across.weight,
                   .plate = plate->wall};
  fibre->strip[0] = plate->centre[s] + plate->size[s] * along.start;
  fibre->strip[1] = fibre->strip[0] + plate->size[s] * along.weight;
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
    const Point across = {.at = rule.at[outer == outer_is_high] - 0.5, .weight = 1};
    add_fibre(fibres, plate, panel_point(&rule, plate->panels, k), across);
  }
}

/* omega changes along a wall's midline as the swept area does, and across it so as to leave no
   shear through the thickness. */
static double omega_at(const Plate *wall, const double at[2]) {
  const int s = wall->along;
  const int n = 1 - s;
  const double change =
      wall->centre[n] * (at[s] - wall->centre[s]) - at[s] * (at[n] - wall->centre[n]);
  return wall->omega + (s == 0 ? change : -change);
}

/* Two layers. */
static void lay_open_plate(const Plate *plate, Fibres *fibres) {
  const GaussRule rule = gauss_rule(2);
  for (int k = 0; k < 4 * plate->panels; k++) {
    Fibre *fibre = add_fibre(fibres, plate, panel_point(&rule, plate->panels, k / 2),
                             panel_point(&rule, 1, k % 2));
    fibre->omega = omega_at(plate, fibre->at);
  }
}

/* Two fibres, on the diagonal along which the corner's two plates lie. */
static void lay_corner(const Outline *outline, bool open, int p, Fibres *fibres) {
  const Plate *plate = &outline->plates[p];
  const Plate *other = &outline->plates[(p - outline->wall_count) % 2 ? p - 1 : p + 1];
  for (int side = -1; side <= 1; side += 2) {
    Fibre *fibre = &fibres->fibre[fibres->count++];
    *fibre = (Fibre){.area = plate_area(plate) / 2, .plate = p};
    for (int axis = 0; axis < 2; axis++)
      fibre->at[axis] =
          plate->centre[axis] +
          side * copysign(plate->size[axis] / sqrt(12), other->centre[axis] - plate->centre[axis]);
    fibre->omega = open ? omega_at(&outline->plates[plate->wall], fibre->at) : 0;
  }
}

void fibres_lay(const Outline *outline, const Shape *shape, Fibres *fibres) {
  fibres->count = 0;
  if (outline->outer_radius > 0)
    lay_rings(outline, fibres);
  for (int p = 0; p < outline->plate_count; p++) {
    if (p >= outline->wall_count)
      lay_corner(outline, shape_is_open(shape), p, fibres);
    else if (shape->kind == SHAPE_RECT)
      lay_solid(&outline->plates[p], fibres);
    else if (shape->kind == SHAPE_BOX)
      lay_wall(&outline->plates[p], p % 2 == 0, fibres);
    else
      lay_open_plate(&outline->plates[p], fibres);
  }
}
