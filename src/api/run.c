/* The driver: from a model to its results. */
#include <petscsys.h>

#include "analysis/caveats.h"
#include "analysis/job.h"
#include "api/memory.h"
#include "base/words.h"
#include "model/analysis_type.h"
#include "model/legacy.h"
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
  Model legacy; /* these three serve the analyses that a checkpoint of release 0.1.0 has begun */
  Layout legacy_layout;
  bool legacy_differs;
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

/* In place of any that there is. The imperfections start again from zero. */
static Status build_structure(Run *run, const Layout *layout, const Section *sections) {
  const Model *model = layout->model;
  const Effort effort = run->structure.effort;
  if (run->structure.layout)
    structure_destroy(&run->structure);
  TRY(structure_create(layout, sections, &run->structure));
  run->structure.effort = effort;
  for (int a = 0; a < model->analysis_count; a++)
    if (model->analyses[a].path.imperfection.from >= 0)
      TRY(vector_create(&run->structure, &run->arena, &run->imperfections[a]));
  return HONE_OK;
}

static Status partition_and_build(Run *run) {
  const Model *model = &run->loaded->model;
  const double began = clock_seconds();
  TRY(layout_create(model, run->session->comm, &run->layout, &run->error));
  TRY(TAKE(&run->arena, run->imperfections, model->analysis_count));
  TRY(build_structure(run, &run->layout, run->loaded->sections));
  run->timings.partition = clock_seconds() - began;
  return HONE_OK;
}

/* Its nodes and members are on the same ranks as before, so the results go on as they are. */
static Status build_legacy_structure(Run *run) {
  Section *sections = NULL;
  TRY(model_as_legacy(&run->loaded->model, &run->arena, &run->legacy, &run->legacy_differs));
  TRY(sections_build(&run->legacy, &run->arena, &sections));
  TRY(layout_create_like(&run->layout, &run->legacy, &run->legacy_layout));
  return build_structure(run, &run->legacy_layout, sections);
}

static Status warn_of_legacy(const Run *run, const Job *job) {
  if (!job->model->legacy || !run->legacy_differs)
    return HONE_OK;
  return job_note(
      job, NOTE_WARNING,
      "this analysis goes on from a checkpoint of hone 0.1.0, and keeps that release's "
      "members so that its history stays whole. They can be too strong in plastic hinges "
      "and in torsion, and pass no warping: --overwrite runs it with the present ones");
}

static Status call_method(const Run *run, const Job *job) {
  const int source = job->spec->path.imperfection.from;
  if (source >= 0 && recorder_failed(&run->recorder, source))
    return FAIL(job->error, HONE_FAILED, "its imperfection comes from '%s', which failed",
                job->model->analyses[source].name);
  TRY(job_check_free_rotations(job));
  const Status status = caveat_of_round_off(job, job->spec->type->run(job));
  if (status == HONE_OK || status == HONE_FAILED)
    TRY(warn_of_legacy(run, job));
  return status;
}

static Status run_analysis(Run *run, int index) {
  Observer observer;
  TRY(recorder_begin_analysis(&run->recorder, &observer));
  Arena arena = {.error = &run->error};
  const Job job = {.model = run->structure.model,
                   .spec = &run->loaded->model.analyses[index],
                   .layout = run->structure.layout,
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
    if (run->structure.model->legacy && a >= run->recorder.snapshot.position.legacy_count)
      TRY(build_structure(run, &run->layout, run->loaded->sections));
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
  TRY(partition_and_build(run));
  TRY(recorder_open(&run->recorder, &run->options.settings, &run->structure, run->imperfections));
  const Position position = run->recorder.snapshot.position;
  if (position.legacy_count > position.analysis)
    TRY(build_legacy_structure(run));
  TRY(recorder_start(&run->recorder));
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
  if (!run->session->stranded && run->legacy_layout.model)
    layout_destroy(&run->legacy_layout);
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
