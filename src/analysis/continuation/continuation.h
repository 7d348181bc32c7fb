/* The continuation method, by which every analysis follows an equilibrium path. All collective.

     stages.c         how a loading starts: prestress, the constant load, and each leg
     constraint.c     which quantity a step prescribes
     predictor.c      the first guess at its end
     corrector.c      Newton's method, plain or stabilised
     events.c         what happened within it
     step_control.c   whether it stands, and what to try next
     take_up.c        the first step of a structure that is stiff only through tension
     diagnosis.c      why there is no way on
     constants.h      every constant, with its reason

   Analyses differ only in their StepRules, their hooks, and the event at which they stop. */
#ifndef HONE_ANALYSIS_CONTINUATION_CONTINUATION_H
#define HONE_ANALYSIS_CONTINUATION_CONTINUATION_H

#include "analysis/continuation/path.h"
#include "analysis/continuation/step_control.h"

/* Each is called with a converged step as the trial pose, and must leave it evaluated. Either may
   be NULL. */
typedef struct {
  void *context;

  /* An event function, which is -1 without load. Under CONTROL_AUTOMATIC, a step ends within
     EVENT_TOLERANCE of its zero. */
  Status (*event)(void *context, const Step *step, double *value);

  /* Looks for the critical point in a step whose inertia changed; sets `located` or `branches`. */
  Status (*examine)(void *context, Step *step);
} ContinuationHooks;

typedef struct {
  Path path;
  StepControl control;
  ContinuationHooks hooks;
  int tries;    /* rejected, at the step last found */
  bool moves;   /* the load moves the structure */
  bool at_peak; /* load control failed because the load can rise no more */

  bool preloading, under_prestress; /* the constant load is being applied; and its first stage */
  bool needs_tension;               /* as in Structure */
  bool taking_up;                   /* the next step is that of take_up.h */
} Continuation;

/* For the freshly reset structure. continuation_restart is for when it has been reset again. */
Status continuation_create(Structure *structure, Arena *arena, Continuation *continuation);
void continuation_restart(Continuation *continuation);

/* Starts a loading from the committed state, which is the unloaded one unless there is a constant
   load. Under a user's control, continuation_begin_leg must follow. Fails naming any mechanism. */
Status continuation_begin(Continuation *continuation, StepRules rules, Loading loading,
                          Freedom prescribed, Arena *arena);

/* In its place, once the saved fields and the structure's state have been loaded from a checkpoint.
 */
Status continuation_resume(Continuation *continuation, StepRules rules, Loading loading,
                           Freedom prescribed, Arena *arena);

/* `target` is scaled like a full vector. */
Status continuation_begin_leg(Continuation *continuation, double target, int marks);

static inline bool continuation_leg_is_done(const Continuation *continuation) {
  return continuation->control.mark >= continuation->control.marks;
}

/* Whether the structure has moved too far for any later failure to be credible. */
bool continuation_is_far(const Continuation *continuation);

/* Finds the next step and leaves it as the trial pose, or fails saying why there is none. */
Status continuation_find_step(Continuation *continuation, Step *step);
Status continuation_accept(Continuation *continuation, Step *step);

/* Starts to take the freshly reset structure through `constant`, or through its prestress. */
Status continuation_begin_constant(Continuation *continuation, const Load *constant, Arena *arena);
Status continuation_resume_constant(Continuation *continuation, const Load *constant, Arena *arena);

/* Whether the prestress is on, and the rest of `constant` is still to come; and the start of that.
 */
static inline bool continuation_has_rest(const Continuation *continuation, const Load *constant) {
  return continuation->under_prestress && constant->rest && continuation_leg_is_done(continuation);
}
Status continuation_begin_rest(Continuation *continuation, const Load *constant, Arena *arena);

/* All stages and steps of `constant`. `iterations` is added to. */
Status continuation_apply_constant(Continuation *continuation, const Load *constant, Arena *arena,
                                   int *iterations);

#endif
