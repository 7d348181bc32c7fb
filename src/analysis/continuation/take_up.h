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

#endif
