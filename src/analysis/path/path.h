/* A point on an equilibrium path, and Newton's method for one step from it. All collective.

   Sizes of moves are largest entries of full vectors. A rate is a change for a unit of factor. */
#ifndef HONE_ANALYSIS_PATH_PATH_H
#define HONE_ANALYSIS_PATH_PATH_H

#include <math.h>

#include "structure/vector.h"

/* What a step prescribes. The goal is the user's controlled displacement, and the work is the
   displacement that the load works through, load . move. */
typedef enum { HOLD_FACTOR, HOLD_GOAL, HOLD_ENTRY, HOLD_WORK } Hold;

typedef struct {
  double factor, goal;
  double goal_rate, work_rate;
  int negative; /* pivots */
} PathPoint;

typedef struct {
  Structure *structure;
  Loading loading;
  Freedom goal; /* node is -1 if there is none */
  double reach; /* no single move is larger */
  bool counted; /* the solver gives the inertia */

  PathPoint at;         /* the committed state */
  double heading;       /* the sign of the factor's change on the way on */
  double last_change;   /* of the factor, over `last` */
  double last_move;     /* the size of `last` */
  double travelled;     /* the sum of those sizes */
  double force_scale;   /* the largest norm of loads and reactions so far */
  double goal_per_work; /* of the elastic structure */
  bool smooth;          /* `last` may be extrapolated */
  bool neutral;         /* on a branch that is free to turn, so with an eigenvalue of zero */
  double *rate, *last;  /* the tangent at the committed state, and the step that led to it */

  double *increment, *end_rate; /* the same for the step being tried */
  double *residual, *reduced, *correction, *load;
} Path;

typedef struct {
  Hold hold;
  Freedom entry;
  double change;  /* of what is held */
  int iterations; /* at most */

  /* Descend to a state that is stable under the hold, rather than take the nearest equilibrium. */
  bool settle;
  double settle_reach; /* the largest move of one iteration */

  /* Unless this is 0, give up on a snap if the factor could first have risen by more than it: the
     step would hide a peak. */
  double headroom;

  bool leave; /* `rate` is a critical mode: start along it, at the same factor */
} StepPlan;

/* A converged step is the structure's trial pose, evaluated but not committed. */
typedef struct {
  bool converged;
  bool fell;      /* it gave up for want of headroom */
  bool damped;    /* it passed through states that were not stable */
  bool nonlinear; /* as in Balance */

  int iterations;
  int overbent;   /* as in Balance */
  Freedom lively; /* after a HOLD_ENTRY step: the freedom to hold if that one failed */
  PathPoint end;
  double force, work, move;
  double start_slope, end_slope; /* the factor's change over the step, by the tangent at each end */
  double deviation;              /* of the move from the starting tangent, over its size */
} Step;

Status path_create(Structure *structure, Arena *arena, Path *path);

/* Puts the committed state at factor 0 of `loading`. path_find_rate must follow. */
Status path_begin(Path *path, Loading loading, Freedom goal, Arena *arena);

/* Finds `rate` afresh at the committed state: with all fibres elastic if `unloading`. */
Status path_find_rate(Path *path, bool unloading);

/* The same for the unloaded structure. Fails naming any mechanism. */
Status path_find_first_rate(Path *path);

Status path_try_step(Path *path, const StepPlan *plan, Step *step);

/* Evaluates the trial pose at `factor` for its forces alone. */
Status path_evaluate(Path *path, double factor);

/* Evaluates the committed state again, after it has been loaded from a checkpoint. */
Status path_restore(Path *path);

Status path_accept(Path *path, const Step *step);

/* The component of a move or rate that `hold` prescribes. Not for HOLD_FACTOR. */
Status path_component(const Path *path, Hold hold, Freedom entry, const double *move,
                      double *value);

/* Whether a rig that prescribes `hold` would keep this state: stable outright, with the held
   quantity rising with the load, or with the one unstable mode that makes the load fall. */
static inline bool path_point_holds(const Path *path, const PathPoint *point, Hold hold) {
  if (hold == HOLD_GOAL) {
    const double advance = point->goal_rate / path->goal_per_work;
    return point->negative == (advance < 0) && fabs(advance) > 0.01 * fabs(point->work_rate);
  }
  return point->negative <= (hold != HOLD_FACTOR && point->work_rate < 0);
}

#endif
