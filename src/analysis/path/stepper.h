/* Chooses the steps that take a path through one leg: their size, and how each is held.

   A step holds the user's own control while it can. Where that fails it holds the freedom that
   moves most, which follows any snap-back, or it settles under the load's work, which crosses one.
   All collective. */
#ifndef HONE_ANALYSIS_PATH_STEPPER_H
#define HONE_ANALYSIS_PATH_STEPPER_H

#include "analysis/path/judge.h"

typedef enum {
  TACTIC_DIRECT, /* hold the user's control */
  TACTIC_ARC,    /* hold the freedom that moves most */
  TACTIC_SETTLE, /* hold the user's control, and settle however long that takes */
  TACTIC_DRIVE   /* hold the load's work, and settle */
} Tactic;

/* A step that has been found, with what is known of it. */
typedef struct {
  StepPlan plan;
  Step step;
  Course course;
  int iterations; /* of every try */
  bool near_peak; /* it was shortened to find one */
  bool located;   /* its critical point has been pinpointed */
  bool branches;  /* it was cut back to a bifurcation, with the mode in path.end_rate */
  bool ends_leg;
  double critical_factor; /* if located */
} Stride;

/* Looks for the critical point in a step whose inertia changed, and sets `located` or `branches`.
 */
typedef Status Examine(void *context, Stride *stride);

typedef struct {
  Control control;
  bool switch_branch;
  bool imperfect;   /* the model stands for a real structure, which no symmetry holds in place */
  Examine *examine; /* may be NULL */
  void *context;
} StepRules;

typedef struct {
  Path path;
  StepRules rules;

  /* Of the elastic structure, for a unit of factor. */
  double unit_goal, unit_move, unit_work;

  double start, target; /* of the leg: goals, or factors if there is no goal */
  int marks, mark;      /* the leg's equal parts, and how many are done */
  double sense;         /* the sign of the factor's change while this leg loads */
  int tactic;
  double size;     /* of the next step, in parts */
  double progress; /* the furthest share of the leg reached */
  double detour;   /* how far the path has moved since then */

  double highest, lowest; /* factors so far */
  int excess;             /* negative pivots that bifurcations have added */
  double critical_factor; /* where the last step passed a critical point, if it did */
  int snaps;              /* crossed so far */
  bool yielded;           /* kept up to date by the caller */
  bool leaving;           /* the next step leaves a bifurcation along path.rate */
  bool peaked;            /* the load has fallen from `highest` while the leg went on loading */
  bool at_peak;           /* load control failed because the load can rise no more */
} Stepper;

/* Starts a loading from the committed state, which is the unloaded one unless there is a constant
   load. `path` must have been created. */
Status stepper_begin(Stepper *stepper, Loading loading, Freedom goal, Arena *arena);

/* `target` is scaled like a full vector. */
Status stepper_begin_leg(Stepper *stepper, double target, int marks);

/* Finds the next step and leaves it as the trial pose, or fails saying why there is none. */
Status stepper_find(Stepper *stepper, Stride *stride);
Status stepper_accept(Stepper *stepper, const Stride *stride);

/* Takes the freshly reset structure through all of `constant`, which may be NULL. */
Status stepper_begin_constant(Stepper *stepper, const Load *constant, Arena *arena);

/* Words the failure of that, or refuses a state that it has left unstable. */
Status stepper_check_constant(const Stepper *stepper, Status status);

#endif
