#include "section/residual.h"

enum { Y, Z };

/* A weld yields as it cools. Its fibres start just short of that, so that they are elastic. */
static const double HIGHEST_STRESS = 0.98;

/* Samples that give the mean of a narrow pattern over a fibre's strip. */
enum { STRIP_SAMPLES = 64 };

/* A broken line through (x, stress), which is level beyond its ends. Tension is positive. */
typedef struct {
  int count;
  double points[6][2];
} Pattern;

static double pattern_at(const Pattern *pattern, double x) {
  const double(*point)[2] = pattern->points;
  for (int k = 1; k < pattern->count; k++)
    if (x < point[k][0])
      return point[k - 1][1] + fmax(0, x - point[k - 1][0]) / (point[k][0] - point[k - 1][0]) *
                                   (point[k][1] - point[k - 1][1]);
  return point[pattern->count - 1][1];
}

/* A wall's stress hangs on the distance from `middle`, which is its junction with the web, or else
   lies halfway between its two junctions. */
typedef struct {
  double middle, reach;
  bool between;
} Junctions;

static Junctions junctions_of(const Outline *outline, const Shape *shape, const Plate *wall) {
  const int s = wall->along;
  const double centre = wall->centre[s], half = wall->size[s] / 2;
  if (shape->kind == SHAPE_BOX || shape->kind == SHAPE_RECT || (s == Z && outline->wall_count > 2))
    return (Junctions){centre, half, true};
  const double junction = s == Y ? outline->plates[outline->wall_count - 1].centre[Y]
                                 : centre + copysign(half, outline->plates[0].centre[Z] - centre);
  return (Junctions){junction, fabs(junction - centre) + half, false};
}

/* x runs from 0 at a junction to 1 at a tip, or halfway to the next junction. */
static Pattern wall_pattern(const Shape *shape, const Plate *wall, double reach) {
  if (shape->residual == RESIDUAL_WELDED && shape->kind == SHAPE_BOX) {
    const double weld = fmin(1.5 * plate_thickness(wall) / reach, 0.25);
    return (Pattern){2, {{weld, 1}, {2 * weld, -1.5 * weld / (1 - 1.5 * weld)}}};
  }
  if (shape->residual == RESIDUAL_WELDED)
    return (Pattern){2, {{0.15, 1}, {0.25, -0.25}}};
  if (shape->kind == SHAPE_BOX)
    return (Pattern){2, {{0, 0.5}, {4.0 / 7, -0.2}}};
  if (shape->kind == SHAPE_ANGLE)
    return (Pattern){3, {{0, -0.25}, {0.5, 0.25}, {1, -0.25}}};
  if (shape->kind == SHAPE_RECT)
    return (Pattern){2, {{0, -0.3}, {1, 0.3}}};
  double share = shape->kind == SHAPE_I && shape->h <= 1.2 * shape->b ? 0.5 : 0.3;
  if (shape->residual == RESIDUAL_SHARE)
    share = shape->residual_share;
  return (Pattern){2, {{0, share}, {1, -share}}};
}

static double wall_stress(const Outline *outline, const Shape *shape, const Fibre *fibre,
                          double along) {
  const Plate *wall = &outline->plates[outline->plates[fibre->plate].wall];
  const Junctions junctions = junctions_of(outline, shape, wall);
  const Pattern pattern = wall_pattern(shape, wall, junctions.reach);
  const double x = fabs(along - junctions.middle) / junctions.reach;
  if (fibre->plate >= outline->wall_count)
    return pattern_at(&pattern, 0);
  return pattern_at(&pattern, junctions.between ? 1 - x : x);
}

/* By the angle from a seam on top. */
static double seam_stress(double angle) {
  static const Pattern SEAM = {6, {{0, 1}, {0.15, 0}, {0.3, -0.3}, {1, 0}, {1.2, 0.1}, {2, 0}}};
  return pattern_at(&SEAM, fabs(remainder(angle - M_PI / 2, 2 * M_PI)));
}

static double membrane_stress(const Outline *outline, const Shape *shape, const Fibre *fibre) {
  const bool ring = outline->plate_count == 0;
  if (shape->residual != RESIDUAL_WELDED && ring)
    return 0.3 * (1 - 2 * pow(hypot(fibre->at[Y], fibre->at[Z]) / outline->outer_radius, 2));
  if (shape->residual != RESIDUAL_WELDED)
    return wall_stress(outline, shape, fibre, fibre->at[outline->plates[fibre->plate].along]);
  double sum = 0;
  for (int k = 0; k < STRIP_SAMPLES; k++) {
    const double along =
        fibre->strip[0] + (k + 0.5) / STRIP_SAMPLES * (fibre->strip[1] - fibre->strip[0]);
    sum += ring ? seam_stress(along) : wall_stress(outline, shape, fibre, along);
  }
  return sum / STRIP_SAMPLES;
}

/* A stress that runs straight through the wall to +-`surface`, at its two Gauss points. */
static void bend_walls(double surface, Fibres *fibres) {
  for (int f = 0; f < fibres->count; f++) {
    Fibre *inner = &fibres->fibre[f], *outer = &fibres->fibre[fibres->count + f];
    inner->area /= 2;
    *outer = *inner;
    outer->residual = surface / sqrt(3);
    inner->residual = -outer->residual;
  }
  fibres->count *= 2;
}

/* Takes from `values` their part along `basis`, with the areas for weights. */
static void remove_part(const Fibres *fibres, const double *basis, double *values) {
  double product = 0, square = 0;
  for (int f = 0; f < fibres->count; f++) {
    product += fibres->fibre[f].area * basis[f] * values[f];
    square += fibres->fibre[f].area * basis[f] * basis[f];
  }
  for (int f = 0; f < fibres->count && square > 0; f++)
    values[f] -= product / square * basis[f];
}

/* By Gram and Schmidt, against 1, y, z and omega. */
static void balance(Fibres *fibres) {
  enum { BASES = 4 };
  double rows[BASES + 1][MAX_FIBRES], highest = HIGHEST_STRESS;
  for (int f = 0; f < fibres->count; f++) {
    const Fibre *fibre = &fibres->fibre[f];
    const double values[] = {1, fibre->at[Y], fibre->at[Z], fibre->omega, fibre->residual};
    for (int k = 0; k <= BASES; k++)
      rows[k][f] = values[k];
  }
  for (int k = 0; k < BASES; k++)
    for (int later = k + 1; later <= BASES; later++)
      remove_part(fibres, rows[k], rows[later]);
  for (int f = 0; f < fibres->count; f++)
    highest = fmax(highest, fabs(rows[BASES][f]));
  for (int f = 0; f < fibres->count; f++)
    fibres->fibre[f].residual = rows[BASES][f] * HIGHEST_STRESS / highest;
}

void residual_apply(const Outline *outline, const Shape *shape, Fibres *fibres) {
  if (shape->residual == RESIDUAL_COLD_FORMED) {
    bend_walls(shape_is_open(shape) ? 0.39 : 0.7, fibres);
  } else if (shape->residual == RESIDUAL_ROLLED && shape->kind == SHAPE_PIPE) {
    bend_walls(0.15, fibres);
  } else if (shape->residual != RESIDUAL_NONE) {
    for (int f = 0; f < fibres->count; f++)
      fibres->fibre[f].residual = membrane_stress(outline, shape, &fibres->fibre[f]);
    balance(fibres);
  }
}
