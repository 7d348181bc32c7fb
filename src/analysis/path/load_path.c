#include "analysis/path/load_path.h"

#include <stdio.h>

#include "analysis/caveats.h"
#include "analysis/continuation/diagnosis.h"
#include "analysis/path/output.h"

/* The summary lists this many crossed snaps. */
enum { MOST_CROSSINGS = 200 };

Status load_path_create(const Job *job, LoadPath *path) {
  *path = (LoadPath){.job = job, .prescribed = {.node = -1}, .followed = -1};
  path->points =
      (CriticalPoints){.job = job, .continuation = &path->continuation, .fields = &path->fields};
  TRY(job_load(job, 0, &path->variable));
  TRY(job_constant_load(job, &path->constant));
  TRY(fields_create(job->layout, job->arena, &path->fields));
  TRY(TAKE(job->arena, path->known, job->layout->member_count));
  TRY(output_create(path));
  return continuation_create(job->structure, job->arena, &path->continuation);
}

static Status begin_checks(LoadPath *path) {
  TRY(output_read_fields(path, true));
  return energy_balance_begin(&path->energy, &path->continuation.path, &path->fields);
}

Status load_path_start(LoadPath *path) {
  path->under_constant = true;
  path->warned_of_shear = path->warned_of_slenderness = false;
  path->step = path->iterations = path->points.count = 0;
  path->points.reported = path->reported;
  path->top = path->highest = (Event){0};
  path->unstable = (Event){.step = -1};
  path->energy = (EnergyBalance){0};
  path->events = member_events_start();
  continuation_restart(&path->continuation);
  if (path->reported)
    TRY(job_empty_list(path->job, "critical_points"));
  if (!path->constant)
    return HONE_OK;
  TRY(continuation_begin_constant(&path->continuation, path->constant, path->job->arena));
  return begin_checks(path);
}

static Status take_step(LoadPath *path, Step *step) {
  TRY(continuation_find_step(&path->continuation, step));
  TRY(continuation_accept(&path->continuation, step));
  path->iterations += step->all_iterations;
  return HONE_OK;
}

Status load_path_step_constant(LoadPath *path) {
  Continuation *continuation = &path->continuation;
  const PathPoint before = continuation->path.at;
  Step step;
  bool crossed = false;
  TRY(diagnose_constant(continuation, take_step(path, &step)));
  TRY(output_read_fields(path, false));
  TRY(energy_balance_enter(&path->energy, &continuation->path, &before, &step, &path->fields,
                           &crossed));
  if (!continuation_has_rest(continuation, path->constant))
    return HONE_OK;
  TRY(continuation_begin_rest(continuation, path->constant, path->job->arena));
  return begin_checks(path);
}

Status load_path_begin_variable(LoadPath *path) {
  path->under_constant = false;
  TRY(continuation_begin(&path->continuation, path->rules,
                         (Loading){path->constant, &path->variable, 0}, path->prescribed,
                         path->job->arena));
  path->continuation.hooks = path->hooks;
  if (path->reported) {
    TRY(caveat_of_move(path->job, path->continuation.path.rate, "the elastic deflection"));
    TRY(path_evaluate(&path->continuation.path, 0));
  }
  TRY(begin_checks(path));
  return output_choose_columns(path);
}

/* Each warning is given once, at the first state that calls for it. */
static Status warn_of_overloads(LoadPath *path) {
  const Job *job = path->job;
  Overloads overloads;
  char when[64];
  if (path->warned_of_shear && path->warned_of_slenderness)
    return HONE_OK;
  (void)snprintf(when, sizeof when, "at step %d (factor %.5g), ", path->step,
                 path->continuation.path.at.factor);
  TRY(structure_overloads(job->structure, &path->fields, &overloads));
  if (!path->warned_of_shear)
    TRY(caveat_of_shear(job, overloads.shear, when, &path->warned_of_shear));
  if (!path->warned_of_slenderness)
    TRY(caveat_of_slenderness(job, overloads.slender, when, &path->warned_of_slenderness));
  return HONE_OK;
}

static Status report_state(LoadPath *path, int iterations, bool landmark) {
  const Job *job = path->job;
  TRY(output_row(path, iterations));
  if (!path->reported)
    return HONE_OK;
  TRY(job_integer(job, path->step, "steps"));
  TRY(job_integer(job, path->iterations, "iterations"));
  const Event now = {.step = path->step, .factor = path->continuation.path.at.factor};
  TRY(member_events_enter(&path->events, job, now, &path->fields, path->known));
  TRY(warn_of_overloads(path));
  return output_frame(path, landmark);
}

Status load_path_report_origin(LoadPath *path) {
  return report_state(path, 0, true);
}

static Status list_crossing(const LoadPath *path, double before, double after) {
  const int number = path->continuation.control.snaps;
  if (!path->reported || number >= MOST_CROSSINGS)
    return HONE_OK;
  TRY(job_integer(path->job, path->step, "crossings/%d/step", number));
  TRY(job_number(path->job, before, "crossings/%d/factor_before", number));
  return job_number(path->job, after, "crossings/%d/factor_after", number);
}

/* Gives whether the step ends at or near a peak, or somewhere else whose state must be stored. */
static bool note_extremes(LoadPath *path, const Step *step) {
  const StepControl *control = &path->continuation.control;
  const Course *course = &step->course;
  const Event now = {.step = path->step, .factor = step->end.factor};
  const bool is_highest = now.factor > path->highest.factor;
  if (is_highest)
    path->highest = now;
  if (step->is_top) {
    path->top = now;
    path->top_utilisation = control->utilisation;
  }
  if (path->unstable.step < 0 && control->excess > 0)
    path->unstable = (Event){path->step, 0, step->located ? step->critical_factor : now.factor};
  const bool levels =
      step->near_peak || course->end < course->start / 2 || control->method == METHOD_LOCAL;
  return step->ends_leg || step->branches || (step->is_top && levels) ||
         (is_highest && (step->near_peak || course->turned));
}

Status load_path_step(LoadPath *path, Step *step) {
  Continuation *continuation = &path->continuation;
  const PathPoint before = continuation->path.at;
  bool crossed = false;
  path->points.step = path->step + 1;
  TRY(take_step(path, step));
  path->step++;
  const bool landmark = note_extremes(path, step);
  TRY(output_read_fields(path, landmark));
  TRY(energy_balance_enter(&path->energy, &continuation->path, &before, step, &path->fields,
                           &crossed));
  if (crossed)
    TRY(list_crossing(path, before.factor, step->end.factor));
  continuation->control.snaps += crossed;
  if (step->leaned && path->reported)
    TRY(job_note(path->job, NOTE_INFO,
                 "At factor %.5g the structure leans across the play that its slack members leave.",
                 before.factor));
  TRY(critical_points_enter(&path->points, &before, step, crossed));
  return report_state(path, step->all_iterations, landmark);
}

static Status warn_of_theory(const LoadPath *path) {
  const Job *job = path->job;
  if (!path->continuation.path.counted && path->step > 0)
    TRY(job_note(job, NOTE_WARNING,
                 "this solver counts no pivots, so a bifurcation on the path would go unseen"));
  const bool moments =
      path->variable.has_moments || (path->constant && path->constant->has_moments);
  if (moments && job->model->plane_normal < 0 && path->points.count > 0)
    TRY(job_note(job, NOTE_WARNING,
                 "moments of fixed axis are not conservative; stability is judged as if they were "
                 "semitangential"));
  if (path->points.count > 0)
    TRY(caveat_of_following(job, path->continuation.path.loading));
  if (path->continuation.control.peak_assumed)
    TRY(job_note(job, NOTE_WARNING,
                 "the snap at factor %.6g could be crossed but not followed, so it is taken as the "
                 "first limit point. If the load falls by less than 1%% in it, that is on the safe "
                 "side",
                 path->top.factor));
  return HONE_OK;
}

Status load_path_end(LoadPath *path) {
  const Job *job = path->job;
  if (!path->reported)
    return HONE_OK;
  TRY(path_restore(&path->continuation.path));
  TRY(output_read_fields(path, true));
  TRY(output_frame(path, true));
  TRY(job_integer(job, path->continuation.control.snaps, "snaps_crossed"));
  TRY(member_events_count(&path->events, job));
  TRY(energy_balance_report(&path->energy, job, path->rules.control == CONTROL_AUTOMATIC));
  return warn_of_theory(path);
}

bool load_path_has_peak(const LoadPath *path) {
  const StepControl *control = &path->continuation.control;
  return !path->under_constant &&
         control_has_peak(control, control->sense * path->continuation.path.at.factor);
}
