#include "analysis/path/passage.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/path/tangent.h"

/* A lattice that collapses member by member passes thousands. */
enum { MOST_PINPOINTED = 20, MOST_TOLD = 100, MODES = 4 };

static Status tell(Passage *passage, const CriticalPoint *point, bool exact) {
  const Job *job = passage->job;
  const int index = passage->count++;
  if (!passage->tells || index >= MOST_TOLD)
    return HONE_OK;
  char prefix[48];
  (void)snprintf(prefix, sizeof prefix, "critical_points/%d/", index);
  TRY(job_number(job, point->factor, "%sfactor", prefix));
  TRY(job_text(job, CRITICAL_KIND_NAMES[point->kind], "%skind", prefix));
  TRY(job_integer(job, point->multiplicity, "%smultiplicity", prefix));
  TRY(job_integer(job, point->iterations, "%siterations", prefix));
  TRY(job_integer(job, passage->step, "%sstep", prefix));
  TRY(job_flag(job, exact, "%spinpointed", prefix));
  return job_watch(job, passage->fields, prefix);
}

/* Whether `point` is all that happened within the step. */
static bool explains(const Stepper *stepper, const Stride *stride, const CriticalPoint *point) {
  const Course *course = &stride->course;
  const PathPoint *before = &stepper->path.at;
  const int gained = abs(stride->step.end.negative - before->negative);
  const double along = stepper->sense * (point->factor - before->factor);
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
static Status branch_off(Passage *passage, Stride *stride, const CriticalPoint *point) {
  Stepper *stepper = passage->stepper;
  Path *path = &stepper->path;
  Step *step = &stride->step;
  const double share = (point->factor - path->at.factor) / (step->end.factor - path->at.factor);
  vector_scale(path->structure, share, path->increment, path->increment);
  step->work *= share;
  step->move *= share;
  step->end.negative = path->at.negative;
  step->end.factor = step->end.goal = point->factor;
  TRY(path_measure_goal(path, &step->end.goal));

  /* The mode is taken in the sense that moves the goal on, if it moves it at all. */
  double size = 0, goal = 0;
  TRY(structure_largest_translation(path->structure, point->modes[0], &size));
  if (path->goal.node >= 0)
    TRY(path_component(path, HOLD_GOAL, path->goal, point->modes[0], &goal));
  if (fabs(goal) > 1e-3 * fabs(size))
    size = copysign(size, goal * (stepper->target - stepper->start));
  vector_scale(path->structure, 1 / size, point->modes[0], path->end_rate);
  step->end_slope = 1;
  path->neutral |= point->multiplicity > 1;
  stride->branches = true;
  return HONE_OK;
}

Status passage_examine(void *context, Stride *stride) {
  Passage *passage = context;
  Path *path = &passage->stepper->path;
  Structure *structure = path->structure;
  if (passage->count >= MOST_PINPOINTED || stride->step.nonlinear)
    return HONE_OK;
  if (!passage->pinpointer) {
    TRY(pinpoint_create(structure, passage->job->arena, MODES, &passage->pinpointer));
    TRY(TAKE(passage->job->arena, passage->pose, structure->pose_size));
  }
  memcpy(passage->pose, structure->trial, structure->pose_size * sizeof(double));
  CriticalPoint point;
  TRY(pinpoint(passage->pinpointer, path_evaluation(path, stride->step.end.factor).loading,
               SEEK_NEAREST, &point));
  stride->located = explains(passage->stepper, stride, &point);
  if (stride->located) {
    stride->critical_factor = point.factor;
    TRY(structure_fields(structure, false, passage->fields));
    TRY(tell(passage, &point, true));
  }
  if (stride->located && passage->stepper->rules.switch_branch && !stride->course.turned &&
      stride->course.unexplained > 0)
    TRY(branch_off(passage, stride, &point));
  else
    memcpy(structure->trial, passage->pose, structure->pose_size * sizeof(double));
  return path_evaluate(path, stride->step.end.factor);
}

Status passage_enter(Passage *passage, const PathPoint *before, const Stride *stride,
                     bool crossed) {
  const Course *course = &stride->course;
  const double after = stride->step.end.factor;
  const int gained = abs(stride->step.end.negative - before->negative);
  const bool fell = crossed && before->negative == 0 && course->change < 0;
  const bool left = stride->step.damped && !crossed && passage->stepper->tactic != TACTIC_DIRECT;
  if (stride->located || stride->plan.leave || (gained == 0 && !fell && !left) ||
      (crossed && !fell))
    return HONE_OK;
  CriticalPoint point = {
      .factor = after, .kind = CRITICAL_BIFURCATION, .multiplicity = gained > 0 ? gained : 1};
  if (course->turned || fell) {
    point.kind = CRITICAL_LIMIT;
    if ((course->start > 0) == (course->change < 0))
      point.factor = before->factor;
  }
  return tell(passage, &point, false);
}
