/* Critical-point detection: the limit points and bifurcations that a path passes. All collective.
 */
#ifndef HONE_ANALYSIS_PATH_CRITICAL_POINTS_H
#define HONE_ANALYSIS_PATH_CRITICAL_POINTS_H

#include "analysis/continuation/continuation.h"
#include "analysis/job.h"
#include "analysis/stability/pinpoint.h"

typedef struct {
  const Job *job;
  Continuation *continuation;
  Fields *fields; /* scratch */
  bool reported;  /* the points go into the summary */
  int count;      /* so far */
  int step;       /* the number that the step being found will have */

  /* Made when first needed. */
  Pinpointer *pinpointer;
  double *pose;
} CriticalPoints;

/* ContinuationHooks.examine, with a CriticalPoints for its context. It pinpoints the point, and
   lists it. */
Status critical_points_examine(void *context, Step *step);

/* Lists a point that an accepted step from `before` passed without its being pinpointed. */
Status critical_points_enter(CriticalPoints *points, const PathPoint *before, const Step *step,
                             bool crossed);

#endif
