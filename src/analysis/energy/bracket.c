#include "analysis/energy/bracket.h"

#include <math.h>

enum { MAX_TRIALS = 60 };

/* A step is good once the slope has fallen to this fraction of its first size. */
static const double FLAT_ENOUGH = 0.5;

Bracket bracket_start(double slope) {
  return (Bracket){.step = 1, .first_slope = slope, .low_slope = slope, .high = 1};
}

/* The secant, kept well inside the bracket: across a yield point the slope is far from straight. */
bool bracket_accepts(Bracket *bracket, double slope) {
  const double allowed = -FLAT_ENOUGH * bracket->first_slope;
  if (fabs(slope) <= allowed || (bracket->trials == 0 && slope < 0))
    return true;
  if (++bracket->trials > MAX_TRIALS)
    return true;
  if (slope < 0) {
    bracket->low = bracket->step;
    bracket->low_slope = slope;
  } else {
    bracket->high = bracket->step;
    bracket->high_slope = slope;
  }
  const double secant = bracket->low_slope / (bracket->low_slope - bracket->high_slope);
  bracket->step = bracket->low + (bracket->high - bracket->low) * fmin(fmax(secant, 0.3), 0.7);
  return false;
}
