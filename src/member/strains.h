/* Measures of one member's strains, as the last evaluation left them in its batch. */
#ifndef HONE_MEMBER_STRAINS_H
#define HONE_MEMBER_STRAINS_H

#include "member/batch.h"

/* The largest strain at the surface of lane `l`, averaged over one section depth; a bar's axial
   strain; 0 for a general beam. It may give 0 for a member whose strain is below `ignored`. */
double batch_surface_strain(const Batch *batch, int l, double length, double ignored);

/* The largest size of its rate of twist. */
double batch_twist_rate(const Batch *batch, int l);

#endif
