/* The search for one step: plan a try, then rule on how it went. All collective. */
#ifndef HONE_ANALYSIS_PATH_SEARCH_H
#define HONE_ANALYSIS_PATH_SEARCH_H

#include "analysis/path/sizes.h"

/* What has been learnt from the tries at one step. */
typedef struct {
  int tries, rescues;
  bool must_land; /* an arc step passed the end of the leg */
  bool has_lively;
  Freedom lively;
  int overbent;
} Search;

typedef struct {
  double shorten; /* the share of the step to try instead; 0 to take it */
  bool rescue;    /* no shorter step of this tactic will do */
} Ruling;

/* May lower the stepper's size to what its tactic allows. */
Status plan_step(Stepper *stepper, const Search *search, StepPlan *plan);

Status rule_on_step(Stepper *stepper, Search *search, Stride *stride, Ruling *ruling);

#endif
