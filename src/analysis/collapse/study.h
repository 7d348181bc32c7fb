/* The runs of a collapse analysis: each load on the perfect shape, and then on each mode with both
   signs. The lowest governs. */
#ifndef HONE_ANALYSIS_COLLAPSE_STUDY_H
#define HONE_ANALYSIS_COLLAPSE_STUDY_H

#include "analysis/collapse/run.h"

/* Checkpoints store these values. */
typedef enum {
  STAGE_RUNS,      /* every run, with its table alone */
  STAGE_GOVERNING, /* the governing one, with its fields; the only stage of a single run */
  STAGE_MESH       /* that again, with other divisions */
} Stage;

typedef struct {
  int load;
  int mode; /* an index into CollapseSpec.modes; -1 for the perfect shape */
  int sign; /* 0 for the perfect shape */
} RunCase;

typedef struct {
  const Job *job;
  const CollapseSpec *spec;
  int case_count;

  /* What a checkpoint holds, besides the run under way. */
  int stage;
  int next;            /* the case under way */
  int listed, failed;  /* runs in the summary, and those of them that could not finish */
  int governing;       /* a case; -1 until there is one */
  double lowest;       /* its factor, or the last sure factor of a run that could not finish */
  double lowest_ended; /* of the runs that finished; INFINITY until there is one */
  bool imperfect;      /* some run has had its joints offset */
  double deflection;   /* of the governing run at its collapse */
  bool yielded;        /* by then */
  double *remeshed;    /* [model's member_count] 1 for a beam whose divisions bear on the factor */
  double *shapes; /* [mode_count + 1] as in modes.h: for the present load, then the governing */
  double *mode_factors; /* [mode_count] a buckling factor, or 1 for the collapse mode; 0 if none */
} Study;

static inline RunCase study_case(const Study *study, int index) {
  const int per_load = 1 + 2 * study->spec->mode_count, place = index % per_load;
  if (place == 0)
    return (RunCase){index / per_load, -1, 0};
  return (RunCase){index / per_load, (place - 1) / 2, place % 2 ? 1 : -1};
}

#endif
