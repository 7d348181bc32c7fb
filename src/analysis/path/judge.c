#include "analysis/path/judge.h"

#include <math.h>

/* Under load control the factor shows nothing, but a snap leaves the step softer than both ends. */
static void judge_by_work(const Path *path, const Step *step, Course *course) {
  const double before = path->at.work_rate, after = step->end.work_rate;
  if (path->loading.variable->has_settlement || !(before > 0))
    return;
  course->backwards = after < 0;
  course->snapped = step->work / (step->end.factor - path->at.factor) > 1.3 * fmax(before, after);
}

Course judge_course(const Path *path, const StepPlan *plan, const Step *step, double sense,
                    double elastic_change) {
  Course course = {.start = sense * step->start_slope,
                   .change = sense * (step->end.factor - path->at.factor),
                   .end = sense * step->end_slope};
  const int gained = step->end.negative - path->at.negative;
  course.turned = (course.start > 0) != (course.end > 0);
  course.unexplained = gained;
  if (course.turned && gained != 0)
    course.unexplained += gained > 0 ? -1 : 1;
  if (plan->hold == HOLD_FACTOR) {
    judge_by_work(path, step, &course);
    return course;
  }
  course.backwards =
      !plan->settle && (step->end.negative == 0 ? course.end < 0 : course.turned && gained == 0);
  course.snapped =
      course.change < fmin(course.start, course.end) - (step->damped ? 0.01 : 0.2) * elastic_change;
  return course;
}

/* Where the cubic through the ends and their slopes has its maximum. */
static double cubic_peak(const Course *course) {
  const double a = 3 * (course->start + course->end - 2 * course->change);
  const double b = 3 * course->change - 2 * course->start - course->end;
  return course->start / (sqrt(fmax(0, b * b - a * course->start)) - b);
}

double judge_hidden_rise(const Course *course, double *where) {
  *where = 0.5;
  if (!(course->start > 0 &&
        (course->end < 0 || course->snapped || course->change < -1e-6 * course->start)))
    return 0;
  if (course->snapped || !(course->end < course->change && course->change < course->start))
    return course->start;
  /* A concave path stays below the crossing of its two tangents. */
  *where = fmax(0.05, fmin(0.95, cubic_peak(course)));
  return course->start * (course->change - course->end) / (course->start - course->end);
}
