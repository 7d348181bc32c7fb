/* Follows the equilibrium path from zero load until the tangent stops being positive definite. */
#ifndef HONE_ANALYSIS_PATH_TRACE_H
#define HONE_ANALYSIS_PATH_TRACE_H

#include "structure/structure.h"

typedef struct Tracer Tracer;

/* The last stable state, which is committed, and the first unstable one. That one is `trial`, and
   is evaluated and factored. */
typedef struct {
  bool found; /* false: the structure stayed stable far beyond any credible deformation */
  double factor_before, factor_after;
  int negative_after; /* pivots */
  bool turned;        /* the load falls beyond the point, as at a limit point */
  bool yielded;       /* some fibre or spring has left its linear range */
  int iterations;     /* so far */
} Bracket;

/* All collective. Applies `constant`, which may be NULL, to the freshly reset structure. Fails in
   words on a mechanism, or on a constant load that the structure cannot carry stably. */
Status trace_create(Structure *structure, Arena *arena, const Load *constant, const Load *variable,
                    Tracer **tracer);

/* Goes on until a step no longer than `width` times the path so far loses stability. Call it again
   with a smaller width to narrow the bracket; the trial pose may have been moved in between. */
Status trace_to_instability(Tracer *tracer, double width, Bracket *bracket);

#endif
