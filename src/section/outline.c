#include "section/outline.h"

#include <math.h>

enum { Y, Z };

static double plate_area(const Plate *plate) {
  return plate->size[Y] * plate->size[Z];
}

static double plate_thickness(const Plate *plate) {
  return plate->size[1 - plate->along];
}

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
  const double *web = outline->plates[outline->plate_count - 1].centre;
  for (int p = 0; p + 1 < outline->plate_count; p++) {
    const double *flange = outline->plates[p].centre;
    outline->plates[p].omega = flange[Z] * (flange[Y] - web[Y]) - web[Y] * (flange[Z] - web[Z]);
  }
}

bool outline_is_open(const Shape *shape) {
  const Shape as_drawn = {.kind = shape->kind};
  return shape_warps(&as_drawn);
}

Outline outline_of(const Shape *shape) {
  Outline outline = {0};
  if (shape->kind == SHAPE_PIPE || shape->kind == SHAPE_ROUND) {
    outline.outer_radius = shape->d / 2;
    outline.inner_radius = shape->kind == SHAPE_PIPE ? shape->d / 2 - shape->t : 0;
  } else if (shape->kind == SHAPE_RECT) {
    add_web(&outline, 0, 0, shape->h, shape->b);
    outline.plates[0].panels = 4;
  } else if (shape->kind != SHAPE_GENERAL) {
    lay_plates(shape, &outline);
    for (int p = 0; p < outline.plate_count; p++)
      outline.plates[p].panels = panel_count(shape, &outline.plates[p]);
    move_to_centroid(&outline);
    if (outline_is_open(shape))
      sweep_omega(&outline);
  }
  return outline;
}

double outline_extent(const Outline *outline, int axis) {
  double extent = outline->outer_radius;
  for (int p = 0; p < outline->plate_count; p++) {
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

/* St Venant's series. */
static double rectangle_torsion(double h, double b) {
  const double thin = fmin(h, b);
  const double aspect = fmax(h, b) / thin;
  double sum = 0;
  for (int n = 999; n > 0; n -= 2)
    sum += tanh(n * M_PI * aspect / 2) / pow(n, 5);
  return pow(thin, 4) * (aspect - 192 / pow(M_PI, 5) * sum) / 3;
}

/* A box's midline. */
typedef struct {
  double width, depth, top, bottom, tw;
  double flow; /* the shear flow at a unit of G times twist: 2 area / (the integral of ds / t) */
} Cell;

static Cell cell_of(const Outline *outline) {
  const Plate *plates = outline->plates;
  Cell cell = {.width = plates[2].centre[Y] - plates[3].centre[Y],
               .depth = plates[0].centre[Z] - plates[1].centre[Z],
               .top = plate_thickness(&plates[0]),
               .bottom = plate_thickness(&plates[1]),
               .tw = plate_thickness(&plates[2])};
  cell.flow = 2 * cell.width * cell.depth /
              (cell.width / cell.top + cell.width / cell.bottom + 2 * cell.depth / cell.tw);
  return cell;
}

/* Bredt's value and the walls' own, which together overshoot as the hole closes. */
static double box_torsion(const Outline *outline, const Shape *shape) {
  const Cell cell = cell_of(outline);
  const double walls =
      cell.width * (pow(cell.top, 3) + pow(cell.bottom, 3)) + 2 * cell.depth * pow(cell.tw, 3);
  return fmin(2 * cell.width * cell.depth * cell.flow + walls / 3,
              rectangle_torsion(shape->h, shape->b));
}

double outline_torsion_constant(const Outline *outline, const Shape *shape) {
  if (shape->kind == SHAPE_RECT)
    return rectangle_torsion(shape->h, shape->b);
  if (shape->kind == SHAPE_BOX)
    return box_torsion(outline, shape);
  double J = M_PI / 2 * (pow(outline->outer_radius, 4) - pow(outline->inner_radius, 4));
  for (int p = 0; p < outline->plate_count; p++)
    J += plate_area(&outline->plates[p]) * pow(plate_thickness(&outline->plates[p]), 2) / 3;
  return J;
}

/* A web counts over the section's whole depth, as in AISC 360 G2. */
double outline_plastic_shear_area(const Outline *outline, const Shape *shape, int axis) {
  const double ring = M_PI * (pow(outline->outer_radius, 2) - pow(outline->inner_radius, 2));
  double area = outline->inner_radius > 0 ? 2 * ring / M_PI : ring;
  for (int p = 0; p < outline->plate_count; p++) {
    const Plate *plate = &outline->plates[p];
    if (shape->kind == SHAPE_RECT || (plate->along == axis && axis == Y))
      area += plate_area(plate);
    else if (plate->along == axis)
      area += plate_thickness(plate) * shape->h;
  }
  return area;
}

/* Nadai's sand heap on a solid rectangle. */
static double rectangle_plastic_torsion(double h, double b) {
  const double thin = fmin(h, b);
  return thin * thin * (3 * fmax(h, b) - thin) / 6;
}

double outline_plastic_torsion_modulus(const Outline *outline, const Shape *shape) {
  if (shape->kind == SHAPE_RECT)
    return rectangle_plastic_torsion(shape->h, shape->b);
  if (shape->kind == SHAPE_BOX) {
    const Cell cell = cell_of(outline);
    return 2 * cell.width * cell.depth * fmin(cell.tw, fmin(cell.top, cell.bottom));
  }
  double modulus = 2 * M_PI / 3 * (pow(outline->outer_radius, 3) - pow(outline->inner_radius, 3));
  for (int p = 0; p < outline->plate_count; p++)
    modulus += plate_area(&outline->plates[p]) * plate_thickness(&outline->plates[p]) / 2;
  return modulus;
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

/* zs is the integral of omega y over that of y^2, on the midline. omega is y times a constant in
   each flange, and runs straight between them in the webs. */
double outline_box_shear_centre(const Outline *outline) {
  const Cell cell = cell_of(outline);
  const double top_slope = outline->plates[0].centre[Z] - cell.flow / cell.top;
  const double bottom_slope = outline->plates[1].centre[Z] + cell.flow / cell.bottom;
  const double top_share = cell.top * cell.width / 3 + cell.tw * cell.depth;
  const double bottom_share = cell.bottom * cell.width / 3 + cell.tw * cell.depth;
  return (top_slope * top_share + bottom_slope * bottom_share) / (top_share + bottom_share);
}
