/* The force at a point is t = m + d, where the loads give d, and its mean m is the one unknown.
   The cable lies along its force, so m is where the complementary energy

     C = integral of [(1 + imposed) T + T^2 / (2 E A)] + L inelastic G - m . chord,   T = |t|,

   is least (Irvine, Cable Structures, ch. 1, in the form of the force method). C is convex, so a
   slack cable has one answer too, and there are no freedoms inside to condense.

   The fibre carries the governing tension G, which is the mean of T^64 to the power 1/64: within
   a few per cent of the largest, but smooth. What its strain exceeds G / E A by is `inelastic`. */
#include "member/kernel/cable.h"

#include "base/line_search.h"
#include "member/kernel/bar_law.h"
#include "member/kernel/loads.h"

enum { SQUARINGS = 6, POWER = 1 << SQUARINGS, MOST_EVALUATIONS = 200, MOST_RETURNS = 30 };

/* T is the root of t . t plus the square of this share of the loads, so that it has no corner where
   a cable folds on itself. Its sag grows by the square of the share. */
static const double SMOOTHING = 2e-3;

/* As shares of E A: loads below the first are none, and the second is the round-off in a force. */
static const double NO_LOAD = 1e-15, ROUND_OFF = 1e-15;

static const double TOLERANCE = 1e-9;

INLINE int point_count(const Batch *batch) {
  return POINTS_A_PART * batch->plan->kind.parts;
}

/* Simpson's, as a share of the length. */
INLINE lane point_weight(const Batch *batch, int p) {
  return ((const lane *)batch->elements)[p / POINTS_A_PART] *
         (p % POINTS_A_PART == 1 ? 4.0 / 6 : 1.0 / 6);
}

INLINE lane tension_at(const CableLanes *cable, int p) {
  return lane_sqrt(vec3_dot(cable->force[p], cable->force[p]) + cable->smoothing2);
}

INLINE lane to_the_power(lane x) {
  UNROLLED (k, SQUARINGS)
    x *= x;
  return x;
}

static lane governing_tension(const Batch *batch) {
  const CableLanes *cable = cable_lanes(batch);
  lane largest2 = cable->smoothing2, mean = lane_all(0);
  for (int p = 0; p < point_count(batch); p++)
    largest2 = lane_max(largest2, vec3_dot(cable->force[p], cable->force[p]) + cable->smoothing2);
  const lane largest = lane_sqrt(largest2);
  for (int p = 0; p < point_count(batch); p++)
    mean += point_weight(batch, p) * to_the_power(tension_at(cable, p) / largest);
  UNROLLED (k, SQUARINGS)
    mean = lane_sqrt(mean);
  return largest * mean;
}

/* Its tangent is `slope`, and changes with the force by  across I + along n n'. */
typedef struct {
  lane weight, tension;
  Vec3 n, slope;
  lane share; /* of the change in its tension that G takes, for a unit of weight */
  lane across, along;
} Point;

INLINE Point point_at(const Batch *batch, int p) {
  const CableLanes *cable = cable_lanes(batch);
  Point point = {.weight = point_weight(batch, p), .tension = tension_at(cable, p)};
  const lane inverse = 1.0 / point.tension;
  point.n = vec3_scale(inverse, cable->force[p]);
  point.share = to_the_power(point.tension / cable->governing) * cable->governing * inverse;
  const lane string = (1.0 + bar_lanes(batch)->imposed + cable->inelastic * point.share) * inverse;
  point.across = string + 1.0 / member_lanes(batch)->section.elastic[0];
  point.along = (POWER - 1) * cable->inelastic * point.share * inverse - string;
  point.slope = vec3_scale(point.across, cable->force[p]);
  return point;
}

/* The part of the flexibility, along the gradient of G, that the points' own leave out. */
INLINE lane coupling(const CableLanes *cable) {
  return -(POWER - 1) * cable->inelastic / cable->governing;
}

/* Sets the state for the force `mean`. Gives the gradient of C, which is the gap at end j. */
static Vec3 hang(const Batch *batch, Vec3 chord, const Vec3 *along, Vec3 mean) {
  CableLanes *cable = cable_lanes(batch);
  const lane length = vec3_norm(member_lanes(batch)->chord);
  for (int p = 0; p < point_count(batch); p++)
    cable->force[p] = vec3_add(mean, along[p]);
  cable->governing = governing_tension(batch);
  Vec3 span = vec3_zero(), gradient = vec3_zero();
  Mat3 flexibility = mat3_diagonal(lane_all(0));
  for (int p = 0; p < point_count(batch); p++) {
    const Point point = point_at(batch, p);
    span = vec3_axpy(point.weight, point.slope, span);
    gradient = vec3_axpy(point.weight * point.share, point.n, gradient);
    flexibility = mat3_axpy(
        point.weight, mat3_symmetric_outer(vec3_scale(point.along, point.n), point.n, point.across),
        flexibility);
  }
  flexibility = mat3_axpy(coupling(cable), mat3_outer(gradient, gradient), flexibility);
  cable->gradient = gradient;
  cable->stiffness = mat3_inverse_positive(mat3_scale(length, flexibility));
  return vec3_sub(vec3_scale(length, span), chord);
}

/* From the shallow cable, whose chord has the strain  T / E A - V^2 / (2 T^2). */
static Vec3 first_guess(const Batch *batch, Vec3 chord, const Vec3 *along) {
  const MemberLanes *member = member_lanes(batch);
  const CableLanes *cable = cable_lanes(batch);
  const lane length = vec3_norm(chord), rigidity = member->section.elastic[0];
  const Vec3 n = vec3_scale(1.0 / length, chord);
  const lane strain =
      length / vec3_norm(member->chord) - 1.0 - bar_lanes(batch)->imposed - cable->inelastic;
  lane shear2 = cable->smoothing2, lowest = lane_all(0);
  for (int p = 0; p < point_count(batch); p++) {
    const Vec3 across = vec3_cross(n, along[p]);
    shear2 += point_weight(batch, p) * vec3_dot(across, across);
    lowest = lane_min(lowest, vec3_dot(n, along[p]));
  }
  lane level = 0.5 * rigidity * shear2;
  UNROLLED (l, LANES)
    LANE_AT(level, l) = cbrt(LANE_AT(level, l));
  const lane slack =
      level / lane_sqrt(1.0 - 2.0 * lane_min(strain, lane_all(0)) * level * level / shear2);
  return vec3_scale(lane_max(lane_max(slack, rigidity * strain), -lowest), n);
}

/* Newton's method on C, with a line search in each lane. A lane that fails gets NaN. */
static Vec3 minimise(const Batch *batch, Vec3 chord, const Vec3 *along, Vec3 mean) {
  const CableLanes *cable = cable_lanes(batch);
  LineSearch searches[LANES];
  Vec3 direction = vec3_zero();
  unsigned pending = lane_bits(cable->hangs > 0);
  for (int count = 0; count < MOST_EVALUATIONS; count++) {
    const Vec3 gap = hang(batch, chord, along, mean);
    const Vec3 newton = vec3_scale(lane_all(-1), mat3_apply(cable->stiffness, gap));
    const lane slope = vec3_dot(gap, direction), start = vec3_dot(gap, newton);
    const lane allowed =
        TOLERANCE * cable->governing + ROUND_OFF * member_lanes(batch)->section.elastic[0];
    pending &= ~lane_bits(vec3_norm(newton) <= allowed);
    if (!pending)
      return vec3_add(mean, newton);
    lane shares = lane_all(0);
    for (unsigned left = pending; left; left &= left - 1) {
      const int l = __builtin_ctz(left);
      LANE_AT(shares, l) = count > 0 ? line_search_next(&searches[l], LANE_AT(slope, l)) : 0;
      if (LANE_AT(shares, l) != 0)
        continue;
      searches[l] = line_search_start(LANE_AT(start, l), 1);
      LANE_AT(shares, l) = 1;
      UNROLLED (i, 3)
        LANE_AT(direction.v[i], l) = LANE_AT(newton.v[i], l);
    }
    mean = vec3_axpy(shares, direction, mean);
  }
  return vec3_select(mask_of_bits(pending), vec3_scale(lane_all(NAN), mean), mean);
}

/* By how much G falls for a unit of inelastic strain. */
INLINE lane relaxation(const Batch *batch) {
  const CableLanes *cable = cable_lanes(batch);
  return vec3_norm(member_lanes(batch)->chord) *
         vec3_dot(cable->gradient, mat3_apply(cable->stiffness, cable->gradient));
}

/* The inelastic strain at which the fibre's force meets G, were G to fall in a straight line. It
   starts from the elastic trial. `rigidity` gets the fibre's tangent there. */
static lane return_to_law(const Batch *batch, unsigned chosen, lane committed, lane *rigidity) {
  const CableLanes *cable = cable_lanes(batch);
  const lane elastic = member_lanes(batch)->section.elastic[0], falls = relaxation(batch);
  const lane unrelaxed = cable->governing + falls * cable->inelastic;
  lane strain = committed + (unrelaxed - falls * committed) / elastic, inelastic = committed;
  for (int count = 0; count < MOST_RETURNS; count++) {
    lane force = elastic * strain;
    *rigidity = elastic;
    bar_respond(batch, chosen, strain, &force, rigidity);
    inelastic = strain - force / elastic;
    const lane excess = force + falls * inelastic - unrelaxed;
    if (!(lane_bits(lane_abs(excess) > 1e-13 * unrelaxed) & chosen))
      break;
    strain -= excess / (*rigidity + falls * (1.0 - *rigidity / elastic));
  }
  return lane_select(mask_of_bits(chosen), inelastic, lane_all(0));
}

/* Gives the mean force. `rigidity` gets the fibre's tangent. */
static Vec3 find_force(const Batch *batch, const KernelTask *task, Vec3 chord, const Vec3 *along,
                       lane *rigidity) {
  CableLanes *cable = cable_lanes(batch);
  const lane elastic = *rigidity = member_lanes(batch)->section.elastic[0];
  const lane committed = cable->inelastic =
      task->elastic ? lane_all(0) : bar_stress_free_strain(batch);
  Vec3 mean = minimise(batch, chord, along, first_guess(batch, chord, along));
  const unsigned chosen = task->elastic ? 0
                                        : bar_beyond_linear(batch, cable->governing / elastic) &
                                              lane_bits(cable->hangs > 0);
  for (int count = 0; chosen && count < MOST_RETURNS; count++) {
    const lane inelastic = return_to_law(batch, chosen, committed, rigidity);
    const lane change = inelastic - cable->inelastic;
    const lane stretch = change * vec3_norm(member_lanes(batch)->chord);
    const Vec3 linear = vec3_axpy(-stretch, mat3_apply(cable->stiffness, cable->gradient), mean);
    const lane size = lane_abs(change) * relaxation(batch);
    if (!(lane_bits(size > TOLERANCE * cable->governing + ROUND_OFF * elastic) & chosen))
      return linear;
    cable->inelastic = lane_select(mask_of_bits(chosen), inelastic, cable->inelastic);
    mean = minimise(batch, chord, along, linear);
  }
  return vec3_select(mask_of_bits(chosen), vec3_scale(lane_all(NAN), mean), mean);
}

/* The fibre is in series with the rest, along the gradient of G (Sherman and Morrison). */
static Mat3 yielded_stiffness(const Batch *batch) {
  const CableLanes *cable = cable_lanes(batch);
  const Vec3 pull = mat3_apply(cable->stiffness, cable->gradient);
  const lane flexibility = cable->plastic_flexibility;
  return mat3_axpy(-flexibility / (1.0 + flexibility * vec3_dot(cable->gradient, pull)),
                   mat3_outer(pull, pull), cable->stiffness);
}

static void keep_outcome(const Batch *batch, lane_mask hangs) {
  const CableLanes *cable = cable_lanes(batch);
  BarLanes *bar = bar_lanes(batch);
  const lane length = vec3_norm(member_lanes(batch)->chord);
  const lane elastic = member_lanes(batch)->section.elastic[0];
  lane mean = lane_all(0), square = -cable->governing * cable->governing;
  for (int p = 0; p < point_count(batch); p++) {
    const lane tension = tension_at(cable, p);
    mean += point_weight(batch, p) * tension;
    square += point_weight(batch, p) * tension * tension;
  }
  bar->strain = lane_select(hangs, cable->governing / elastic + cable->inelastic, bar->strain);
  bar->integral = lane_select(hangs, length * mean, bar->integral);
  outcome_lanes(batch)->energy = lane_select(hangs, 0.5 * length * square / elastic, lane_all(0));
}

void cable_respond(Batch *batch, const KernelTask *task, Vec3 chord, const Vec3 *along,
                   BarResponse *response) {
  CableLanes *cable = cable_lanes(batch);
  const MemberLanes *member = member_lanes(batch);
  const lane elastic = member->section.elastic[0], length = vec3_norm(member->chord);
  lane load2 = lane_all(0), rigidity;
  for (int p = 0; along && p < point_count(batch); p++)
    load2 += point_weight(batch, p) * vec3_dot(along[p], along[p]);
  const lane_mask hangs = load2 > NO_LOAD * NO_LOAD * elastic * elastic;
  cable->hangs = lane_select(hangs, lane_all(1), lane_all(0));
  if (!along || !lane_bits(hangs))
    return;
  cable->smoothing2 = SMOOTHING * SMOOTHING * lane_select(hangs, load2, elastic * elastic);
  const Vec3 force = find_force(batch, task, chord, along, &rigidity);
  cable->plastic_flexibility = task->material * length * (1.0 / rigidity - 1.0 / elastic);
  keep_outcome(batch, hangs);
  const Vec3 n = vec3_unit(chord);
  const Mat3 tangent = mat3_axpy(task->material * task->damping * elastic / length,
                                 mat3_outer(n, n), yielded_stiffness(batch));
  response->force = vec3_select(hangs, force, response->force);
  UNROLLED (i, 3)
    response->tangent.row[i] = vec3_select(hangs, tangent.row[i], response->tangent.row[i]);
}

void cable_pull(const Batch *batch, const Vec3 *along, lane imposed, Vec3 *pull) {
  const CableLanes *cable = cable_lanes(batch);
  const lane length = vec3_norm(member_lanes(batch)->chord);
  Vec3 gap = vec3_zero();
  lane rise = lane_all(0); /* of G */
  for (int p = 0; p < point_count(batch); p++) {
    const Point point = point_at(batch, p);
    const lane axial = vec3_dot(point.n, along[p]);
    gap = vec3_axpy(point.weight * point.across, along[p], gap);
    gap = vec3_axpy(point.weight * (point.along * axial + imposed), point.n, gap);
    rise += point.weight * point.share * axial;
  }
  gap = vec3_axpy(rise * (length * coupling(cable) + cable->plastic_flexibility), cable->gradient,
                  vec3_scale(length, gap));
  *pull = vec3_select(cable->hangs > 0,
                      vec3_scale(lane_all(-1), mat3_apply(yielded_stiffness(batch), gap)), *pull);
}

/* The slope is a parabola in each part. */
void cable_sag(const Batch *batch, Vec3 *sag) {
  const int divisions = batch->plan->kind.divisions;
  const lane length = vec3_norm(member_lanes(batch)->chord);
  lane at = lane_all(0);
  for (int s = 0; s <= divisions; s++)
    sag[s] = vec3_zero();
  for (int k = 0; k < batch->plan->kind.parts; k++) {
    const lane share = ((const lane *)batch->elements)[k];
    Vec3 slope[POINTS_A_PART];
    UNROLLED (p, POINTS_A_PART)
      slope[p] = vec3_scale(share * length, point_at(batch, POINTS_A_PART * k + p).slope);
    for (int s = 1; s <= divisions; s++) {
      const lane x =
          lane_max(lane_all(0), lane_min(lane_all(1), ((double)s / divisions - at) / share));
      const lane middle = x * x * (2.0 - x * (4.0 / 3)), last = x * x * (x * (2.0 / 3) - 0.5);
      sag[s] = vec3_axpy(x - middle - last, slope[0],
                         vec3_axpy(middle, slope[1], vec3_axpy(last, slope[2], sag[s])));
    }
    at += share;
  }
  for (int s = 0; s <= divisions; s++)
    sag[s] = vec3_select(cable_lanes(batch)->hangs > 0,
                         vec3_axpy(lane_all(-(double)s / divisions), sag[divisions], sag[s]),
                         vec3_zero());
}

/* By parts, the work of the loads on the sag is that of d on the slope. */
lane cable_sag_work(const Batch *batch, const LoadTask *task) {
  Vec3 ends[2], along[POINTS_A_PART * MAX_DIVISIONS];
  lane work = lane_all(0);
  bar_loads(batch, task, ends, along);
  for (int p = 0; p < point_count(batch); p++) {
    const Point point = point_at(batch, p);
    work += point.weight * vec3_dot(along[p], point.slope);
  }
  return lane_select(cable_lanes(batch)->hangs > 0, work * vec3_norm(member_lanes(batch)->chord),
                     lane_all(0));
}

lane cable_middle_force(const Batch *batch) {
  lane force = lane_all(0), at = lane_all(0);
  for (int k = 0; k < batch->plan->kind.parts; k++) {
    const lane share = ((const lane *)batch->elements)[k];
    const Vec3 *points = cable_lanes(batch)->force + POINTS_A_PART * k;
    force = lane_select(at < 0.5 + 1e-9,
                        vec3_norm(vec3_select(at < 0.5 - 1e-9, points[1], points[0])), force);
    at += share;
  }
  return force;
}
