#include "design/response/timber.h"

#include <math.h>

/* A check is its place times TIMBER_SIGNS, plus these bits. */
enum { COMPRESSED = 1, NEGATIVE_MY = 2, NEGATIVE_MZ = 4 };
enum { AXIAL = 0, MOMENT_Y = 4, MOMENT_Z = 5 };

/* What a member can carry of each force alone. */
typedef struct {
  double tension, compression, moment[2];
  double compression_rate; /* d(log compression) / d(length) */
  bool round;
} Capacity;

const char *timber_obstacle(const Section *section) {
  if (section->shape->kind == SHAPE_ANGLE)
    return "an angle does not bend about the member's axes";
  if (!(section->Iy > 0 && section->Iz > 0))
    return "it has no Iy and Iz to give a slenderness";
  return NULL;
}

double timber_buckling_factor(double slenderness, double *slope) {
  if (slenderness <= 30) {
    *slope = 0;
    return 1;
  }
  if (slenderness <= 100) {
    *slope = -0.01;
    return 1.3 - 0.01 * slenderness;
  }
  const double eta = 3000 / (slenderness * slenderness);
  *slope = -2 * eta / slenderness;
  return eta;
}

static Capacity capacity_of(const TimberMember *member) {
  const Section *section = member->section;
  const OptimizeSpec *allowable = member->allowable;
  const double radius = sqrt(fmin(section->Iy, section->Iz) / section->A);
  double slope = 0;
  const double eta = timber_buckling_factor(member->length / radius, &slope);
  return (Capacity){.tension = section->A * allowable->ft,
                    .compression = section->A * eta * allowable->fc,
                    .moment = {member->bar ? INFINITY : section->Sy * allowable->fb,
                               member->bar ? INFINITY : section->Sz * allowable->fb},
                    .compression_rate = slope / (eta * radius),
                    .round =
                        section->shape->kind == SHAPE_ROUND || section->shape->kind == SHAPE_PIPE};
}

/* The forces at a place, from the parabola through the three stations, which is exact under a
   uniform load. `weights` are the stations'. */
static void forces_at(const TimberMember *member, int place, double weights[3], double forces[6]) {
  const double t = (double)place / (TIMBER_PLACES - 1);
  weights[0] = (1 - t) * (1 - 2 * t);
  weights[1] = 4 * t * (1 - t);
  weights[2] = t * (2 * t - 1);
  for (int k = 0; k < 6; k++)
    forces[k] = weights[0] * member->forces[k] + weights[1] * member->forces[6 + k] +
                weights[2] * member->forces[12 + k];
}

/* The value of a check at one place. It is the sum of `rates` times the forces. */
static double check_section(const Capacity *capacity, int signs, const double forces[6],
                            double rates[6]) {
  double direction[2] = {signs & NEGATIVE_MY ? -1 : 1, signs & NEGATIVE_MZ ? -1 : 1};
  if (capacity->round) {
    const double resultant = hypot(forces[MOMENT_Y], forces[MOMENT_Z]);
    direction[0] = resultant > 0 ? forces[MOMENT_Y] / resultant : 0;
    direction[1] = resultant > 0 ? forces[MOMENT_Z] / resultant : 0;
  }
  rates[AXIAL] = signs & COMPRESSED ? -1 / capacity->compression : 1 / capacity->tension;
  rates[MOMENT_Y] = direction[0] / capacity->moment[0];
  rates[MOMENT_Z] = direction[1] / capacity->moment[1];
  return rates[AXIAL] * forces[AXIAL] + rates[MOMENT_Y] * forces[MOMENT_Y] +
         rates[MOMENT_Z] * forces[MOMENT_Z];
}

TimberCheck timber_check(const TimberMember *member, int check) {
  const Capacity capacity = capacity_of(member);
  const int signs = check % TIMBER_SIGNS;
  double weights[3];
  double forces[6];
  double rates[6] = {0};
  forces_at(member, check / TIMBER_SIGNS, weights, forces);
  TimberCheck result = {.value = check_section(&capacity, signs, forces, rates)};
  for (int station = 0; station < 3; station++)
    for (int k = 0; k < 6; k++)
      result.by_force[station][k] = weights[station] * rates[k];
  if (signs & COMPRESSED)
    result.by_length = -rates[AXIAL] * forces[AXIAL] * capacity.compression_rate;
  return result;
}

double timber_utilisation(const TimberMember *member, int *check) {
  const Capacity capacity = capacity_of(member);
  const bool has_corners = !capacity.round && !member->bar;
  double largest = -1;
  for (int place = 0; place < TIMBER_PLACES; place++) {
    double weights[3];
    double forces[6];
    double rates[6];
    forces_at(member, place, weights, forces);
    const int signs = (forces[AXIAL] < 0 ? COMPRESSED : 0) |
                      (has_corners && forces[MOMENT_Y] < 0 ? NEGATIVE_MY : 0) |
                      (has_corners && forces[MOMENT_Z] < 0 ? NEGATIVE_MZ : 0);
    const double value = check_section(&capacity, signs, forces, rates);
    if (!(value <= largest * (1 + 1e-12))) {
      largest = value;
      *check = place * TIMBER_SIGNS + signs;
    }
  }
  return largest;
}
