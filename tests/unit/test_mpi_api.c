/* The public API, in a caller that has started MPI. */
#include <petscsys.h>
#include <string.h>

#include "hone/hone.h"
#include "output/files.h"
#include "support/materials.h"

#define assert_ok(call)                                                                            \
  do {                                                                                             \
    if ((call) != HONE_OK)                                                                         \
      fail_msg("%s", error.message);                                                               \
  } while (0)

static const char SETTINGS[] = "hone: 1\n"
                               "materials: {m: {law: elastic, E: 12000, nu: 0.25}}\n"
                               "sections: {'a \"b\"': {shape: rect, h: 1, b: 1, material: m}}\n"
                               "analyses:\n"
                               "  - {name: tip, type: linear, load: point, watch: [7.uz]}\n"
                               "  - {name: even, type: linear, load: line, watch: [7.uz]}\n";
static const double LENGTH = 10.0 / 3, STIFFNESS = 1000;
static const int64_t LARGE_ID = 9007199254740993; /* no double holds it */

static int rank_in(MPI_Comm comm) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

static hone_status build_cantilever(double length, double force, hone_model **model,
                                    hone_error *error) {
  hone_builder *builder = NULL;
  TRY(hone_builder_create(SETTINGS, &builder, error));
  hone_builder_node(builder, LARGE_ID, 0, 0, 0);
  hone_builder_node(builder, 7, length, 0, 0);
  hone_builder_member(builder, 1, LARGE_ID, 7, "a \"b\"", "{divisions: 2}");
  hone_builder_support(builder, LARGE_ID, "ux, uy, uz, rx, ry, rz");
  hone_builder_node_load(builder, "point", 7, (double[6]){0, 0, force});
  hone_builder_member_load(builder, "line", 1, (double[3]){0, 0, force});
  const hone_status status = hone_builder_finish(builder, model, error);
  hone_builder_free(builder);
  return status;
}

static void check_results(const char *directory, double force) {
  hone_error error;
  hone_results *results = NULL;
  assert_ok(hone_results_open(directory, &results, &error));
  double tip = 0;
  assert_ok(hone_results_number(results, "analyses/even/watch/7.uz", &tip, &error));
  assert_relative(tip, force * pow(LENGTH, 4) / (8 * STIFFNESS), 1e-9);
  const char *status = NULL;
  assert_ok(hone_results_text(results, "analyses/tip/status", &status, &error));
  assert_string_equal(status, "completed");

  const char *dataset = "analyses/tip/steps/displacement";
  size_t rows = 0;
  size_t width = 0;
  double values[12];
  int64_t ids[2];
  assert_ok(hone_results_size(results, dataset, &rows, &width, &error));
  assert_true(rows == 1 && width == 12);
  assert_ok(hone_results_read(results, dataset, 0, 1, values, 12, &error));
  assert_relative(values[8], force * pow(LENGTH, 3) / (3 * STIFFNESS), 1e-9);
  assert_ok(hone_results_read(results, "model/nodes/xyz", 1, 1, values, 12, &error));
  assert_true(values[0] == LENGTH);
  assert_ok(hone_results_read_integers(results, "model/nodes/id", 0, 2, ids, 2, &error));
  assert_true(ids[0] == LARGE_ID);
  assert_ok(hone_results_count(results, "warnings", &rows, &error));
  assert_int_equal(rows, 0);

  assert_int_equal(hone_results_read(results, dataset, 0, 1, values, 11, NULL), HONE_REFUSED);
  assert_int_equal(hone_results_read(results, dataset, 1, 1, values, 12, NULL), HONE_REFUSED);
  assert_int_equal(hone_results_size(results, "nothing", &rows, &width, NULL), HONE_REFUSED);
  assert_int_equal(hone_results_number(results, "title", &tip, NULL), HONE_REFUSED);
  hone_results_close(results);
}

static void remove_results(const char *directory) {
  Error error;
  Path path;
  for (int k = 0; k < 2; k++) {
    assert_ok(path_format(&path, &error, "%s/%s.vtk", directory, k ? "tip" : "even"));
    assert_ok(file_remove(path.text, &error));
  }
  assert_ok(file_remove(directory, &error));
}

static void run_cantilever(MPI_Comm comm, double force) {
  char directory[] = "/tmp/hone-api-XXXXXX";
  if (rank_in(comm) == 0)
    assert_non_null(mkdtemp(directory));
  MPI_Bcast(directory, sizeof directory, MPI_CHAR, 0, comm);
  hone_error error;
  hone_session *session = NULL;
  hone_model *model = NULL;
  assert_ok(hone_session_open(comm, 0, NULL, &session, &error));
  assert_ok(build_cantilever(LENGTH, force, &model, &error));
  assert_ok(hone_run(session, model, directory, NULL, &error));
  hone_model_free(model);
  hone_session_close(session);
  check_results(directory, force);
  MPI_Barrier(comm);
  if (rank_in(comm) == 0)
    remove_results(directory);
}

static void disjoint_communicators_run_different_models(void **state) {
  (void)state;
  const int team = rank_in(MPI_COMM_WORLD) % 2;
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, team, 0, &comm);
  run_cantilever(comm, 1 + team);
  assert_false(PetscInitializeCalled);
  MPI_Comm_free(&comm);
}

static void the_callers_petsc_is_left_running(void **state) {
  (void)state;
  assert_int_equal(PetscInitializeNoArguments(), 0);
  run_cantilever(MPI_COMM_WORLD, -3);
  assert_true(PetscInitializeCalled);
  assert_int_equal(PetscFinalize(), 0);
}

static void one_ranks_refusal_becomes_everyones(void **state) {
  (void)state;
  hone_error error;
  hone_session *session = NULL;
  hone_model *model = NULL;
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const bool last = rank_in(MPI_COMM_WORLD) == ranks - 1;
  assert_ok(hone_session_open(MPI_COMM_WORLD, 0, NULL, &session, &error));
  const hone_status status = build_cantilever(last ? NAN : 1, 1, &model, &error);
  assert_true(last == !model);
  assert_int_equal(hone_session_agree(session, status, &error), HONE_REFUSED);
  assert_non_null(strstr(error.message, "builder:"));
  hone_model_free(model);

  assert_ok(build_cantilever(last ? 2 : 1, 1, &model, &error));
  assert_int_equal(hone_run(session, model, "", NULL, &error), HONE_REFUSED);
  assert_non_null(strstr(error.message, ranks > 1 ? "same model" : "no name"));
  hone_model_free(model);
  hone_session_close(session);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(disjoint_communicators_run_different_models),
                                     cmocka_unit_test(the_callers_petsc_is_left_running),
                                     cmocka_unit_test(one_ranks_refusal_becomes_everyones)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
