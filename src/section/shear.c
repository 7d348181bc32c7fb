#include "section/shear.h"

#include "section/gauss.h"

enum { Y, Z };

/* Cowper's (1966), with no Poisson effect: 6/7 of a round bar, and half of a thin pipe. */
static double ring_shear_area(const Outline *outline) {
  const double m2 = pow(outline->inner_radius / outline->outer_radius, 2), sum2 = pow(1 + m2, 2);
  return M_PI * pow(outline->outer_radius, 2) * (1 - m2) * 6 * sum2 / (7 * sum2 + 20 * m2);
}

/* At the cut across `axis` at `level`: the first moment of the area beyond it, and its width. */
static double first_moment(const Outline *outline, int axis, double level, double *width) {
  double moment = 0;
  *width = 0;
  for (const Plate *plate = outline->plates; plate < outline->plates + outline->plate_count;
       plate++) {
    const double high = plate->centre[axis] + plate->size[axis] / 2, low = high - plate->size[axis];
    const double from = fmax(low, fmin(level, high));
    moment += plate->size[1 - axis] * (high * high - from * from) / 2;
    *width += level > low && level < high ? plate->size[1 - axis] : 0;
  }
  return moment;
}

/* The next edge of a plate beyond `level`, or INFINITY. */
static double next_edge(const Outline *outline, int axis, double level) {
  double next = INFINITY;
  for (int k = 0; k < 2 * outline->plate_count; k++) {
    const Plate *plate = &outline->plates[k / 2];
    const double edge = plate->centre[axis] + (k % 2 - 0.5) * plate->size[axis];
    next = edge > level ? fmin(next, edge) : next;
  }
  return next;
}

/* As = I^2 / (the integral of Q^2 / t). A wall that lies across the force has a flow of its own,
   which grows from nothing at its tips, or in a box at its middle. */
double elastic_shear_area(const Outline *outline, const Shape *shape, int axis) {
  if (outline->plate_count == 0)
    return ring_shear_area(outline);
  const GaussRule rule = gauss_rule(3);
  double inertia = 0, energy = 0;
  for (int p = 0; p < outline->plate_count; p++) {
    const Plate *plate = &outline->plates[p];
    inertia += plate_area(plate) * (pow(plate->centre[axis], 2) + pow(plate->size[axis], 2) / 12);
    const bool one_sided =
        shape->kind == SHAPE_ANGLE || (shape->kind == SHAPE_CHANNEL && axis == Z);
    if (p < outline->wall_count && plate->along != axis)
      energy += plate_area(plate) * pow(plate->centre[axis] * plate->size[1 - axis], 2) /
                (one_sided ? 3 : 12);
  }
  double low = next_edge(outline, axis, -INFINITY), high = next_edge(outline, axis, low);
  while (isfinite(high)) {
    for (int k = 0; k < rule.count; k++) {
      double width = 0;
      const double moment = first_moment(outline, axis, low + (high - low) * rule.at[k], &width);
      energy += width > 0 ? (high - low) * rule.weight[k] * moment * moment / width : 0;
    }
    low = high;
    high = next_edge(outline, axis, low);
  }
  return inertia * inertia / energy;
}

/* A web counts over the section's whole depth, as in AISC 360 G2. */
double plastic_shear_area(const Outline *outline, const Shape *shape, int axis) {
  const double ring = M_PI * (pow(outline->outer_radius, 2) - pow(outline->inner_radius, 2));
  double area = outline->inner_radius > 0 ? 2 * ring / M_PI : ring;
  for (int p = 0; p < outline->wall_count; p++) {
    const Plate *plate = &outline->plates[p];
    if (shape->kind == SHAPE_BOX && plate->along == axis)
      area += plate_thickness(plate) * (axis == Y ? shape->b : shape->h);
    else if (shape->kind == SHAPE_RECT || (plate->along == axis && axis == Y))
      area += plate_area(plate);
    else if (plate->along == axis)
      area += plate_thickness(plate) * shape->h;
  }
  return area;
}
