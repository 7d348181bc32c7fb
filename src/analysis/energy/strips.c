/* A smooth law's resultants. The strain is constant along strips parallel to the neutral axis, so
   the integral is over the one coordinate t across them. It is split at the plates' corners and at
   the law's levels, and each piece takes a Gauss rule. */
#include "analysis/energy/resultants.h"

typedef struct {
  const Profile *profile;
  Vec3 strain;
  bool with_energy;
  double curvature;
  Vec3 along, across; /* unit vectors: that of t, and that of a strip */
  Resultants sum;
} StripIntegral;

/* A plate, or a disc if `block` is NULL. A negative radius is a hole. */
typedef struct {
  const Block *block;
  double radius;
} Body;

static void add_strip(StripIntegral *strips, Vec3 middle, double length, double area) {
  const double tangent = profile_add_area(strips->profile, strips->strain, middle, area,
                                          strips->with_energy, &strips->sum);
  strips->sum.stiffness =
      mat3_axpy(tangent * area * length * length / 12, mat3_outer(strips->across, strips->across),
                strips->sum.stiffness);
}

static Vec3 body_centre(Body body) {
  return body.block ? vec3(1, body.block->centre[0], body.block->centre[1]) : vec3(1, 0, 0);
}

static void add_block_piece(StripIntegral *strips, Body body, double from, double to) {
  const GaussRule *rule = &strips->profile->rule;
  for (int g = 0; g < rule->count; g++) {
    const double t = from + (to - from) * rule->at[g];
    double low = -INFINITY;
    double high = INFINITY;
    for (int k = 0; k < 2; k++) {
      const double slope = strips->across.v[k + 1];
      if (slope == 0)
        continue;
      const double side = copysign(body.block->half[k], slope);
      low = lane_max(low, (-side - t * strips->along.v[k + 1]) / slope);
      high = lane_min(high, (side - t * strips->along.v[k + 1]) / slope);
    }
    const Vec3 middle =
        vec3_axpy((low + high) / 2, strips->across, vec3_axpy(t, strips->along, body_centre(body)));
    if (high > low)
      add_strip(strips, middle, high - low, (high - low) * (to - from) * rule->weight[g]);
  }
}

/* In the angle asin(t / radius), a disc has no singular ends. */
static void add_disc_piece(StripIntegral *strips, Body body, double from, double to) {
  const GaussRule *rule = &strips->profile->rule;
  const double radius = fabs(body.radius);
  const double first = asin(from / radius);
  const double arc = asin(to / radius) - first;
  for (int g = 0; g < rule->count; g++) {
    const double angle = first + arc * rule->at[g];
    const double length = 2 * radius * cos(angle);
    add_strip(strips, vec3_axpy(radius * sin(angle), strips->along, body_centre(body)), length,
              copysign(0.5 * length * length * arc * rule->weight[g], body.radius));
  }
}

/* `from` and `to` are values of t about the body's centre. */
static void add_range(StripIntegral *strips, Body body, double from, double to) {
  const Profile *profile = strips->profile;
  const double central = vec3_dot(strips->strain, body_centre(body));
  for (int k = 1 - profile->level_count; k <= profile->level_count && from < to; k++) {
    double end = to;
    if (k < profile->level_count) {
      const double level = k < 0 ? -profile->levels[-k] : profile->levels[k];
      end = lane_min((level - central) / strips->curvature, to);
    }
    if (!(end > from))
      continue;
    (body.block ? add_block_piece : add_disc_piece)(strips, body, from, end);
    from = end;
  }
}

static void add_block(StripIntegral *strips, const Block *block) {
  const double first = fabs(strips->along.v[1]) * block->half[0];
  const double second = fabs(strips->along.v[2]) * block->half[1];
  const double corners[] = {-first - second, -fabs(first - second), fabs(first - second),
                            first + second};
  for (int k = 0; k < 3; k++)
    add_range(strips, (Body){.block = block}, corners[k], corners[k + 1]);
}

static void add_disc(StripIntegral *strips, double radius) {
  const double octants[] = {-1, -M_SQRT1_2, 0, M_SQRT1_2, 1};
  for (int k = 0; k < 4; k++)
    add_range(strips, (Body){.radius = radius}, fabs(radius) * octants[k],
              fabs(radius) * octants[k + 1]);
}

Resultants resultants_by_strips(const Profile *profile, Vec3 strain, bool with_energy) {
  StripIntegral strips = {.profile = profile, .strain = strain, .with_energy = with_energy};
  strips.along = bend_direction(strain, &strips.curvature);
  strips.across = vec3(0, -strips.along.v[2], strips.along.v[1]);
  add_disc(&strips, profile->section->outline.outer_radius);
  add_disc(&strips, -profile->section->outline.inner_radius);
  for (int b = 0; b < profile->block_count; b++)
    add_block(&strips, &profile->blocks[b]);
  return strips.sum;
}
