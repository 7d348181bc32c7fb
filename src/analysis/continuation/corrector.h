/* Newton's method on equilibrium together with the constraint equation. */
#ifndef HONE_ANALYSIS_CONTINUATION_CORRECTOR_H
#define HONE_ANALYSIS_CONTINUATION_CORRECTOR_H

#include "analysis/continuation/path.h"

/* Collective. Corrects a step that has just been predicted, and fills in
   the corrector's part of it. Not converging is no failure. */
Status correct(Path *path, Step *step);

#endif
