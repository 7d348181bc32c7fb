/* A combination of load cases, gathered onto this rank's nodes and members. Global axes, unscaled.
 */
#ifndef HONE_STRUCTURE_LOAD_H
#define HONE_STRUCTURE_LOAD_H

#include "section/section.h"
#include "structure/layout.h"

typedef struct {
  double (*force)[6];      /* [owned_count] */
  double (*settlement)[6]; /* [node_count] */
  double (*line)[3];       /* [member_count] for a unit of length, self weight included */
  bool has_moments, has_settlement, has_line; /* anywhere, so the same on every rank */
} Load;

/* The load at one point of a path: constant + factor variable. Either may be NULL. */
typedef struct {
  const Load *constant, *variable;
  double factor;
} Loading;

/* A zero load, in `arena`. */
Status load_create(const Layout *layout, Arena *arena, Load *load);

/* `weights` is [case_count], or NULL for no load. */
void load_set(const Layout *layout, const Section *sections, const double *weights, Load *load);

#endif
