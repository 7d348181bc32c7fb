/* The check that reactions balance the loads. */
#ifndef HONE_ANALYSIS_REACTIONS_H
#define HONE_ANALYSIS_REACTIONS_H

#include "structure/structure.h"

typedef struct {
  double resultant; /* the size of the sum of all forces, loads and reactions */
  double scale;     /* the sum of their sizes, moments over the mean member length included */
} ReactionBalance;

/* Collective. At the pose of the last evaluation. */
Status reactions_balance(const Structure *structure, Loading loading, const Fields *fields,
                         ReactionBalance *balance);

#endif
