/* The driver: from a model to its results. */
#include <petscsys.h>

#include "analysis/job.h"
#include "api/memory.h"
#include "base/words.h"
#include "model/analysis_type.h"
#include "structure/vector.h"

/* NULL with any other BLAS. */
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));

typedef struct {
  hone_session *session;
  const hone_model *loaded;
  hone_options options;
  Error error;
  Arena arena;
  Layout layout;
  Structure structure;
  double **imperfections;
  Recorder recorder;
  Timings timings;
  double began;
} Run;

static Status check_request(Run *run) {
  const Model *model = &run->loaded->model;
  const char *directory = run->options.settings.directory;
  uint64_t extremes[2] = {model->fingerprint, ~model->fingerprint};
  MPI_TRY(&run->error,
          MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_UINT64_T, MPI_BAND, run->session->comm));
  const Place place = {model->path, 0};
  if (extremes[0] != ~extremes[1])
    return REFUSE(&run->error, place, "the ranks do not all have the same model");
  if (model->analysis_count == 0)
    return REFUSE(&run->error, place, "the model has no analyses to run");
  if (!directory || !*directory)
    return FAIL(&run->error, HONE_REFUSED, "the folder for the results has no name");
  return run->options.check_memory ? memory_check(run->session, run->loaded, &run->error) : HONE_OK;
}

static Status build_structure(Run *run) {
  const Model *model = &run->loaded->model;
  const double began = clock_seconds();
  TRY(layout_create(model, run->session->comm, &run->layout, &run->error));
  TRY(structure_create(&run->layout, run->loaded->sections, &run->structure));
  TRY(TAKE(&run->arena, run->imperfections, model->analysis_count));
  for (int a = 0; a < model->analysis_count; a++)
    if (model->analyses[a].path.imperfection.from >= 0)
      TRY(vector_create(&run->structure, &run->arena, &run->imperfections[a]));
  run->timings.partition = clock_seconds() - began;
  return HONE_OK;
}

static Status call_method(const Run *run, const Job *job) {
  const int source = job->spec->path.imperfection.from;
  if (source >= 0 && recorder_failed(&run->recorder, source))
    return FAIL(job->error, HONE_FAILED, "its imperfection comes from '%s', which failed",
                job->model->analyses[source].name);
  TRY(job_check_free_rotations(job));
  return job->spec->type->run(job);
}

static Status run_analysis(Run *run, int index) {
  Observer observer;
  TRY(recorder_begin_analysis(&run->recorder, &observer));
  Arena arena = {.error = &run->error};
  const Job job = {.model = &run->loaded->model,
                   .spec = &run->loaded->model.analyses[index],
                   .layout = &run->layout,
                   .structure = &run->structure,
                   .observer = &observer,
                   .arena = &arena,
                   .error = &run->error,
                   .imperfections = run->imperfections};
  const Status status = call_method(run, &job);
  arena_release(&arena);
  return recorder_end_analysis(&run->recorder, status);
}

static Status run_analyses(Run *run) {
  const int first = run->recorder.snapshot.position.analysis;
  for (int a = first; a < run->loaded->model.analysis_count; a++) {
    TRY(structure_reset(&run->structure, NULL));
    if (a > first)
      TRY(recorder_pause(&run->recorder, NULL, 0));
    TRY(run_analysis(run, a));
  }
  return HONE_OK;
}

/* A caller who started PETSc has options of their own, which are not ours to judge. */
static Status warn_of_unused_options(Run *run) {
  if (!run->session->started_petsc || run->recorder.was_finished)
    return HONE_OK;
  const Words read_at_the_end = WORDS("options_left", "options_view", "log_view", "memory_view",
                                      "malloc_view", "malloc_dump", "objects_dump", "citations");
  PetscInt count = 0;
  char **names = NULL;
  Status status = HONE_OK;
  PETSC_TRY(&run->error, PetscOptionsLeftGet(NULL, &count, &names, NULL));
  for (PetscInt k = 0; k < count && status == HONE_OK; k++) {
    Error warning;
    error_write(&warning, "the PETSc option -%s was not used; is it misspelt?", names[k]);
    if (words_find(read_at_the_end, names[k]) < 0)
      status = recorder_warn(&run->recorder, warning.message);
  }
  PETSC_TRY(&run->error, PetscOptionsLeftRestore(NULL, &count, &names, NULL));
  return status;
}

static Status run_stages(Run *run) {
  TRY(check_request(run));
  TRY(build_structure(run));
  TRY(recorder_open(&run->recorder, &run->options.settings, &run->structure, run->imperfections));
  const Status status = run_analyses(run);
  if (status != HONE_OK && status != HONE_STOPPED)
    return status;
  TRY(warn_of_unused_options(run));
  run->timings.total = run->timings.start + run->timings.read + clock_seconds() - run->began;
  return recorder_finish(&run->recorder, status == HONE_STOPPED, run->timings);
}

/* A stranded rank cannot make the collective calls that free the structure. */
static Status run_and_clean_up(void *context) {
  Run *run = context;
  PETSC_TRY(&run->error, PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  const Status status = session_meet(run->session, run_stages(run), &run->error);
  if (status == HONE_SYSTEM)
    recorder_abandon(&run->recorder);
  recorder_close(&run->recorder);
  if (!run->session->stranded && run->structure.layout)
    structure_destroy(&run->structure);
  if (!run->session->stranded && run->layout.model)
    layout_destroy(&run->layout);
  arena_release(&run->arena);
  (void)PetscPopErrorHandler();
  return status;
}

hone_status hone_run(hone_session *session, const hone_model *model, const char *directory,
                     const hone_options *options, hone_error *error) {
  if (session->stranded || !PetscInitializeCalled)
    return hand_back(HONE_SYSTEM, &(Error){"the session is stranded, or PETSc has ended"}, error);
  Run run = {.session = session,
             .loaded = model,
             .options = options ? *options : default_options(),
             .arena = {.error = &run.error},
             .timings = {.start = session->start_seconds, .read = model->read_seconds},
             .began = clock_seconds()};
  run.options.settings.directory = directory;
  run.options.settings.deadline = session->opened + run.options.walltime;

  /* The ranks already fill the cores. */
  const bool threaded = openblas_set_num_threads && !getenv("OPENBLAS_NUM_THREADS");
  const int threads = threaded ? openblas_get_num_threads() : 1;
  if (threads > 1)
    openblas_set_num_threads(1);
  const Status status = with_c_numbers(run_and_clean_up, &run, &run.error);
  if (threads > 1)
    openblas_set_num_threads(threads);
  return hand_back(status, &run.error, error);
}
