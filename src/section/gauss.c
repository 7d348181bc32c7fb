#include "section/gauss.h"

#include <math.h>

/* The Legendre polynomial by its recurrence, for |x| < 1. */
static double legendre(int degree, double x, double *slope) {
  double lower = 1;
  double value = x;
  for (int k = 2; k <= degree; k++) {
    const double higher = ((2 * k - 1) * x * value - (k - 1) * lower) / k;
    lower = value;
    value = higher;
  }
  *slope = degree * (lower - x * value) / (1 - x * x);
  return value;
}

GaussRule gauss_rule(int count) {
  GaussRule rule = {.count = count};
  for (int k = 0; 2 * k < count; k++) {
    double x = cos(M_PI * (k + 0.75) / (count + 0.5));
    double slope = 1;
    for (int iteration = 0; iteration < 6; iteration++) {
      const double value = legendre(count, x, &slope);
      x -= value / slope;
    }
    rule.at[k] = 0.5 * (1 - x);
    rule.at[count - 1 - k] = 0.5 * (1 + x);
    rule.weight[k] = rule.weight[count - 1 - k] = 1 / ((1 - x * x) * slope * slope);
  }
  return rule;
}
