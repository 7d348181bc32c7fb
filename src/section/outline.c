#include "section/outline.h"

#include <math.h>

enum { Y, Z };

static void add_flange(Outline *outline, double y, double z, double width, double thickness) {
  outline->plates[outline->plate_count++] =
      (Plate){.centre = {y, z}, .size = {width, thickness}, .along = Y};
}

static void add_web(Outline *outline, double y, double z, double depth, double thickness) {
  outline->plates[outline->plate_count++] =
      (Plate){.centre = {y, z}, .size = {thickness, depth}, .along = Z};
}

/* Flanges take the corners, and come first. z is from mid-depth. */
static void lay_plates(const Shape *shape, Outline *outline) {
  const ShapeKind kind = shape->kind;
  const double top = kind == SHAPE_ANGLE ? 0 : shape->tf_top;
  const double tw = kind == SHAPE_ANGLE ? shape->t : shape->tw;
  double bottom = kind == SHAPE_TEE ? 0 : shape->tf_bottom;
  if (kind == SHAPE_ANGLE)
    bottom = shape->t;
  if (top > 0)
    add_flange(outline, 0, (shape->h - top) / 2, kind == SHAPE_I ? shape->b_top : shape->b, top);
  if (bottom > 0)
    add_flange(outline, 0, (bottom - shape->h) / 2, kind == SHAPE_I ? shape->b_bottom : shape->b,
               bottom);
  const double side = kind == SHAPE_I || kind == SHAPE_TEE ? 0 : (shape->b - tw) / 2;
  const double depth = shape->h - top - bottom;
  if (kind == SHAPE_BOX)
    add_web(outline, side, (bottom - top) / 2, depth, tw);
  add_web(outline, -side, (bottom - top) / 2, depth, tw);
}

/* The area of a corner, and its first and second moments in u and v, which run from some point. */
typedef struct {
  double area, first[2], second[2];
} Moments;

/* Adds a part whose centroid is at `centre`, with its own second moments `own`. */
static void add_part(Moments *sum, double area, const double centre[2], const double own[2]) {
  sum->area += area;
  for (int axis = Y; axis <= Z; axis++) {
    sum->first[axis] += area * centre[axis];
    sum->second[axis] += own[axis] + area * centre[axis] * centre[axis];
  }
}

/* What a quarter circle leaves of its square, whose corner is (u, v). `sign` -1 takes it away. */
static void add_fillet(Moments *sum, double sign, double u, double v, double r) {
  const double area = sign * (1 - M_PI / 4) * r * r;
  const double offset = r * (10 - 3 * M_PI) / (12 - 3 * M_PI);
  const double own = sign * (1 - 5 * M_PI / 16) * pow(r, 4) - area * offset * offset;
  add_part(sum, area, (double[]){u + offset, v + offset}, (double[]){own, own});
}

static void add_rectangle(Moments *sum, double sign, const double from[2], const double to[2]) {
  const double size[2] = {to[Y] - from[Y], to[Z] - from[Z]}, area = sign * size[Y] * size[Z];
  add_part(sum, area, (double[]){(from[Y] + to[Y]) / 2, (from[Z] + to[Z]) / 2},
           (double[]){area * size[Y] * size[Y] / 12, area * size[Z] * size[Z] / 12});
}

/* u and v run from `origin` in the senses `sense`. The two plates lie across the corner's
   diagonal. */
static void add_corner(Outline *outline, const Moments *corner, const double origin[2],
                       const double sense[2], int wall) {
  double centre[2], variance[2];
  for (int axis = Y; axis <= Z; axis++) {
    centre[axis] = corner->first[axis] / corner->area;
    variance[axis] = corner->second[axis] / corner->area - centre[axis] * centre[axis];
  }
  for (int side = -1; side <= 1; side += 2) {
    Plate *plate = &outline->plates[outline->plate_count++];
    *plate = (Plate){.wall = wall};
    for (int axis = Y; axis <= Z; axis++) {
      plate->size[axis] = sqrt(corner->area / 2 * sqrt(variance[axis] / variance[1 - axis]));
      const double spread = sqrt(fmax(0, variance[axis] - pow(plate->size[axis], 2) / 12));
      plate->centre[axis] =
          origin[axis] + sense[axis] * (centre[axis] + (axis == Y ? side : -side) * spread);
    }
  }
}

/* On each side of the web that has a flange. */
static void add_root_fillets(const Shape *shape, Outline *outline) {
  const Plate web = outline->plates[outline->wall_count - 1];
  Moments fillet = {0};
  add_fillet(&fillet, 1, 0, 0, shape->r);
  for (int p = 0; p + 1 < outline->wall_count; p++)
    for (int side = shape->kind == SHAPE_I || shape->kind == SHAPE_TEE ? -1 : 1; side <= 1;
         side += 2) {
      const double above = outline->plates[p].centre[Z] > web.centre[Z] ? 1 : -1;
      add_corner(outline, &fillet,
                 (double[]){web.centre[Y] + side * web.size[Y] / 2,
                            web.centre[Z] + above * web.size[Z] / 2},
                 (double[]){side, -above}, p);
    }
}

/* The walls are cut back to their flat parts. The inner radius is less by the thicker wall. */
static void round_box_corners(const Shape *shape, Outline *outline) {
  double web_ends[2];
  for (int p = 0; p < 2; p++) {
    const double walls[2] = {shape->tw, plate_thickness(&outline->plates[p])};
    const double inner = fmax(0, shape->r - fmax(walls[Y], walls[Z]));
    const double reach[2] = {fmax(shape->r, walls[Y]), fmax(shape->r, walls[Z])};
    const double above = p == 0 ? 1 : -1;
    Moments corner = {0};
    add_rectangle(&corner, 1, (double[]){0, 0}, reach);
    add_rectangle(&corner, -1, walls, reach);
    add_fillet(&corner, -1, 0, 0, shape->r);
    add_fillet(&corner, 1, walls[Y], walls[Z], inner);
    for (int side = -1; side <= 1; side += 2)
      add_corner(outline, &corner, (double[]){side * shape->b / 2, above * shape->h / 2},
                 (double[]){-side, -above}, p);
    outline->plates[p].size[Y] = shape->b - 2 * reach[Y];
    web_ends[p] = above * (shape->h / 2 - reach[Z]);
  }
  for (int p = 2; p < 4; p++) {
    outline->plates[p].centre[Z] = (web_ends[0] + web_ends[1]) / 2;
    outline->plates[p].size[Z] = web_ends[0] - web_ends[1];
  }
}

/* Even counts put a panel's edge on each axis of symmetry, where the plastic stress jumps. */
static int panel_count(const Shape *shape, const Plate *plate) {
  const bool flange = plate->along == Y;
  if (shape->kind == SHAPE_BOX)
    return (flange ? shape->b / shape->h : shape->h / shape->b) > 1.25 ? 8 : 6;
  if (shape->kind == SHAPE_ANGLE)
    return 8;
  if (shape->kind == SHAPE_TEE)
    return flange ? 6 : 10;
  return flange ? 6 : 4;
}

static void move_to_centroid(Outline *outline) {
  for (int axis = Y; axis <= Z; axis++) {
    double area = 0;
    double moment = 0;
    for (int p = 0; p < outline->plate_count; p++) {
      area += plate_area(&outline->plates[p]);
      moment += plate_area(&outline->plates[p]) * outline->plates[p].centre[axis];
    }
    for (int p = 0; p < outline->plate_count; p++)
      outline->plates[p].centre[axis] -= moment / area;
  }
}

/* d(omega) = z dy - y dz from the web's centre: along the web, then along each flange. */
static void sweep_omega(Outline *outline) {
  const double *web = outline->plates[outline->wall_count - 1].centre;
  for (int p = 0; p + 1 < outline->wall_count; p++) {
    const double *flange = outline->plates[p].centre;
    outline->plates[p].omega = flange[Z] * (flange[Y] - web[Y]) - web[Y] * (flange[Z] - web[Z]);
  }
}

Outline outline_of(const Shape *shape) {
  Outline outline = {0};
  if (shape->kind == SHAPE_PIPE || shape->kind == SHAPE_ROUND) {
    outline.outer_radius = shape->d / 2;
    outline.inner_radius = shape->kind == SHAPE_PIPE ? shape->d / 2 - shape->t : 0;
  } else if (shape->kind == SHAPE_RECT) {
    add_web(&outline, 0, 0, shape->h, shape->b);
    outline.plates[0].panels = 4;
    outline.wall_count = 1;
  } else if (shape->kind != SHAPE_GENERAL) {
    lay_plates(shape, &outline);
    outline.wall_count = outline.plate_count;
    for (int p = 0; p < outline.wall_count; p++) {
      outline.plates[p].panels = panel_count(shape, &outline.plates[p]);
      outline.plates[p].wall = p;
    }
    if (shape->r > 0)
      (shape->kind == SHAPE_BOX ? round_box_corners : add_root_fillets)(shape, &outline);
    move_to_centroid(&outline);
    if (shape_is_open(shape))
      sweep_omega(&outline);
  }
  return outline;
}

double outline_extent(const Outline *outline, int axis) {
  double extent = outline->outer_radius;
  for (int p = 0; p < outline->wall_count; p++) {
    const Plate *plate = &outline->plates[p];
    extent = fmax(extent, fabs(plate->centre[axis]) + plate->size[axis] / 2);
  }
  return extent;
}

/* The integral of the distance from the line at `level`; and the area above less that below. */
static double moment_about(const Outline *outline, int axis, double level, double *imbalance) {
  double moment = 0;
  *imbalance = 0;
  for (int p = 0; p < outline->plate_count; p++) {
    const Plate *plate = &outline->plates[p];
    const double high = plate->centre[axis] + plate->size[axis] / 2 - level;
    const double low = high - plate->size[axis];
    moment += plate->size[1 - axis] * (high * fabs(high) - low * fabs(low)) / 2;
    *imbalance += plate->size[1 - axis] * (fabs(high) - fabs(low));
  }
  return moment;
}

double outline_plastic_modulus(const Outline *outline, int axis) {
  if (outline->plate_count == 0)
    return 4 * (pow(outline->outer_radius, 3) - pow(outline->inner_radius, 3)) / 3;
  double level = 0;
  double imbalance = 0;
  for (int halving = 1; halving < 53; halving++) {
    moment_about(outline, axis, level, &imbalance);
    level += copysign(ldexp(outline_extent(outline, axis), -halving), imbalance);
  }
  return moment_about(outline, axis, level, &imbalance);
}

double outline_surface_strain(const Outline *outline, double axial, double bend_y, double bend_z) {
  double largest = fabs(axial);
  if (outline->outer_radius > 0)
    largest += outline->outer_radius * sqrt(bend_y * bend_y + bend_z * bend_z);
  for (int p = 0; p < outline->plate_count; p++) {
    const Plate *plate = &outline->plates[p];
    const double middle = axial + bend_y * plate->centre[Z] - bend_z * plate->centre[Y];
    largest =
        fmax(largest,
             fabs(middle) + (fabs(bend_y) * plate->size[Z] + fabs(bend_z) * plate->size[Y]) / 2);
  }
  return largest;
}
