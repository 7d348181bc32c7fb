/* Bad models are refused with their line, their item and the cause. */
#include <string.h>
#include <unistd.h>

#include "input/input_limits.h"
#include "support/reading.h"

#define STEEL(keys) "materials: {steel: {" keys "}}"
#define RIB(keys) "sections: {rib: {material: steel, " keys "}}"
#define SECOND(options) "members: [[1, 1, 2], [2, 2, 3, {" options "}]]"
#define JOINT(keys) "joints: {j: {" keys "}}\n"
#define LOAD(keys) "loads: {p: [{" keys "}]}"
#define ANALYSIS(keys) "analyses: [{name: a, load: p, " keys "}]"
#define AFTER_BUCKLING(keys)                                                                       \
  "analyses: [{name: b, type: buckling, load: p, modes: 2}, {name: l, type: linear, load: p},"     \
  " {name: a, type: nonlinear, load: p, imperfection: {amplitude: 1, " keys "}},"                  \
  " {name: c, type: critical, load: p}]"
#define NAMES(first, second)                                                                       \
  "analyses: [{name: " first ", type: linear, load: p}, {name: " second ", type: linear, load: "   \
  "p}]"
#define PINNED_TIP SECOND("ends: [rigid, pinned]") "\n"

static void bad_files(void **state) {
  const Refusal refusals[] = {
      {"\n\nsuports: []", "m.yaml:4: unknown key 'suports'; did you mean 'supports'?"},
      {"title: a\nTitle: b", "m.yaml:3: the key 'Title' is repeated"},
      {"hone: 2\nnovelty: 1", "format version 2"},
      {"nodes: [[1, 0, 0, 0]\nmembers: []", "m.yaml:3: not valid YAML"},
      {"units:\n\tlength: m", "m.yaml:3: not valid YAML: indent with spaces"},
      {"---\nhone: 1", "m.yaml:3: a second document"},
      {"title: *nowhere", "*nowhere has no finished anchor"},
      {"title: &self [*self]", "*self has no finished anchor"},
      {"[1]: 2", "a key must be a word"},
      {"units: {length: km}", "unknown length 'km'"},
      {"units: {force: mN}", "unknown force 'mN'"},
      {"nodes: missing.csv", "m.yaml:2: cannot open"},
      {"nodes: .", "not a file"},
      {"\"\\e[2J\": 1", "unknown key '?[2J'"}};
  reading_refuse_each(*state, refusals);
}

static void bad_materials_and_sections(void **state) {
  const Refusal refusals[] = {
      {STEEL("law: elastic, E: .nan, nu: 0"), "m.yaml:2: material 'steel': E must be a finite"},
      {STEEL("law: elastic, E: 1e999, nu: 0"), "E must be a finite"},
      {STEEL("law: elastic, E: 0x10, nu: 0"), "E must be a finite"},
      {STEEL("law: elastic, E: -1, nu: 0"), "E must be a positive"},
      {STEEL("law: elastic, E: 1, nu: 0,3"), "decimal point"},
      {STEEL("law: elastic, E:1, nu: 0"), "space after the colon"},
      {STEEL("law: elastic, E: 1"), "either nu or G"},
      {STEEL("law: elastic, E: 1, nu: 0, G: 1"), "not both"},
      {STEEL("law: elastic, E: 1, nu: 0.6"), "at most 0.5"},
      {STEEL("law: elastic, E: 1, nu: 0, fy: 1"), "unknown key 'fy'"},
      {STEEL("lwa: elastic, E: 1, nu: 0"), "did you mean 'law'?"},
      {STEEL("law: bilinaer, E: 1, nu: 0"), "did you mean 'bilinear'?"},
      {STEEL("law: bilinear, E: 1, nu: 0"), "'fy' is missing"},
      {STEEL("law: bilinear, E: 1, nu: 0, fy: 1, hardening: 1"), "from 0 to below 1"},
      {STEEL("law: ramberg-osgood, E: 1, nu: 0, fy: 1, n: 1"), "n must be above 1"},
      {STEEL("law: multilinear, nu: 0, points: [[1, 1], [1, 2]]"),
       "strains of its points must rise"},
      {STEEL("law: multilinear, nu: 0, points: []"), "at least one"},
      {STEEL("law: multilinear, nu: 0, E: 5, points: [[1, 1]]"), "leave E out"},
      {RIB("shape: pipe, d: 1, t: 0.6"), "m.yaml:2: section 'rib': its plates overlap"},
      {RIB("shape: box, h: 1, b: 1, tw: 0.5, tf: 0.1"), "plates overlap"},
      {RIB("shape: i, h: 1, b: 1, tw: 0.1, tf_top: 0.6, tf_bottom: 0.4"), "plates overlap"},
      {RIB("shape: i, h: 1, b_top: 1, b_bottom: 0.05, tw: 0.1, tf: 0.1"), "plates overlap"},
      {RIB("shape: channel, h: 1, b: 1, tw: 0.1, tf: 0.5"), "plates overlap"},
      {RIB("shape: tee, h: 1, b: 1, tw: 0.1, tf: 1"), "plates overlap"},
      {RIB("shape: angle, h: 1, b: 0.1, t: 0.1"), "plates overlap"},
      {RIB("shape: box, h: 1, b: 1, tw: 0.1, tf_top: 0.1"), "tf_top with tf_bottom"},
      {RIB("shape: i, h: 1, b: 0.5, tw: 0.1, tf: 0.1, r: 0.2"), "r (0.2) does not fit"},
      {RIB("shape: pipe, d: 1, t: 0.1, r: 0.1"), "unknown key 'r'"},
      {RIB("shape: pipe, d: 1, t: 0.1, residual: 0.3"), "a share of fy only for an I"},
      {RIB("shape: pipe, d: 1, t: 0.1, residual: roled"), "did you mean 'rolled'?"},
      {RIB("shape: pipe, d: 1, t: 0.1, residual: welded"), "material 'steel' is elastic"},
      {RIB("shape: angle, h: 1, b: 1, t: 0.1, torsion: yields"), "only in closed and solid"},
      {RIB("shape: general, A: 1, shear: true"), "if it has Asy or Asz: give those"},
      {RIB("shape: general, A: 1, Iy: 1, Iz: 1"), "it needs J, as member 1 is a beam"},
      {"plane: xz\n" RIB("shape: general, A: 1, Iz: 1"), "it needs Iy"},
      {STEEL("law: bilinear, E: 1, nu: 0, fy: 1") "\n" RIB(
           "shape: general, A: 1, Iy: 1, Iz: 1, J: 1"),
       "cannot follow the bilinear law"},
      {"sections: {rib: {shape: round, d: 1, material: stel}}", "did you mean 'steel'?"}};
  reading_refuse_each(*state, refusals);
}

static void bad_nodes_and_members(void **state) {
  const Refusal refusals[] = {
      {"nodes:\n- [1, 0, 0, 0]\n- [1, 1, 0, 0]", "m.yaml:4: node 1: the id is repeated: line 3"},
      {"nodes: [[1, 0, 0]]", "has 3 items"},
      {"nodes: [[-1, 0, 0, 0]]", "must be an id"},
      {"nodes: [[1.5, 0, 0, 0]]", "must be an id"},
      {"nodes: [[9223372036854775808, 0, 0, 0]]", "must be an id"},
      {"nodes: [[1, 0, .inf, 0]]", "node 1: y must be a finite"},
      {"nodes: [[1, 0, 0, 0], [2, 0, 0, 3], [3, 0, 0, 3]]", "member 2: it has no length"},
      {"members: [[1, 1, 2], [1, 2, 3]]", "member 1: the id is repeated"},
      {"members: [[1, 1, 9]]", "member 1: unknown node 9"},
      {"members: [[1, 1, 2, rob]]", "unknown section 'rob'"},
      {"members: [[1, 1, 2, rib, {section: rim}]]", "given twice"},
      {"member_defaults: {}", "member 1: it has no section"},
      {SECOND("divisions: 65"), "from 1 to 64"},
      {SECOND("up: [2, 0, 0]"), "m.yaml:2: member 2: up [2, 0, 0] lies along"},
      {SECOND("up: [0, 0, 0]"), "no direction"},
      {SECOND("bow: [5, 0]"), "fraction of the length"},
      {SECOND("ends: pined"), "did you mean 'pinned'?"},
      {SECOND("ends: [rigid]"), "one value or a pair"},
      {SECOND("warping: free"), "member 2: warping is for open sections"},
      {"member_defaults: {section: rib, warping: fixed}", "member_defaults: warping is for open"},
      {SECOND("element: bar, bow: [0.001, 0]"), "bow is for beams"},
      {SECOND("element: bar, ends: rigid"), "ends is for beams"},
      {"plane: xy", "node 2 is off the plane xy"},
      {"plane: xz\n" SECOND("bow: [0.001, 0]"), "leaves the plane"},
      {"plane: xz\n" JOINT("ry: 5") SECOND("ends: j, roll: 30"), "normal to the plane"}};
  reading_refuse_each(*state, refusals);
}

static void bad_joints(void **state) {
  const Refusal refusals[] = {
      {JOINT("ry: -1"), "m.yaml:2: joint 'j': ry has the negative stiffness"},
      {JOINT("ry: {k: 1, gap: -1}"), "never negative"},
      {JOINT("ry: {k: 0, yield: 1}"), "k above 0"},
      {JOINT("ry: {k: 1, hardening: 0.1}"), "no yield"},
      {"joints: {Pinned: {ry: 0}}", "built in"},
      {JOINT("bolts: [[1, 1]], diameter: 1, length: 1"), "no lever arm"},
      {JOINT("bolts: [[0.1, 1], [0.1, 1], [0.1, 1]], diameter: 1, length: 1"), "no lever arm"},
      {JOINT("bolts: [[0, 1], [1, 1]], diameter: 1"), "'length' is missing"},
      {JOINT("bolts: [[0, 1], [1, 1]], diameter: 1, length: 1, ry: 1"), "the bolts give ry"},
      {"units: {}\n" JOINT("bolts: [[0, 1], [1, 1]], diameter: 1, length: 1"), "units"},
      {JOINT("ux: 0") SECOND("ends: j"), "m.yaml:3: member 2: its releases leave it free to move"},
      {JOINT("rx: 0") SECOND("ends: [j, pinned]"), "it can spin"},
      {JOINT("uz: 0") SECOND("ends: j"), "uz and ry"},
      {JOINT("uy: 0, rz: 0") SECOND("ends: [pinned, j]"), "uy and rz"}};
  reading_refuse_each(*state, refusals);
  reading_accept(*state, JOINT("ry: 0, rz: 0") SECOND("ends: j"));
  reading_accept(*state, JOINT("uy: 0") SECOND("ends: [pinned, j]"));
}

static void bad_supports_and_loads(void **state) {
  const Refusal refusals[] = {
      {"supports: [{nodes: [7], fix: all}]", "m.yaml:2: supports: unknown node 7"},
      {"supports: [{nodes: [1], fix: [uw]}]", "unknown freedom 'uw'"},
      {"supports: [{nodes: [1]}]", "needs fix, along or springs"},
      {"supports: [{nodes: boundary, fix: all}]", "mesh with faces"},
      {"supports: [{nodes: {z: [8, 9]}, fix: all}]", "holds no node"},
      {"supports: [{nodes: {z: [1, 0]}, fix: all}]", "[lowest, highest]"},
      {"supports: [{nodes: [1], springs: {uz: -1}}]", "negative stiffness"},
      {PINNED_TIP "supports: [{nodes: [3], springs: {rx: 1}}]",
       "a spring in rx cannot act on node 3"},
      {PINNED_TIP LOAD("nodes: [3], my: 1"), "the moment my in ry cannot act on node 3"},
      {LOAD("nodes: [3, 3], fz: 1"), "load 'p': node 3 is repeated"},
      {LOAD("nodes: [3]"), "needs fx"},
      {LOAD("node: [3], fz: 1"), "did you mean 'nodes'?"},
      {LOAD("nodes: [3], qz: 1"), "unknown key 'qz'"},
      {LOAD("members: [5], qz: 1"), "unknown member 5"},
      {LOAD("members: [2], fz: 1"), "needs at"},
      {LOAD("members: [2], fz: 1, at: 1.5"), "m.yaml:2: load 'p': at (1.5) is outside the member"},
      {LOAD("members: [2], fz: 1, at: 0.5, qz: 1"), "give two items"},
      {LOAD("members: [2], qz: 1, at: 0.5"), "takes over"},
      {LOAD("members: [2], qz: 1, over: [0.8, 0.2]"), "runs backwards"},
      {LOAD("members: [2], height: 0.1"), "this load needs qx"},
      {SECOND("element: bar") "\n" LOAD("members: [2], my: 1, at: 0.5"), "takes no moment"},
      {SECOND("ends: pinned") "\n" LOAD("members: [2], qz: 1, height: 0.1"), "ball joint at each"},
      {"plane: xz\n" LOAD("members: [2], mx: 1, at: 0.5"), "a moment must be about y"},
      {LOAD("nodes: [3], uz: 1"), "node 3 cannot settle in uz"},
      {LOAD("faces: all, pz: 1"), "mesh with faces"},
      {"members: [[1, 1, 2]]", "no member meets node 3"},
      {"plane: xz\n" LOAD("nodes: [3], fy: 1"), "out of the plane xz"},
      {"plane: xz\n" LOAD("nodes: [1], rx: 1"), "out of the plane xz"},
      {"plane: xz\n" LOAD("members: all, qy: 1"), "out of the plane xz"},
      {STEEL("law: elastic, E: 1, nu: 0") "\n" LOAD("self_weight: [0, 0, -1]"), "needs a weight"},
      {"loads: {p: [], p: []}", "the name 'p' is repeated"}};
  reading_refuse_each(*state, refusals);
}

#define HELD(keys) "supports: [{nodes: [1], fix: all}, {nodes: [3], " keys "}]\n"
#define LINKS "members: [[1, 1, 2, {element: rigid}], [2, 2, 3, {element: rigid}], [3, 1, 3]]\n"
#define FACE "faces: [[1, 2, 3]]\n"

static void bad_cables_links_and_faces(void **state) {
  const Refusal refusals[] = {
      {SECOND("only: tension"), "m.yaml:2: member 2: only is for bars"},
      {SECOND("element: cable, prestress: -1"), "takes tension only"},
      {SECOND("element: cable, bow: [0.001, 0]"), "bow is for beams, and this is a cable"},
      {SECOND("element: rigid, prestress: 1"), "this is a rigid link"},
      {SECOND("offset: [0, 0, 1]"), "two arms"},
      {LOAD("members: all, temperature: 30"),
       "m.yaml:2: load 'p': a temperature on member 1 needs alpha"},
      {LOAD("members: all, strain: 2"), "a strain is a ratio"},
      {LINKS LOAD("members: [2], strain: 0.001"), "length cannot change"},
      {LOAD("members: [2], qz: 1, follow: true"), "add axes: member"},
      {HELD("along: [0, 0, 0]"), "no direction"},
      {HELD("along: [0, 0, -2], fix: [uz]"),
       "m.yaml:2: supports: the directions of support at node 3 repeat"},
      {HELD("along: [1, 0, 1]") LOAD("nodes: [3], ux: 1, uz: -1"),
       "cannot settle in that direction"},
      {HELD("along: [1, 0, 1]") LOAD("nodes: [3], along: [1, 0, 1]"), "go together"},
      {LINKS HELD("fix: pinned") LOAD("nodes: [3], uz: 0.01"), "rigid links"},
      {"faces: [[1, 2]]", "three or more nodes"},
      {"faces: [[1, 2, 9]]", "m.yaml:2: faces: unknown node 9"},
      {"faces: [[1, 2, 3], [3, 2, 1]]", "the face is repeated"},
      {FACE LOAD("faces: all, pn: 1"), "no clear outside"},
      {FACE LOAD("faces: all, pz: 1, follow: true"), "follow is for pn alone"},
      {FACE LOAD("faces: all, pn: 1, projected: true"), "projected is not for pn"},
      {FACE LOAD("faces: all, py: {x: [[1, 0], [0, 1]]}"), "must rise"},
      {SECOND("element: cable") "\n" ANALYSIS("type: energy"), "member 2 is a cable, which energy"},
      {HELD("along: [1, 0, 1]") ANALYSIS("type: energy"), "`along` a direction, which energy"},
      {LOAD("members: all, strain: 0.001") "\n" ANALYSIS(
           "type: optimize, surface: {controls: 2, degree: 1}"),
       "a `strain`, which optimize"}};
  reading_refuse_each(*state, refusals);
  assert_true(has_remark(reading_accept(*state, FACE LOAD("faces: all, py: 1, projected: true")),
                         "area in plan"));
  assert_true(has_remark(reading_accept(*state, LINKS HELD("fix: pinned")),
                         "more supports than they need"));
}

static void bad_analyses(void **state) {
  const Refusal refusals[] = {
      {ANALYSIS("type: linear, modes: 2"), "m.yaml:2: analysis 'a': unknown key 'modes'"},
      {ANALYSIS("type: linear, constant: {q: 1}"), "unknown load case 'q'"},
      {ANALYSIS("type: critical, loads: [p]"), "not both"},
      {ANALYSIS("type: linear, watch: [3.uw]"), "'uw'"},
      {ANALYSIS("type: linear, watch: [m1.N]"), "cannot watch 'm1.N'"},
      {ANALYSIS("type: linear, watch: [m9.N.i]"), "unknown member 9"},
      {ANALYSIS("type: nonlinear, node: 3, dof: uz"), "are for control"},
      {ANALYSIS("type: nonlinear, control: displacement, node: 3, dof: uz"), "'to' is missing"},
      {ANALYSIS("type: nonlinear, control: arclength, node: 1, dof: uz, to: 1"), "a support holds"},
      {PINNED_TIP ANALYSIS("type: nonlinear, control: displacement, node: 3, dof: ry, to: 1"),
       "control in ry cannot act on node 3"},
      {ANALYSIS("type: nonlinear, to: [1, 1]"), "leg 2"},
      {ANALYSIS("type: collapse, imperfection: {amplitude: 300}"), "as large as the model"},
      {ANALYSIS("type: collapse, imperfection: {modes: 2}"), "amplitude"},
      {ANALYSIS("type: collapse, imperfection: {amplitude: 0.01, modes: [1, 1]}"), "repeated"},
      {ANALYSIS("type: collapse, imperfection: {amplitude: 0.01, modes: [sway]}"), "or collapse"},
      {ANALYSIS("type: collapse, limits: {strain: 5}"), "not a percentage"},
      {ANALYSIS("type: collapse, limits: {deflection: 0}"), "above 0, or none"},
      {ANALYSIS("type: collapse, step_scale: 2"), "from 0.01 to 1"},
      {ANALYSIS("type: collapse, steps: 10"), "unknown key 'steps'"},
      {"combinations: {p: {p: 2}}", "a load case has this name too"},
      {"combinations: {c: 2 d, d: 3 p}", "defined before it is used"},
      {"combinations: {c: 2 p + 1 p}", "is repeated"},
      {"combinations: {c: 2 p + 1 snow}", "unknown load case"},
      {AFTER_BUCKLING("from: z"), "unknown analysis for the imperfection 'z'"},
      {AFTER_BUCKLING("from: c"), "'c' comes later"},
      {AFTER_BUCKLING("from: a"), "is this one"},
      {AFTER_BUCKLING("from: l"), "'l' is linear"},
      {AFTER_BUCKLING("from: b, mode: 3"), "end at 2"},
      {STEEL("law: multilinear, nu: 0, points: [[1, 2], [2, 1]]") "\n" ANALYSIS("type: energy"),
       "material 'steel' falls"},
      {JOINT("ry: {k: 1, gap: 0.1}") SECOND("ends: j") "\n" ANALYSIS("type: energy"),
       "joint 'j' has slack"},
      {ANALYSIS("type: optimize, surface: {controls: 3, degree: 3}"), "degree 3 is too high"},
      {ANALYSIS("type: optimize, surface: {controls: 2}"), "more than 3 nodes can determine"},
      {ANALYSIS("type: optimize, surface: {controls: [3, 1]}, z: [1, 5]"), "support at node 1"},
      {ANALYSIS("type: optimize, surface: {controls: [3, 1], weights: [[1]]}"), "3 rows of 1"},
      {NAMES("a", "a"), "the name 'a' is repeated"},
      {NAMES("Push", "push"), "the name 'push' is repeated"},
      {NAMES("a", "../b"), "also names its files"},
      {NAMES("a", "b/c"), "also names its files"},
      {NAMES("a", "'b\\c'"), "also names its files"},
      {NAMES("a", "\"b\\nc\""), "control character"},
      {NAMES("a", "''"), "1 to 200 bytes"},
      {NAMES("a.forces", "A"), "could collide"}};
  reading_refuse_each(*state, refusals);
  reading_accept(*state, NAMES("snow1", "snow1.5"));
  reading_accept(*state, STEEL("law: multilinear, nu: 0, points: [[1, 2], [2, 2]]") "\n" ANALYSIS(
                             "type: energy"));
}

static void nesting_and_aliases_are_limited(void **state) {
  char deep[100000] = "title: ";
  memset(deep + 7, '[', sizeof deep - 8);
  reading_refuse(*state, deep, "limit of 32 levels");
  const char *wide = "a0: &a0 [x, x, x, x]";
  const char *tall = "a0: &a0 []";
  for (int k = 0; k < 40; k++) {
    wide = reading_text(*state, "%s\na%d: &a%d [*a%d, *a%d, *a%d]", wide, k + 1, k + 1, k, k, k);
    tall = reading_text(*state, "%s\na%d: &a%d [*a%d]", tall, k + 1, k + 1, k);
  }
  reading_refuse(*state, wide, "aliases expand past the limit");
  reading_refuse(*state, tall, "limit of 32 levels");
}

static void file_size_is_limited(void **state) {
  Reading *reading = *state;
  reading_put(reading, "huge.csv", "");
  const char *path = reading_text(reading, "%s/huge.csv", reading->folder);
  assert_int_equal(truncate(path, MAX_FILE_BYTES + 1L), 0);
  reading_refuse(reading, "nodes: huge.csv", "limit of 1024 MiB");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      READING_TEST(bad_files),
      READING_TEST(bad_materials_and_sections),
      READING_TEST(bad_nodes_and_members),
      READING_TEST(bad_joints),
      READING_TEST(bad_supports_and_loads),
      READING_TEST(bad_cables_links_and_faces),
      READING_TEST(bad_analyses),
      READING_TEST(nesting_and_aliases_are_limited),
      READING_TEST(file_size_is_limited),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
