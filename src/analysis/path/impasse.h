/* Saying why a path can go no further. All collective, and all but impasse_if_lost always fail. */
#ifndef HONE_ANALYSIS_PATH_IMPASSE_H
#define HONE_ANALYSIS_PATH_IMPASSE_H

#include "analysis/path/stepper.h"

Status impasse_at_peak(Stepper *stepper);

/* `overbent` is a member that the last try bent past its elements' range, or -1. */
Status impasse_of_convergence(const Stepper *stepper, int overbent);

/* Fails if the path has moved far without getting nearer the end of its leg. */
Status impasse_if_lost(Stepper *stepper, double move_part);

#endif
