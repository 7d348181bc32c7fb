#include "section/torsion.h"

enum { Y, Z };

/* St Venant's series. */
static double rectangle_torsion(double h, double b) {
  const double thin = fmin(h, b);
  const double aspect = fmax(h, b) / thin;
  double sum = 0;
  for (int n = 999; n > 0; n -= 2)
    sum += tanh(n * M_PI * aspect / 2) / pow(n, 5);
  return pow(thin, 4) * (aspect - 192 / pow(M_PI, 5) * sum) / 3;
}

/* The slope of Prandtl's stress function at `at`, in a rectangle of `size`, up to a factor. */
static double rectangle_shear(const double size[2], const double at[2]) {
  const int thin = size[Z] < size[Y];
  const double x = at[thin] / size[thin], y = fabs(at[1 - thin]) / size[thin];
  const double half = size[1 - thin] / size[thin] / 2;
  double across = -2 * x, along = 0;
  for (int n = 1; n < 200; n += 2) {
    const double wave = n * M_PI;
    const double term = (n % 4 == 1 ? 8 : -8) / (wave * wave * (1 + exp(-2 * wave * half)));
    const double near = exp(wave * (y - half)), far = exp(-wave * (y + half));
    across += term * (near + far) * sin(wave * x);
    along += term * (near - far) * cos(wave * x);
  }
  return hypot(across, along);
}

/* A box's midline. */
typedef struct {
  double width, depth, top, bottom, tw;
  double cut;  /* what the rounded corners take off the length of each wall */
  double area; /* that it encloses */
  double flow; /* the shear flow at a unit of G times twist: 2 area / (the integral of ds / t) */
} Cell;

static Cell cell_of(const Outline *outline, const Shape *shape) {
  const Plate *plates = outline->plates;
  Cell cell = {.width = plates[2].centre[Y] - plates[3].centre[Y],
               .depth = plates[0].centre[Z] - plates[1].centre[Z],
               .top = plate_thickness(&plates[0]),
               .bottom = plate_thickness(&plates[1]),
               .tw = plate_thickness(&plates[2])};
  const double radius = shape->r - fmin(shape->r, fmax(cell.tw, fmax(cell.top, cell.bottom))) / 2;
  cell.cut = (4 - M_PI) * radius / 2;
  cell.area = cell.width * cell.depth - (4 - M_PI) * radius * radius;
  cell.flow = 2 * cell.area /
              ((cell.width - cell.cut) * (1 / cell.top + 1 / cell.bottom) +
               2 * (cell.depth - cell.cut) / cell.tw);
  return cell;
}

/* Bredt's value and the walls' own, which together overshoot as the hole closes. */
static double box_torsion(const Outline *outline, const Shape *shape) {
  const Cell cell = cell_of(outline, shape);
  const double walls = (cell.width - cell.cut) * (pow(cell.top, 3) + pow(cell.bottom, 3)) +
                       2 * (cell.depth - cell.cut) * pow(cell.tw, 3);
  return fmin(2 * cell.area * cell.flow + walls / 3, rectangle_torsion(shape->h, shape->b));
}

/* What a junction with fillets adds to J, less what its plates' free ends lose: alpha D^4, with D
   the largest circle in the junction (El Darwish and Johnston, 1965). The fit is for plates of like
   thickness, so the ratios are kept within its range. */
static double junction_torsion(const Shape *shape, double flange, double web) {
  const bool tee = shape->kind == SHAPE_I || shape->kind == SHAPE_TEE;
  const double tf = fmax(flange, web), tw = fmin(flange, web), r = shape->r;
  const double w = fmax(tw / tf, 0.2), f = fmin(r / tf, 3);
  const double alpha = tee ? -0.042 + 0.2204 * w + 0.1355 * f - 0.0865 * w * f - 0.0725 * w * w
                           : -0.0908 + 0.2621 * w + 0.1231 * f - 0.0752 * w * f - 0.0945 * w * w;
  const double circle = tee ? (pow(flange + r, 2) + web * (r + web / 4)) / (2 * r + flange)
                            : 2 * (3 * r + tw + tf - sqrt(2 * (2 * r + tw) * (2 * r + tf)));
  const bool web_ends = shape->kind == SHAPE_TEE || shape->kind == SHAPE_ANGLE;
  return alpha * pow(circle, 4) - 0.21 * pow(flange, 4) - (web_ends ? 0.105 * pow(web, 4) : 0);
}

double torsion_constant(const Outline *outline, const Shape *shape) {
  if (shape->kind == SHAPE_RECT)
    return rectangle_torsion(shape->h, shape->b);
  if (shape->kind == SHAPE_BOX)
    return box_torsion(outline, shape);
  const Plate *plates = outline->plates;
  const int web = outline->wall_count - 1;
  double J = M_PI / 2 * (pow(outline->outer_radius, 4) - pow(outline->inner_radius, 4));
  for (int p = 0; p <= web; p++) {
    J += plate_area(&plates[p]) * pow(plate_thickness(&plates[p]), 2) / 3;
    if (shape->r > 0 && p < web)
      J += junction_torsion(shape, plate_thickness(&plates[p]), plate_thickness(&plates[web]));
  }
  return J;
}

/* Nadai's sand heap on a solid rectangle. */
static double rectangle_plastic_torsion(double h, double b) {
  const double thin = fmin(h, b);
  return thin * thin * (3 * fmax(h, b) - thin) / 6;
}

double plastic_torsion_modulus(const Outline *outline, const Shape *shape) {
  if (shape->kind == SHAPE_RECT)
    return rectangle_plastic_torsion(shape->h, shape->b);
  if (shape->kind == SHAPE_BOX) {
    const Cell cell = cell_of(outline, shape);
    return 2 * cell.area * fmin(cell.tw, fmin(cell.top, cell.bottom));
  }
  double modulus = 2 * M_PI / 3 * (pow(outline->outer_radius, 3) - pow(outline->inner_radius, 3));
  for (int p = 0; p < outline->wall_count; p++)
    modulus += plate_area(&outline->plates[p]) * plate_thickness(&outline->plates[p]) / 2;
  return modulus;
}

/* zs is the integral of omega y over that of y^2, on the midline. omega is y times a constant in
   each flange, and runs straight between them in the webs. */
double box_shear_centre(const Outline *outline, const Shape *shape) {
  const Cell cell = cell_of(outline, shape);
  const double top_slope = outline->plates[0].centre[Z] - cell.flow / cell.top;
  const double bottom_slope = outline->plates[1].centre[Z] + cell.flow / cell.bottom;
  const double top_share = cell.top * cell.width / 3 + cell.tw * cell.depth;
  const double bottom_share = cell.bottom * cell.width / 3 + cell.tw * cell.depth;
  return (top_slope * top_share + bottom_slope * bottom_share) / (top_share + bottom_share);
}

/* In proportion to the elastic shear stress. */
static double elastic_shear(const Outline *outline, const Shape *shape, const Fibre *fibre) {
  if (outline->plate_count == 0)
    return hypot(fibre->at[Y], fibre->at[Z]) / outline->outer_radius;
  const Plate *wall = &outline->plates[outline->plates[fibre->plate].wall];
  return shape->kind == SHAPE_RECT ? rectangle_shear(wall->size, fibre->at)
                                   : shape->tw / plate_thickness(wall);
}

/* Scaled to give `modulus`. Gives the sum of area times arm squared. */
static double set_arms(const Fibres *fibres, const double *elastic, double power, double modulus,
                       double *arms) {
  double first = 0, second = 0;
  for (int f = 0; f < fibres->count; f++) {
    arms[f] = pow(elastic[f], power);
    first += fibres->fibre[f].area * arms[f];
  }
  for (int f = 0; f < fibres->count; f++) {
    arms[f] *= modulus / first;
    second += fibres->fibre[f].area * arms[f] * arms[f];
  }
  return second;
}

/* The elastic strains are exact for a circle. Any other section warps differently once it yields,
   and they would make it too strong, so they are raised to the power that gives both constants. */
void torsion_arms(const Outline *outline, const Shape *shape, const Fibres *fibres, double *arms) {
  const double J = torsion_constant(outline, shape);
  const double modulus = plastic_torsion_modulus(outline, shape);
  double elastic[MAX_FIBRES], power = 2;
  for (int f = 0; f < fibres->count; f++)
    elastic[f] = elastic_shear(outline, shape, &fibres->fibre[f]);
  for (int halving = 0; halving < 24; halving++)
    power += copysign(ldexp(1, -halving), J - set_arms(fibres, elastic, power, modulus, arms));
}
