/* The first guess at a step's end. */
#ifndef HONE_ANALYSIS_CONTINUATION_PREDICTOR_H
#define HONE_ANALYSIS_CONTINUATION_PREDICTOR_H

#include "analysis/continuation/path.h"

/* Collective. Moves the trial pose there by `increment`, and sets the step's start_slope,
   `predicted` and end factor. */
Status predict(Path *path, Step *step);

#endif
