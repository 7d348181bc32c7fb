#include "section/law.h"

#include <math.h>

#include "section/smooth_laws.h"

/* Slopes that differ by less than this fraction of E lie on one line. */
static const double SAME_SLOPE = 1e-12;

/* The sliders of a curve, gathered from the origin outwards. */
typedef struct {
  Law *law;
  double *limit, *modulus;
} Corners;

static void turn_corner(Corners *corners, double strain, double slope) {
  Law *law = corners->law;
  if (!(fabs(slope - law->final_modulus) > SAME_SLOPE * law->E))
    return;
  corners->limit[law->slider_count] = strain;
  corners->modulus[law->slider_count++] = law->final_modulus - slope;
  law->final_modulus = slope;
}

static void follow_points(Corners *corners, const Material *material) {
  for (int k = 1; k < material->point_count; k++) {
    const double *from = material->points[k - 1];
    const double *to = material->points[k];
    turn_corner(corners, from[0], (to[1] - from[1]) / (to[0] - from[0]));
  }
  const double *last = material->points[material->point_count - 1];
  const double slope = corners->law->final_modulus;
  if (slope < 0)
    turn_corner(corners, last[0] - last[1] / slope, 0);
}

static Status build_sliders(const Material *material, Arena *arena, Law *law) {
  Corners corners = {.law = law};
  TRY(TAKE(arena, corners.limit, material->point_count + 1));
  TRY(TAKE(arena, corners.modulus, material->point_count + 1));
  law->slider_limit = corners.limit;
  law->slider_modulus = corners.modulus;
  if (material->law == LAW_BILINEAR)
    turn_corner(&corners, material->fy / law->E, material->hardening * law->E);
  if (material->law == LAW_MULTILINEAR)
    follow_points(&corners, material);
  if (law->slider_count > 0)
    law->linear_strain = law->yield_strain = corners.limit[0];
  law->history_size = material->reversible ? 0 : law->slider_count;
  return HONE_OK;
}

Status law_build(const Material *material, Arena *arena, Law *law) {
  *law = (Law){.material = material,
               .E = material->E,
               .linear_strain = INFINITY,
               .yield_strain = INFINITY,
               .final_modulus = material->E};
  if (material->law == LAW_RAMBERG_OSGOOD)
    ramberg_osgood_build(law);
  else if (material->law == LAW_MENEGOTTO_PINTO)
    menegotto_pinto_build(law);
  else
    TRY(build_sliders(material, arena, law));
  return HONE_OK;
}

/* A smooth curve gets a corner each time that the part of its slope above the last has fallen to
   SLOPE_RATIO. That keeps the chords within about 0.5% of it, up to LAST_STRAIN. */
static const double SLOPE_RATIO = 0.55, LAST_STRAIN = 0.1, STRAIN_RATIO = 1.02;
enum { MOST_CORNERS = 14 };

static const double VIRGIN[MAX_SMOOTH_HISTORY];

Status law_as_sliders(const Law *law, Arena *arena, Law *sliders) {
  *sliders = *law;
  if (!law->smooth)
    return HONE_OK;
  Corners corners = {.law = sliders};
  TRY(TAKE(arena, corners.limit, MOST_CORNERS + 1));
  TRY(TAKE(arena, corners.modulus, MOST_CORNERS + 1));
  sliders->smooth = false;
  sliders->slider_limit = corners.limit;
  sliders->slider_modulus = corners.modulus;
  const double last = fmax(LAST_STRAIN, 20 * law->yield_strain);
  const double least = fmin(law_respond(law, VIRGIN, last).tangent, 0.5 * law->E);
  double from = 0, stress = 0, wanted = 0.9 * (law->E - least), strain = law->yield_strain / 100;
  for (bool ended = false; !ended;) {
    strain *= STRAIN_RATIO;
    const Response response = law_respond(law, VIRGIN, strain);
    ended = strain > last;
    if (!ended && (response.tangent - least > wanted || sliders->slider_count + 1 >= MOST_CORNERS))
      continue;
    if (from > 0)
      turn_corner(&corners, from, (response.stress - stress) / (strain - from));
    stress = from > 0 ? response.stress : law->E * strain;
    from = strain;
    wanted = SLOPE_RATIO * (response.tangent - least);
    wanted = wanted > 2e-4 * law->E ? wanted : -INFINITY;
  }
  return HONE_OK;
}

/* Newton's method from below, as the curve is concave. */
double law_strain_at(const Law *law, double stress) {
  double strain = stress / law->E;
  for (int iteration = 0; iteration < 60 && law->smooth; iteration++) {
    const Response response = law_respond(law, VIRGIN, strain);
    strain += (stress - response.stress) / response.tangent;
  }
  return strain;
}

static double clamp(double x, double limit) {
  if (x > limit)
    return limit;
  return x < -limit ? -limit : x;
}

bool law_softens(const Law *law) {
  const Material *material = law->material;
  for (int k = 1; k < material->point_count; k++)
    if (material->points[k][1] < material->points[k - 1][1])
      return true;
  return false;
}

Response law_respond(const Law *law, const double *history, double strain) {
  if (law->smooth)
    return law->material->law == LAW_RAMBERG_OSGOOD ? ramberg_osgood_respond(law, history, strain)
                                                    : menegotto_pinto_respond(law, history, strain);
  Response response = {law->final_modulus * strain, law->final_modulus};
  for (int k = 0; k < law->slider_count; k++) {
    const double stretch = law->history_size > 0 ? strain - history[k] : strain;
    response.stress += law->slider_modulus[k] * clamp(stretch, law->slider_limit[k]);
    if (fabs(stretch) < SLIDER_STICKS * law->slider_limit[k])
      response.tangent += law->slider_modulus[k];
  }
  return response;
}

/* The integral of clamp(x, limit) from 0 to `stretch`. */
static double slider_work(double stretch, double limit) {
  const double held = clamp(stretch, limit);
  return held * (stretch - 0.5 * held);
}

double law_commit(const Law *law, double *history, double from, double to) {
  if (law->smooth)
    return law->material->law == LAW_RAMBERG_OSGOOD
               ? ramberg_osgood_commit(law, history, from, to)
               : menegotto_pinto_commit(law, history, from, to);
  double work = 0.5 * law->final_modulus * (to - from) * (to + from);
  for (int k = 0; k < law->slider_count; k++) {
    const double limit = law->slider_limit[k];
    const double slip = law->history_size > 0 ? history[k] : 0;
    work +=
        law->slider_modulus[k] * (slider_work(to - slip, limit) - slider_work(from - slip, limit));
    if (law->history_size > 0 && fabs(to - slip) > limit)
      history[k] = to - clamp(to - slip, limit);
  }
  return work;
}
