/* `type: critical`. */
#include <math.h>
#include <stdio.h>

#include "analysis/caveats.h"
#include "analysis/stability/critical.h"
#include "analysis/stability/jobs.h"
#include "analysis/stability/mode_report.h"

enum { OWN_COLUMNS = 7 };

static const char *const COLUMN_NAMES[OWN_COLUMNS] = {
    "point", "factor", "iterations", "multiplicity", "limit", "substeps", "factorisations"};

/* What a checkpoint holds besides the committed pose. Points count from 1, and 0 is none. */
enum {
  POINTS_DONE,
  LAST_FACTOR, /* 0 if the last load had no point */
  LOWEST_FACTOR,
  LOWEST_POINT,
  FIRST_STABLE_POINT,
  STABLE_TO,
  FACTORISATIONS,
  YIELDED,
  PROGRESS_SIZE
};

typedef struct {
  const Job *job;
  CriticalSearch *search;
  ModeReporter reporter;
  const Load *constant;
  Load previous, load;
  const char **names; /* of the table's columns */
  double *row;
  double progress[PROGRESS_SIZE];
} LoadSeries;

static Status create_series(const Job *job, LoadSeries *series) {
  const int watch_count = job->spec->watch_count;
  *series = (LoadSeries){.job = job};
  TRY(critical_create(job->structure, job->arena, 1, &series->search));
  TRY(mode_reporter_create(job, &series->reporter));
  TRY(job_constant_load(job, &series->constant));
  TRY(load_create(job->layout, job->structure->sections, job->arena, &series->previous));
  TRY(load_create(job->layout, job->structure->sections, job->arena, &series->load));
  TRY(TAKE(job->arena, series->names, OWN_COLUMNS + watch_count));
  for (int k = 0; k < OWN_COLUMNS + watch_count; k++)
    series->names[k] =
        k < OWN_COLUMNS ? COLUMN_NAMES[k] : job->spec->watches[k - OWN_COLUMNS].label;
  return TAKE(job->arena, series->row, OWN_COLUMNS + watch_count);
}

static void set_load(const Job *job, int index, Load *load) {
  load_set(job->layout, job->structure->sections, job->spec->loads[index].weights, load);
}

static Status find_point(LoadSeries *series, int index, FirstPoint *first) {
  const Job *job = series->job;
  set_load(job, index, &series->load);
  if (series->progress[LAST_FACTOR] > 0 && !job->structure->path_dependent) {
    set_load(job, index - 1, &series->previous);
    const Loading from = {.constant = series->constant,
                          .variable = &series->previous,
                          .factor = series->progress[LAST_FACTOR]};
    TRY(critical_carry(series->search, from, &series->load, first));
    if (first->point.converged)
      return HONE_OK;
    TRY(job_note(job, NOTE_INFO, "The point could not be carried to %s: tracing it from zero.",
                 job->spec->loads[index].label));
  }
  if (index > 0)
    TRY(structure_reset(job->structure, NULL));
  return critical_find(series->search, series->constant, &series->load, first);
}

/* The critical state: its watch items, its row of the stability boundary, and its fields. */
static Status report_state(LoadSeries *series, int index, const FirstPoint *first, double effort) {
  const Job *job = series->job;
  const CriticalPoint *point = &first->point;
  Fields *fields = &series->reporter.fields;
  char prefix[32];
  snprintf(prefix, sizeof prefix, "points/%d/", index);
  TRY(structure_fields(job->structure, true, fields));
  char when[48];
  snprintf(when, sizeof when, "at critical point %d, ", index + 1);
  TRY(caveats_of_state(job, fields, when));
  TRY(job_watch(job, fields, prefix));
  TRY(job_watch(job, fields, ""));
  const double own[OWN_COLUMNS] = {index + 1,
                                   point->factor,
                                   point->iterations,
                                   point->multiplicity,
                                   point->kind == CRITICAL_LIMIT,
                                   first->substeps,
                                   effort};
  for (int k = 0; k < OWN_COLUMNS; k++)
    series->row[k] = own[k];
  TRY(fields_watch(job->layout, fields, job->spec->watches, job->spec->watch_count,
                   series->row + OWN_COLUMNS));
  const Row row = {
      .count = OWN_COLUMNS + job->spec->watch_count, .names = series->names, .values = series->row};
  TRY(job->observer->row(job->observer->context, &row));
  const Frame frame = {.kind = FRAME_STEP,
                       .number = index + 1,
                       .factor = point->factor,
                       .landmark = true,
                       .fields = fields};
  return job->observer->frame(job->observer->context, &frame);
}

static Status report_mode(LoadSeries *series, int index, const CriticalPoint *point) {
  const Job *job = series->job;
  char prefix[32], repeated[32] = "";
  snprintf(prefix, sizeof prefix, "points/%d/mode/", index);
  const ModeReport report = {.number = index + 1,
                             .factor = point->factor,
                             .mode = point->modes[0],
                             .stiffness = point->stiffness,
                             .prefix = prefix};
  TRY(mode_report(&series->reporter, &report));
  if (point->multiplicity > 1)
    snprintf(repeated, sizeof repeated, " of multiplicity %d", point->multiplicity);
  return job_note(
      job, job->spec->load_count == 1 ? NOTE_VERDICT : NOTE_INFO,
      "Under %s, stability is lost at a factor of %.6g, at a %s point%s. Its mode is %s.",
      job->spec->loads[index].label, point->factor, CRITICAL_KIND_NAMES[point->kind], repeated,
      series->reporter.phrase);
}

static Status report_point(LoadSeries *series, int index, const FirstPoint *first, double effort) {
  const Job *job = series->job;
  const CriticalPoint *point = &first->point;
  TRY(job_number(job, point->factor, "points/%d/factor", index));
  TRY(job_text(job, CRITICAL_KIND_NAMES[point->kind], "points/%d/kind", index));
  TRY(job_integer(job, point->multiplicity, "points/%d/multiplicity", index));
  TRY(job_integer(job, point->iterations, "points/%d/iterations", index));
  TRY(job_flag(job, first->substeps > 0, "points/%d/carried", index));
  TRY(job_flag(job, first->yielded, "points/%d/yielded", index));
  TRY(job_flag(job, !first->bisected, "points/%d/pinpointed", index));
  if (first->bisected && !first->yielded)
    TRY(job_note(
        job, NOTE_WARNING,
        "Point %d was bracketed, as Newton's method did not converge on it. If stiffnesses "
        "in the model differ by millions, round-off limits its accuracy.",
        index + 1));
  TRY(report_state(series, index, first, effort));
  TRY(report_mode(series, index, point));
  TRY(caveat_of_following(job, (Loading){series->constant, &series->load, 0}));
  return index == 0 ? caveat_of_move(job, point->modes[0], "the flexibility of the mode") : HONE_OK;
}

static void record_progress(double *progress, const FirstPoint *first, double effort) {
  const bool found = first->point.converged;
  const double number = ++progress[POINTS_DONE];
  progress[LAST_FACTOR] = found ? first->point.factor : 0;
  progress[FACTORISATIONS] += effort;
  progress[YIELDED] += found && first->yielded;
  if (!found && progress[FIRST_STABLE_POINT] == 0) {
    progress[FIRST_STABLE_POINT] = number;
    progress[STABLE_TO] = first->stable_to;
  }
  if (found && (progress[LOWEST_POINT] == 0 || first->point.factor < progress[LOWEST_FACTOR])) {
    progress[LOWEST_POINT] = number;
    progress[LOWEST_FACTOR] = first->point.factor;
  }
}

static Status take_load(LoadSeries *series, int index) {
  const Job *job = series->job;
  const int64_t before = job->structure->effort.factorisations;
  const char *label = job->spec->loads[index].label;
  job->observer->progress(job->observer->context, (double)index / job->spec->load_count, label);
  FirstPoint first;
  TRY(find_point(series, index, &first));
  const double effort = (double)(job->structure->effort.factorisations - before);
  record_progress(series->progress, &first, effort);
  TRY(job_integer(job, (int64_t)series->progress[FACTORISATIONS], "factorisations"));
  TRY(job_text(job, label, "points/%d/load", index));
  if (!first.point.converged)
    return job_number(job, NAN, "points/%d/factor", index);
  TRY(structure_commit(job->structure));
  return report_point(series, index, &first, effort);
}

static Status conclude(const LoadSeries *series) {
  const Job *job = series->job;
  const double *progress = series->progress;
  const bool several = job->spec->load_count > 1;
  if (several && job->structure->path_dependent)
    TRY(job_note(job, NOTE_WARNING,
                 "Each load was traced from zero: a material or joint of this model is path "
                 "dependent, or a member can go slack, so a point cannot be carried from one load "
                 "to the next."));
  if (progress[YIELDED] > 0)
    TRY(job_note(job, NOTE_WARNING,
                 "Members or joints leave their linear range first, as by yield. Stability is "
                 "judged by the tangent "
                 "of continued loading, in which whatever is yielding goes on yielding."));
  if (several && progress[LOWEST_POINT] > 0)
    TRY(job_note(job, NOTE_VERDICT, "The lowest critical factor of the %d loads is %.6g, under %s.",
                 job->spec->load_count, progress[LOWEST_FACTOR],
                 job->spec->loads[(int)progress[LOWEST_POINT] - 1].label));
  if (progress[FIRST_STABLE_POINT] == 0)
    return HONE_OK;
  return FAIL(job->error, HONE_FAILED,
              "the load (%s) has no critical point: the structure is still stable at a factor of "
              "%.4g, beyond any credible deformation. Tension does that, and so does an imperfect "
              "elastic member, which only bends ever further",
              job->spec->loads[(int)progress[FIRST_STABLE_POINT] - 1].label, progress[STABLE_TO]);
}

Status critical_run(const Job *job) {
  const Observer *observer = job->observer;
  LoadSeries series;
  TRY(create_series(job, &series));
  const Saved saved = {.name = "critical", .values = series.progress, .count = PROGRESS_SIZE};
  bool resumed = false;
  TRY(observer->resume(observer->context, &saved, 1, true, &resumed));
  if (resumed)
    structure_revert(job->structure);
  else
    TRY(job_empty_list(job, "points"));
  for (int index = (int)series.progress[POINTS_DONE]; index < job->spec->load_count; index++) {
    TRY(take_load(&series, index));
    if (index + 1 < job->spec->load_count)
      TRY(observer->pause(observer->context, &saved, 1));
  }
  return conclude(&series);
}
