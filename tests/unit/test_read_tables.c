/* Tables and models as people save them. */
#include <iconv.h>
#include <string.h>

#include "support/reading.h"

static void each_spelling_gives_the_clean_result(void **state) {
  const char *const spellings[] = {
      "id,x,y,z\n1,0,0,0\n2,0,0,3.5\n3,1234.5,-0.125,3\n",
      "\xef\xbb\xbfID,X,Y,Z\r\n1,0,0,0\r\n2,0,0,3.5\r\n3,1234.5,-0.125,3",
      "id,x,y,z\r1,0,0,0\r2,0,0,3.5\r3,1.2345E+03,\xe2\x88\x92.125,3\r",
      "# nodes\n# id,x,y,z\n1.0e+00,0,0,0\n2.0e+00,0,0,3.5\n3.0e+00,1234.5,-0.125,3\n",
      "sep=;\nid;x;y;z\n1;0;0;0\n2;0;0;3,5\n3;1234,5;-0,125;3\n",
      "id;x;y;z\n1;0;0;0\n2;0;0;3,500\n3;1.234,500;-0,125;3,000\n",
      "id\tx\ty\tz\n1\t0\t0\t0\n2\t0\t0\t3,5\n3\t1234,5\t-0,125\t3\n",
      "id  x  y  z\n 1  0  0  0 \n2 0 0 3.5\n3 1234.5 -0.125 3\n",
      "\"id\",\"x\",\"y\",\"z\"\n1,0,0,0\n2,0,0,\"3,5\"\n3,\"1234,5\",\"-0,125\",3\n",
      "id,x,y,z\n1.0,0,0,0\n2.0,0,0,3.5\n3.0,\"1,234.5\",-0.125,3\n",
      ("Roof \"A, x, y; rev 2\n,,,\n\n z , y , id , x ,\n0,0,1,0,\n,,,,\n3.5,0,2,0\n# top\n"
       "3,-0.125,3,1234.5\n\n"),
      (",id,x (m),y [m],z,Note\n,1,0,0,0,\"a "
       "\"\"base\"\",\nfixed\"\n,2,0,0,3.5\n,3,1234.5,-0.125,3,tip")};
  for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++) {
    reading_put(*state, "n.csv", spellings[k]);
    const Model *model = reading_accept(*state, "nodes: n.csv");
    const double *tip = model->nodes[2].x;
    assert_true(model->node_count == 3 && model->nodes[2].id == 3 && model->nodes[1].x[2] == 3.5);
    assert_true(tip[0] == 1234.5 && tip[1] == -0.125 && tip[2] == 3);
  }
}

static void a_doubtful_table_names_its_fault(void **state) {
  const Refusal refusals[] = {
      {"id\tx\ty\tz\n1\t0\t0\t0\n2\t1,500\t0\t0\n", "n.csv:3: a number like 1,234 is ambiguous"},
      {"id;x;y;z\n1;0;0;0\n2;1.500;0;0\n", "n.csv:3: a number like 1.234 is ambiguous"},
      {"id;x;y;z\n1;0.5;0;0\n2;1,5;0;0\n", "n.csv:3: this line has a decimal comma, but line 2"},
      {"id;x;y;z\n1.000;0;0;0\n", "n.csv:2: the id '1.000' is ambiguous"},
      {"id,x,y,z\n1,0,5,0,0\n", "with decimal commas, separate by semicolons"},
      {"id,x,y,z\n1,0,,0\n", "n.csv:2: node 1: y must be a finite number, not empty"},
      {"id,x,y,z\n1,0,0", "node 1: z must be"},
      {"id,x,y,z\n#REF!,0,0,0\n", "not '#REF!'"},
      {"id,x,y,z\n1,\"0,0,0\n", "n.csv:2: a quotation mark is never closed"},
      {"id,x (mm),y,z\n1,0,0,0\n", "'x' is in 'mm'"},
      {"Title\nid,x,y\n1,0,0\n", "n.csv:2: the column 'z' is missing"},
      {"id,x,y,z,X\n", "'X' is repeated"},
      {"id,x,y,z,fz\n1,0,0,0,5\n", "unknown column 'fz'"},
      {"1,0,0,0\n", "found no header"},
      {"id,x,y,z\n\n", "no rows"},
      {"PK\3\4", "workbook"}};
  for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++) {
    reading_put(*state, "n.csv", refusals[k].input);
    reading_refuse(*state, "nodes: n.csv", refusals[k].says);
  }
}

static void member_options_are_columns(void **state) {
  const char *joints = "joints: {soft joint: {ry: 5}}\n";
  reading_accept(*state,
                 reading_text(*state,
                              "%smembers: [[1, 1, 2, rim, {ends: soft joint, roll: 7.5}],"
                              " [2, 2, 3, {divisions: 3, ends: [rigid, pinned],"
                              " bow: [0.001, 0], up: [0, 1, 0]}], [3, 1, 3, {element: bar}]]",
                              joints));
  const char *inline_rows = reading_written(*state, NULL, NULL);
  const char *const tables[] = {
      "id,i,j,section,ends,roll,divisions,bow,up,element\n1,1,2,rim,soft joint,7.5\n"
      "2,2,3,,rigid pinned,,3,\"[0.001, 0]\",0 1 0\n3,1,3,,,,,,,bar\n",
      "J;I;Id;Section;End I;End J;Roll (deg);divisions;bow_y;bow_z;up_x;up_y;up_z;element\n"
      "2;1;1;RIM;soft joint;soft joint;7,5\n3;2;2;;Rigid;Pinned;;3;0,001;0;0;1;0\n"
      "3;1;3;;;;;;;;;;;BAR\n"};
  for (int k = 0; k < 2; k++) {
    reading_put(*state, "m.csv", tables[k]);
    reading_accept(*state, reading_text(*state, "%smembers: m.csv", joints));
    assert_string_equal(reading_written(*state, NULL, NULL), inline_rows);
  }
  reading_put(*state, "m.csv", "id,i,j,end_i,end_j\n1,1,2,pinned,\n");
  reading_refuse(*state, "members: m.csv", "m.csv:2: give either ends, or all of end_i to end_j");
}

static void put_encoded(Reading *reading, const char *name, char *text, const char *encoding) {
  char bytes[2000];
  char *to = bytes;
  size_t left = strlen(text);
  size_t room = sizeof bytes;
  iconv_t converter = iconv_open(encoding, "UTF-8");
  assert_int_equal(iconv(converter, &text, &left, &to, &room), 0);
  assert_int_equal(iconv_close(converter), 0);
  reading_put_bytes(reading, name, bytes, sizeof bytes - room);
}

/* The model is UTF-8, so a section is found only if the table's text is decoded rightly. 表 ends in
   the byte of a backslash, and the Western names are valid Shift-JIS as well. */
static void names_survive_each_encoding(void **state) {
  const struct {
    const char *name, *encoding;
  } samples[] = {{"Träger", "CP1252"}, {"Bob’s", "CP1252"},    {"préférés", "CP1252"},
                 {"Ø60", "CP1252"},    {"上弦材", "CP932"},    {"柱", "CP932"},
                 {"表", "CP932"},      {"H形鋼", "CP932"},     {"ﾊﾟｲﾌﾟ", "CP932"},
                 {"上弦材", "UTF-16"}, {"Träger", "UTF-16LE"}, {"上弦材", "UTF-16BE"},
                 {"Träger", "UTF-32"}, {"上弦材", "UTF-8"}};
  for (size_t k = 0; k < sizeof samples / sizeof *samples; k++) {
    const char *name = samples[k].name;
    put_encoded(*state, "m.csv",
                reading_text(*state, "id,i,j,section\r\n1,1,2,%s\r\n2,2,3,%s\r\n", name, name),
                samples[k].encoding);
    const Model *model = reading_accept(
        *state, reading_text(*state,
                             "sections: {%s: {shape: round, d: 1, material: steel}}\n"
                             "member_defaults: {}\nmembers: m.csv",
                             name));
    assert_int_equal(has_remark(model, "was read as"), samples[k].encoding[0] == 'C');
  }
}

static void a_model_may_have_any_encoding(void **state) {
  Reading *reading = *state;
  reading_accept(reading, "title: 体育館の屋根");
  char *clean = reading_written(reading, NULL, NULL);
  const char *const encodings[] = {"CP932", "UTF-16", "UTF-16BE"};
  for (int k = 0; k < 3; k++) {
    put_encoded(reading, "saved.yaml", clean, encodings[k]);
    arena_release(&reading->model.arena);
    assert_int_equal(model_read_file(reading_text(reading, "%s/saved.yaml", reading->folder),
                                     &reading->model, &reading->error),
                     HONE_OK);
    assert_string_equal(reading_written(reading, NULL, NULL), clean);
  }
  reading_put_bytes(reading, "n.csv", "\xff\xfei\0d", 5);
  reading_refuse(reading, "nodes: n.csv", "cut-off UTF-16");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      READING_TEST(each_spelling_gives_the_clean_result),
      READING_TEST(a_doubtful_table_names_its_fault),
      READING_TEST(member_options_are_columns),
      READING_TEST(names_survive_each_encoding),
      READING_TEST(a_model_may_have_any_encoding),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
