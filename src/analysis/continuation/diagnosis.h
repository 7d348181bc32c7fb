/* Failure diagnosis: saying why a path can go no further. All collective. */
#ifndef HONE_ANALYSIS_CONTINUATION_DIAGNOSIS_H
#define HONE_ANALYSIS_CONTINUATION_DIAGNOSIS_H

#include "analysis/continuation/continuation.h"

/* These two always fail. `overbent` is a member that the last try bent past its elements' range,
   or -1. */
Status diagnose_no_movement(const Continuation *continuation);
Status diagnose_no_convergence(const Continuation *continuation, int overbent);

/* Fails if the path has moved far without getting nearer the end of its leg. */
Status diagnose_if_lost(Continuation *continuation);

/* Fails if `step` would take a path whose target is a factor down from its peak. */
Status diagnose_if_falling(Continuation *continuation, const Step *step);

/* Words the `status` of a step under the constant load, or refuses a state left unstable. */
Status diagnose_constant(const Continuation *continuation, Status status);

#endif
