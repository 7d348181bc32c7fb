/* The critical points that a path passes. All collective. */
#ifndef HONE_ANALYSIS_PATH_PASSAGE_H
#define HONE_ANALYSIS_PATH_PASSAGE_H

#include "analysis/job.h"
#include "analysis/path/stepper.h"
#include "analysis/stability/pinpoint.h"

typedef struct {
  const Job *job;
  Stepper *stepper;
  Fields *fields; /* scratch */
  bool tells;     /* the points go into the summary */
  int count;      /* so far */
  int step;       /* the number that the step being found will have */

  /* Made when first needed. */
  Pinpointer *pinpointer;
  double *pose;
} Passage;

/* An Examine, whose context is a Passage. It pinpoints the point and tells of it. */
Status passage_examine(void *context, Stride *stride);

/* Tells of a point that an accepted step from `before` passed without its being pinpointed. */
Status passage_enter(Passage *passage, const PathPoint *before, const Stride *stride, bool crossed);

#endif
