#include "analysis/continuation/events.h"

#include "base/vec3.h"

Course course_of(const PathPoint *before, const Step *step, double sense, double elastic_change) {
  Course course = {.from = sense * before->factor,
                   .change = sense * (step->end.factor - before->factor),
                   .start = sense * step->start_slope,
                   .end = sense * step->end_slope,
                   .gained = step->end.negative - before->negative};
  course.turned = (course.start > 0) != (course.end > 0);
  course.unexplained = course.gained;
  if (course.turned && course.gained != 0)
    course.unexplained += course.gained > 0 ? -1 : 1;
  if (step->plan.constraint.kind == CONSTRAINT_LOAD) {
    /* The factor shows nothing, but a state past a limit point has the load working backwards. */
    course.backwards = before->work_rate > 0 && step->end.work_rate < 0 && course.gained != 0;
    return course;
  }
  course.backwards =
      !step->plan.stabilised &&
      (step->end.negative == 0 ? course.end < 0 : course.turned && course.gained == 0);
  const double shortfall = fmin(course.start, course.end) - course.change;
  course.snapped =
      shortfall > (step->damped ? STABILISED_SHORTFALL : SNAP_SHORTFALL) * elastic_change;
  return course;
}

/* Where the cubic through the ends and their slopes has its maximum. */
static double cubic_peak(const Course *course) {
  const double a = 3 * (course->start + course->end - 2 * course->change);
  const double b = 3 * course->change - 2 * course->start - course->end;
  return course->start / (sqrt(fmax(0, b * b - a * course->start)) - b);
}

double course_hidden_rise(const Course *course, double *where) {
  *where = 0.5;
  const bool fell = course->change < -TINY_EXTENT * course->start;
  if (!(course->start > 0 && (course->end < 0 || course->snapped || fell)))
    return 0;
  if (course->snapped || !(course->end < course->change && course->change < course->start))
    return course->start;
  /* A concave path stays below the crossing of its two tangents. */
  *where = fmax(NEAREST_CUT,
                fmin(1 - NEAREST_CUT, round(PEAK_PLACES * cubic_peak(course)) / PEAK_PLACES));
  return course->start * (course->change - course->end) / (course->start - course->end);
}

double course_hidden_fall(const Course *course, double *where) {
  const Course mirrored = {.change = -course->change, .start = -course->start, .end = -course->end};
  return course_hidden_rise(&mirrored, where);
}

/* One measure of a member over the step: its totals, and its change by the tangent at each end. */
typedef struct {
  Vec3 before, after, start, end;
} Measure;

/* The furthest that the change lies from either tangent's. */
static double departure(const Measure *measure) {
  const Vec3 change = vec3_sub(measure->after, measure->before);
  return fmax(vec3_norm(vec3_sub(change, measure->start)),
              vec3_norm(vec3_sub(change, measure->end)));
}

/* On a smooth path, and across a corner where something yields, the change lies between those of
   the two tangents. A snap is softer in the middle than at either end, so its change lies outside
   them. If the step goes far beyond a snap the change lies between them again, but then most of the
   starting rate has been lost. A measure that only grows, as one of second order does from zero,
   passes both tests. */
static double measure_jump(const Measure *measure, double floor) {
  const Vec3 change = vec3_sub(measure->after, measure->before);
  const Vec3 bend = vec3_sub(measure->end, measure->start), off = vec3_sub(change, measure->start);
  const double total = fmax(vec3_norm(measure->before), vec3_norm(measure->after));
  const double start = vec3_norm(measure->start), tangent = fmax(start, vec3_norm(measure->end));
  const double bend2 = vec3_dot(bend, bend);
  const double between = bend2 > 0 ? fmax(0, fmin(1, vec3_dot(off, bend) / bend2)) : 0;
  const double outside = vec3_norm(vec3_axpy(-between, bend, off));
  const double lost = start > 0 ? fmin(2 * start, -vec3_dot(bend, measure->start) / start) : 0;
  return fmax(outside / (JUMP_BY_TANGENT * tangent + JUMP_BY_TOTAL * total + floor),
              lost / (LOST_RATE * total + floor));
}

static Measure measure_of(Vec3 before, Vec3 after, Vec3 start, Vec3 end, const double slopes[2]) {
  return (Measure){before, after, vec3_scale(slopes[0], start), vec3_scale(slopes[1], end)};
}

static double softening_jump(const Measure *measure, double floor) {
  return departure(measure) / (SOFTENING_DEPARTURE * vec3_norm(measure->before) + floor);
}

/* The stretch shows a snap even where the carrier's tilt dwarfs the member's own turn. */
double member_jump(const MemberMotion totals[2], const MemberMotion rates[2],
                   const double slopes[2], MemberScale scale) {
  const Measure chord = measure_of(vec3_load(totals[0].chord), vec3_load(totals[1].chord),
                                   vec3_load(rates[0].chord), vec3_load(rates[1].chord), slopes);
  const Measure bending =
      measure_of(vec3_load(totals[0].bending), vec3_load(totals[1].bending),
                 vec3_load(rates[0].bending), vec3_load(rates[1].bending), slopes);
  const Measure stretch =
      measure_of(vec3(totals[0].stretch, 0, 0), vec3(totals[1].stretch, 0, 0),
                 vec3(rates[0].stretch, 0, 0), vec3(rates[1].stretch, 0, 0), slopes);
  const double turn = departure(&chord);
  const bool geometric = departure(&stretch) < STRETCH_BY_TURN * turn * turn;
  double jump = measure_jump(&bending, scale.least_bending);
  if (geometric)
    jump = fmax(jump, measure_jump(&chord, LEAST_SNAP));
  if (geometric && turn > LEAST_SNAP)
    jump = fmax(jump, measure_jump(&stretch, LEAST_SNAP * LEAST_SNAP));
  if (scale.softens)
    jump = fmax(jump, fmax(softening_jump(&stretch, LEAST_SNAP),
                           softening_jump(&bending, scale.least_bending)));
  return jump;
}

bool peak_watch_confirms(const PeakWatch *watch, double factor, double scale) {
  return watch->top - factor >= DIP * scale && factor < watch->top;
}

bool peak_watch_enter(PeakWatch *watch, double factor, double end_slope, double scale) {
  if (watch->found)
    return false;
  const bool is_top = factor > watch->top;
  watch->found = peak_watch_confirms(watch, factor, scale);
  watch->falling = !is_top || end_slope < 0;
  watch->top = fmax(watch->top, factor);
  return is_top;
}
