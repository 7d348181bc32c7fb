/* Builds a column, analyses it on a communicator of its own, and reads the results.

     cc example.c $(pkg-config --cflags --libs hone) -o example
     mpiexec -n 2 ./example column.out */
#include <hone/hone.h>

enum { STOREYS = 4, NODES = STOREYS + 1 };

static const char SETTINGS[] = "hone: 1\n"
                               "title: Cantilever column\n"
                               "units: {length: m, force: kN}\n"
                               "materials:\n"
                               "  steel: {law: elastic, E: 2.05e8, nu: 0.3}\n"
                               "sections:\n"
                               "  tube: {shape: pipe, d: 0.2, t: 0.01, material: steel}\n"
                               "analyses:\n"
                               "  - {name: sway, type: linear, load: wind}\n"
                               "  - {name: euler, type: buckling, load: weight, modes: 1}\n";

static hone_status build(hone_model **model, hone_error *error) {
  hone_builder *builder = NULL;
  hone_status status = hone_builder_create(SETTINGS, &builder, error);
  if (status != HONE_OK)
    return status;
  for (int node = 0; node < NODES; node++)
    hone_builder_node(builder, node, 0, 0, 1.5 * node);
  for (int member = 1; member <= STOREYS; member++)
    hone_builder_member(builder, member, member - 1, member, "tube", NULL);
  hone_builder_support(builder, 0, "ux, uy, uz, rx, ry, rz");
  hone_builder_node_load(builder, "wind", STOREYS, (double[6]){1, 0, 0});
  hone_builder_node_load(builder, "weight", STOREYS, (double[6]){0, 0, -1});
  status = hone_builder_finish(builder, model, error);
  hone_builder_free(builder);
  return status;
}

static hone_status analyse(MPI_Comm comm, const char *directory, hone_error *error) {
  hone_session *session = NULL;
  hone_model *model = NULL;
  hone_status status = hone_session_open(comm, 0, NULL, &session, error);
  if (status == HONE_OK)
    status = hone_session_agree(session, build(&model, error), error);
  if (status == HONE_OK)
    status = hone_run(session, model, directory, NULL, error);
  if (hone_session_stranded(session)) {
    fprintf(stderr, "%s\n", error->message);
    MPI_Abort(comm, (int)status);
  }
  hone_model_free(model);
  hone_session_close(session);
  return status;
}

static hone_status print_results(const char *directory, hone_error *error) {
  hone_results *results = NULL;
  double factor = 0;
  double moves[NODES][6];
  hone_status status = hone_results_open(directory, &results, error);
  if (status == HONE_OK)
    status = hone_results_number(results, "analyses/euler/factors/0", &factor, error);
  if (status == HONE_OK)
    status = hone_results_read(results, "analyses/sway/steps/displacement", 0, 1, &moves[0][0],
                               sizeof moves / sizeof(double), error);
  if (status == HONE_OK)
    printf("buckling load %.6g kN\ntip sway %.6g m\n", factor, moves[STOREYS][0]);
  hone_results_close(results);
  return status;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const char *directory = argc > 1 ? argv[1] : "column.out";

  /* The even ranks analyse; a real program would have other work for the rest. */
  int rank = 0;
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &team);

  hone_error error;
  hone_status status = rank % 2 == 0 ? analyse(team, directory, &error) : HONE_OK;
  if (status == HONE_OK && rank == 0)
    status = print_results(directory, &error);
  if (status != HONE_OK && rank == 0)
    fprintf(stderr, "%s\n", error.message);

  MPI_Comm_free(&team);
  MPI_Finalize();
  return (int)status;
}
