/* A combination of load cases, gathered onto this rank's nodes and members. Global axes, unscaled.
 */
#ifndef HONE_STRUCTURE_LOAD_H
#define HONE_STRUCTURE_LOAD_H

#include "member/span_loads.h"
#include "structure/layout.h"

typedef struct {
  double (*force)[6];      /* [owned_rows] */
  double (*settlement)[6]; /* [node_count] */
  double (*line)[3];       /* [member_count] for a unit of length, self weight included */
  EndLoad *span;           /* the rows of the members that have span loads; NULL if none has */
  int *span_start;         /* [member_count + 1] */

  /* Anywhere, so the same on every rank. `has_line` is true for any load on a member, and
     `has_moments` for a moment that is not conservative. */
  bool has_moments, has_settlement, has_line;
} Load;

/* The load at one point of a path: constant + factor variable. Either may be NULL. */
typedef struct {
  const Load *constant, *variable;
  double factor;
} Loading;

/* A zero load, in `arena`. */
Status load_create(const Layout *layout, const Section *sections, Arena *arena, Load *load);

/* `weights` is [case_count], or NULL for no load. */
void load_set(const Layout *layout, const Section *sections, const double *weights, Load *load);

/* blend = weights[0] a + weights[1] b */
void load_blend(const Layout *layout, const double weights[2], const Load *a, const Load *b,
                Load *blend);

/* The whole force on local member `m`, as it is drawn. `size` gets the sum of the sizes of its
   parts, with moments over the layout's length. */
Vec3 load_on_member(const Layout *layout, const Load *load, int m, double *size);

#endif
