/* Integrals along a member between its joints: the complementary energy under a wrench, and the
   first and second derivatives of that. The elastic part and the rest are found apart. */
#ifndef HONE_ANALYSIS_ENERGY_SPAN_H
#define HONE_ANALYSIS_ENERGY_SPAN_H

#include "analysis/energy/statics.h"

/* Positions along the member, from 0 to 1. */
typedef struct {
  double from, to;
} Range;

static const Range WHOLE_SPAN = {0, 1};

typedef struct {
  double energy;
  Vec6 screw;
  Mat6 flexibility;
  double strain;     /* the largest at any point */
  double overstress; /* the largest at any section */
} SpanSum;

/* The size of a screw is the norm of its product with `weights`. The integration's tolerance is
   relative to the result's size plus `floor`. */
typedef struct {
  Vec6 weights;
  double floor;
} Gauge;

double gauge_size(const Gauge *gauge, Vec6 screw);

/* Adds to `sum` what an elastic member would give, but for `strain`. `rule` is exact for a
   straight member from three points. */
void span_add_elastic(const Statics *statics, const GaussRule *rule, Vec6 wrench, Range range,
                      SpanSum *sum);

typedef struct {
  const Statics *statics;
  const Reading *reading;
  Vec6 wrench;
  Gauge gauge;
} Span;

/* Adds what the law gives beyond that. False if a section's strain was not found. */
bool span_add_inelastic(const Span *span, Range range, SpanSum *sum);

#endif
