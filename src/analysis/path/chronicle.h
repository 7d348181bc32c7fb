/* What happens along a path, told to the observer as it happens and summed up at the end. All
   collective. */
#ifndef HONE_ANALYSIS_PATH_CHRONICLE_H
#define HONE_ANALYSIS_PATH_CHRONICLE_H

#include "analysis/job.h"
#include "analysis/path/stepper.h"

/* `step` is -1 until it has happened. */
typedef struct {
  int step, member;
  double factor;
} Event;

typedef struct {
  Event peak, first_yield, first_buckle, unstable;
  int listed;           /* buckled members in the summary */
  int yielded, buckled; /* members */
  /* The largest utilisation and the factor, one and two steps ago. */
  double old_strain, old_factor, older_strain, older_factor;
} Chronicle;

Chronicle chronicle_start(void);

/* Enters the committed state. `known` [member_count] holds the states already told. */
Status chronicle_enter(Chronicle *chronicle, const Job *job, const Stepper *stepper, int step,
                       const Fields *fields, uint8_t *known);

Status chronicle_crossing(const Job *job, int number, int step, double before, double after);

Status chronicle_report(const Chronicle *chronicle, const Job *job, const Stepper *stepper,
                        int step);

#endif
