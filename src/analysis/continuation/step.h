/* One step along a path: what is asked of it, and what came of it. */
#ifndef HONE_ANALYSIS_CONTINUATION_STEP_H
#define HONE_ANALYSIS_CONTINUATION_STEP_H

#include <math.h>

#include "analysis/continuation/constants.h"
#include "structure/measures.h"
#include "structure/vector.h"

/* What the local test needs to know of a member. */
typedef struct {
  double least_bending; /* LEAST_SAG, as MemberMotion.bending */
  bool softens;         /* its law has a falling branch */
} MemberScale;

typedef struct {
  double factor;
  double prescribed; /* the user's displacement, or the factor if there is none */
  double prescribed_rate, work_rate;
  int negative; /* pivots */
} PathPoint;

/* The constraint equation, which fixes one quantity's change over the step. */
typedef enum {
  CONSTRAINT_LOAD,         /* the factor */
  CONSTRAINT_DISPLACEMENT, /* the user's */
  CONSTRAINT_WORK,         /* load . move, the displacement that the load works through */
  CONSTRAINT_LOCAL         /* move[freedom] - offset factor, for a control degree of freedom */
} ConstraintKind;

typedef struct {
  ConstraintKind kind;
  Freedom freedom;
  double offset;
} Constraint;

typedef struct {
  Constraint constraint;
  double change;    /* of the constrained quantity */
  int iterations;   /* at most */
  double tolerance; /* of equilibrium */

  /* Descend to a state that is stable under the constraint, rather than take the nearest
     equilibrium. One iteration moves at most `stabilised_reach`. */
  bool stabilised;
  double stabilised_reach;

  /* Unless this is 0, give up on a snap if the factor could first have risen by more than it: the
     step would hide a peak. */
  double headroom;

  bool leave;    /* `rate` is a critical mode: start along it, at the same factor */
  bool locally;  /* converge in every part, however small its forces */
  bool suggests; /* fill in Step.suggestion */
} StepPlan;

/* The factor over a step, positive in the sense of loading: where it starts, its change, and its
   change by the tangent at each end. */
typedef struct {
  double from, change, start, end;
  bool turned;     /* it went through a maximum or a minimum */
  bool snapped;    /* it fell well short of both tangents, so there is a dip between the ends */
  bool backwards;  /* the end's tangent says that the step unloaded, or ran against the path */
  int gained;      /* negative pivots */
  int unexplained; /* those that turning does not account for */
} Course;

/* A converged step is the structure's trial pose, evaluated but not committed. */
typedef struct {
  StepPlan plan;
  double size;      /* as StepControl has it */
  double predicted; /* the size of the move along the tangent */

  /* From the corrector. */
  double noise; /* as in Balance */
  bool converged;
  bool hid_peak;   /* it gave up for want of headroom */
  bool damped;     /* it passed through states that were not stable */
  bool bifurcated; /* one of those was all but in equilibrium */
  bool nonlinear;  /* as in Balance */
  int iterations;
  int overbent;          /* as in Balance */
  Constraint suggestion; /* for the next try; CONSTRAINT_LOAD if it has none */
  PathPoint end;
  double force, work, move;
  double start_slope, end_slope; /* the factor's change over the step, by the tangent at each end */
  double deviation;              /* of the move from the starting tangent, over its size */
  double next_move;              /* by the end's tangent, for the same change again */

  /* From event detection. */
  Course course;
  double jump;  /* the local test: above 1, some member has left its path */
  double event; /* the event function at the end */
  bool located; /* its critical point has been pinpointed, at `critical_factor` */
  double critical_factor;
  bool branches; /* it was cut back to a bifurcation, with the mode in Path.end_rate */

  /* From step control. */
  int all_iterations; /* of every try */
  bool probed;        /* a shorter try has shown that the top is at its start */
  bool near_peak;     /* it was shortened to find one */
  bool taken_up;      /* it was found by the descent of take_up.h, and follows no path */
  bool leaned;        /* it crossed the play that slack members leave */
  bool ends_leg;
  bool is_top; /* it ends at the highest factor so far, and no limit point has counted yet */
} Step;

/* Whether its two ends lie on different stretches of the path. A local constraint follows a snap,
   and crosses none. */
static inline bool step_crossed_snap(const Step *step) {
  return step->plan.constraint.kind != CONSTRAINT_LOCAL && !step->plan.leave && !step->branches &&
         (step->course.snapped || step->jump > 1);
}

/* Whether stabilised Newton went through unstable states, or a snap, to reach its end. */
static inline bool step_descended(const Step *step) {
  return step->plan.stabilised && (step->damped || step_crossed_snap(step));
}

#endif
