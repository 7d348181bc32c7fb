#include "support/materials.h"

typedef struct {
  Law law;
  double history[MAX_SMOOTH_HISTORY];
  double strain, work;
} Specimen;

static Specimen specimen_of(const Material *material, Arena *arena) {
  Specimen specimen = {0};
  assert_int_equal(law_build(material, arena, &specimen.law), HONE_OK);
  assert_true(specimen.law.history_size <= MAX_SMOOTH_HISTORY);
  return specimen;
}

static Response try_strain(const Specimen *specimen, double strain) {
  return law_respond(&specimen->law, specimen->history, strain);
}

/* Gives the stress. */
static double strain_to(Specimen *specimen, double strain) {
  const double stress = try_strain(specimen, strain).stress;
  specimen->work += law_commit(&specimen->law, specimen->history, specimen->strain, strain);
  specimen->strain = strain;
  return stress;
}

static double wander(int step) {
  return 0.012 * sin(2.4 * step * step + 1) * cos(0.3 * step);
}

static void bilinear_hardens_kinematically(void **state) {
  const Material material = sample_material(LAW_BILINEAR);
  Specimen specimen = specimen_of(&material, *state);
  assert_relative(strain_to(&specimen, 0.01), 432, 1e-13);
  assert_relative(try_strain(&specimen, 0.01).tangent, 4000, 1e-13);
  assert_relative(strain_to(&specimen, 0.006), -368, 1e-13);
  assert_relative(strain_to(&specimen, 0), -392, 1e-13);
}

static void multilinear_meets_its_points_and_goes_on(void **state) {
  Material material = sample_material(LAW_MULTILINEAR);
  material.reversible = true;
  Specimen specimen = specimen_of(&material, *state);
  assert_relative(strain_to(&specimen, 0.1), 800, 1e-13);
  for (int k = material.point_count - 1; k >= 0; k--)
    assert_relative(strain_to(&specimen, -material.points[k][0]), -material.points[k][1], 1e-13);
  assert_relative(specimen.work, 0.4, 1e-12);
}

static void a_falling_curve_stops_at_zero(void **state) {
  double points[][2] = {{0.002, 400}, {0.004, 300}};
  Material material = sample_material(LAW_MULTILINEAR);
  material.points = points;
  material.point_count = 2;
  const Specimen specimen = specimen_of(&material, *state);
  assert_relative(try_strain(&specimen, 0.008).stress, 100, 1e-12);
  assert_within(try_strain(&specimen, 0.5).stress, 0, 1e-9);
}

static void ramberg_osgood_inverts_its_formula(void **state) {
  const double exponents[] = {1.2, 3, 7, 25, 200};
  for (int k = 0; k < 5; k++) {
    Material material = sample_material(LAW_RAMBERG_OSGOOD);
    material.n = exponents[k];
    const Specimen specimen = specimen_of(&material, *state);
    for (int level = 1; level <= 110; level++) {
      const double stress = 4.0 * level;
      const double plastic = 0.002 * pow(stress / 400, material.n);
      const Response response = try_strain(&specimen, -(stress / 2e5 + plastic));
      assert_relative(response.stress, -stress, 1.1e-10);
      assert_relative(1 / response.tangent, 1 / 2e5 + material.n * plastic / stress, 1e-7);
    }
  }
}

static void masing_branches_double_the_curve_and_remember(void **state) {
  for (LawKind kind = LAW_BILINEAR; kind <= LAW_RAMBERG_OSGOOD; kind++) {
    const Material material = sample_material(kind);
    const Specimen virgin = specimen_of(&material, *state);
    Specimen specimen = virgin;
    const double peak = strain_to(&specimen, 0.02);
    assert_relative(strain_to(&specimen, -0.004), peak - 2 * try_strain(&virgin, 0.012).stress,
                    1e-12);
    const Specimen before_loop = specimen;
    strain_to(&specimen, 0.012);
    strain_to(&specimen, 0.001);
    strain_to(&specimen, 0.007);
    for (int k = 0; k < 4; k++)
      assert_relative(try_strain(&specimen, -0.005 - 0.004 * k).stress,
                      try_strain(&before_loop, -0.005 - 0.004 * k).stress, 1e-12);
    assert_relative(try_strain(&specimen, 0.03).stress, try_strain(&virgin, 0.03).stress, 1e-12);
    assert_relative(try_strain(&specimen, -0.03).stress, -try_strain(&virgin, 0.03).stress, 1e-12);
  }
}

static void too_many_nested_loops_leave_no_jump(void **state) {
  const Material material = sample_material(LAW_RAMBERG_OSGOOD);
  const Specimen virgin = specimen_of(&material, *state);
  Specimen specimen = virgin;
  for (int k = 0; k < 40; k++)
    strain_to(&specimen, 0.01 * pow(-0.8, k));
  double last = try_strain(&specimen, 0).stress;
  for (int k = 1; k <= 2000; k++) {
    const double stress = try_strain(&specimen, 1e-5 * k).stress;
    assert_true(stress > last && stress - last < 2.000001);
    last = stress;
  }
  assert_relative(last, try_strain(&virgin, 0.02).stress, 0.03); /* 28 reversals are forgotten */
}

static double menegotto_pinto_ratio(double strain_ratio, double R) {
  return 0.02 * strain_ratio + 0.98 * strain_ratio / pow(1 + pow(strain_ratio, R), 1 / R);
}

static void menegotto_pinto_rounds_off_after_an_excursion(void **state) {
  const Material material = sample_material(LAW_MENEGOTTO_PINTO);
  Specimen specimen = specimen_of(&material, *state);
  assert_relative(strain_to(&specimen, 0.002), 400 * menegotto_pinto_ratio(1, 20), 1e-13);
  assert_relative(strain_to(&specimen, 0.01), 432, 1e-13);
  /* The lines meet at (0.006, -368), which is 4 yield strains from -0.002. */
  const double R = 20 * (1 - 0.925 * 4 / 4.15);
  assert_relative(strain_to(&specimen, 0), 432 - 800 * menegotto_pinto_ratio(2.5, R), 1e-12);
}

static void check_move(const Specimen *specimen, double to) {
  const double h = 1e-8;
  assert_within(try_strain(specimen, to).tangent,
                (try_strain(specimen, to + h).stress - try_strain(specimen, to - h).stress) / 2 / h,
                0.05);
  enum { PIECES = 400 };
  const double piece = (to - specimen->strain) / PIECES;
  Specimen stepped = *specimen;
  double work = 0;
  for (int k = 0; k < PIECES; k++)
    work += piece * strain_to(&stepped, specimen->strain + (k + 0.5) * piece);
  Specimen direct = *specimen;
  const Response trial = try_strain(specimen, to);
  assert_within(strain_to(&direct, to), strain_to(&stepped, to), 1e-6);
  assert_within(direct.work - specimen->work, work, 2e-4);
  assert_within(direct.work, stepped.work, 2e-5);
  assert_within(try_strain(&direct, to).stress, trial.stress, 1e-9);
  assert_within(try_strain(&direct, to).tangent, trial.tangent, 1e-6);
}

static void tangent_work_and_step_size_agree_on_any_path(void **state) {
  for (int variant = 0; variant < 10; variant++) {
    Material material = sample_material((LawKind)(variant / 2));
    material.reversible = variant % 2;
    Specimen specimen = specimen_of(&material, *state);
    for (int step = 0; step < 40; step++) {
      check_move(&specimen, wander(step));
      strain_to(&specimen, wander(step));
    }
  }
}

static void history_may_start_anywhere_in_the_linear_range(void **state) {
  for (LawKind kind = LAW_BILINEAR; kind <= LAW_MENEGOTTO_PINTO; kind++) {
    const Material material = sample_material(kind);
    Specimen tracked = specimen_of(&material, *state);
    Specimen late = tracked;
    late.strain = tracked.law.linear_strain;
    assert_relative(strain_to(&tracked, late.strain), 2e5 * late.strain, 1e-10);
    tracked.work = 0;
    assert_relative(strain_to(&late, -0.004), strain_to(&tracked, -0.004), 1e-9);
    assert_relative(late.work, tracked.work, 1e-9);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bilinear_hardens_kinematically),
      cmocka_unit_test(multilinear_meets_its_points_and_goes_on),
      cmocka_unit_test(a_falling_curve_stops_at_zero),
      cmocka_unit_test(ramberg_osgood_inverts_its_formula),
      cmocka_unit_test(masing_branches_double_the_curve_and_remember),
      cmocka_unit_test(too_many_nested_loops_leave_no_jump),
      cmocka_unit_test(menegotto_pinto_rounds_off_after_an_excursion),
      cmocka_unit_test(tangent_work_and_step_size_agree_on_any_path),
      cmocka_unit_test(history_may_start_anywhere_in_the_linear_range)};
  return cmocka_run_group_tests(tests, sample_arena_create, sample_arena_release);
}
