/* The nonlinear analysis: for each imperfection, the constant load and then each leg in steps. */
#include <string.h>

#include "analysis/path/telling.h"

static bool stands_for_real_structure(const Job *job) {
  bool bowed = job->spec->path.imperfection.from >= 0;
  for (int m = 0; m < job->model->member_count && !bowed; m++)
    bowed = job->model->members[m].bow[0] != 0 || job->model->members[m].bow[1] != 0;
  return bowed;
}

/* The part of a start that a checkpoint does not hold. */
static Status take_up_loading(PathRun *run) {
  const Job *job = run->job;
  const PathSpec *spec = &job->spec->path;
  if (run->leg == CONSTANT_LEG)
    return stepper_begin_constant(&run->stepper, run->constant, job->arena);
  run->stepper.rules = (StepRules){.control = spec->control,
                                   .switch_branch = spec->switch_branch,
                                   .imperfect = stands_for_real_structure(job),
                                   .examine = passage_examine,
                                   .context = &run->passage};
  return stepper_begin(&run->stepper, (Loading){run->constant, &run->variable, 0},
                       (Freedom){spec->node, -1, spec->freedom}, job->arena);
}

static Status begin_leg(PathRun *run) {
  const Job *job = run->job;
  const PathSpec *spec = &job->spec->path;
  if (run->leg <= 0) {
    TRY(take_up_loading(run));
    TRY(path_read_fields(run, true));
    TRY(ledger_begin(&run->ledger, &run->stepper.path, &run->fields));
  }
  if (run->leg == CONSTANT_LEG)
    return HONE_OK;
  if (run->leg == 0 && run->amplitude == 0)
    TRY(path_choose_followed(run));
  if (run->leg == 0)
    TRY(path_tell_step(run, 0, true));
  const double scale = spec->node >= 0 && spec->freedom >= 3 ? job->layout->length : 1;
  return stepper_begin_leg(&run->stepper, scale * spec->to[run->leg], spec->steps);
}

static Status take_step(PathRun *run) {
  Stepper *stepper = &run->stepper;
  const PathPoint before = stepper->path.at;
  const double highest = stepper->highest;
  const bool constant = run->leg == CONSTANT_LEG;
  Stride stride;
  MemberTotals members;
  bool crossed = false;
  run->passage.step = run->step + 1;
  TRY(stepper_find(stepper, &stride));
  TRY(stepper_accept(stepper, &stride));
  TRY(structure_member_totals(run->job->structure, &members));
  stepper->yielded = members.nonlinear;
  run->iterations += stride.iterations;
  run->step += !constant;
  const bool landmark = stride.ends_leg || stride.branches ||
                        (stepper->highest > highest && (stride.near_peak || stride.course.turned));
  TRY(path_read_fields(run, landmark));
  TRY(ledger_enter(&run->ledger, &stepper->path, &before, &stride, &run->fields, &crossed));
  if (constant)
    return HONE_OK;
  if (crossed && run->amplitude == 0)
    TRY(chronicle_crossing(run->job, stepper->snaps, run->step, before.factor,
                           stride.step.end.factor));
  stepper->snaps += crossed;
  TRY(passage_enter(&run->passage, &before, &stride, crossed));
  return path_tell_step(run, stride.iterations, landmark);
}

static Status follow_legs(PathRun *run, bool resumed) {
  Stepper *stepper = &run->stepper;
  for (; run->leg < run->job->spec->path.leg_count; run->leg++, resumed = false) {
    if (!resumed)
      TRY(begin_leg(run));
    while (stepper->mark < stepper->marks) {
      const Status status = take_step(run);
      TRY(run->leg == CONSTANT_LEG ? stepper_check_constant(stepper, status) : status);
      TRY(path_run_pause(run));
    }
  }
  return HONE_OK;
}

static Status shape_structure(PathRun *run) {
  const Job *job = run->job;
  const Imperfection *imperfection = &job->spec->path.imperfection;
  if (imperfection->from < 0)
    return HONE_OK;
  const double *mode = job->imperfections[job->spec - job->model->analyses];
  double size = 0;
  TRY(structure_reset(job->structure, NULL));
  TRY(structure_largest_translation(job->structure, mode, &size));
  if (size == 0)
    return FAIL(job->error, HONE_FAILED,
                "analysis '%s' gave no mode %d to take as the imperfection",
                job->model->analyses[imperfection->from].name, imperfection->mode);
  return structure_add_imperfection(job->structure, mode,
                                    imperfection->amplitudes[run->amplitude] / size);
}

static void start_afresh(PathRun *run) {
  run->leg = run->constant ? CONSTANT_LEG : 0;
  run->step = run->iterations = run->passage.count = 0;
  run->stepper.yielded = false;
  run->stepper.path.force_scale = 0;
  run->ledger = (Ledger){0};
  run->chronicle = chronicle_start();
}

static Status take_up_again(PathRun *run) {
  Path *path = &run->stepper.path;
  bool resumed = false;
  TRY(take_up_loading(run));
  TRY(path_run_resume(run, true, &resumed));
  TRY(path_restore(path));
  if (run->leg != CONSTANT_LEG || run->amplitude > 0)
    TRY(path_add_followed_column(run));
  TRY(structure_fields(run->job->structure, false, &run->fields));
  memcpy(run->known, run->fields.state, run->job->layout->member_count);
  return HONE_OK;
}

/* A path that fails is summed up like any other, and the message outlives that. */
static Status follow_path(PathRun *run, bool resumed) {
  run->passage.tells = run->amplitude == 0;
  TRY(shape_structure(run));
  if (resumed)
    TRY(take_up_again(run));
  else
    start_afresh(run);
  const Status status = follow_legs(run, resumed);
  const bool began = run->leg > 0 || run->step > 0;
  if (status == HONE_OK || (status == HONE_FAILED && began))
    TRY(path_tell_end(run, status == HONE_OK));
  return status;
}

static Status tell_start(const PathRun *run) {
  const Job *job = run->job;
  const PathSpec *spec = &job->spec->path;
  TRY(job_empty_list(job, "critical_points"));
  if (spec->node < 0)
    return HONE_OK;
  TRY(job_integer(job, job->model->nodes[spec->node].id, "control/node"));
  return job_text(job, FREEDOM_NAMES[spec->freedom], "control/dof");
}

static Status create(const Job *job, PathRun *run) {
  *run = (PathRun){.job = job};
  run->passage = (Passage){.job = job, .stepper = &run->stepper, .fields = &run->fields};
  TRY(job_load(job, 0, &run->variable));
  TRY(job_constant_load(job, &run->constant));
  TRY(fields_create(job->layout, job->arena, &run->fields));
  TRY(TAKE(job->arena, run->known, job->layout->member_count));
  TRY(path_columns_create(run));
  return path_create(job->structure, job->arena, &run->stepper.path);
}

static Status warn_of_limits(const PathRun *run) {
  if (!run->stepper.path.counted && run->step > 0)
    TRY(job_note(run->job, NOTE_WARNING,
                 "this solver counts no pivots, so a bifurcation on the path would go unseen"));
  const bool moments = run->variable.has_moments || (run->constant && run->constant->has_moments);
  if (moments && run->job->model->plane_normal < 0 && run->passage.count > 0)
    TRY(job_note(run->job, NOTE_WARNING,
                 "moments of fixed axis are not conservative; stability is judged as if they were "
                 "semitangential"));
  return HONE_OK;
}

Status nonlinear_run(const Job *job) {
  const Imperfection *imperfection = &job->spec->path.imperfection;
  const int paths = imperfection->from >= 0 ? imperfection->amplitude_count : 1;
  PathRun run;
  bool resumed = false;
  TRY(create(job, &run));
  TRY(path_run_resume(&run, false, &resumed));
  if (!resumed)
    TRY(tell_start(&run));
  Status status = HONE_OK;
  for (; run.amplitude < paths; run.amplitude++, resumed = false) {
    status = follow_path(&run, resumed);
    if (status != HONE_FAILED)
      TRY(status);
    if (status == HONE_FAILED && paths > 1) {
      TRY(job_note(job, NOTE_WARNING, "with an imperfection of %g, %s",
                   imperfection->amplitudes[run.amplitude], job->error->message));
      run.failed++;
    }
  }
  TRY(warn_of_limits(&run));
  if (run.failed == 0)
    return status;
  return FAIL(job->error, HONE_FAILED,
              "%d of the %d imperfect paths could not finish: the warnings say why", run.failed,
              paths);
}
