/* Limits on a run's time and memory. */
#include "api/memory.h"
#include "support/materials.h"

static void a_run_stops_while_there_is_time_for_a_long_step(void **state) {
  (void)state;
  Pacing pacing = pacing_start(0, 30, INFINITY, false);
  assert_int_equal(pacing_due(&pacing, 8), DUE_NOTHING);
  for (int now = 9; now < 14; now++)
    assert_true(pacing_due(&pacing, now) < DUE_CHECKPOINT);
  assert_int_equal(pacing_due(&pacing, 14), DUE_DEADLINE);
}

static void a_resumed_run_gets_further_however_short_its_time(void **state) {
  (void)state;
  Pacing pacing = pacing_start(0, 0, INFINITY, true);
  assert_int_equal(pacing_due(&pacing, 1), DUE_NOTHING);
  assert_int_equal(pacing_due(&pacing, 2), DUE_DEADLINE);
}

static void costly_results_are_written_seldom(void **state) {
  (void)state;
  Pacing pacing = pacing_start(0, INFINITY, 600, false);
  assert_int_equal(pacing_due(&pacing, 10), DUE_RESULTS);
  pacing_did(&pacing, DUE_RESULTS, 12);
  assert_int_equal(pacing_due(&pacing, 211), DUE_NOTHING);
  assert_int_equal(pacing_due(&pacing, 213), DUE_RESULTS);
  assert_int_equal(pacing_due(&pacing, 600), DUE_CHECKPOINT);
  pacing_did(&pacing, DUE_CHECKPOINT, 601);
  assert_int_equal(pacing_due(&pacing, 602), DUE_NOTHING);
}

static void the_least_limit_of_a_control_group_and_its_parents_counts(void **state) {
  (void)state;
  const char *root = "tests/fixtures/cgroup";
  assert_true(memory_group_limit("tests/fixtures/cgroup/version2.txt", root) == 4e9);
  assert_true(memory_group_limit("tests/fixtures/cgroup/version1.txt", root) == 2e9);
  assert_true(isinf(memory_group_limit("tests/fixtures/cgroup/missing.txt", root)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_run_stops_while_there_is_time_for_a_long_step),
      cmocka_unit_test(a_resumed_run_gets_further_however_short_its_time),
      cmocka_unit_test(costly_results_are_written_seldom),
      cmocka_unit_test(the_least_limit_of_a_control_group_and_its_parents_counts)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
