#include "analysis/energy/resultants.h"

static const double VIRGIN[MAX_SMOOTH_HISTORY];

/* Ramberg and Osgood's slope falls without end, but its stress has no bound, so it needs
   stiffening only at first. It counts as having this slope. */
static const double RAMBERG_OSGOOD_SLOPE = 1e-3;

static double least_slope(const Law *law) {
  if (law->smooth)
    return law->material->law == LAW_RAMBERG_OSGOOD ? RAMBERG_OSGOOD_SLOPE
                                                    : law->material->hardening;
  double slope = law->E;
  double least = slope;
  for (int k = 0; k < law->slider_count; k++) {
    slope -= law->slider_modulus[k];
    least = fmin(least, slope);
  }
  return fmax(least, 0) / law->E;
}

/* Whether the rule recovers the rise in stress from the tangent. */
static bool resolves(const Profile *profile, double from, double width, double tolerance) {
  const double stress = law_respond(&profile->law, VIRGIN, from + width).stress;
  double rise = stress - law_respond(&profile->law, VIRGIN, from).stress;
  for (int k = 0; k < profile->rule.count; k++)
    rise -= width * profile->rule.weight[k] *
            law_respond(&profile->law, VIRGIN, from + width * profile->rule.at[k]).tangent;
  return fabs(rise) <= tolerance * fmax(stress, profile->law.material->fy);
}

static void choose_levels(Profile *profile, double tolerance) {
  profile->rule = gauss_rule(6);
  profile->level_count = 1;
  const double yield = profile->law.yield_strain;
  double level = 0;
  while (profile->level_count < MAX_LEVELS && level < 1e8 * yield) {
    double width = 8 * fmax(level, yield);
    while (width > 1e-6 * yield && !resolves(profile, level, width, tolerance))
      width *= 0.8;
    level += width;
    profile->levels[profile->level_count++] = level;
  }
}

void profile_build(const Section *section, double tolerance, Profile *profile) {
  *profile = (Profile){.section = section,
                       .law = section->law,
                       .least_slope = least_slope(&section->law),
                       .block_count = section->outline.plate_count};
  profile->law.history_size = 0;
  for (int k = 0; k < 3; k++)
    profile->elastic.row[k] = vec3_load(section->elastic[k]);
  for (int b = 0; b < profile->block_count; b++) {
    const Plate *plate = &section->outline.plates[b];
    profile->blocks[b] = (Block){.centre = {plate->centre[1], -plate->centre[0]},
                                 .half = {plate->size[1] / 2, plate->size[0] / 2}};
  }
  if (section->law.smooth)
    choose_levels(profile, 0.1 * tolerance);
}

Vec3 bend_direction(Vec3 strain, double *curvature) {
  const Vec3 bend = vec3(0, strain.v[1], strain.v[2]);
  *curvature = vec3_norm(bend);
  return *curvature > 1e-150 ? vec3_scale(1 / *curvature, bend) : vec3(0, 1, 0);
}

double profile_extreme_strain(const Profile *profile, Vec3 strain) {
  const double *e = strain.v;
  double extreme =
      fabs(e[0]) + profile->section->outline.outer_radius * sqrt(e[1] * e[1] + e[2] * e[2]);
  for (int b = 0; b < profile->block_count; b++) {
    const Block *block = &profile->blocks[b];
    const double corner = fabs(e[0] + e[1] * block->centre[0] + e[2] * block->centre[1]) +
                          fabs(e[1]) * block->half[0] + fabs(e[2]) * block->half[1];
    extreme = lane_max(corner, extreme);
  }
  return extreme;
}

double profile_add_area(const Profile *profile, Vec3 strain, Vec3 basis, double area,
                        bool with_energy, Resultants *sum) {
  const double local = vec3_dot(strain, basis);
  const Response response = law_respond(&profile->law, VIRGIN, local);
  sum->force = vec3_axpy(area * response.stress, basis, sum->force);
  sum->stiffness = mat3_axpy(area * response.tangent, mat3_outer(basis, basis), sum->stiffness);
  if (with_energy) {
    double history[MAX_SMOOTH_HISTORY] = {0};
    sum->energy += area * law_commit(&profile->law, history, 0, local);
  }
  return response.tangent;
}

Resultants profile_stretched(const Profile *profile, double strain, bool with_energy) {
  Resultants sum = {0};
  profile_add_area(profile, vec3(strain, 0, 0), vec3(1, 0, 0), profile->section->A, with_energy,
                   &sum);
  return sum;
}

Resultants profile_resultants(const Profile *profile, Vec3 strain, bool with_energy) {
  if (!profile->by_fibres)
    return profile->law.smooth ? resultants_by_strips(profile, strain, with_energy)
                               : resultants_by_zones(profile, strain);
  const Section *section = profile->section;
  const double *const *basis = section->fibre_basis;
  Resultants sum = {0};
  for (int f = 0; f < section->fibre_count; f++)
    profile_add_area(profile, strain, vec3(1, basis[SECTION_BEND_Y][f], basis[SECTION_BEND_Z][f]),
                     section->fibre_area[f], with_energy, &sum);
  return sum;
}
