/* The measures by which a stepper sizes its steps and judges them. No MPI. */
#ifndef HONE_ANALYSIS_PATH_SIZES_H
#define HONE_ANALYSIS_PATH_SIZES_H

#include "analysis/path/stepper.h"

/* A peak is found to this share of the factor. Once so many snaps have been crossed, the teeth of
   the path are small and many, and the looser share serves. */
static const double PEAK_TOLERANCE = 1e-4, TOOTH_TOLERANCE = 2e-3;
enum { FEW_SNAPS = 5 };

/* A step within this share of a part of the end of its leg has reached it. */
static const double LANDED = 1e-7;

/* An arc step may leave its tangent by this share of the highest factor. */
static const double ARC_ACCURACY = 0.005;

static inline bool has_goal(const Stepper *stepper) {
  return stepper->path.goal.node >= 0;
}

static inline double goal_part(const Stepper *stepper) {
  return (stepper->target - stepper->start) / stepper->marks;
}

/* Whether the elastic structure moves the goal enough to size the steps by. */
static inline bool goal_is_lively(const Stepper *stepper) {
  return !has_goal(stepper) || fabs(stepper->unit_goal) > 1e-4 * stepper->unit_move;
}

/* One part of the leg as the elastic structure's change of factor, and as its move. */
static inline double factor_part(const Stepper *stepper) {
  const double unit = goal_is_lively(stepper) ? stepper->unit_goal : stepper->unit_move;
  return fabs(goal_part(stepper) / unit);
}

static inline double move_part(const Stepper *stepper) {
  return factor_part(stepper) * stepper->unit_move;
}

/* Short enough that what happens within it happens at a point. */
static inline double fine_size(const Stepper *stepper) {
  return fmax(1e-9, fmin(1.0 / 32, 0.01 * stepper->path.travelled / move_part(stepper)));
}

/* So short that a shorter one would tell nothing more. */
static inline double tiny_size(const Stepper *stepper) {
  return 1e-3 * fine_size(stepper);
}

static inline double extreme_factor(const Stepper *stepper) {
  return stepper->sense > 0 ? stepper->highest : -stepper->lowest;
}

static inline double factor_scale(const Stepper *stepper, double factor) {
  return fmax(fmax(stepper->highest, -stepper->lowest), fabs(factor));
}

static inline double peak_tolerance(const Stepper *stepper) {
  return stepper->snaps < FEW_SNAPS ? PEAK_TOLERANCE : TOOTH_TOLERANCE;
}

/* Whether to keep to stable states. A perfect structure stays on its path, unless told to leave. */
static inline bool seeks_stability(const Stepper *stepper) {
  const StepRules *rules = &stepper->rules;
  return stepper->yielded && stepper->excess == 0 && (rules->imperfect || rules->switch_branch);
}

/* A move that takes a member a good way through buckling, but not far beyond. */
static inline double longest_drive(const Stepper *stepper) {
  return 0.03 * stepper->path.structure->layout->length;
}

/* The step's size in parts, which is less than was asked for where it stopped at a mark. */
static inline double size_taken(const Stepper *stepper, const StepPlan *plan) {
  const bool direct = plan->hold == HOLD_GOAL || plan->hold == HOLD_FACTOR;
  return direct && stepper->tactic != TACTIC_ARC ? plan->change / goal_part(stepper)
                                                 : stepper->size;
}

/* Above 1, an arc step has strayed too far from its tangent to be trusted or drawn. */
static inline double arc_error(const Stepper *stepper, const Stride *stride) {
  const Course *course = &stride->course;
  const double off =
      fabs(course->change - course->start) / factor_scale(stepper, stride->step.end.factor);
  /* Plastic flow shifts about without moving the path, so there the move says less. */
  const double strayed = stride->step.deviation / (stepper->yielded ? 0.7 : 0.4);
  return fmax(off / ARC_ACCURACY, strayed * strayed);
}

#endif
