/* A rank that fails alone must neither hang nor go on to collective clean-up. */

#include "api/handles.h"
#include "support/materials.h"

static hone_session *open_session(void) {
  hone_session *session = NULL;
  assert_int_equal(hone_session_open(MPI_COMM_WORLD, 0, NULL, &session, NULL), HONE_OK);
  return session;
}

static void ranks_that_all_arrive_share_the_failure(void **state) {
  (void)state;
  hone_session *session = open_session();
  const bool last = session->rank == session->ranks - 1;
  Error error = {""};
  const Status own = last ? FAIL(&error, HONE_SYSTEM, "out of memory") : HONE_OK;
  assert_int_equal(session_meet(session, own, &error), HONE_SYSTEM);
  assert_string_equal(error.message, "out of memory");
  assert_false(hone_session_stranded(session));
  hone_session_close(session);
}

/* The last test: it leaves a barrier unfinished, as a real failure would. */
static void a_rank_that_waits_in_vain_is_stranded(void **state) {
  (void)state;
  hone_session *session = open_session();
  session->patience = 0.01;
  Error error = {"out of memory"};
  if (session->rank == 1) {
    assert_int_equal(session_meet(session, HONE_SYSTEM, &error), HONE_SYSTEM);
    assert_string_equal(error.message, "on rank 1: out of memory");
  }
  assert_int_equal(hone_session_stranded(session), session->rank == 1);
  MPI_Barrier(MPI_COMM_WORLD);
  session->stranded = false;
  hone_session_close(session);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(ranks_that_all_arrive_share_the_failure),
                                     cmocka_unit_test(a_rank_that_waits_in_vain_is_stranded)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
