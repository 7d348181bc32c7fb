/* The force method's sections and members, against brute force, closed forms and differences. */
#include "analysis/energy/force_member.h"
#include "support/materials.h"

typedef struct {
  Material material;
  Shape shape;
  Section section;
  Profile profile;
} Sample;

static const Profile *profile_of(int shape, LawKind law, Arena *arena) {
  Sample *sample = arena_take(arena, 1, sizeof *sample);
  sample->material = sample_material(law);
  sample->shape = sample_shape(shape);
  assert_int_equal(section_build(&sample->shape, &sample->material, true, arena, &sample->section),
                   HONE_OK);
  profile_build(&sample->section, 1e-7, &sample->profile);
  return &sample->profile;
}

/* Trials 0 to 2 stretch only, and bend about one axis; the rest do everything at once. */
static Vec3 trial_strain(const Profile *profile, int trial) {
  const Outline *outline = &profile->section->outline;
  return vec3(0.003 * cos(1.7 * trial),
              trial == 0 || trial == 2 ? 0 : 0.01 * sin(trial) / outline_extent(outline, 1),
              trial < 2 ? 0 : 0.01 * cos(2.3 * trial) / outline_extent(outline, 0));
}

static double energy_norm(const Slice *slice, Vec3 force) {
  return sqrt(vec3_dot(force, mat3_apply(slice->flexibility, force)));
}

static Resultants brute_force(const Profile *profile, Vec3 strain) {
  enum { CELLS = 100 };
  const Outline *outline = &profile->section->outline;
  const double wall = outline->outer_radius - outline->inner_radius;
  Resultants sum = {0};
  for (int k = 0; k < CELLS * CELLS; k++) {
    const int row = k / CELLS;
    const double a = (row + 0.5) / CELLS;
    const double b = (k % CELLS + 0.5) / CELLS;
    const double r = outline->inner_radius + wall * a;
    if (wall > 0)
      profile_add_area(profile, strain, vec3(1, r * cos(2 * M_PI * b), r * sin(2 * M_PI * b)),
                       2 * M_PI * r * wall / CELLS / CELLS, false, &sum);
    for (int p = 0; p < outline->plate_count; p++) {
      const Plate *plate = &outline->plates[p];
      const double y = plate->centre[0] + plate->size[0] * (a - 0.5);
      const double z = plate->centre[1] + plate->size[1] * (b - 0.5);
      profile_add_area(profile, strain, vec3(1, z, -y),
                       plate->size[0] * plate->size[1] / CELLS / CELLS, false, &sum);
    }
  }
  return sum;
}

static void resultants_match_a_fine_grid(void **state) {
  for (int k = 0; k < 4 * SAMPLE_SHAPES; k++) {
    const Profile *profile = profile_of(k / 4, (LawKind)(LAW_BILINEAR + k % 4), *state);
    const Slice slice = slice_of(profile, false, vec3_zero());
    const Vec3 strain = trial_strain(profile, k % 7);
    const Vec3 expected = brute_force(profile, strain).force;
    const Vec3 force = profile_resultants(profile, strain, false).force;
    assert_within(energy_norm(&slice, vec3_sub(force, expected)), 0,
                  3e-4 * energy_norm(&slice, expected));
  }
}

/* Strips split at the curve's corners are a second exact rule. */
static void zones_and_strips_agree_closely(void **state) {
  for (int k = 0; k < 7 * SAMPLE_SHAPES; k++) {
    Profile profile = *profile_of(k / 7, LAW_MULTILINEAR, *state);
    profile.rule = gauss_rule(8);
    profile.level_count = 1;
    for (int s = 0; s < profile.law.slider_count; s++)
      profile.levels[profile.level_count++] = profile.law.slider_limit[s];
    const Slice slice = slice_of(&profile, false, vec3_zero());
    const Vec3 strain = trial_strain(&profile, k % 7);
    const Resultants zones = resultants_by_zones(&profile, strain);
    const Resultants strips = resultants_by_strips(&profile, strain, true);
    assert_within(energy_norm(&slice, vec3_sub(zones.force, strips.force)), 0,
                  1e-11 * energy_norm(&slice, zones.force));
    assert_relative(zones.energy, strips.energy, 1e-11);
  }
}

static void a_section_inverts_with_consistent_derivatives(void **state) {
  const Reading reading = {.tolerance = 1e-10, .with_energy = true};
  for (int k = 0; k < 4 * SAMPLE_SHAPES; k++) {
    const Profile *profile = profile_of(k / 4, (LawKind)(LAW_BILINEAR + k % 4), *state);
    const Slice slice = slice_of(profile, false, vec3_zero());
    const Vec3 strain = trial_strain(profile, 3 + k);
    const Vec3 force = profile_resultants(profile, strain, false).force;
    const Vec3 change =
        mat3_apply(profile->elastic, vec3_scale(1e-6, trial_strain(profile, 4 + k)));
    SliceState at[3];
    for (int side = -1; side <= 1; side++)
      assert_true(
          slice_solve(&slice, &reading, vec3_axpy(side, change, force), NULL, &at[side + 1]));
    assert_within(profile_extreme_strain(profile, vec3_sub(at[1].strain, strain)), 0, 1e-10);
    assert_within((at[2].energy - at[0].energy) / 2, vec3_dot(strain, change),
                  1e-10 * vec3_dot(strain, force));
    const Vec3 expected = vec3_scale(2, mat3_apply(at[1].flexibility, change));
    const Vec3 error = vec3_sub(vec3_sub(at[2].strain, at[0].strain), expected);
    assert_within(profile_extreme_strain(profile, error), 0,
                  1e-4 * profile_extreme_strain(profile, expected));
  }
}

/* A rectangle with no hardening has M = 1.5 My (1 - (ky / k)^2 / 3). */
static void a_flat_curve_bends_a_rectangle_as_in_closed_form(void **state) {
  Material material = sample_material(LAW_BILINEAR);
  material.hardening = 0;
  const Shape shape = sample_shape(3);
  Section section;
  Profile profile;
  assert_int_equal(section_build(&shape, &material, true, *state, &section), HONE_OK);
  profile_build(&section, 1e-7, &profile);
  const Slice slice = slice_of(&profile, false, vec3_zero());
  const Reading reading = {.least_slope = 1e-10, .tolerance = 1e-9};
  SliceState found;
  assert_true(slice_solve(&slice, &reading, vec3(0, 4e8 * (1 - 1 / 75.0), 0), NULL, &found));
  assert_relative(found.strain.v[1], 5 * 2e-5, 1e-7);
  assert_true(slice_solve(&slice, &reading, vec3(0, 4e8 * 1.01, 0), NULL, &found));
  assert_relative(found.overstress, 0.01 / 1.01, 1e-4);
}

static double member_energy(const ForceMember *member, const Reading *reading, Vec6 q) {
  const SpanRules rules = span_rules();
  MemberAccount account;
  assert_true(force_member_account(member, &rules, *reading, q, &account));
  assert_true(account.yielded);
  return account.energy;
}

/* Unknowns that some screw fits, and so have no part that a release lacks. */
static Vec6 working(const ForceMember *member, double scale, Vec6 screw) {
  for (int k = 0; k < 6; k++)
    screw.v[k] *= scale / member->gauge.weights.v[k];
  return mat6_apply(&member->modes, screw);
}

static void check_member(const ForceMember *member, Vec6 q, Vec6 change) {
  const Reading reading = {.tolerance = 1e-9};
  Compliance at[3];
  for (int side = -1; side <= 1; side++)
    assert_true(force_member_comply(member, &reading, vec6_axpy(side, change, q), &at[side + 1]));
  const double rise = member_energy(member, &reading, vec6_axpy(1, change, q)) -
                      member_energy(member, &reading, vec6_sub(q, change));
  assert_within(rise / 2, vec6_dot(at[1].deformation, change),
                1e-4 * at[1].size * vec6_norm(change));
  const Vec6 expected = vec6_scale(2, mat6_apply(&at[1].flexibility, change));
  const Vec6 error = vec6_sub(vec6_sub(at[2].deformation, at[0].deformation), expected);
  assert_within(vec6_norm(error), 0, 1e-3 * vec6_norm(expected));
}

/* Bowed and loaded, with a pin, a release, a linear spring and one that yields. */
static void a_member_has_consistent_derivatives(void **state) {
  Node nodes[2] = {{.x = {0, 0, 0}}, {.x = {3000, 1000, 500}}};
  Joint joint = {0};
  for (int d = 0; d < 6; d++)
    joint.springs[d] = (Spring){.rigid = d < 2 || d == 3, .yield = INFINITY};
  joint.springs[2].k = 1e5;
  joint.springs[4] = (Spring){.k = 1e10, .yield = 1e6, .hardening = 0.1};
  const Model model = {.plane_normal = -1, .nodes = nodes, .joints = &joint};
  const SpanRules rules = span_rules();
  for (int k = 0; k < SAMPLE_SHAPES; k++) {
    const Profile *profile = profile_of(k, (LawKind)(LAW_BILINEAR + k % 4), *state);
    const Member beam = {.node = {0, 1}, .end = {k % 3 - 2, k % 2 - 1}, .bow = {0.002, -0.001}};
    const double line[3] = {0, 1e-4 * profile->section->Zz, -1e-4 * profile->section->Zy};
    const Statics statics = statics_of(&model, &beam, profile, line);
    ForceMember member;
    force_member_build(&statics, &rules, &member);
    const double squash = 400 * sqrt(profile->section->A * statics.length / 2e5);
    check_member(&member, vec6_scale(squash, (Vec6){{0.95, 0.1, -0.2, 0.05, 0.2, 0.1}}),
                 working(&member, 1e-4 * squash, (Vec6){{0.3, -1, 0.5, 0.2, 0.7, -0.4}}));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(resultants_match_a_fine_grid),
      cmocka_unit_test(zones_and_strips_agree_closely),
      cmocka_unit_test(a_section_inverts_with_consistent_derivatives),
      cmocka_unit_test(a_flat_curve_bends_a_rectangle_as_in_closed_form),
      cmocka_unit_test(a_member_has_consistent_derivatives)};
  return cmocka_run_group_tests(tests, sample_arena_create, sample_arena_release);
}
