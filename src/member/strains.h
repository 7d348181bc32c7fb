/* Measures of one member's strains, as the last evaluation left them in its batch. */
#ifndef HONE_MEMBER_STRAINS_H
#define HONE_MEMBER_STRAINS_H

#include "member/batch.h"

/* The largest strain at the surface of lane `l`, averaged over one section depth; a bar's axial
   strain; 0 for a general beam. It may give 0 for a member whose strain is below `ignored`. */
double batch_surface_strain(const Batch *batch, int l, double length, double ignored);

/* Whether it is a one-way member that has let go. */
bool batch_is_slack(const Batch *batch, int l);

/* The largest section_shear_ratio() along it, with its reported `forces`. A torque that yields with
   the fibres does not count. */
double batch_shear_ratio(const Batch *batch, int l, double forces[3][6]);

/* The largest slenderness_ratio() of its sections. */
double batch_slenderness_ratio(const Batch *batch, int l);

/* The energy that shear would add to an elastic member whose shape leaves it out, or 0. */
double batch_omitted_shear_energy(const Batch *batch, int l);

#endif
