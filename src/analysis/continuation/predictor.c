/* The parabola through the last state that has the tangent at this one, in terms of the constrained
   quantity. With r the ratio of this step to the last,

     increment = (1 + r) start_slope rate - r^2 last.

   It is Wada and Kubota's extrapolation, with the tangent in place of an older step. */
#include "analysis/continuation/predictor.h"

#include "analysis/continuation/constraint.h"

Status predict(Path *path, Step *step) {
  Structure *structure = path->structure;
  const StepPlan *plan = &step->plan;
  double rate = 0, last = 0, largest = 0;
  TRY(constraint_value(path, &plan->constraint, path->rate, 1, &rate));
  double along = step->start_slope = plan->change / rate, back = 0;
  if (path->smooth) {
    TRY(constraint_value(path, &plan->constraint, path->last, path->last_change, &last));
    const double ratio = plan->change / last;
    if (ratio > 0 && ratio < LONGEST_EXTRAPOLATION) {
      along *= 1 + ratio;
      back = -ratio * ratio;
    }
  }
  TRY(path_size(path, path->rate, 1, &largest));
  const double reach = plan->stabilised ? plan->stabilised_reach : path->reach;
  if (fabs(step->start_slope) * largest > reach) {
    along = copysign(reach / largest, along);
    back = 0;
  }
  step->predicted = fabs(along) * largest;
  vector_scale(structure, along, path->rate, path->increment);
  if (back != 0)
    vector_add(structure, back, path->last, path->increment);
  step->end.factor += plan->leave ? 0 : along + back * path->last_change;
  structure_revert(structure);
  return structure_move(structure, path->increment, 1);
}
