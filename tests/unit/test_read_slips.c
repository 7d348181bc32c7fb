/* Warnings of slips, and honest models that must bring none. */
#include <string.h>

#include "input/slips.h"
#include "support/reading.h"

#define STEEL "law: elastic, E: 2.1e8, nu: 0.3"
#define TUBE "shape: pipe, d: 0.1143, t: 0.005"

/* In m and kN. Two columns of 3.5 m are of steel and `rib`. The beam between their tops, nodes 2
   and 3, is 5 m long. Node 5 is 0.1 m above node 2, and node 6 is at the beam's middle. */
static const Model *portal(Reading *reading, const char *material, const char *section,
                           const char *members) {
  return reading_accept(
      reading,
      reading_text(reading,
                   "units: {length: m, force: kN}\n"
                   "materials: {steel: {" STEEL
                   "}, other: {%s}, unused: {law: elastic, E: 1, G: 1}}\n"
                   "sections: {rib: {" TUBE ", material: steel}, own: {%s, material: other}}\n"
                   "nodes: [[1, 0, 0, 0], [2, 0, 0, 3.5], [3, 5, 0, 3.5], [4, 5, 0, 0],"
                   " [5, 0, 0, 3.6], [6, 2.5, 0, 3.5]]\n"
                   "members: [[1, 1, 2, rib], [3, 4, 3, rib], %s]\n",
                   material, section, members));
}

#define BEAM "[2, 2, 3, own]"
#define STUB "[2, 2, 3, rib], [4, 2, 5, own]"

static bool has_slip(const Model *model) {
  return has_remark(model, "check the units") || has_remark(model, "both carry") ||
         has_remark(model, "lies on");
}

static void constants_in_other_units_are_told(void **state) {
  static const Refusal SLIPS[] = {
      {"law: elastic, E: 2.1e5, nu: 0.3", ":3: material 'other': its modulus E is 210000 kN/m2"},
      {"law: elastic, E: 1.1e10, nu: 0.3, weight: 5", "its modulus E is 1.1e+10"},
      {"law: bilinear, E: 2.1e11, nu: 0.3, fy: 355e3", "where steel has about 2.1e+08"},
      {"grade: S355, fy: 355", "its strength is 355 kN/m2"},
      {"grade: S355, fy: 3550", "its strength is 3550"},
      {"law: multilinear, points: [[1e-3, 2e5], [0.1, 4e8]], nu: 0.3", "its strength is 4e+08"},
      {STEEL ", weight: 7850", "its weight is 7850 kN/m3"},
      {STEEL ", weight: 7.85", "its weight is 7.85"},
      {STEEL ", alpha: 12", "its alpha is 12 per degree"}};
  for (size_t k = 0; k < sizeof SLIPS / sizeof *SLIPS; k++)
    if (!has_remark(portal(*state, SLIPS[k].input, TUBE, BEAM), SLIPS[k].says))
      fail_msg("no warning says %s", SLIPS[k].says);
}

static void real_materials_and_stiff_links_are_not(void **state) {
  static const char *const HONEST[] = {
      "law: bilinear, E: 7e6, G: 4.4e5, fy: 8e3, weight: 3.5, alpha: 5e-6", /* timber */
      "law: ramberg-osgood, E: 7e7, nu: 0.33, fy: 2.4e5, n: 20, weight: 27, alpha: 23e-6",
      "law: multilinear, points: [[1e-4, 3e3], [2e-3, 3e4]], nu: 0.2, weight: 25",
      "law: bilinear, E: 1.6e8, nu: 0.3, fy: 1.77e6, weight: 83",  /* strand */
      "law: elastic, E: 3e8, nu: 0.3, weight: 15.5, alpha: -5e-7", /* carbon fibre */
      "law: elastic, E: 3e3, nu: 0.499, weight: 11",               /* rubber */
      "law: elastic, E: 2.1e11, nu: 0.3"};
  for (size_t k = 0; k < sizeof HONEST / sizeof *HONEST; k++)
    assert_false(has_slip(portal(*state, HONEST[k], TUBE, BEAM)));
  assert_false(has_slip(portal(*state, "grade: S355, law: elastic, E: 1e12", TUBE, STUB)));
}

static void a_section_may_outsize_a_stub_but_not_the_frame(void **state) {
  assert_true(has_remark(portal(*state, STEEL, "shape: rect, h: 400, b: 200", BEAM),
                         ":4: section 'own' is 400 across, but member 2, its longest, is only 5"));
  assert_true(has_slip(portal(*state, STEEL, "shape: pipe, d: 11.43, t: 0.5", STUB)));
  assert_false(has_slip(portal(*state, STEEL, "catalogue: HEB 600", STUB)));
  assert_false(
      has_slip(portal(*state, STEEL, "shape: general, A: 1, Iy: 1e3, Iz: 1e3, J: 1e3", STUB)));
  assert_false(has_slip(
      portal(*state, STEEL, "shape: rect, h: 3.9, b: 0.3", "[2, 2, 6, own], [4, 6, 3, own]")));
}

static void repeats_and_passed_nodes_are_counted(void **state) {
  const Model *model =
      portal(*state, STEEL, TUBE, BEAM ", [7, 3, 2, own], [8, 2, 3, own], [9, 1, 6, own]");
  assert_true(has_remark(model, "member 7 (like 1 more) joins nodes 3 and 2, as member 2 does"));
  assert_true(has_remark(model, "node 6 (like 2 more) at (2.5, 0, 3.5) lies on member 2"));
  assert_false(has_slip(portal(*state, STEEL, TUBE, STUB ", [5, 5, 3, own], [6, 1, 3, own]")));
}

/* The checks again, on a model whose members have been changed. */
static int count_slips(Reading *reading) {
  Reader reader = {.model = &reading->model, .scratch = &reading->arena, .error = &reading->error};
  assert_int_equal(warn_of_slips(&reader, (Field){0}), HONE_OK);
  return reader.warnings.count;
}

static void links_offsets_and_one_way_pairs_are_meant(void **state) {
  static const double ARMS[2][2][3] = {{{0, 0, 0.1}, {0, 0, 0.2}}, {{-0.0, 0, 0.2}, {0, 0, 0.1}}};
  Member *members = portal(*state, STEEL, TUBE, BEAM ", [7, 3, 2, own], [9, 1, 6, own]")->members;
  Member *beam = &members[2], *twin = &members[3];
  assert_int_equal(count_slips(*state), 2);
  beam->offset = twin->offset = ARMS[0];
  assert_int_equal(count_slips(*state), 0);
  twin->offset = ARMS[1]; /* the same line, as it runs the other way */
  assert_int_equal(count_slips(*state), 1);
  beam->only = -1;
  twin->cable = true;
  assert_int_equal(count_slips(*state), 0);
  beam->only = 1;
  assert_int_equal(count_slips(*state), 1);
  twin->rigid = true;
  twin->offset = NULL;
  assert_int_equal(count_slips(*state), 0);
}

static void a_drawing_is_warned_once(void **state) {
  reading_put(*state, "a.obj", "v 0 0 0\nv 4 0 0\nv 4 0 4\nv 2 0 0\nl 1 2 3 4\n");
  const Model *model = reading_accept(*state, "geometry: {file: a.obj}\n");
  assert_true(has_remark(model, "lies on member 1") && model->warning_count == 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {READING_TEST(constants_in_other_units_are_told),
                                     READING_TEST(real_materials_and_stiff_links_are_not),
                                     READING_TEST(a_section_may_outsize_a_stub_but_not_the_frame),
                                     READING_TEST(repeats_and_passed_nodes_are_counted),
                                     READING_TEST(links_offsets_and_one_way_pairs_are_meant),
                                     READING_TEST(a_drawing_is_warned_once)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
