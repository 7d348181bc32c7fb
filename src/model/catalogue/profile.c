#include "model/catalogue/profile.h"

/* The area between an arc of unit radius and the two faces that it joins, which are out of square
   by `slope`. */
static double spandrel(double slope) {
  const double half_turn = (M_PI / 2 - atan(slope)) / 2;
  return tan(half_turn) - half_turn;
}

/* A tapered outstand with a round toe becomes the rectangle that has its area, and its second
   moment about the web's face. */
static void square_flanges(NominalSizes *sizes, int outstands) {
  const double c = (sizes->b - sizes->tw) / outstands;
  const double tip = sizes->tf - sizes->slope * (sizes->gauge > 0 ? sizes->gauge : c / 2);
  const double root = tip + sizes->slope * c;
  const double toe = spandrel(sizes->slope) * sizes->toe * sizes->toe;
  const double area = c * (root + tip) / 2 - toe;
  const double second = pow(c, 3) * (root + 3 * tip) / 12 - toe * pow(c - sizes->toe / 4, 2);
  const double width = sqrt(3 * second / area);
  sizes->b = sizes->tw + outstands * width;
  sizes->tf = area / width;
  sizes->r *= sqrt(spandrel(sizes->slope) / spandrel(0));
}

/* Each leg is shortened by what its round toe lacks. */
static void square_toes(NominalSizes *sizes) {
  const double lost = spandrel(0) * sizes->toe * sizes->toe / sizes->tw;
  sizes->h -= lost;
  sizes->b -= lost;
}

/* EN 10210 takes radii of 1.5 t and t, but a box's two differ by t. An outer one of 1.125 t leaves
   the same area, and a thick tube needs a little more to have no greater second moments. */
static double hot_finished_radius(const NominalSizes *sizes) {
  return sizes->tw * fmin(1.125 + 1.3 * sizes->tw / fmin(sizes->h, sizes->b), 1.5);
}

void profile_shape(const Profile *profile, double millimetres, Shape *shape) {
  const ShapeKind kind = FAMILIES[profile->family].kind;
  const double scale = profile->unit / millimetres;
  NominalSizes sizes = profile->sizes;
  if (kind == SHAPE_ANGLE)
    square_toes(&sizes);
  else if (sizes.slope > 0)
    square_flanges(&sizes, kind == SHAPE_CHANNEL ? 1 : 2);
  else if (profile->family == EN_SHS || profile->family == EN_RHS)
    sizes.r = hot_finished_radius(&sizes);
  shape->kind = kind;
  if (kind == SHAPE_PIPE) {
    shape->d = scale * sizes.h;
  } else {
    shape->h = scale * sizes.h;
    shape->b = shape->b_top = shape->b_bottom = scale * sizes.b;
    shape->r = scale * sizes.r;
  }
  if (kind == SHAPE_PIPE || kind == SHAPE_ANGLE) {
    shape->t = scale * sizes.tw;
  } else {
    shape->tw = scale * sizes.tw;
    shape->tf_top = shape->tf_bottom = scale * sizes.tf;
  }
}
