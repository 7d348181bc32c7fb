/* The first step of a structure that may be stiff only through tension: a net, a chain, or a frame
   with one-way bracing. Its tangent at the start is singular, or says nothing of which members will
   go slack. So the step goes to a very small load by descent of the energy, with the stiffness of a
   string in the tangent that dies away on the way. All collective. */
#ifndef HONE_ANALYSIS_CONTINUATION_TAKE_UP_H
#define HONE_ANALYSIS_CONTINUATION_TAKE_UP_H

#include "analysis/continuation/continuation.h"

/* Sets `taking_up`, and finds a first rate. `drawn_loose` says that the structure is a mechanism
   with no tension in it. Fails naming one that no tension could hold. */
Status take_up_begin(Continuation *continuation, bool drawn_loose);

/* Leaves the step as the trial pose. Fails naming the mechanism if the structure falls over, or if
   some part is still free under the last stage of its load. */
Status take_up_step(Continuation *continuation, Step *step);

/* Slack bracing leaves a frame some play, and a growing load may tip it from one side of that to
   the other. That is a loss of stability, but no failure.

   The first tells whether the step that has just been tried may be such a case. The second then
   seeks a stable state at a higher load, in which some slack member is taut and nothing has turned
   by LONGEST_LEAN. If there is one, `step` leads to it and has `leaned`; if not, it is spoilt. */
Status take_up_may_lean(Continuation *continuation, const Step *step, bool *may);
Status take_up_lean(Continuation *continuation, Step *step);

#endif
