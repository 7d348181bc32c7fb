/* Telling a mechanism from a structure that is only soft, and naming it. All collective. */
#ifndef HONE_STRUCTURE_MECHANISM_H
#define HONE_STRUCTURE_MECHANISM_H

#include "base/words.h"
#include "structure/structure.h"

/* Factors the last condensed tangent, and finds its softest move: the nodes' part of `move`. */
Status structure_find_lowest_mode(Structure *structure, double *move, LowestMode *lowest);

/* The same for the elastic stiffness, with a string from end to end of each member that is as stiff
   across as the member is along. What is free then, no tension can hold. */
Status structure_find_mode_on_strings(Structure *structure, double *move, LowestMode *lowest);

/* Always fails, naming what `lowest` says is free. It names too the members that were slack in the
   last evaluation and that `move` moves; that may be NULL if none is one-way. */
Status structure_fail_mechanism(Structure *structure, const double *move, const LowestMode *lowest);

/* Those members, as ", where members 4 and 5 are slack", or "". */
Status structure_name_slack(Structure *structure, const double *move, Phrase *phrase);

#endif
