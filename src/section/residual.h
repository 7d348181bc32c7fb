/* Patterns of residual stress. docs/sections.md describes them. */
#ifndef HONE_SECTION_RESIDUAL_H
#define HONE_SECTION_RESIDUAL_H

#include "section/fibres.h"

/* Sets the fibres' `residual`, so that it has no axial force, no moment and no bimoment. A pattern
   that runs through the wall splits each fibre in two. */
void residual_apply(const Outline *outline, const Shape *shape, Fibres *fibres);

#endif
