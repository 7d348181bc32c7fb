/* Where a shape's fibres lie. They integrate every quadratic in y and z exactly, and keep each of
   the shape's symmetries. */
#ifndef HONE_SECTION_FIBRES_H
#define HONE_SECTION_FIBRES_H

#include "section/outline.h"

enum { RING_FIBRES = 24, MAX_FIBRES = 288 };

typedef struct {
  double area;
  double at[2];    /* y, z */
  double omega;    /* an open shape's, about the centroid, up to a constant; else 0 */
  int plate;       /* of the outline; 0 in a ring */
  double strip[2]; /* what it stands for, along its wall or as an angle round its ring */
  double residual; /* stress, as a share of fy */
} Fibre;

typedef struct {
  int count;
  Fibre fibre[MAX_FIBRES];
} Fibres;

void fibres_lay(const Outline *outline, const Shape *shape, Fibres *fibres);

#endif
