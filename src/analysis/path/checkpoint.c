/* What a load path keeps in a checkpoint, and how one of format 1 is brought up to date. */
#include <string.h>

#include "analysis/path/output.h"

static const SavedField LOAD_PATH_FIELDS[] = {
    SAVED_FIELD(LoadPath, under_constant, "under_constant", NULL),
    SAVED_FIELD(LoadPath, warned_of_shear, "warned/shear", NULL),
    SAVED_FIELD(LoadPath, warned_of_slenderness, "warned/slenderness", NULL),
    SAVED_FIELD(LoadPath, step, "step", "step"),
    SAVED_FIELD(LoadPath, iterations, "iterations", "iterations"),
    SAVED_FIELD(LoadPath, followed, "followed", "followed"),
    SAVED_FIELD(LoadPath, points.count, "critical_points", "passage.count"),
    SAVED_FIELD(LoadPath, top_utilisation, "top/utilisation", NULL),
    SAVED_FIELD(LoadPath, top.step, "top/step", NULL),
    SAVED_FIELD(LoadPath, top.factor, "top/factor", NULL),
    SAVED_FIELD(LoadPath, highest.step, "highest/step", "chronicle.peak.step"),
    SAVED_FIELD(LoadPath, highest.factor, "highest/factor", "chronicle.peak.factor"),
    SAVED_FIELD(LoadPath, unstable.step, "unstable/step", "chronicle.unstable.step"),
    SAVED_FIELD(LoadPath, unstable.factor, "unstable/factor", "chronicle.unstable.factor"),
    SAVED_FIELD(LoadPath, events.first_yield.step, "first_yield/step",
                "chronicle.first_yield.step"),
    SAVED_FIELD(LoadPath, events.first_yield.member, "first_yield/member",
                "chronicle.first_yield.member"),
    SAVED_FIELD(LoadPath, events.first_yield.factor, "first_yield/factor",
                "chronicle.first_yield.factor"),
    SAVED_FIELD(LoadPath, events.first_buckle.step, "first_buckle/step",
                "chronicle.first_buckle.step"),
    SAVED_FIELD(LoadPath, events.first_buckle.member, "first_buckle/member",
                "chronicle.first_buckle.member"),
    SAVED_FIELD(LoadPath, events.first_buckle.factor, "first_buckle/factor",
                "chronicle.first_buckle.factor"),
    SAVED_FIELD(LoadPath, events.listed, "events/listed", "chronicle.listed"),
    SAVED_FIELD(LoadPath, events.yielded, "events/yielded", "chronicle.yielded"),
    SAVED_FIELD(LoadPath, events.buckled, "events/buckled", "chronicle.buckled"),
    SAVED_FIELD(LoadPath, events.older_strain, "events/older_strain", "chronicle.older_strain"),
    SAVED_FIELD(LoadPath, events.older_factor, "events/older_factor", "chronicle.older_factor"),
    SAVED_FIELD(LoadPath, events.old_strain, "events/old_strain", "chronicle.old_strain"),
    SAVED_FIELD(LoadPath, events.old_factor, "events/old_factor", "chronicle.old_factor"),
    SAVED_FIELD(LoadPath, energy.work, "energy/work", "ledger.work"),
    SAVED_FIELD(LoadPath, energy.noise, "energy/noise", NULL),
    SAVED_FIELD(LoadPath, energy.stored, "energy/stored", "ledger.stored"),
    SAVED_FIELD(LoadPath, energy.dissipated, "energy/dissipated", "ledger.dissipated"),
    SAVED_FIELD(LoadPath, energy.released, "energy/released", "ledger.released"),
    SAVED_FIELD(LoadPath, energy.largest_work, "energy/largest_work", "ledger.largest_work"),
    SAVED_FIELD(LoadPath, energy.variable_sag, "energy/variable_sag", NULL),
    SAVED_FIELD(LoadPath, energy.constant_sag, "energy/constant_sag", NULL),
    SAVED_FIELD(LoadPath, continuation.under_prestress, "under_prestress", NULL),
    SAVED_FIELD(LoadPath, continuation.needs_tension, "needs_tension", NULL),
    SAVED_FIELD(LoadPath, continuation.taking_up, "taking_up", NULL),
    SAVED_FIELD(LoadPath, energy.conjugate, "energy/settling_force", "ledger.settling_force"),
    SAVED_FIELD(LoadPath, energy.force_error, "energy/force_error", "ledger.force_error"),
    SAVED_FIELD(LoadPath, energy.force_scale, "energy/force_scale", "ledger.force_scale"),
    {0}};

static const SavedField PATH_FIELDS[] = {
    SAVED_FIELD(Path, at.factor, "path/factor", "stepper.path.at.factor"),
    SAVED_FIELD(Path, at.prescribed, "path/prescribed", "stepper.path.at.goal"),
    SAVED_FIELD(Path, at.prescribed_rate, "path/prescribed_rate", "stepper.path.at.goal_rate"),
    SAVED_FIELD(Path, at.work_rate, "path/work_rate", "stepper.path.at.work_rate"),
    SAVED_FIELD(Path, at.negative, "path/negative", "stepper.path.at.negative"),
    SAVED_FIELD(Path, heading, "path/heading", "stepper.path.heading"),
    SAVED_FIELD(Path, last_change, "path/last_change", "stepper.path.last_change"),
    SAVED_FIELD(Path, last_move, "path/last_move", "stepper.path.last_move"),
    SAVED_FIELD(Path, force_scale, "path/force_scale", "stepper.path.force_scale"),
    SAVED_FIELD(Path, prescribed_per_work, "path/prescribed_per_work",
                "stepper.path.goal_per_work"),
    SAVED_FIELD(Path, elongation, "path/elongation", NULL),
    SAVED_FIELD(Path, work_offset, "path/work_offset", NULL),
    SAVED_FIELD(Path, smooth, "path/smooth", "stepper.path.smooth"),
    SAVED_FIELD(Path, neutral, "path/neutral", "stepper.path.neutral"),
    SAVED_FIELD(Path, counted, "path/counted", "stepper.path.counted"),
    {0}};

static const SavedField CONTROL_FIELDS[] = {
    SAVED_FIELD(StepControl, unit_prescribed, "control/unit_prescribed", "stepper.unit_goal"),
    SAVED_FIELD(StepControl, unit_move, "control/unit_move", "stepper.unit_move"),
    SAVED_FIELD(StepControl, unit_work, "control/unit_work", "stepper.unit_work"),
    SAVED_FIELD(StepControl, start, "control/start", "stepper.start"),
    SAVED_FIELD(StepControl, target, "control/target", "stepper.target"),
    SAVED_FIELD(StepControl, marks, "control/marks", "stepper.marks"),
    SAVED_FIELD(StepControl, mark, "control/mark", "stepper.mark"),
    SAVED_FIELD(StepControl, sense, "control/sense", "stepper.sense"),
    SAVED_FIELD(StepControl, progress, "control/progress", "stepper.progress"),
    SAVED_FIELD(StepControl, detour, "control/detour", "stepper.detour"),
    SAVED_FIELD(StepControl, size, "control/size", "stepper.size"),
    SAVED_FIELD(StepControl, highest, "control/highest", "stepper.highest"),
    SAVED_FIELD(StepControl, lowest, "control/lowest", "stepper.lowest"),
    SAVED_FIELD(StepControl, peaked, "control/peaked", "stepper.peaked"),
    SAVED_FIELD(StepControl, excess, "control/excess", "stepper.excess"),
    SAVED_FIELD(StepControl, snaps, "control/snaps", "stepper.snaps"),
    SAVED_FIELD(StepControl, yielded, "control/yielded", "stepper.yielded"),
    SAVED_FIELD(StepControl, leaving, "control/leaving", "stepper.leaving"),
    SAVED_FIELD(StepControl, method, "control/method", "stepper.tactic"),
    SAVED_FIELD(StepControl, travelled, "control/travelled", "stepper.path.travelled"),
    SAVED_FIELD(StepControl, prescribed, "control/prescribed", "stepper.path.at.goal"),
    SAVED_FIELD(StepControl, utilisation, "control/utilisation", "chronicle.old_strain"),
    SAVED_FIELD(StepControl, driven, "control/driven", NULL),
    SAVED_FIELD(StepControl, tiny_steps, "control/tiny_steps", NULL),
    SAVED_FIELD(StepControl, bracket, "control/bracket", NULL),
    SAVED_FIELD(StepControl, resolving, "control/resolving", NULL),
    SAVED_FIELD(StepControl, depth_known, "control/depth_known", NULL),
    SAVED_FIELD(StepControl, event, "control/event", NULL),
    SAVED_FIELD(StepControl, peak.top, "control/peak/top", NULL),
    SAVED_FIELD(StepControl, peak.falling, "control/peak/falling", NULL),
    SAVED_FIELD(StepControl, peak.found, "control/peak/found", NULL),
    SAVED_FIELD(StepControl, peak_assumed, "control/peak_assumed", NULL),
    SAVED_FIELD(StepControl, local.kind, "control/local/kind", NULL),
    SAVED_FIELD(StepControl, local.offset, "control/local/offset", NULL),
    SAVED_FIELD(StepControl, local.freedom.node, "control/local/freedom/node", NULL),
    SAVED_FIELD(StepControl, local.freedom.member, "control/local/freedom/member", NULL),
    SAVED_FIELD(StepControl, local.freedom.entry, "control/local/freedom/entry", NULL),
    {0}};

void load_path_add_saved(LoadPath *path, SavedState *state) {
  Continuation *continuation = &path->continuation;
  saved_add_fields(state, path, LOAD_PATH_FIELDS);
  saved_add_fields(state, &continuation->path, PATH_FIELDS);
  saved_add_fields(state, &continuation->control, CONTROL_FIELDS);
  saved_add_array(state, "rate", continuation->path.rate, 0);
  saved_add_array(state, "last", continuation->path.last, 0);
}

Status load_path_recall_peak(const Job *job, const char *table, PeakWatch *watch, Event *top) {
  const Observer *observer = job->observer;
  double *factors = NULL, scale = 0;
  int count = 0;
  TRY(observer->column(observer->context, *table ? table : NULL, COLUMN_FACTOR, job->arena,
                       &factors, &count));
  const double sense = count > 1 && factors[1] < 0 ? -1 : 1;
  *watch = (PeakWatch){0};
  *top = (Event){0};
  for (int step = 1; step < count; step++) {
    scale = fmax(scale, fabs(factors[step]));
    if (peak_watch_enter(watch, sense * factors[step], 1, scale))
      *top = (Event){.step = step, .factor = factors[step]};
  }
  return HONE_OK;
}

/* Format 1 sized steps in parts of the leg, and did not watch for the first limit point. If the
   path has met any critical point or snap, its table shows whether that was one. */
static Status migrate_format_1(LoadPath *path) {
  StepControl *control = &path->continuation.control;
  control->size *= fabs(control_part(control)) * control_size_per_prescribed(control);
  control->driven = control->unit_work > 0;
  control->event = -1;
  control->peak = (PeakWatch){.top = control->sense * path->continuation.path.at.factor};
  path->top = (Event){.step = path->step, .factor = path->continuation.path.at.factor};
  if (path->under_constant || (path->points.count == 0 && control->snaps == 0))
    return HONE_OK;
  return load_path_recall_peak(path->job, path->table, &control->peak, &path->top);
}

Status load_path_resume(LoadPath *path, int format) {
  const Job *job = path->job;
  Continuation *continuation = &path->continuation;
  path->points.reported = path->reported;
  if (path->under_constant)
    TRY(continuation_resume_constant(continuation, path->constant, job->arena));
  else
    TRY(continuation_resume(continuation, path->rules,
                            (Loading){path->constant, &path->variable, 0}, path->prescribed,
                            job->arena));
  if (format == 1)
    TRY(migrate_format_1(path));
  if (!path->under_constant) {
    continuation->hooks = path->hooks;
    TRY(output_choose_columns(path));
  }
  TRY(structure_fields(job->structure, false, &path->fields));
  memcpy(path->known, path->fields.state, job->layout->member_count);
  return HONE_OK;
}
