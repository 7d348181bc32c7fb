/* The members as release 0.1.0 had them. A checkpoint of that release holds the positions of their
   stations and the history of their sections, which only the same members can take up whole.

   Their stations are even, their sections keep their elements' strains, and their torsion is
   elastic. Their warping stops at nodes, and only a member that is exactly vertical has a vertical
   one's axes. */
#ifndef HONE_MODEL_LEGACY_H
#define HONE_MODEL_LEGACY_H

#include "model/model.h"

/* `legacy` shares all but its members with `model`. `differs`: that bears on the results. */
Status model_as_legacy(const Model *model, Arena *arena, Model *legacy, bool *differs);

/* How many analyses, from the first, need such members when a checkpoint of that release is resumed
   at `analysis`: the one under way, and those that take an imperfection from one that had them. */
int legacy_analysis_count(const Model *model, int analysis, bool under_way);

#endif
