#include "analysis/path/critical_points.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A lattice that collapses member by member passes thousands. */
enum { MOST_PINPOINTED = 20, MOST_LISTED = 100, MODES = 4 };

static Status list_point(CriticalPoints *points, const CriticalPoint *point, bool exact) {
  const Job *job = points->job;
  const int index = points->count++;
  if (!points->reported || index >= MOST_LISTED)
    return HONE_OK;
  char prefix[48];
  (void)snprintf(prefix, sizeof prefix, "critical_points/%d/", index);
  TRY(job_number(job, point->factor, "%sfactor", prefix));
  TRY(job_text(job, CRITICAL_KIND_NAMES[point->kind], "%skind", prefix));
  TRY(job_integer(job, point->multiplicity, "%smultiplicity", prefix));
  TRY(job_integer(job, point->iterations, "%siterations", prefix));
  TRY(job_integer(job, points->step, "%sstep", prefix));
  TRY(job_flag(job, exact, "%spinpointed", prefix));
  return job_watch(job, points->fields, prefix);
}

/* Whether `point` is all that happened within the step. */
static bool explains(const Continuation *continuation, const Step *step,
                     const CriticalPoint *point) {
  const Course *course = &step->course;
  const PathPoint *before = &continuation->path.at;
  const int gained = abs(step->end.negative - before->negative);
  const double along = continuation->control.sense * (point->factor - before->factor);
  const double margin = 1e-6 * fabs(point->factor) + 1e-3 * fabs(course->change);
  double low = fmin(0, course->change), high = fmax(0, course->change);
  if (course->turned) {
    low = fmin(low, course->start);
    high = fmax(high, course->start);
  }
  return point->converged && point->multiplicity == gained && along >= low - margin &&
         along <= high + margin && (course->turned || point->kind == CRITICAL_BIFURCATION);
}

/* Cuts the step back to the bifurcation, which is the trial pose. */
static Status branch_off(CriticalPoints *points, Step *step, const CriticalPoint *point) {
  Continuation *continuation = points->continuation;
  Path *path = &continuation->path;
  const double share = (point->factor - path->at.factor) / (step->end.factor - path->at.factor);
  vector_scale(path->structure, share, path->increment, path->increment);
  step->work *= share;
  step->move *= share;
  step->end.negative = path->at.negative;
  step->end.factor = step->end.prescribed = point->factor;
  TRY(path_measure_prescribed(path, &step->end.prescribed));

  /* The mode is taken in the sense that moves the prescribed displacement on, if it can. */
  double size = 0, prescribed = 0;
  TRY(structure_largest_translation(path->structure, point->modes[0], &size));
  if (path->prescribed.node >= 0)
    TRY(path_prescribed_entry(path, point->modes[0], &prescribed));
  if (fabs(prescribed) > 1e-3 * fabs(size))
    size =
        copysign(size, prescribed * (continuation->control.target - continuation->control.start));
  vector_scale(path->structure, 1 / size, point->modes[0], path->end_rate);
  step->end_slope = 1;
  path->neutral |= point->multiplicity > 1;
  step->branches = true;
  return HONE_OK;
}

Status critical_points_examine(void *context, Step *step) {
  CriticalPoints *points = context;
  Path *path = &points->continuation->path;
  Structure *structure = path->structure;
  if (points->count >= MOST_PINPOINTED || step->nonlinear)
    return HONE_OK;
  if (!points->pinpointer) {
    TRY(pinpoint_create(structure, points->job->arena, MODES, &points->pinpointer));
    TRY(TAKE(points->job->arena, points->pose, structure->pose_size));
  }
  memcpy(points->pose, structure->trial, structure->pose_size * sizeof(double));
  CriticalPoint point;
  TRY(pinpoint(points->pinpointer, path_evaluation(path, step->end.factor).loading, SEEK_NEAREST,
               &point));
  step->located = explains(points->continuation, step, &point);
  if (step->located) {
    step->critical_factor = point.factor;
    TRY(structure_fields(structure, false, points->fields));
    TRY(list_point(points, &point, true));
  }
  if (step->located && points->continuation->control.rules.unstable == UNSTABLE_SWITCH &&
      !step->course.turned && step->course.unexplained > 0)
    TRY(branch_off(points, step, &point));
  else
    memcpy(structure->trial, points->pose, structure->pose_size * sizeof(double));
  return path_evaluate(path, step->end.factor);
}

Status critical_points_enter(CriticalPoints *points, const PathPoint *before, const Step *step,
                             bool crossed) {
  const Course *course = &step->course;
  const double after = step->end.factor;
  const int gained = abs(step->end.negative - before->negative);
  const bool fell = crossed && before->negative == 0;
  const bool left = step->bifurcated && !crossed;
  if (step->located || step->plan.leave || (gained == 0 && !fell && !left) || (crossed && !fell))
    return HONE_OK;
  CriticalPoint point = {
      .factor = after, .kind = CRITICAL_BIFURCATION, .multiplicity = gained > 0 ? gained : 1};
  if (course->turned || fell) {
    point.kind = CRITICAL_LIMIT;
    if (fell || (course->start > 0) == (course->change < 0))
      point.factor = before->factor;
  }
  return list_point(points, &point, false);
}
