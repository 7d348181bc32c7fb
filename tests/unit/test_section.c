#include "support/materials.h"

static Section section_of(Shape shape, Arena *arena) {
  Shape *kept = arena_take(arena, 1, sizeof *kept);
  Material *material = arena_take(arena, 1, sizeof *material);
  *kept = shape;
  *material = sample_material(LAW_BILINEAR);
  Section section;
  assert_int_equal(section_build(kept, material, true, arena, &section), HONE_OK);
  return section;
}

static void circles_match_closed_forms(void **state) {
  for (int index = 0; index < 3; index++) {
    const Section s = section_of(sample_shape(index), *state);
    const double d = s.shape->d;
    const double bore = s.shape->kind == SHAPE_PIPE ? d - 2 * s.shape->t : 0;
    assert_relative(s.A, M_PI / 4 * (d * d - bore * bore), 1e-13);
    assert_relative(s.Iy, M_PI / 64 * (pow(d, 4) - pow(bore, 4)), 1e-13);
    assert_relative(s.Iz, s.Iy, 1e-13);
    assert_relative(s.J, 2 * s.Iy, 1e-13);
    assert_relative(s.Sz, 2 * s.Iy / d, 1e-13);
    assert_relative(s.Zy, (pow(d, 3) - pow(bore, 3)) / 6, 1e-13);
  }
}

static void a_rectangle_matches_closed_forms(void **state) {
  const Section s = section_of(sample_shape(3), *state);
  assert_relative(s.Iy, 100 * 8e6 / 12, 1e-13);
  assert_relative(s.Zz, 200 * 1e4 / 4, 1e-13);
  assert_relative(s.J, 0.22868 * 200 * 1e6, 1e-4);
  assert_relative(s.elastic[SECTION_WAGNER][SECTION_WAGNER], 2e5 * 2e4 * 17e8 / 180, 1e-12);
}

static void boxes_match_closed_forms(void **state) {
  const Section square = section_of(sample_shape(4), *state);
  assert_relative(square.Iz, (pow(200, 4) - pow(184, 4)) / 12, 1e-13);
  assert_relative(square.Zy, (pow(200, 3) - pow(184, 3)) / 4, 1e-13);
  assert_relative(square.J, pow(192, 3) * 8 + 4 * 192 * 512 / 3.0, 1e-13);
  assert_true(square.shear_centre[0] == 0 && square.shear_centre[1] == 0 && !square.warps);

  const Section unequal = section_of(sample_shape(5), *state);
  const double hole = 230 * 466;
  const double rise = hole * 5 / unequal.A;
  assert_relative(unequal.A, 500 * 250 - hole, 1e-13);
  assert_relative(unequal.Iy,
                  250 * pow(500, 3) / 12 - hole * (466 * 466 / 12.0 + 25) - unequal.A * rise * rise,
                  1e-13);
}

/* A channel's shear centre lies 3 b^2 tf / (6 b tf + h tw) behind its web. */
static void a_box_that_loses_a_flange_becomes_a_channel(void **state) {
  const Shape shape = {
      .kind = SHAPE_BOX, .h = 100, .b = 200, .tw = 0.02, .tf_top = 0.03, .tf_bottom = 1e-9};
  const Section s = section_of(shape, *state);
  assert_relative(s.shear_centre[1] - s.outline.plates[0].centre[1], 600.0 / 18, 1e-3);
}

static void i_sections_match_thin_walled_theory(void **state) {
  const Section s = section_of(sample_shape(6), *state);
  assert_relative(s.Iy, (200 * pow(400, 3) - 192 * pow(374, 3)) / 12, 1e-13);
  assert_relative(s.Zy, 200 * 13 * 387 + 2 * 374 * 374, 1e-13);
  assert_relative(s.J, 356762.667, 1e-8);
  assert_relative(s.Cw, 13 * 8e6 * 387 * 387 / 24, 1e-3);

  const Section mono = section_of(sample_shape(7), *state);
  assert_relative(mono.outline.plates[0].centre[1] - mono.shear_centre[1], 588.0 / 9, 2e-3);
  assert_relative(mono.Cw, 588.0 * 588 * pow(300, 3) / 9, 2e-3);
}

static void a_channel_matches_thin_walled_theory(void **state) {
  const Section s = section_of(sample_shape(8), *state);
  const double flange = 98 * 6;
  const double web = 294 * 4;
  assert_relative(s.outline.plates[2].centre[0] - s.shear_centre[0],
                  3 * 98 * flange / (6 * flange + web), 3e-3);
  assert_relative(
      s.Cw, flange * 98 * 98 * 294 * 294 / 12 * (3 * flange + 2 * web) / (6 * flange + web), 3e-3);
  assert_true(s.shear_centre[0] < 0 && s.shear_centre[1] == 0 && s.Iyz == 0);
}

static void tees_and_angles_twist_about_their_junction(void **state) {
  const Section tee = section_of(sample_shape(9), *state);
  assert_within(tee.shear_centre[1], tee.outline.plates[0].centre[1], 0.15);
  assert_relative(tee.Cw, pow(200 * 13, 3) / 144 + pow(193.5 * 8, 3) / 36, 5e-3);
  assert_relative(tee.Zy, 100 * (10.24 * 10.24 + 2.76 * 2.76) + 1496 * (93.5 + 2.76), 1e-12);

  const Section angle = section_of(sample_shape(11), *state);
  assert_within(angle.shear_centre[0], angle.outline.plates[1].centre[0], 1);
  assert_within(angle.shear_centre[1], angle.outline.plates[0].centre[1], 1);
  assert_relative(angle.Cw, 1000 * (pow(145, 3) + pow(85, 3)) / 36, 0.02);
  assert_relative(angle.Iyz, -900.0 * 1400 / 2300 * 40 * 75, 1e-13);
}

static void fibres_reproduce_the_elastic_matrix_within_their_reach(void **state) {
  for (int index = 0; index < SAMPLE_SHAPES; index++) {
    const Section s = section_of(sample_shape(index), *state);
    assert_true(s.fibre_count > 0 && s.fibre_count % 8 == 0);
    for (int k = 0; k < SECTION_STRAINS; k++)
      for (int l = 0; l < SECTION_STRAINS; l++) {
        double sum = 0;
        for (int f = 0; f < s.fibre_count; f++) {
          sum += 2e5 * s.fibre_area[f] * s.fibre_basis[k][f] * s.fibre_basis[l][f];
          assert_true(fabs(s.fibre_basis[k][f]) <= s.reach[k] + s.reach_radius);
        }
        assert_within(sum, s.elastic[k][l], 1e-12 * sqrt(s.elastic[k][k] * s.elastic[l][l]));
      }
  }
}

/* The integral of the distance from the line through the centroid whose normal is (c, s). */
static double exact_first_moment(const Section *section, double c, double s) {
  enum { CELLS = 100 };
  double sum = section->outline.plate_count == 0 ? section->Zy : 0;
  for (int p = 0; p < section->outline.plate_count; p++) {
    const Plate *plate = &section->outline.plates[p];
    for (int i = 0; i < CELLS; i++)
      for (int j = 0; j < CELLS; j++)
        sum += plate->size[0] * plate->size[1] / CELLS / CELLS *
               fabs(c * (plate->centre[0] + plate->size[0] * ((i + 0.5) / CELLS - 0.5)) +
                    s * (plate->centre[1] + plate->size[1] * ((j + 0.5) / CELLS - 0.5)));
  }
  return sum;
}

static void fibres_give_the_plastic_moment_about_any_axis(void **state) {
  for (int index = 0; index < SAMPLE_SHAPES; index++) {
    const Section s = section_of(sample_shape(index), *state);
    for (int degrees = 0; degrees < 180; degrees += 2) {
      const double cosine = cos(degrees * M_PI / 180);
      const double sine = sin(degrees * M_PI / 180);
      double sum = 0;
      for (int f = 0; f < s.fibre_count; f++)
        sum += s.fibre_area[f] * fabs(sine * s.fibre_basis[SECTION_BEND_Y][f] -
                                      cosine * s.fibre_basis[SECTION_BEND_Z][f]);
      assert_relative(sum, exact_first_moment(&s, cosine, sine), 0.006);
    }
  }
}

/* IPE 300, and the cold-formed RHS 200 x 100 x 8. */
static void radii_give_the_catalogues_properties(void **state) {
  Shape shape = flanged_shape(SHAPE_I, 300, 150, 7.1, 10.7);
  shape.r = 15;
  const Section ipe = section_of(shape, *state);
  assert_relative(ipe.A, 53.81e2, 2e-4);
  assert_relative(ipe.Iy, 8356e4, 2e-4);
  assert_relative(ipe.Iz, 603.8e4, 2e-4);
  assert_relative(ipe.Zy, 628.4e3, 2e-4);
  assert_relative(ipe.J, 20.12e4, 0.02);

  shape = flanged_shape(SHAPE_BOX, 200, 100, 8, 8);
  shape.r = 20;
  const Section rhs = section_of(shape, *state);
  const double corners = (4 - M_PI) * (20 * 20 - 12 * 12);
  assert_relative(rhs.A, 200 * 100 - 184 * 84 - corners, 1e-12);
  assert_relative(rhs.Iy, 2091e4, 5e-4);
  assert_relative(rhs.J, 1811e4, 0.002);
}

static void residual_stress_balances_itself(void **state) {
  for (int index = 0; index < SAMPLE_SHAPES; index++)
    for (ResidualKind kind = RESIDUAL_ROLLED; kind <= RESIDUAL_COLD_FORMED; kind++) {
      Shape shape = sample_shape(index);
      shape.residual = kind;
      shape.r = shape.kind >= SHAPE_BOX && index % 2 ? 12 : 0;
      const Section s = section_of(shape, *state);
      assert_true(s.reach_residual > 0.05 * s.law.yield_strain &&
                  s.reach_residual < s.law.yield_strain);
      for (int k = 0; k < SECTION_STRAINS; k++) {
        double sum = k == SECTION_WAGNER ? -s.residual_wagner : 0;
        for (int f = 0; f < s.fibre_count; f++)
          sum += 2e5 * s.fibre_area[f] * s.fibre_basis[k][f] * s.fibre_residual[f];
        assert_within(sum, 0, 1e-12 * sqrt(s.elastic[0][0] * s.elastic[k][k]));
      }
    }
}

static void given_constants_override_computed_ones(void **state) {
  Shape shape = sample_shape(6);
  shape.has_J = shape.has_Cw = true;
  shape.J = 5;
  shape.Cw = 1e12;
  const Section open = section_of(shape, *state);
  double Cw = 0;
  for (int f = 0; f < open.fibre_count; f++)
    Cw += open.fibre_area[f] * pow(open.fibre_basis[SECTION_WARP][f], 2);
  assert_relative(Cw, 1e12, 1e-13);
  assert_true(open.J == 5 && open.extra_warping == 0);

  const Section general = section_of(
      (Shape){.kind = SHAPE_GENERAL, .A = 2, .Iy = 3, .Iz = 5, .J = 1, .Cw = 7, .has_Cw = true},
      *state);
  assert_true(general.warps && general.fibre_count == 0 && general.polar_radius2 == 4);
  assert_true(general.extra_warping == 14e5 && general.elastic[SECTION_WARP][SECTION_WARP] == 14e5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(circles_match_closed_forms),
      cmocka_unit_test(a_rectangle_matches_closed_forms),
      cmocka_unit_test(boxes_match_closed_forms),
      cmocka_unit_test(a_box_that_loses_a_flange_becomes_a_channel),
      cmocka_unit_test(i_sections_match_thin_walled_theory),
      cmocka_unit_test(a_channel_matches_thin_walled_theory),
      cmocka_unit_test(tees_and_angles_twist_about_their_junction),
      cmocka_unit_test(fibres_reproduce_the_elastic_matrix_within_their_reach),
      cmocka_unit_test(fibres_give_the_plastic_moment_about_any_axis),
      cmocka_unit_test(radii_give_the_catalogues_properties),
      cmocka_unit_test(residual_stress_balances_itself),
      cmocka_unit_test(given_constants_override_computed_ones)};
  return cmocka_run_group_tests(tests, sample_arena_create, sample_arena_release);
}
