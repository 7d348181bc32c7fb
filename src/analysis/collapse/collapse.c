/* The stages of a study: every run, the governing one in full, and that one on another mesh. */
#include "analysis/collapse/collapse.h"

#include <stdio.h>
#include <string.h>

#include "analysis/collapse/modes.h"
#include "analysis/collapse/verdict.h"

/* On another mesh, the same collapse comes at about the same deflection. */
static const double SAME_DEFLECTION = 0.8;

/* Times the yield strain: a member this near it may yield on another mesh. */
static const double NEAR_YIELD = 0.9;

typedef struct {
  Study study;
  CollapseRun run;
  int format;     /* of the checkpoint that the next run goes on from; 0 if there is none */
  bool may_pause; /* the structure, as it is now built, fits a checkpoint */
} Collapse;

static const SavedField FIELDS[] = {SAVED_FIELD(Study, stage, "study/stage", NULL),
                                    SAVED_FIELD(Study, next, "study/next", NULL),
                                    SAVED_FIELD(Study, listed, "study/listed", NULL),
                                    SAVED_FIELD(Study, failed, "study/failed", NULL),
                                    SAVED_FIELD(Study, governing, "study/governing", NULL),
                                    SAVED_FIELD(Study, lowest, "study/lowest", NULL),
                                    SAVED_FIELD(Study, lowest_ended, "study/lowest_ended", NULL),
                                    SAVED_FIELD(Study, imperfect, "study/imperfect", NULL),
                                    SAVED_FIELD(Study, deflection, "study/deflection", NULL),
                                    SAVED_FIELD(Study, yielded, "study/yielded", NULL),
                                    {0}};

static size_t shape_size(const Study *study) {
  return 3 * (size_t)study->job->model->node_count;
}

/* Slot mode_count is the governing run's. */
static double *shape_in(const Study *study, int slot) {
  return study->shapes + shape_size(study) * slot;
}

static void gather(Collapse *collapse, bool with_run, SavedState *state) {
  Study *study = &collapse->study;
  const int modes = study->spec->mode_count;
  state->format = state->count = 0;
  saved_add_fields(state, study, FIELDS);
  if (modes > 0) {
    saved_add_array(state, "study/shapes", study->shapes, shape_size(study) * (modes + 1));
    saved_add_array(state, "study/mode_factors", study->mode_factors, modes);
  }
  if (study->stage == STAGE_MESH)
    saved_add_array(state, "study/remeshed", study->remeshed, study->job->model->member_count);
  if (with_run)
    collapse_run_add_saved(&collapse->run, state);
}

static void show_progress(const Collapse *collapse) {
  static const char *const STAGES[] = {"", "", "mesh error, "};
  const Study *study = &collapse->study;
  const Observer *observer = study->job->observer;
  const int runs = study->case_count > 1 ? study->case_count : 0;
  const int done = study->stage == STAGE_RUNS ? study->next : runs + study->stage - 1;
  char text[96];
  (void)snprintf(text, sizeof text, "%sstep %d, factor %.6g", STAGES[study->stage],
                 collapse->run.path.step, collapse->run.path.continuation.path.at.factor);
  observer->progress(observer->context, done / (runs + 2.0), text);
}

static Status pause_here(void *context) {
  Collapse *collapse = context;
  SavedState state;
  show_progress(collapse);
  gather(collapse, true, &state);
  return collapse->may_pause ? saved_pause(collapse->study.job, &state) : HONE_OK;
}

static Status create_run(Collapse *collapse, const Job *job) {
  TRY(collapse_run_create(job, &collapse->run));
  collapse->run.pause = pause_here;
  collapse->run.context = collapse;
  return HONE_OK;
}

/* Runs one case to its collapse, from the start or from the checkpoint. */
static Status run_case(Collapse *collapse, RunCase which, const double *shape) {
  CollapseRun *run = &collapse->run;
  const Job *job = run->path.job;
  const int format = collapse->format;
  collapse->format = 0;
  load_set(job->layout, job->structure->sections, job->spec->loads[which.load].weights,
           &run->path.variable);
  TRY(structure_reset(job->structure, NULL));
  if (which.sign != 0)
    TRY(structure_offset_joints(job->structure, shape, which.sign * run->spec->amplitude));
  if (format > 0) {
    SavedState state;
    gather(collapse, true, &state);
    TRY(saved_resume(job, &state, true));
    TRY(collapse_run_resume(run, which.sign != 0, format));
  } else {
    TRY(collapse_run_start(run, which.sign != 0));
  }
  return collapse_run_find(run);
}

/* Takes the status of the run of case `next`. A run that fails does not stop the rest. */
static Status enter_run(Collapse *collapse, Status status) {
  Study *study = &collapse->study;
  const RunCase which = study_case(study, study->next);
  const double factor = collapse->run.collapse.factor;
  if (status != HONE_OK && status != HONE_FAILED)
    return status;
  study->failed += status == HONE_FAILED;
  study->imperfect |= which.sign != 0;
  if (status == HONE_OK)
    study->lowest_ended = fmin(study->lowest_ended, factor);
  /* Mirror images differ by round-off, which must not choose between them. */
  if (study->governing < 0 || factor < (1 - TINY_EXTENT) * study->lowest) {
    study->governing = study->next;
    study->lowest = factor;
    if (which.sign != 0)
      memcpy(shape_in(study, study->spec->mode_count), shape_in(study, which.mode),
             shape_size(study) * sizeof(double));
  }
  TRY(collapse_report_run(study, &collapse->run, status == HONE_OK));
  study->listed++;
  return HONE_OK;
}

/* After the run on the perfect shape. A structure that could not even be loaded has no modes. */
static Status find_modes(Collapse *collapse) {
  Study *study = &collapse->study;
  CollapseRun *run = &collapse->run;
  const bool loaded = run->path.step > 0;
  for (int slot = 0; slot < study->spec->mode_count; slot++) {
    bool found = false;
    if (study->spec->modes[slot] == COLLAPSE_MODE && run->cause != CAUSE_NONE && loaded)
      TRY(modes_find_collapse(run, shape_in(study, slot), &found));
    study->mode_factors[slot] = found;
  }
  if (!loaded)
    return HONE_OK;
  TRY(modes_find_buckling(run, study->shapes, study->mode_factors));
  for (int slot = 0; slot < study->spec->mode_count; slot++)
    if (study->mode_factors[slot] == 0)
      TRY(collapse_report_no_mode(study, slot));
  return HONE_OK;
}

static Status run_every_case(Collapse *collapse) {
  Study *study = &collapse->study;
  LoadPath *path = &collapse->run.path;
  path->tabulated = true;
  for (; study->next < study->case_count; study->next++) {
    const RunCase which = study_case(study, study->next);
    if (which.mode >= 0 && study->mode_factors[which.mode] == 0)
      continue;
    (void)snprintf(path->table, sizeof path->table, "run%d", study->listed + 1);
    const double *shape = which.mode >= 0 ? shape_in(study, which.mode) : NULL;
    TRY(enter_run(collapse, run_case(collapse, which, shape)));
    if (which.mode < 0 && study->spec->mode_count > 0)
      TRY(find_modes(collapse));
  }
  study->stage = STAGE_GOVERNING;
  return HONE_OK;
}

static Status run_governing_case(Collapse *collapse) {
  const Study *study = &collapse->study;
  const RunCase which = study_case(study, study->governing < 0 ? 0 : study->governing);
  return run_case(collapse, which, which.sign ? shape_in(study, study->spec->mode_count) : NULL);
}

/* Where something yields, its error dwarfs that of elastic members with the usual divisions. */
static Status choose_remeshed(Study *study, const Fields *fields) {
  const Layout *layout = study->job->layout;
  for (int m = 0; m < layout->member_count; m++) {
    const Member *member = &layout->model->members[layout->members[m]];
    study->remeshed[layout->members[m]] =
        !member->bar && (!study->yielded || member->divisions < USUAL_DIVISIONS ||
                         fields->utilisation[m] > NEAR_YIELD || fields->state[m]);
  }
  return parallel_combine(layout->comm, MPI_MAX, study->remeshed, layout->model->member_count,
                          layout->error);
}

static Status fail_study(const Study *study, const Error *cause) {
  TRY(collapse_report_no_answer(study));
  if (study->listed == 1)
    return FAIL(study->job->error, HONE_FAILED, "%s", cause->message);
  return FAIL(study->job->error, HONE_FAILED,
              "%d of the %d runs could not finish, so the collapse factor is not known: the "
              "warnings say why",
              study->failed, study->listed);
}

/* The same steps as before give the same factor; this time the run is reported in full. */
static Status report_governing_case(Collapse *collapse) {
  Study *study = &collapse->study;
  CollapseRun *run = &collapse->run;
  run->path.reported = run->path.tabulated = true;
  run->path.table[0] = '\0';
  Status status = run_governing_case(collapse);
  const Error cause = *study->job->error;
  if (study->listed == 0)
    TRY(enter_run(collapse, status));
  else if (status == HONE_FAILED && study->failed == 0)
    study->failed = 1;
  else if (status != HONE_FAILED)
    TRY(status);
  if (study->failed > 0) {
    TRY(run->path.step > 0 ? load_path_end(&run->path) : HONE_OK);
    return fail_study(study, &cause);
  }
  TRY(collapse_report_answer(study, run));
  if (study->spec->reserve) {
    status = collapse_run_exhaust(run);
    TRY(status == HONE_FAILED ? HONE_OK : status);
    TRY(collapse_report_reserve(study, run, status == HONE_OK));
  }
  TRY(load_path_end(&run->path));
  study->deflection = demands_deflection(&run->collapse.demands);
  study->yielded = run->path.events.first_yield.step >= 0;
  study->stage = STAGE_MESH;
  TRY(choose_remeshed(study, &run->path.fields));
  return member_events_say(&run->path.events, study->job, run->collapse.step, "the collapse");
}

/* Twice the divisions; or half, if some beam has too many to double. Gives whether any changed. */
static bool divide_beams(const double *chosen, Model *model, bool *refined) {
  bool changed = false;
  *refined = true;
  for (int m = 0; m < model->member_count; m++)
    *refined &= !chosen[m] || 2 * model->members[m].divisions <= MAX_DIVISIONS;
  for (int m = 0; m < model->member_count; m++) {
    Member *member = &model->members[m];
    changed |= chosen[m] != 0;
    if (chosen[m])
      member->divisions = *refined ? 2 * member->divisions : (member->divisions + 1) / 2;
  }
  return changed;
}

/* The structure is rebuilt in place, so that two never share the memory and checkpoints go on. Only
   the vectors that later analyses take as imperfections would not fit them. */
static Status run_on_mesh(Collapse *collapse, const Layout *layout, Arena *arena, double *factor) {
  Job job = *collapse->study.job;
  job.model = layout->model;
  job.layout = layout;
  job.arena = arena;
  for (int a = 0; a < job.model->analysis_count; a++)
    collapse->may_pause &= !job.imperfections[a];
  TRY(structure_rebuild(job.structure, layout));
  TRY(create_run(collapse, &job));
  collapse->run.known_deflection = SAME_DEFLECTION * collapse->study.deflection;
  const Status status = run_governing_case(collapse);
  *factor = status == HONE_OK ? collapse->run.collapse.factor : NAN;
  return status == HONE_FAILED ? HONE_OK : status;
}

static Status estimate_mesh_error(Collapse *collapse) {
  const Study *study = &collapse->study;
  const Job *job = study->job;
  Model *model = NULL;
  Layout *layout = NULL;
  bool refined = true;
  double factor = study->lowest;
  TRY(TAKE(job->arena, model, 1));
  TRY(TAKE(job->arena, layout, 1));
  *model = *job->model;
  *layout = *job->layout;
  layout->model = model;
  TRY(TAKE(job->arena, model->members, model->member_count));
  memcpy(model->members, job->model->members, model->member_count * sizeof *model->members);
  if (divide_beams(study->remeshed, model, &refined) && study->lowest > 0) {
    Arena arena = {.error = job->error};
    const Status status = run_on_mesh(collapse, layout, &arena, &factor);
    arena_release(&arena);
    if (status == HONE_SYSTEM)
      return status;
    const Error cause = *job->error;
    TRY(structure_rebuild(job->structure, job->layout));
    *job->error = cause;
    TRY(status);
  }
  return collapse_report_mesh(study, factor, refined);
}

/* The run's vectors are given back before the structure is rebuilt. */
static Status run_on_own_mesh(Collapse *collapse, Arena *arena) {
  Job job = *collapse->study.job;
  job.arena = arena;
  TRY(create_run(collapse, &job));
  if (collapse->study.stage == STAGE_RUNS)
    TRY(run_every_case(collapse));
  return report_governing_case(collapse);
}

static Status begin_study(Collapse *collapse, const Job *job) {
  const CollapseSpec *spec = job->spec->settings;
  Study *study = &collapse->study;
  *study = (Study){.job = job,
                   .spec = spec,
                   .case_count = job->spec->load_count * (1 + 2 * spec->mode_count),
                   .governing = -1,
                   .lowest_ended = INFINITY};
  study->stage = study->case_count > 1 ? STAGE_RUNS : STAGE_GOVERNING;
  TRY(TAKE(job->arena, study->remeshed, job->model->member_count));
  if (spec->mode_count > 0) {
    TRY(TAKE(job->arena, study->shapes, shape_size(study) * (spec->mode_count + 1)));
    TRY(TAKE(job->arena, study->mode_factors, spec->mode_count));
  }
  collapse->format = job->observer->resumed_format(job->observer->context);
  if (collapse->format == 0)
    return collapse_report_start(study);
  SavedState state;
  gather(collapse, false, &state);
  TRY(saved_resume(job, &state, false));
  gather(collapse, false, &state); /* now that the stage is known */
  return saved_resume(job, &state, false);
}

Status collapse_analyse(const Job *job) {
  Collapse collapse = {.may_pause = true};
  TRY(begin_study(&collapse, job));
  if (collapse.study.stage < STAGE_MESH) {
    Arena arena = {.error = job->error};
    const Status status = run_on_own_mesh(&collapse, &arena);
    arena_release(&arena);
    TRY(status);
  }
  return estimate_mesh_error(&collapse);
}
