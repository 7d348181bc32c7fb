/* The complementary energy of a section is the greatest value of force . strain less the strain
   energy. That is concave in the strain, and Newton's method with a line search finds it. */
#include "analysis/energy/slice.h"

#include "analysis/energy/bracket.h"
#include "analysis/energy/dense.h"

enum { MAX_ITERATIONS = 200 };

/* The inverse of `stiffness` on the free strains. */
static bool invert_free(const Slice *slice, Mat3 stiffness, Mat3 *flexibility) {
  const Mat3 held = mat3_axpy(-1, slice->free, mat3_diagonal(1));
  const double scale = slice->bar ? 1 : stiffness.row[1].v[1] + stiffness.row[2].v[2];
  Mat3 matrix =
      mat3_axpy(scale, held, mat3_multiply(slice->free, mat3_multiply(stiffness, slice->free)));
  const bool definite = mat3_invert_definite(&matrix);
  *flexibility = mat3_multiply(slice->free, mat3_multiply(matrix, slice->free));
  return definite;
}

Slice slice_of(const Profile *profile, bool bar, Vec3 bend) {
  Slice slice = {.profile = profile, .bar = bar, .free = mat3_diagonal(bar ? 0 : 1)};
  if (!bar && vec3_dot(bend, bend) > 0)
    slice.free = mat3_outer(bend, bend);
  slice.free.row[0].v[0] = 1;
  invert_free(&slice, profile->elastic, &slice.flexibility);
  return slice;
}

double slice_usage(const Slice *slice, Vec3 force) {
  const Profile *profile = slice->profile;
  return profile_extreme_strain(profile, mat3_apply(slice->flexibility, force)) /
         fmax(profile->law.linear_strain, 1e-12 * profile->law.yield_strain);
}

static double quadratic(Mat3 m, Vec3 a) {
  return vec3_dot(a, mat3_apply(m, a));
}

static double blending(const Slice *slice, const Reading *reading) {
  return fmax(reading->least_slope - slice->profile->least_slope, 0);
}

static Resultants blended(const Slice *slice, double blend, Vec3 strain, bool with_energy) {
  const Profile *profile = slice->profile;
  Resultants sum = slice->bar ? profile_stretched(profile, strain.v[0], with_energy)
                              : profile_resultants(profile, strain, with_energy);
  const Vec3 elastic = mat3_apply(profile->elastic, strain);
  sum.force = vec3_axpy(blend, vec3_sub(elastic, sum.force), sum.force);
  sum.stiffness = mat3_axpy(blend, mat3_axpy(-1, sum.stiffness, profile->elastic), sum.stiffness);
  sum.energy += blend * (0.5 * vec3_dot(elastic, strain) - sum.energy);
  return sum;
}

/* Leaves the strain and its flexibility in `state`, starting from the strain there. */
static bool find_strain(const Slice *slice, const Reading *reading, Vec3 force, SliceState *state) {
  const Mat3 elastic = slice->profile->elastic;
  const double blend = blending(slice, reading);
  /* Squared. A beam's section is smooth enough for the last step to square the error. */
  const double small_step = reading->tolerance * (slice->bar ? reading->tolerance : 1e-3);
  Resultants sum = blended(slice, blend, state->strain, false);
  for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (!invert_free(slice, sum.stiffness, &state->flexibility))
      return false;
    const Vec3 lack = vec3_sub(force, sum.force);
    const Vec3 step = mat3_apply(state->flexibility, lack);
    const Vec3 start = state->strain;
    const double size = quadratic(elastic, start);
    if (quadratic(elastic, step) <= small_step * size ||
        quadratic(slice->flexibility, lack) <= 1e-29 * size) {
      state->strain = vec3_add(start, step);
      state->force = vec3_add(sum.force, mat3_apply(sum.stiffness, step));
      state->stiffness = sum.stiffness;
      return isfinite(size);
    }
    Bracket bracket = bracket_start(-vec3_dot(lack, step));
    do {
      state->strain = vec3_axpy(bracket.step, step, start);
      sum = blended(slice, blend, state->strain, false);
    } while (!bracket_accepts(&bracket, vec3_dot(vec3_sub(sum.force, force), step)));
  }
  return false;
}

Vec3 slice_extrapolate(const SliceState *near, Vec3 force) {
  return vec3_add(near->strain, mat3_apply(near->flexibility, vec3_sub(force, near->force)));
}

bool slice_solve(const Slice *slice, const Reading *reading, Vec3 force, const Vec3 *guess,
                 SliceState *state) {
  const Mat3 elastic = slice->profile->elastic;
  const Vec3 strain = mat3_apply(slice->flexibility, force);
  *state = (SliceState){.force = mat3_apply(elastic, strain),
                        .strain = strain,
                        .stiffness = elastic,
                        .flexibility = slice->flexibility,
                        .energy = 0.5 * vec3_dot(force, strain)};
  if (slice_usage(slice, force) <= 1)
    return true;
  if (guess)
    state->strain = *guess;
  if (!find_strain(slice, reading, force, state))
    return false;
  const double blend = blending(slice, reading);
  const Vec3 inelastic = vec3_sub(state->strain, strain);
  state->overstress = blend * sqrt(quadratic(elastic, inelastic) / quadratic(elastic, strain));
  if (reading->with_energy)
    state->energy =
        vec3_dot(force, state->strain) - blended(slice, blend, state->strain, true).energy;
  return true;
}
