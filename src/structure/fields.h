/* What users read off a state, for this rank's owned nodes and members. Unscaled. */
#ifndef HONE_STRUCTURE_FIELDS_H
#define HONE_STRUCTURE_FIELDS_H

#include "structure/layout.h"

enum { MEMBER_YIELDED = 1, MEMBER_BUCKLED = 2, MEMBER_SLACK = 4 };

typedef struct {
  double (*displacement)[6]; /* [owned_count] global axes; rotation vectors */
  double (*reaction)[6];     /* [owned_count] from supports and support springs */

  /* [member_count] at i, mid and j: N Vy Vz T My Mz. They act on the face whose outward normal is
     +x, about the centroid, in the member's axes as they have turned with that section. */
  double (*force)[3][6];
  uint8_t *state;      /* [member_count] MEMBER_ bits */
  double *utilisation; /* [member_count] largest fibre strain over the yield strain; 0 if elastic */

  /* Global displacements of the centroid at a member's divisions + 1 evenly spaced stations, ends
     included, measured from the straight member of the model, so that bow and imperfection show.
     A mode has neither. Member m starts at row shape_start[m]; a bar has two stations. */
  int *shape_start; /* [member_count + 1] */
  double (*shape)[3];
} Fields;

/* Zeroed, in `arena`. */
Status fields_create(const Layout *layout, Arena *arena, Fields *fields);

/* Collective: the `values` [count] of watch items, on every rank. */
Status fields_watch(const Layout *layout, const Fields *fields, const Watch *watches, int count,
                    double *values);

#endif
