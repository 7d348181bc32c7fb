/* Geometry from CAD files. */
#include <string.h>

#include "input/text_file.h"
#include "support/reading.h"

#define SQUARE "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
#define PLY_HEAD                                                                                   \
  "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "   \
  "z\n"                                                                                            \
  "element face 1\nproperty list uchar int vertex_index\nend_header\n0 0 0\n1 0 0\n0 1 0\n"
#define DXF(entities) "0\nSECTION\n2\nENTITIES\n" entities "0\nENDSEC\n0\nEOF\n"
#define DXF_LINE(layer) "0\nLINE\n8\n" layer "\n10\n0\n20\n0\n11\n1\n21\n0\n"
#define MSH_HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n7 0 0 0\n9 1 0 0\n$EndNodes\n"

static const char *const PYRAMIDS[] = {"pyramid.obj",
                                       "pyramid-faces.dxf",
                                       "pyramid-polyface.dxf",
                                       "pyramid-2.2.msh",
                                       "pyramid-2.2-binary.msh",
                                       "pyramid-4.1.msh",
                                       "pyramid-4.1-binary.msh",
                                       "pyramid.ply",
                                       "pyramid-little-endian.ply",
                                       "pyramid-big-endian.ply"};
enum { PYRAMID_COUNT = sizeof PYRAMIDS / sizeof *PYRAMIDS, LAYERED_PYRAMIDS = 7 };

static TextFile load_pyramid(Reading *reading, int k) {
  TextFile file;
  const char *path = reading_text(reading, INPUT_FIXTURES "%s", PYRAMIDS[k]);
  assert_int_equal(file_read(path, (Place){path, 0}, &reading->arena, &file), HONE_OK);
  return file;
}

static const Model *import(Reading *reading, const char *name, const char *text, const char *keys) {
  reading_put(reading, name, text);
  return reading_accept(reading, reading_text(reading, "geometry: {file: %s, %s}", name, keys));
}

/* The total of fz, and its moment with the given coordinate. */
static void sum_loads(const Model *model, int load_case, int axis, double sums[2]) {
  const LoadCase *load = &model->cases[load_case];
  sums[0] = sums[1] = 0;
  for (int k = 0; k < load->force_count; k++) {
    sums[0] += load->forces[k].value[2];
    sums[1] += load->forces[k].value[2] * model->nodes[load->forces[k].node].x[axis];
  }
}

static void every_format_gives_the_same_pyramid(void **state) {
  for (int k = 0; k < PYRAMID_COUNT; k++) {
    const TextFile file = load_pyramid(*state, k);
    reading_put_bytes(*state, PYRAMIDS[k], file.bytes, file.size);
    const Model *model = reading_accept(
        *state,
        reading_text(*state,
                     "geometry: {file: %s, scale: 2}\nsupports: [{nodes: boundary, fix: uz}]\n"
                     "loads: {true: [{faces: all, pz: 1}], plan: [{faces: all, pz: 1,"
                     " projected: true}], half: [{faces: {x: [5, null]}, pz: 1}]}",
                     PYRAMIDS[k]));
    assert_true(model->node_count == 5 && model->member_count == 8);
    for (int n = 0; n < 5; n++) {
      assert_int_equal(model->nodes[n].id, n + 1);
      assert_true(model->nodes[n].x[2] == (model->nodes[n].fixed ? 0 : 3));
    }
    for (int m = 0; m < 8; m++) {
      const Member *member = &model->members[m];
      const bool on_rim =
          model->nodes[member->node[0]].fixed && model->nodes[member->node[1]].fixed;
      assert_int_equal(member->shape, on_rim && k < LAYERED_PYRAMIDS);
    }
    const double areas[] = {80, 64, 20};
    for (int load = 0; load < 3; load++) {
      double sums[2];
      sum_loads(model, load, 1, sums);
      assert_relative(sums[0], areas[load], 1e-14);
      assert_relative(sums[1], 4 * areas[load], 1e-14);
    }
  }
}

/* An L of three unit squares, wound clockwise, far from the origin. */
static void a_concave_face_keeps_its_resultant(void **state) {
  reading_put(*state, "l.obj",
              "v 0 1e8 0\nv 0 100000002 0\nv 1 100000002 0\nv 1 100000001 0\nv 2 100000001 0\n"
              "v 2 1e8 0\nf 1 2 3 4 5 6\nf 6 5 4 3 2 1\n");
  const Model *model =
      reading_accept(*state, "geometry: {file: l.obj}\nloads: {a: [{faces: all, "
                             "pz: 1}], b: [{faces: all, pz: 1, projected: true}]}");
  assert_true(has_remark(model, "dropped faces that are repeated"));
  for (int load = 0; load < 2; load++) {
    double sums[2];
    sum_loads(model, load, 0, sums);
    assert_relative(sums[0], 3, 1e-14);
    assert_relative(sums[1], 2.5, 1e-14);
  }
}

/* Only the last digits of a text file with no end mark can go unnoticed, and they get a remark. */
static void no_cut_off_file_passes_in_silence(void **state) {
  Reading *reading = *state;
  for (int k = 1; k < PYRAMID_COUNT; k++) {
    const TextFile file = load_pyramid(reading, k);
    const char *parts = reading_text(reading, "geometry: {file: %s}", PYRAMIDS[k]);
    for (size_t size = 0; size < file.size; size += 1 + file.size / 500) {
      reading_put_bytes(reading, PYRAMIDS[k], file.bytes, size);
      if (reading_try(reading, parts) == HONE_OK)
        assert_true(reading->model.member_count == 8 && size + 20 > file.size);
      else
        assert_non_null(strstr(reading->error.message, PYRAMIDS[k]));
    }
  }
  assert_true(has_remark(import(reading, "a.obj", SQUARE "f 1 2 3", ""), "cut off"));
}

static void close_ends_merge_and_keep_their_numbers(void **state) {
  const char *lines = SQUARE "v 1.000001 0 0\nv 9 9 9\nl 1 2\nl 5 3 4\nl 3 2\nl 2 5\n";
  reading_put(*state, "a.obj", lines);
  const Model *model =
      reading_accept(*state, "geometry: {file: a.obj}\nloads: {p: [{nodes: [5], fz: 1}]}");
  assert_true(model->node_count == 4 && model->member_count == 3);
  assert_int_equal(model->nodes[model->cases[0].forces[0].node].id, 2);
  assert_true(has_remark(model, "widest gap was 1e-06, at node 2"));
  assert_true(has_remark(model, "repeated edges (1)") && has_remark(model, "ends merged (1)"));
  assert_true(has_remark(model, "dropped node 6"));
  assert_int_equal(import(*state, "a.obj", lines, "tolerance: 0")->node_count, 5);
}

static void lines_that_meet_give_no_warning(void **state) {
  const Model *model = import(*state, "a.obj", SQUARE "v 1 0 0\nl 1 2\nl 5 3 4\nl 4 3\n", "");
  assert_true(model->remark_count == 2 && model->warning_count == 0);
}

static void a_mesh_is_not_taken_for_a_model(void **state) {
  Reading *reading = *state;
  assert_int_equal(model_read_file(INPUT_FIXTURES "pyramid.ply", &reading->model, &reading->error),
                   HONE_REFUSED);
  assert_non_null(strstr(reading->error.message, "geometry: {file"));
}

static void merging_works_across_the_grid_of_cubes(void **state) {
  const char *lines = "";
  for (int k = 0; k < 200; k++) { /* each line starts 0.009 from where the last one ended */
    const double shift = 0.009 / sqrt(3);
    lines = reading_text(*state, "%sv %.9f %.9f %.9f\nv %.9f %.9f %.9f\nl -2 -1\n", lines,
                         0.731 * k + shift, sin(k) - shift, cos(k) + shift, 0.731 * (k + 1),
                         sin(k + 1), cos(k + 1));
  }
  assert_int_equal(import(*state, "a.obj", lines, "tolerance: 0.01")->node_count, 201);
  assert_int_equal(import(*state, "a.obj", lines, "tolerance: 0.008")->node_count, 400);
}

static void near_misses_are_told(void **state) {
  const Model *model = import(*state, "a.obj", SQUARE "v 1.002 0 0\nl 1 2\nl 5 3 4\n", "");
  assert_true(has_remark(model, "nodes 2 and 5 at (1.002, 0, 0) are only 0.002 apart"));
  assert_true(has_remark(model, "2 loose parts") && model->warning_count == 2);
  model = import(*state, "a.obj", SQUARE "v 0.5 0 0\nl 1 2 3 4 5\n", "");
  assert_true(has_remark(model, "near misses (1): node 5 at (0.5, 0, 0) lies on member 1"));
  assert_int_equal(import(*state, "a.obj", SQUARE "f 1 2 3\nf 1 3 4\n", "")->remark_count, 0);
}

static void layers_and_the_vertical_can_be_chosen(void **state) {
  const Model *model =
      import(*state, "a.OBJ", SQUARE "g notes\nl 1 2\no frame\nl 2 3\n", "layers: [Frame], up: y");
  assert_true(model->member_count == 1 && has_remark(model, "other layers (1)"));
  assert_true(model->nodes[1].id == 3 && model->nodes[1].x[2] == 1 && model->nodes[1].x[1] == 0);
  reading_refuse(*state, "geometry: {file: a.OBJ, layers: fram}", "did you mean 'frame'?");
  reading_refuse(*state, "geometry: {file: a.OBJ}\nmember_defaults: {}",
                 "a.OBJ:6: member 1: no section is named like its layer or group 'notes'");
}

/* The expected point is ezdxf's for the same polyline. */
static void a_flat_polyline_is_lifted_into_its_plane(void **state) {
  const Model *model =
      import(*state, "a.dxf",
             DXF("0\nLWPOLYLINE\n38\n2\n70\n1\n10\n1\n20\n2\n10\n3\n20\n2\n10\n3\n20\n7\n210\n0.3\n"
                 "220\n-0.5\n230\n0.2\n"),
             "");
  assert_int_equal(model->member_count, 3);
  assert_relative(model->nodes[2].x[0], 2.3773360473654277, 1e-14);
  assert_relative(model->nodes[2].x[1], 1.8687251492362542, 1e-14);
  assert_relative(model->nodes[2].x[2], 7.270222805011471, 1e-14);
}

static void a_drawing_tells_what_it_leaves_out(void **state) {
#define CORNER(x, y) "0\nVERTEX\n10\n" #x "\n20\n" #y "\n30\n0\n70\n64\n"
  const Model *model = import(
      *state, "a.dxf",
      "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n" DXF(
          "0\nPOLYLINE\n70\n16\n71\n3\n72\n2\n" CORNER(0, 0) CORNER(0, 1) CORNER(1, 0) CORNER(1, 1)
              CORNER(2, 0) CORNER(2, 1) "0\nSEQEND\n0\nCIRCLE\n0\nTEXT\n1\n\n"
                                        "0\nLINE\n67\n1\n10\n5\n20\n5\n11\n6\n21\n6\n"),
      "");
  assert_true(model->node_count == 6 && model->member_count == 7);
  assert_true(has_remark(model, "the CIRCLE on line") && has_remark(model, "says it is in mm"));
}

static void bad_meshes_name_their_place(void **state) {
  const struct {
    const char *name, *text, *says;
  } refusals[] = {
      {"a.obj", SQUARE "f 1 2 5\n", "a.obj:5: vertex index 5 is out of range"},
      {"a.obj", SQUARE "f 1 2 -5\n", "a.obj:5: vertex index -5 is out of range"},
      {"a.obj", SQUARE "l 0 1\n", "a.obj:5: vertex index 0 is out of range"},
      {"a.obj", SQUARE "f 1 2", "a.obj:5: a face has only 2"},
      {"a.obj", "v 0 0 0\nv 1 0", "a.obj:2: the file is cut off"},
      {"a.obj", "v 0 nan 0\n", "a.obj:1: expected a finite number"},
      {"a.obj", SQUARE "deg 3\ncurv 0 1 1 2 3 4\n", "a.obj:6: members are straight"},
      {"a.obj", SQUARE "g rib\nl 1 2\ng rim\nl 2 1\n", "a.obj:8: this line, on 'rim', repeats"},
      {"a.obj", SQUARE, "no lines or faces"},
      {"a.obj", "v 1 1 1\nv 1 1 1\nl 1 2\n", "vertices coincide"},
      {"a.ply", PLY_HEAD "3 0 1 3\n", "a.ply:13: face 1: vertex index 3 is out of range"},
      {"a.ply", PLY_HEAD, "face 1: the file is cut off"},
      {"a.ply", PLY_HEAD "3 0 1 2\n3 0 1 2\n", "a.ply:14: the file goes on past"},
      {"a.ply",
       "ply\nformat binary_little_endian 1.0\nelement vertex 2000000000\nproperty int x\n"
       "property int y\nproperty int z\nend_header\n",
       "at byte 118, vertex 1: the file is cut"},
      {"a.dxf", DXF("0\nLINE\n10\n0\n20\n0\n"), "a.dxf:6: this LINE lacks a coordinate"},
      {"a.dxf", DXF("0\nLWPOLYLINE\n10\n0\n20\n0\n42\n1\n10\n1\n20\n0\n"), "has an arc"},
      {"a.dxf", DXF(DXF_LINE("rib") "0\nARC\n8\nRIB\n"), "the ARC on layer 'RIB' cannot become"},
      {"a.dxf", DXF("0\nPOLYLINE\n70\n64\n0\nVERTEX\n70\n128\n71\n4\n"), "index 4 is out of range"},
      {"a.dxf", "AutoCAD Binary DXF\r\n", "save it as text"},
      {"a.msh", MSH_HEAD "$Elements\n1\n5 1 0 7 8\n",
       "a.msh:11: element 5: node 8 is out of range"},
      {"a.msh", MSH_HEAD "$Elements\n1\n5 4 0 7 9 7 9\n", "element type 4"},
      {"a.msh", "$MeshFormat\n4 0 8\n$EndMeshFormat\n", "version 4 is not read"},
      {"a.stl", "solid\n", "must end in .obj, .ply, .dxf or .msh"}};
  for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++) {
    reading_put(*state, refusals[k].name, refusals[k].text);
    reading_refuse(*state, reading_text(*state, "geometry: {file: %s}", refusals[k].name),
                   refusals[k].says);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      READING_TEST(every_format_gives_the_same_pyramid),
      READING_TEST(a_concave_face_keeps_its_resultant),
      READING_TEST(no_cut_off_file_passes_in_silence),
      READING_TEST(close_ends_merge_and_keep_their_numbers),
      READING_TEST(lines_that_meet_give_no_warning),
      READING_TEST(a_mesh_is_not_taken_for_a_model),
      READING_TEST(merging_works_across_the_grid_of_cubes),
      READING_TEST(near_misses_are_told),
      READING_TEST(layers_and_the_vertical_can_be_chosen),
      READING_TEST(a_flat_polyline_is_lifted_into_its_plane),
      READING_TEST(a_drawing_tells_what_it_leaves_out),
      READING_TEST(bad_meshes_name_their_place),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
