/* Tsuri's equation 5, for bending about any axis. Each corner of the curve marks a straight line
   across the section, and in the zone beyond it the stress falls short of the elastic one by a
   linear function. So the resultants need only each zone's moments of area, up to the second. */
#include "analysis/energy/resultants.h"

/* The integral of (1, p) (1, p)' over a triangle is area / 12 times the sum of that product at
   the corners and at their sum. */
static Mat3 add_triangle(Vec3 a, Vec3 b, Vec3 c, Mat3 moments) {
  const double area = 0.5 * vec3_cross(vec3_sub(b, a), vec3_sub(c, a)).v[0];
  const Vec3 points[] = {a, b, c, vec3_add(a, vec3_add(b, c))};
  UNROLLED (k, 4)
    moments = mat3_axpy(area / 12, mat3_outer(points[k], points[k]), moments);
  return moments;
}

static Mat3 add_whole_block(const Block *block, Mat3 moments) {
  const double area = 4 * block->half[0] * block->half[1];
  const Vec3 centre = vec3(1, block->centre[0], block->centre[1]);
  UNROLLED (k, 2)
    moments.row[k + 1].v[k + 1] += area * block->half[k] * block->half[k] / 3;
  return mat3_axpy(area, mat3_outer(centre, centre), moments);
}

/* Adds the part of the block where `excess` . (1, p) is above 0. */
static Mat3 add_block_zone(const Block *block, Vec3 excess, Mat3 moments) {
  static const double SIDES[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
  Vec3 corner[4];
  double height[4];
  int inside = 0;
  UNROLLED (k, 4) {
    corner[k] = vec3(1, block->centre[0] + SIDES[k][0] * block->half[0],
                     block->centre[1] + SIDES[k][1] * block->half[1]);
    height[k] = vec3_dot(excess, corner[k]);
    inside += height[k] > 0;
  }
  if (inside == 0)
    return moments;
  if (inside == 4)
    return add_whole_block(block, moments);
  Vec3 polygon[8];
  int count = 0;
  for (int k = 0; k < 4; k++) {
    const int next = (k + 1) % 4;
    if (height[k] > 0)
      polygon[count++] = corner[k];
    if ((height[k] > 0) != (height[next] > 0))
      polygon[count++] = vec3_axpy(height[k] / (height[k] - height[next]),
                                   vec3_sub(corner[next], corner[k]), corner[k]);
  }
  for (int k = 2; k < count; k++)
    moments = add_triangle(polygon[0], polygon[k - 1], polygon[k], moments);
  return moments;
}

/* The same for a disc, whose zone is a segment; `sign` -1 takes it away. */
static Mat3 add_disc_zone(double radius, double sign, Vec3 excess, Mat3 moments) {
  double curvature = 0;
  const Vec3 along = bend_direction(excess, &curvature);
  const double spread = curvature * radius;
  if (!(radius > 0 && excess.v[0] + spread > 0))
    return moments;
  const double cosine = excess.v[0] >= spread ? -1 : -excess.v[0] / spread;
  const double sine = sqrt((1 - cosine) * (1 + cosine));
  const double sector = acos(cosine) - sine * cosine;
  const double cube = sine * sine * sine;
  const double square = sign * radius * radius;
  const double fourth = square * radius * radius;
  const Vec3 across = vec3(0, -along.v[2], along.v[1]);
  moments.row[0].v[0] += square * sector;
  moments = mat3_axpy(4 * square * radius * cube / 3, mat3_symmetric_outer(vec3(1, 0, 0), along, 0),
                      moments);
  moments = mat3_axpy(fourth * (sector / 4 + cube * cosine / 2), mat3_outer(along, along), moments);
  return mat3_axpy(fourth * (sector / 4 - cube * cosine / 6), mat3_outer(across, across), moments);
}

static Mat3 zone_moments(const Profile *profile, Vec3 excess) {
  const Outline *outline = &profile->section->outline;
  Mat3 moments = mat3_diagonal(0);
  if (profile->block_count == 0)
    return add_disc_zone(outline->inner_radius, -1, excess,
                         add_disc_zone(outline->outer_radius, 1, excess, moments));
  for (int b = 0; b < profile->block_count; b++)
    moments = add_block_zone(&profile->blocks[b], excess, moments);
  return moments;
}

Resultants resultants_by_zones(const Profile *profile, Vec3 strain) {
  const Law *law = &profile->law;
  Resultants sum = {.force = mat3_apply(profile->elastic, strain), .stiffness = profile->elastic};
  sum.energy = 0.5 * vec3_dot(sum.force, strain);
  const double extreme = profile_extreme_strain(profile, strain);
  for (int k = 0; k < law->slider_count && law->slider_limit[k] < extreme; k++)
    for (int side = -1; side <= 1; side += 2) {
      const Vec3 excess = vec3_axpy(side, strain, vec3(-law->slider_limit[k], 0, 0));
      const Mat3 moments = zone_moments(profile, excess);
      const Vec3 relief = vec3_scale(law->slider_modulus[k], mat3_apply(moments, excess));
      sum.force = vec3_axpy(-side, relief, sum.force);
      sum.stiffness = mat3_axpy(-law->slider_modulus[k], moments, sum.stiffness);
      sum.energy -= 0.5 * vec3_dot(relief, excess);
    }
  return sum;
}
