/* One run: one load on one shape, from zero to a little past collapse. All collective. */
#ifndef HONE_ANALYSIS_COLLAPSE_RUN_H
#define HONE_ANALYSIS_COLLAPSE_RUN_H

#include "analysis/collapse/collapse.h"
#include "analysis/path/load_path.h"

/* A state on the path, with its largest demands. */
typedef struct {
  int step;
  double factor;
  Demands demands;
} RunState;

typedef struct {
  const CollapseSpec *spec;
  LoadPath path;

  /* The caller sets these. */
  Status (*pause)(void *context); /* called after each step */
  void *context;
  /* Any top of the load after this deflection is the collapse: INFINITY, unless a run on another
     mesh has shown that already. */
  double known_deflection;

  Demands trial; /* of the step last tried */
  double columns[2];

  /* What a checkpoint holds besides the path. */
  int cause;         /* CAUSE_NONE until it has collapsed */
  RunState collapse; /* until then, the highest state so far */
} CollapseRun;

/* As load_path_create. The caller then sets the path's load and what is reported of it. */
Status collapse_run_create(const Job *job, CollapseRun *run);

/* From the freshly reset structure. `imperfect` says that its joints have been offset. */
Status collapse_run_start(CollapseRun *run, bool imperfect);

/* In its place, for a checkpoint's items and then for going on from them. */
void collapse_run_add_saved(CollapseRun *run, SavedState *state);
Status collapse_run_resume(CollapseRun *run, bool imperfect, int format);

/* Goes on until `cause` is set, or fails in words. */
Status collapse_run_find(CollapseRun *run);

/* Then goes on to the limits. The path's highest factor is the reserve. */
Status collapse_run_exhaust(CollapseRun *run);

static inline double demands_deflection(const Demands *demands) {
  return fmax(demands->joint.value, demands->interior.value);
}

#endif
