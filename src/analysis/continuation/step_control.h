/* Step control: whether a step is accepted, how long the next try is, and by which method. Every
   decision of the continuation is made here, from numbers alone. No MPI.

   A step's size is a length. Under the local method it is the size of the move along the tangent.
   Under the others it is the size of the elastic structure's move for the same change of the
   constrained quantity, which stays finite at a snap-back. */
#ifndef HONE_ANALYSIS_CONTINUATION_STEP_CONTROL_H
#define HONE_ANALYSIS_CONTINUATION_STEP_CONTROL_H

#include "analysis/continuation/events.h"

/* Checkpoints store these values. */
typedef enum {
  METHOD_PRIMARY,    /* the user's control, or with none the load's work */
  METHOD_LOCAL,      /* a control degree of freedom, which follows any snap-back */
  METHOD_STABILISED, /* the primary constraint, stabilised however long that takes */
  METHOD_WORK        /* the same under the load's work. These two cross a snap-back */
} Method;

/* Where stability is lost. */
typedef enum {
  UNSTABLE_STAY,    /* keep to the path, unless the structure is imperfect and has yielded */
  UNSTABLE_SWITCH,  /* leave along the critical mode */
  UNSTABLE_LOCATE,  /* as STAY, but a bifurcation that the path keeps to is located to `width` */
  UNSTABLE_DESCEND, /* keep to stable states, whatever the structure */
  UNSTABLE_STOP     /* every critical point is bracketed to `width`, or is where a step descended */
} Unstable;

/* How the analyses differ. */
typedef struct {
  Control control;
  Unstable unstable;
  double width;      /* of a bracket, as an extent */
  bool imperfect;    /* the model stands for a real structure, which no symmetry holds in place */
  bool estimate;     /* the path only serves to estimate an error, so it need not be as exact */
  double step_scale; /* below 1, shortens the steps of CONTROL_AUTOMATIC by about that much */
} StepRules;

typedef struct {
  StepRules rules;
  double length;         /* the mean member's */
  bool has_displacement; /* the prescribed quantity is one, and not the factor */
  bool path_dependent;
  bool driven; /* the load does work, so the work can be constrained */

  /* Of the elastic structure, for a unit of factor. */
  double unit_prescribed, unit_move, unit_work;

  /* The leg, in the prescribed quantity. Steps end on the marks between its equal parts. */
  double start, target;
  int marks, mark;
  double sense;    /* the sign of the factor's change while this leg loads */
  double progress; /* the furthest share of the leg reached */
  double detour;   /* how far the path has moved since then */

  int method;
  double size;      /* of the next try */
  double bracket;   /* the size within which stability was seen to be lost; 0 if it was not */
  Constraint local; /* of the last step, while the path turns; otherwise CONSTRAINT_LOAD */
  bool resolving;   /* the local method has taken over from the primary one, to find a peak */
  bool depth_known; /* the snap-back ahead has been probed */
  bool leaving;     /* the next step leaves a bifurcation along the path's rate */

  /* The path so far. */
  double prescribed;      /* at the committed state */
  double travelled;       /* the sum of the steps' moves */
  double highest, lowest; /* factors */
  PeakWatch peak;
  bool peak_assumed;  /* it was taken to count because its snap could not be followed */
  bool peaked;        /* the load has fallen from `highest` while the leg went on loading */
  int tiny_steps;     /* in a row */
  int excess;         /* negative pivots that bifurcations have added */
  int snaps;          /* crossed; kept up to date by the caller */
  bool yielded;       /* some fibre or spring has left its linear range */
  double utilisation; /* the largest */
  double event;       /* the event function at the committed state; -1 with none */
} StepControl;

/* What has been learnt from the tries at one step. */
typedef struct {
  int tries, cuts; /* in all, and by the present method */
  int fallbacks;   /* used */
  int probes;
  bool must_land;        /* a local step passed the end of the leg */
  bool use_suggestion;   /* rather than the usual control degree of freedom */
  Constraint suggestion; /* the last that any try made */
} Attempts;

typedef enum {
  ACCEPT,
  CUT_FAILED,   /* it did not converge, or left the path */
  CUT_INEXACT,  /* it strayed too far from its tangent */
  CUT_PEAK,     /* to locate a maximum or a minimum */
  CUT_EVENT,    /* to locate the zero of the event function */
  CUT_UNSTABLE, /* to locate a loss of stability */
  LEAVE_BRANCH, /* it is unstable however short, and a stable branch is wanted */
  CUT_OVERSHOT, /* it passed the end of the leg */
  PROBE         /* the prescribed displacement snaps back: see how far the load falls */
} Verdict;

typedef struct {
  Verdict verdict;
  double share; /* of the step, to try instead */
} Decision;

/* Whether there are no `steps`, so that hone sizes every one. */
static inline bool control_is_automatic(const StepControl *control) {
  return control->rules.control == CONTROL_AUTOMATIC;
}

/* Whether the first limit point is still being looked for. */
static inline bool control_guards(const StepControl *control) {
  return !control->peak.found;
}

/* One part of the leg, in the prescribed quantity. */
static inline double control_part(const StepControl *control) {
  return (control->target - control->start) / control->marks;
}

/* The largest size of a factor so far. A path that has only taken up slack has none to speak of, so
   it is at least a little of what the elastic structure would carry after the same move. */
static inline double control_factor_scale(const StepControl *control, double factor) {
  const double least = EXACT_EXTENT * control->travelled / control->unit_move;
  return fmax(fmax(control->highest, -control->lowest), fmax(fabs(factor), least));
}

/* Whether a path that ends at `factor`, positive in the sense of loading, has a first limit point.
   A top that the load has fallen from, and has not risen past again, is one. */
static inline bool control_has_peak(const StepControl *control, double factor) {
  return control->peak.found ||
         control->peak.top - factor > PEAK_TOLERANCE * control_factor_scale(control, 0);
}

/* Whether the elastic structure moves the prescribed quantity enough to size the steps by. */
bool control_moves_prescribed(const StepControl *control);

/* The size of a step for a unit change of the prescribed quantity. */
double control_size_per_prescribed(const StepControl *control);

/* Whether to keep to stable states. A perfect structure stays on its path, unless told to leave. */
bool control_seeks_stability(const StepControl *control);

/* How far the factor may rise from `from` before the step could hide a higher peak. */
double control_headroom(const StepControl *control, double from);

/* The step's share of the path so far, by its move or by its factor, whichever is more. */
double step_extent(const StepControl *control, const Step *step);

/* Whether the step ends beyond the target that the user prescribed. */
bool step_passes_end_of_leg(const StepControl *control, const Step *step);

/* Step acceptance, but for its change of inertia; and then that. */
Decision step_decide(const StepControl *control, const Step *step);
Decision step_decide_on_inertia(const StepControl *control, const Step *step);

/* Whether accepting the step would make the last top the first limit point. */
bool step_confirms_peak(const StepControl *control, const Step *step);

/* Sets up the next try after a rejected one. False if no method is left. */
bool step_retry(StepControl *control, Attempts *attempts, const Step *step, Decision decision);

/* Enters an accepted step that took so many tries, and sizes the next. `members` are at the new
   state, and `stable` says whether the primary constraint would keep that state. */
void step_enter(StepControl *control, Step *step, int tries, const MemberTotals *members,
                bool stable);

#endif
