#include "section/slenderness.h"

enum { Y, Z };

/* The yield strain at which the table's epsilon is 1: 235 / 210,000. */
static const double REFERENCE_STRAIN = 235 / 210e3;

/* The largest c / t of classes 2 and 3, at an epsilon of 1. */
typedef struct {
  double plastic, elastic;
} Limits;

/* psi is the ratio of the strain at one edge to that at the more compressed one. */
static double compressed_share(double psi) {
  return psi < 0 ? 1 / (1 - psi) : 1;
}

static Limits internal_limits(double psi) {
  const double alpha = compressed_share(psi);
  return (Limits){alpha > 0.5 ? 456 / (13 * alpha - 1) : 41.5 / alpha,
                  psi > -1 ? 42 / (0.67 + 0.33 * psi) : 62 * (1 - psi) * sqrt(-psi)};
}

/* The buckling factors are those of EN 1993-1-5, table 4.2. */
static Limits outstand_limits(double psi, bool tip_leads) {
  const double alpha = compressed_share(psi);
  double factor = 0.57 - 0.21 * psi + 0.07 * psi * psi;
  if (!tip_leads)
    factor = psi >= 0 ? 0.578 / (psi + 0.34) : 1.7 - 5 * psi + 17.1 * psi * psi;
  return (Limits){10 / (tip_leads ? alpha : alpha * sqrt(alpha)), fmax(14, 21 * sqrt(factor))};
}

/* `yield` is the material's yield strain. A plate's c / t may grow as the root of a smaller strain,
   and a tube's d / t as the strain itself, so `power` is 2 or 1. */
static double share_of_limit(double strain, double yield, double slenderness, Limits limits,
                             double power) {
  const double plastic = REFERENCE_STRAIN * pow(limits.plastic / slenderness, power);
  const double elastic = REFERENCE_STRAIN * pow(limits.elastic / slenderness, power);
  return strain > 0 && plastic < yield ? strain / fmin(yield, elastic) : 0;
}

/* The flat part of a wall from `root` to `tip`. `strain` is compressive, at 1, y and z. */
static double flat_ratio(const Section *section, const Plate *wall, const double ends[2],
                         bool internal, const double strain[3]) {
  const int s = wall->along;
  const double middle = strain[0] + strain[2 - s] * wall->centre[1 - s];
  const double root = middle + strain[1 + s] * ends[0], tip = middle + strain[1 + s] * ends[1];
  const double most = fmax(root, tip);
  if (!(most > 0))
    return 0;
  const double psi = fmin(root, tip) / most;
  return share_of_limit(most, section->fy / section->law.E,
                        fabs(ends[1] - ends[0]) / plate_thickness(wall),
                        internal ? internal_limits(psi) : outstand_limits(psi, tip >= root), 2);
}

static double wall_ratio(const Section *section, const Plate *wall, const double strain[3]) {
  const Outline *outline = &section->outline;
  const Shape *shape = section->shape;
  const int s = wall->along;
  const double centre = wall->centre[s], half = wall->size[s] / 2;
  if (shape->kind == SHAPE_BOX || (s == Z && outline->wall_count > 2)) {
    const double corner = shape->kind != SHAPE_BOX  ? shape->r
                          : s == Y && shape->r == 0 ? shape->tw
                                                    : 0;
    return flat_ratio(section, wall, (double[]){centre - half + corner, centre + half - corner},
                      true, strain);
  }
  const Plate *root = &outline->plates[s == Y ? outline->wall_count - 1 : 0];
  double ratio = 0;
  for (int side = -1; side <= 1; side += 2) {
    const double ends[2] = {root->centre[s] + side * (root->size[s] / 2 + shape->r),
                            centre + side * half};
    if (side * (ends[1] - ends[0]) > 0)
      ratio = fmax(ratio, flat_ratio(section, wall, ends, false, strain));
  }
  return ratio;
}

double slenderness_ratio(const Section *section, double axial, double bend_y, double bend_z) {
  const Shape *shape = section->shape;
  if (!isfinite(section->fy) || shape->kind == SHAPE_RECT)
    return 0;
  if (shape->kind == SHAPE_PIPE)
    return share_of_limit(shape->d / 2 * hypot(bend_y, bend_z) - axial,
                          section->fy / section->law.E, shape->d / shape->t, (Limits){70, 90}, 1);
  double ratio = 0;
  for (int p = 0; p < section->outline.wall_count; p++)
    ratio = fmax(ratio, wall_ratio(section, &section->outline.plates[p],
                                   (double[]){-axial, bend_z, -bend_y}));
  return ratio;
}
