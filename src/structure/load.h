/* A combination of load cases, gathered onto this rank's nodes and members. Global axes, unscaled.
 */
#ifndef HONE_STRUCTURE_LOAD_H
#define HONE_STRUCTURE_LOAD_H

#include "member/span_loads.h"
#include "structure/layout.h"

typedef struct Load {
  double (*force)[6];      /* [owned_rows] */
  double (*settlement)[6]; /* [node_count] */
  double (*line)[3];       /* [member_count] for a unit of length, self weight included */
  EndLoad *span;           /* the rows of the members that have span loads; NULL if none has */
  int *span_start;         /* [member_count + 1] */
  EndLoad
      *following; /* like `span`, for those that turn with the member; NULL if no case has any */
  double *strain; /* [member_count] imposed */
  Vec3 *
      pressure; /* face_slice_shares() at each corner of the layout's faces, of what follows them */

  /* Anywhere, so the same on every rank. `has_line` is true for any load on a member, and
     `has_moments` for a moment that is not conservative. */
  bool has_moments, has_settlement, has_line, has_strain, has_following, has_pressure;

  /* A constant load that has prestress is applied in two stages: that alone, and then the rest. */
  const struct Load *prestress, *rest;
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

/* Adds the strains that give the members their prestress. */
void load_add_prestress(const Layout *layout, const Section *sections, Load *load);

static inline bool load_follows(const Load *load) {
  return load && (load->has_following || load->has_pressure);
}

/* blend = weights[0] a + weights[1] b */
void load_blend(const Layout *layout, const double weights[2], const Load *a, const Load *b,
                Load *blend);

/* The whole force on local member `m`, but for what follows it. `size` gets the sum of the sizes
   of all its parts, with moments over the layout's length. */
Vec3 load_on_member(const Layout *layout, const Load *load, int m, double *size);

#endif
