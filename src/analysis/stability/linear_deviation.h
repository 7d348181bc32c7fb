/* How unlike the linear response to its load a state is. */
#ifndef HONE_ANALYSIS_STABILITY_LINEAR_DEVIATION_H
#define HONE_ANALYSIS_STABILITY_LINEAR_DEVIATION_H

#include "structure/structure.h"

/* Collective. The largest displacement of the trial pose, members' interiors included, that the
   best multiple of the linear response leaves unexplained, over the largest of all. It leaves K0
   factored, and the last evaluation at the trial pose. */
Status deviation_from_linear(Structure *structure, Loading loading, double *deviation);

#endif
