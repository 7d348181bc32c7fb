/* What a model file's keys come to. */
#include <string.h>

#include "analysis/collapse/collapse.h"
#include "model/analysis_type.h"
#include "support/reading.h"

static const Model *read_every_key(Reading *reading) {
  assert_int_equal(
      model_read_file(INPUT_FIXTURES "every-key.yaml", &reading->model, &reading->error), HONE_OK);
  return &reading->model;
}

static void check_materials_and_sections(const Model *model) {
  assert_string_equal(model->title, "Every key: <b>&\"quoted\"");
  assert_relative(model->materials[0].G, 1.548e7 / 3, 1e-15);
  assert_relative(model->materials[2].E, 2e8, 1e-15);
  assert_true(model->materials[2].reversible && model->materials[2].point_count == 3);
  assert_true(model->materials[4].R0 == 18 && model->materials[4].cR2 == 0.2);
  const Shape *girder = &model->shapes[4];
  assert_true(girder->b_top == 0.2 && girder->b_bottom == 0.15 && girder->tf_bottom == 0.013);
  assert_true(model->shapes[2].has_J && !model->shapes[2].has_Cw && model->shapes[5].has_Cw);
}

static void check_members(const Model *model) {
  const Member *members = model->members;
  assert_true(members[1].divisions == 6 && members[7].divisions == 4);
  assert_true(members[7].shape == 0 && members[7].bow[0] == 0.001);
  assert_true(members[2].warping[0] == WARPING_FREE && members[2].warping[1] == WARPING_FIXED);
  assert_true(members[4].warping[0] == WARPING_FIXED && members[7].warping[0] == WARPING_FREE);
  const Member *bar = &members[8];
  assert_true(bar->bar && bar->divisions == 1 && bar->bow[0] == 0 && bar->end[0] == END_PINNED);
  assert_true(model->nodes[bar->node[1]].id == 0 && !model->nodes[bar->node[1]].has_rotations);
}

static void check_supports_loads_and_analyses(const Model *model) {
  assert_true(model->nodes[0].fixed == 077 && model->nodes[3].fixed == 077);
  assert_true(model->nodes[1].fixed == 4 && model->nodes[4].fixed == 0);
  assert_true(model->support_springs[model->nodes[2].springs][1] == 2000);
  assert_true(model->cases[0].self_weight[2] == -1 && model->cases[0].member_load_count == 1);
  assert_true(model->cases[1].force_count == 7 && model->cases[1].forces[6].value[5] == 5);
  assert_true(model->cases[2].force_count == 0 && model->cases[2].settlements[0].value[2] == -0.01);
  const AnalysisSpec *analyses = model->analyses;
  assert_string_equal(analyses[0].loads[0].label, "1.2 dead + 1.6 snow - 1 sinking");
  const Watch *watch = &analyses[0].watches[2];
  assert_true(watch->kind == WATCH_MEMBER_FORCE && watch->component == 4 && watch->station == 1);
  assert_true(analyses[1].constant.weights[0] == 1 && analyses[2].loads[1].weights[0] == 0.5);
  const PathSpec *path = &analyses[3].path;
  assert_true(path->node == 4 && path->freedom == 2 && path->leg_count == 2 && path->to[1] == 0.05);
  assert_true(path->imperfection.from == 1 && path->imperfection.amplitudes[1] == 0.02);
  assert_int_equal(analyses[3].store.fields, STORE_DISPLACEMENTS | STORE_YIELD);
  const OptimizeSpec *optimize = &analyses[5].optimize;
  assert_true(optimize->degree[1] == 1 && optimize->weights[2] == 2 && optimize->weights[4] == 1);
  assert_true(optimize->mirror[0] && !optimize->mirror[1] && optimize->z[1] == 6);
}

static void check_every_key(const Model *model) {
  check_materials_and_sections(model);
  check_members(model);
  check_supports_loads_and_analyses(model);
}

static void every_key_of_format_1_is_read(void **state) {
  check_every_key(read_every_key(*state));
}

static void defaults_are_filled_in(void **state) {
  const Model *model = reading_accept(*state, "analyses: [{name: a, type: nonlinear, load: p}]");
  const PathSpec *path = &model->analyses[0].path;
  assert_true(path->control == CONTROL_LOAD && path->to[0] == 1 && path->steps == 20);
  assert_true(path->node == -1 && path->imperfection.from == -1 && model->plane_normal == -1);
  assert_true(model->members[0].divisions == 8 && model->members[0].end[1] == END_RIGID);
}

static void keywords_may_have_any_case(void **state) {
  reading_accept(*state, "plane: xz\nanalyses: [{name: a, type: linear, load: p, "
                         "watch: [3.uz, m2.My.mid]}]");
  const char *plain = reading_written(*state, NULL, NULL);
  reading_accept(*state, "PLANE: XZ\nUnits: {Length: M, FORCE: KN}\n"
                         "Analyses: [{Name: a, TYPE: Linear, Load: P, Watch: [3.UZ, M2.my.MID]}]");
  assert_string_equal(reading_written(*state, NULL, NULL), plain);
}

static void json_and_aliases_are_read(void **state) {
  Reading *reading = *state;
  const char *json =
      "{\n\t\"hone\":1,\"title\":\"\\ud83d\\ude00 \\\\ud83d\\/\",\n\t\"materials\":"
      "{\"m\":{\"law\":\"elastic\",\"E\":2.05E+8,\"nu\":3e-1}},\"sections\":{\"s\":"
      "{\"shape\":\"round\",\"d\":1,\"material\":\"m\"}},\"members\":[[7,1.0,2,\"s\"]],"
      "\"nodes\":[[1,0,0,0],[2,1e-3,0,0]]}";
  assert_int_equal(model_read_text(json, "m.json", &reading->model, &reading->error), HONE_OK);
  assert_string_equal(reading->model.title, "\xf0\x9f\x98\x80 \\ud83d/");
  assert_true(reading->model.materials[0].E == 2.05e8 && reading->model.nodes[1].x[0] == 0.001);
  const Model *model = reading_accept(
      reading,
      "members: [[1, 1, 2, &own {divisions: 3, roll: 5}], [2, 2, 3, {<<: *own, roll: 9}]]");
  assert_true(model->members[1].divisions == 3 && model->members[1].roll == 9);
}

static void ids_may_be_large_and_in_any_order(void **state) {
  const Model *model = reading_accept(
      *state, "nodes: [[9223372036854775807, 1, 0, 0], [3, 2, 0, 0], [1, 0, 0, 0], [0, 9, 9, 9]]\n"
              "members: [[4294967296, 1, 9223372036854775807], [0, 9223372036854775807, 3]]\n"
              "supports: [{nodes: [0, 1], fix: all}]");
  assert_true(model->members[0].node[0] == 2 && model->members[0].node[1] == 0);
  assert_int_equal(model->node_count, 3);
  assert_true(has_remark(model, "dropped node 0"));
}

/* Six bolts of 20 mm, 400 mm long, in timber of 15.48 kN/mm2: 13368.4 kN m by hand. */
static void bolt_groups_do_not_depend_on_units_or_origin(void **state) {
  const char *const units[] = {"m", "cm", "mm", "in", "ft"};
  const double per_metre[] = {1, 100, 1000, 1 / 0.0254, 1 / 0.3048};
  for (int k = 0; k < 5; k++) {
    const double s = per_metre[k];
    const char *bolts = "";
    for (int bolt = 0; bolt < 6; bolt++)
      bolts = reading_text(*state, "%s[%.17g, %.17g], ", bolts, (1 + 0.14 * (bolt % 3)) * s,
                           (bolt < 3 ? 0.12 : 0) * s);
    const Model *model = reading_accept(
        *state,
        reading_text(*state,
                     "units: {length: %s}\nmember_defaults: {section: rib, ends: j}\n"
                     "materials: {steel: {law: elastic, E: %.17g, nu: 0.5}}\n"
                     "joints: {j: {bolts: [%s], diameter: %.17g, length: %.17g, axial: yes}}",
                     units[k], 15.48e6 / s / s, bolts, 0.02 * s, 0.4 * s));
    const Spring *springs = model->joints[model->members[0].end[0]].springs;
    assert_relative(springs[4].k, 13368.4 * s, 1e-5);
    assert_relative(springs[0].k, 0.85 * 6.20192e7 * (1 / 12.0 + 0.3) * 6 * 0.008 / s, 1e-5);
    assert_true(springs[5].rigid);
  }
}

static void a_bolt_group_follows_each_timber(void **state) {
  const Model *model = reading_accept(
      *state,
      "materials: {a: {law: elastic, E: 1e7, nu: 0}, b: {law: elastic, E: 2e7, nu: 0}}\n"
      "sections: {a: {shape: round, d: 1, material: a}, b: {shape: round, d: 1, material: b}}\n"
      "joints: {j: {bolts: [[0, 0], [0.1, 0]], diameter: 0.02, length: 0.2}}\n"
      "member_defaults: {ends: j}\nmembers: [[1, 1, 2, a], [2, 2, 3, b]]");
  assert_int_equal(model->joint_count, 2);
  const Spring *first = model->joints[model->members[0].end[1]].springs;
  assert_relative(model->joints[model->members[1].end[0]].springs[4].k, 2 * first[4].k, 1e-15);
  assert_true(first[0].rigid);
}

static void joints_that_amount_to_a_ball_are_pinned(void **state) {
  const char *parts = "joints: {ball: {rx: 0, ry: 0, rz: 0}, hinge: {ry: 0}}\n"
                      "members: [[1, 1, 2, {ends: ball}], [2, 2, 3, {ends: [rigid, hinge]}]]";
  const Model *model = reading_accept(*state, parts);
  assert_true(model->members[0].end[0] == END_PINNED && model->members[1].end[1] == 1);
  assert_true(!model->nodes[0].has_rotations && model->nodes[2].has_rotations);
  model = reading_accept(*state, reading_text(*state, "plane: xz\n%s", parts));
  assert_true(model->members[1].end[1] == END_PINNED && !model->nodes[2].has_rotations);
}

static void a_plane_frame_needs_only_what_acts_in_it(void **state) {
  const Model *model = reading_accept(
      *state, "plane: xz\nnodes: [[1, 0, 7, 0], [2, 0, 7.000000001, 3], [3, 4, 7, 3]]\n"
              "sections: {rib: {shape: general, A: 1, Iy: 2, material: steel}}");
  assert_true(model->nodes[1].x[1] == 7 && model->shapes[0].Iz > 0 && model->shapes[0].J > 0);
}

static void loose_parts_are_remarked_on(void **state) {
  const Model *model = reading_accept(
      *state, "nodes: [[1, 0, 0, 0], [2, 1, 0, 0], [3, 2, 0, 0], [4, 5, 0, 0], [5, 6, 0, 0]]\n"
              "members: [[1, 1, 2], [2, 2, 3], [3, 5, 4]]");
  assert_true(has_remark(model, "2 loose parts") && has_remark(model, "node 4 at (5, 0, 0)"));
}

/* Checkpoints hold the fingerprint, so its value for a given file is part of the format. */
static void the_fingerprint_follows_content_alone(void **state) {
  assert_int_equal(read_every_key(*state)->fingerprint, 0x960b64650c2cdc94);
  const uint64_t plain = reading_accept(*state, "member_defaults: {section: rib}")->fingerprint;
  assert_true(
      reading_accept(*state, "title: New\nmember_defaults:\n  section: rib # same")->fingerprint ==
      plain);
  assert_true(reading_accept(*state, "member_defaults: {section: rim}")->fingerprint != plain);
  reading_put(*state, "n.csv", "id,x,y,z\n1,0,0,0\n2,0,0,3\n3,4,0,3\n");
  const uint64_t tabled = reading_accept(*state, "nodes: n.csv")->fingerprint;
  reading_put(*state, "n.csv", "id,x,y,z\n1,0,0,0\n2,0,0,3\n3,5,0,3\n");
  assert_true(reading_accept(*state, "nodes: n.csv")->fingerprint != tabled);
}

static void a_written_model_reads_back_the_same(void **state) {
  Reading *reading = *state;
  const Model *model = read_every_key(reading);
  const double bolted = model->joints[1].springs[4].k;
  const char *text = reading_written(reading, NULL, NULL);
  arena_release(&reading->model.arena);
  assert_int_equal(model_read_text(text, "again", &reading->model, &reading->error), HONE_OK);
  assert_string_equal(reading_written(reading, NULL, NULL), text);
  assert_true(model->joints[1].springs[4].k == bolted);
  check_every_key(model);
}

/* The model that the file gives once it has been read, written and read again. */
static const Model *written_back(Reading *reading, const char *path) {
  assert_int_equal(model_read_file(path, &reading->model, &reading->error), HONE_OK);
  const char *text = reading_written(reading, NULL, NULL);
  arena_release(&reading->model.arena);
  assert_int_equal(model_read_text(text, "again", &reading->model, &reading->error), HONE_OK);
  assert_string_equal(reading_written(reading, NULL, NULL), text);
  return &reading->model;
}

static void sections_and_member_loads_are_read_and_written_back(void **state) {
  const Model *model = written_back(*state, INPUT_FIXTURES "member-keys.yaml");
  const Shape *rolled = &model->shapes[0], *hollow = &model->shapes[1];
  assert_true(rolled->r == 0.015 && rolled->shear && rolled->residual_share == 0.3);
  assert_true(hollow->elastic_torsion && hollow->residual == RESIDUAL_COLD_FORMED);
  assert_int_equal(model->warping_joint_count, 1);
  assert_int_equal(model->members[0].warping[0], WARPING_FIXED);
  assert_int_equal(model->members[1].warping[0], WARPING_CONTINUOUS);
  assert_int_equal(model->members[1].warping[1], WARPING_FREE);
  assert_int_equal(model->cases[0].span_load_count, 2);
  assert_int_equal(model->cases[0].member_load_count, 1);
  const SpanLoad *point = &model->cases[0].span_loads[0], *line = point + 1;
  assert_true(point->concentrated && point->over[0] == 0.25 && point->height == 0.15);
  assert_true(point->value[2] == -8 && point->value[3] == 0.5);
  assert_true(line->member_axes && line->over[1] == 0.8 && line->value[4] == -3);
}

static void cables_links_and_their_loads_are_read_and_written_back(void **state) {
  const Model *model = written_back(*state, INPUT_FIXTURES "roof-keys.yaml");
  const Member *members = model->members;
  assert_true(members[0].offset[1][2] == -0.2 && members[0].prestress == -5);
  assert_true(members[3].rigid && members[4].cable && members[4].divisions == 4 &&
              members[5].only == -1);
  assert_within(model->nodes[4].along->direction[0][2], 0.8, 1e-15);
  assert_within(model->nodes[2].along->direction[0][1], 0.6, 1e-15);
  assert_true(model->cases[0].strain_count == 6 && model->cases[1].span_loads[0].follows);
  assert_within(strain_load_total(model, model->cases[0].strains), 30 * 12e-6, 1e-18);
  assert_within(model->cases[3].settlements[0].value[0], -0.006, 1e-17);
  assert_true(model->faces.sense[0] == 1 && model->faces.sense[1] == -1);
  const FollowingPressure *pressures = model->cases[1].pressures;
  assert_true(pressures[0].box.side[1][1] == 1.5 && pressures[0].pressure.points[1][1] == 2);
  assert_true(model->cases[1].pressure_count == 2 && pressures[1].pressure.points[0][1] == -0.5);
}

static void collapse_and_combinations_are_read_and_written_back(void **state) {
  const Model *model = written_back(*state, INPUT_FIXTURES "collapse-keys.yaml");
  const AnalysisSpec *check = &model->analyses[0];
  const CollapseSpec *spec = check->settings;
  assert_true(check->loads[0].weights[0] == 1.2 && fabs(check->loads[0].weights[1] - 1.5) < 1e-15);
  assert_true(check->loads[1].weights[0] == 1 && check->loads[1].weights[1] == -0.5);
  assert_true(spec->required == 2 && spec->reserve && spec->step_scale == 0.5);
  assert_true(spec->limits[CAUSE_STRAIN] == 0.02 && isinf(spec->limits[CAUSE_SHEAR]) &&
              spec->limits[CAUSE_DEFLECTION] == 0.3);
  assert_true(spec->amplitude == 0.02 && spec->mode_count == 2 && spec->modes[0] == 2 &&
              spec->modes[1] == COLLAPSE_MODE);
  assert_true(model->analyses[2].path.imperfection.at_joints);
}

static void an_optimised_shape_is_written_with_its_proof(void **state) {
  Reading *reading = *state;
  const Model *model = read_every_key(reading);
  const double heights[] = {0, 0, 0, 0, 0.1 + 0.2, 1e-20};
  const char *text = reading_written(reading, heights, &model->analyses[5]);
  arena_release(&reading->model.arena);
  assert_int_equal(model_read_text(text, "best", &reading->model, &reading->error), HONE_OK);
  assert_true(model->nodes[4].x[2] == heights[4] && model->nodes[5].x[2] == heights[5]);
  assert_int_equal(model->analysis_count, 2);
  assert_string_equal(model->analyses[0].name, "shape");
  assert_string_equal(model->analyses[1].loads[0].label, "dead");
  assert_string_equal(model->analyses[1].type->name, "buckling");
  model = reading_accept(reading, "analyses: [{name: a, type: optimize, load: p, objective: "
                                  "knockdown, surface: {controls: [2, 1]}}]");
  assert_non_null(strstr(reading_written(reading, NULL, model->analyses),
                         "type: buckling, load: \"p\", knockdown: true}"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      READING_TEST(every_key_of_format_1_is_read),
      READING_TEST(defaults_are_filled_in),
      READING_TEST(keywords_may_have_any_case),
      READING_TEST(json_and_aliases_are_read),
      READING_TEST(ids_may_be_large_and_in_any_order),
      READING_TEST(bolt_groups_do_not_depend_on_units_or_origin),
      READING_TEST(a_bolt_group_follows_each_timber),
      READING_TEST(joints_that_amount_to_a_ball_are_pinned),
      READING_TEST(a_plane_frame_needs_only_what_acts_in_it),
      READING_TEST(loose_parts_are_remarked_on),
      READING_TEST(the_fingerprint_follows_content_alone),
      READING_TEST(a_written_model_reads_back_the_same),
      READING_TEST(sections_and_member_loads_are_read_and_written_back),
      READING_TEST(cables_links_and_their_loads_are_read_and_written_back),
      READING_TEST(collapse_and_combinations_are_read_and_written_back),
      READING_TEST(an_optimised_shape_is_written_with_its_proof),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
