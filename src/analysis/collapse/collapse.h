/* `type: collapse`: the factor at which a load first brings failure. */
#ifndef HONE_ANALYSIS_COLLAPSE_COLLAPSE_H
#define HONE_ANALYSIS_COLLAPSE_COLLAPSE_H

#include "analysis/job.h"

/* Why a run has collapsed. Those from FIRST_LIMIT on are the user's `limits`. */
typedef enum {
  CAUSE_NONE,
  CAUSE_LIMIT_POINT,
  CAUSE_BIFURCATION,
  CAUSE_STRAIN,
  CAUSE_SHEAR,
  CAUSE_DEFLECTION,
  CAUSE_COUNT,
  FIRST_LIMIT = CAUSE_STRAIN
} Cause;

extern const char *const CAUSE_NAMES[CAUSE_COUNT];

/* In CollapseSpec.modes: the perfect structure's own collapse mode. */
enum { COLLAPSE_MODE = 0, MOST_IMPERFECTION_MODES = 50 };

/* AnalysisSpec.settings */
typedef struct {
  double limits[CAUSE_COUNT]; /* from FIRST_LIMIT on; INFINITY for none */
  double amplitude;           /* of the joints' imperfection; 0 for none */
  int mode_count;
  int modes[MOST_IMPERFECTION_MODES]; /* from 1, among those that move the joints */
  double required;                    /* 0 where not given */
  double step_scale;                  /* as in ContinuationRules */
  bool reserve;
} CollapseSpec;

/* Collective. */
Status collapse_analyse(const Job *job);

#endif
