/* One load path as an analysis follows it: the constant load, then the variable one step by step,
   with its table, its stored states, its events and its checks. All collective. */
#ifndef HONE_ANALYSIS_PATH_LOAD_PATH_H
#define HONE_ANALYSIS_PATH_LOAD_PATH_H

#include "analysis/path/critical_points.h"
#include "analysis/path/energy_balance.h"
#include "analysis/path/member_events.h"
#include "analysis/saved_state.h"

typedef struct {
  const Job *job;

  /* The analysis sets these before it starts or resumes a path. */
  Load variable;
  StepRules rules;
  Freedom prescribed;
  ContinuationHooks hooks;
  bool reported;  /* its events go into the summary, and its states are stored */
  bool tabulated; /* it has a table */
  char table[32]; /* that table's name; empty for the main one */

  /* Columns after the watch items. With none, and no displacement watched, the table gets the
     prescribed displacement, or else the translation that the load first moves most. */
  int extra_count;
  const char *const *extra_names;
  const double *extra_values;

  const Load *constant;
  Fields fields;
  uint8_t *known; /* [member_count] the states that the events have told of */
  Watch *watches; /* the user's, then the followed displacement */
  int watch_count;
  const char **names; /* of the columns */
  double *values;     /* of the last row */

  /* What a checkpoint holds. */
  bool warned_of_shear, warned_of_slenderness;
  bool under_constant;
  int step, iterations;
  int followed; /* 6 node + freedom; -1 until chosen */
  Event top;    /* the first limit point, or the highest state if there is none yet */
  double top_utilisation;
  Event highest, unstable;
  Continuation continuation;
  EnergyBalance energy;
  MemberEvents events;
  CriticalPoints points;
} LoadPath;

/* In the job's arena, for the job's structure as it is now built. `path` must not be moved. */
Status load_path_create(const Job *job, LoadPath *path);

/* Starts from the freshly reset structure. */
Status load_path_start(LoadPath *path);

/* While `under_constant`: takes one step under the constant load. */
Status load_path_step_constant(LoadPath *path);

/* Then: begins the variable load. load_path_report_origin must follow, for step 0. */
Status load_path_begin_variable(LoadPath *path);
Status load_path_report_origin(LoadPath *path);

/* Takes and reports one step under the variable load. */
Status load_path_step(LoadPath *path, Step *step);

/* Stores the last state and reports the checks of a reported path, whether or not it finished. */
Status load_path_end(LoadPath *path);

/* Whether the path, if it ends here, has a first limit point; it is then `top`. */
bool load_path_has_peak(const LoadPath *path);

/* Adds the path to a checkpoint's items. Not collective. */
void load_path_add_saved(LoadPath *path, SavedState *state);

/* After those items and the structure's state have been loaded from a checkpoint of `format`. */
Status load_path_resume(LoadPath *path, int format);

/* The first limit point on a table that a checkpoint of format 1 holds, which did not record it.
   `watch` says whether `top` is one. */
Status load_path_recall_peak(const Job *job, const char *table, PeakWatch *watch, Event *top);

#endif
