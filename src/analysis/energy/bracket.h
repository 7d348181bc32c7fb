/* A line search on a convex function, by its slope alone. Start with bracket_start, try `step`,
   and give the slope there to bracket_accepts until it is true. */
#ifndef HONE_ANALYSIS_ENERGY_BRACKET_H
#define HONE_ANALYSIS_ENERGY_BRACKET_H

#include <stdbool.h>

typedef struct {
  double step;
  double first_slope;
  double low, low_slope, high, high_slope;
  int trials;
} Bracket;

/* `slope` is that at step 0, below zero. The first step is 1, and none is longer. */
Bracket bracket_start(double slope);

/* A slope of NaN means that the step was too long to evaluate. */
bool bracket_accepts(Bracket *bracket, double slope);

#endif
