/* How far a section's plates can be compressed before they buckle, by the classes of EN 1993-1-1,
   table 5.2. One of class 1 or 2 has no limit. One of class 3 reaches the yield strain, and one of
   class 4 reaches the strain at which it would be of class 3 (clause 5.5.2(9)). */
#ifndef HONE_SECTION_SLENDERNESS_H
#define HONE_SECTION_SLENDERNESS_H

#include "section/section.h"

/* The largest share of that limit in any plate, under the strain  axial + bend_y z - bend_z y. */
double slenderness_ratio(const Section *section, double axial, double bend_y, double bend_z);

#endif
