/* A nonlinear analysis under way. */
#ifndef HONE_ANALYSIS_PATH_RUN_H
#define HONE_ANALYSIS_PATH_RUN_H

#include "analysis/path/chronicle.h"
#include "analysis/path/ledger.h"
#include "analysis/path/passage.h"

enum { CONSTANT_LEG = -1 };

typedef struct {
  const Job *job;
  Load variable;
  const Load *constant;
  Fields fields;
  uint8_t *known; /* [member_count] for the chronicle */
  int column_count;
  const char **names; /* [column_count] */
  double *values;     /* [column_count] */
  Watch *watches;     /* the user's, then the followed displacement if they have none */

  /* What a checkpoint holds. */
  int amplitude; /* which of the imperfection's; only the first is told in full */
  int failed;    /* paths that could not finish */
  int leg, step, iterations;
  int followed; /* 6 node + freedom */
  Stepper stepper;
  Ledger ledger;
  Chronicle chronicle;
  Passage passage;
} PathRun;

/* Collective. Offers a checkpoint. */
Status path_run_pause(PathRun *run);

/* Collective. As Observer.resume. */
Status path_run_resume(PathRun *run, bool with_state, bool *resumed);

#endif
