/* Numbers and names in CSV and JSON. */
#include <stdlib.h>

#include "output/csv.h"
#include "output/log.h"
#include "output/summary.h"
#include "support/materials.h"

static void assert_number(double number, const char *expected) {
  char text[CSV_CELL_BYTES + 1];
  *csv_put_number(text, number) = '\0';
  assert_string_equal(text, expected);
}

static void numbers_are_short(void **state) {
  (void)state;
  assert_number(-0.0, "0");
  assert_number(100, "100");
  assert_number(-0.00125, "-0.00125");
  assert_number(1.0 / 3, "0.3333333333");
  assert_number(9.99999999999, "10");
  assert_number(1e10, "1e+10");
  assert_number(-2.5e-300, "-2.5e-300");
  assert_number(NAN, "");
}

static void numbers_keep_ten_digits_at_any_size(void **state) {
  (void)state;
  unsigned short seed[3] = {1, 2, 3};
  for (int k = 0; k < 50000; k++) {
    const double number =
        (erand48(seed) - 0.5) * pow(10, (erand48(seed) - 0.5) * (k % 2 ? 600 : 30));
    char text[CSV_CELL_BYTES + 1];
    *csv_put_number(text, number) = '\0';
    assert_relative(strtod(text, NULL), number, 5.001e-10);
  }
}

static void assert_cell(const char *text, const char *expected) {
  char cell[64] = "";
  FILE *stream = fmemopen(cell, sizeof cell, "w");
  csv_print_text(stream, text);
  assert_int_equal(fclose(stream), 0);
  assert_string_equal(cell, expected);
}

static void names_stay_text_in_a_spreadsheet(void **state) {
  (void)state;
  assert_cell("2.uz", "2.uz");
  assert_cell("=1+1", "'=1+1");
  assert_cell("a,\"b\"", "\"a,\"\"b\"\"\"");
}

static void keys_build_lists_and_objects(void **state) {
  (void)state;
  Error error;
  json_t *tree = json_object();
  assert_int_equal(summary_set(tree, "points/1/watch/21.uz", summary_number(NAN), &error), HONE_OK);
  assert_int_equal(summary_set(tree, "points/0/kind", summary_text("a\xff"), &error), HONE_OK);
  for (int k = 0; k < 2; k++)
    assert_int_equal(summary_list_text(tree, "warnings", "once", &error), HONE_OK);
  char *text = json_dumps(tree, JSON_COMPACT);
  assert_string_equal(
      text,
      "{\"points\":[{\"kind\":\"a?\"},{\"watch\":{\"21.uz\":null}}],\"warnings\":[\"once\"]}");
  assert_string_equal(summary_find_text(tree, "points/0/kind"), "a?");
  assert_null(summary_find(tree, "points/2/kind"));
  free(text);
  json_decref(tree);
}

static void progress_is_one_changing_line_only_on_a_terminal(void **state) {
  (void)state;
  const char *expected[] = {"push:  25%, about 3 min 00 s left; step 5\ndone \n",
                            "\rpush:  25%, about 3 min 00 s left; step 5\033[K\r\033[Kdone \n"};
  for (int terminal = 0; terminal < 2; terminal++) {
    char text[200] = "";
    Log log = {.lines = fmemopen(text, sizeof text, "w"), .terminal = terminal};
    const double now = 1000;
    log_begin_task(&log, now);
    log_progress(&log, now, "push", 0, "too soon to show");
    log_progress(&log, now + 60, "push", 0.25, "step 5");
    log_line(&log, "done\033");
    assert_int_equal(fclose(log.lines), 0);
    assert_string_equal(text, expected[terminal]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(numbers_are_short), cmocka_unit_test(numbers_keep_ten_digits_at_any_size),
      cmocka_unit_test(names_stay_text_in_a_spreadsheet),
      cmocka_unit_test(keys_build_lists_and_objects),
      cmocka_unit_test(progress_is_one_changing_line_only_on_a_terminal)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
