/* How much memory a run will take. No MPI. */
#ifndef HONE_STRUCTURE_FOOTPRINT_H
#define HONE_STRUCTURE_FOOTPRINT_H

#include "section/section.h"

/* An estimate in bytes for all `ranks` together, with the direct solver and before any yield. */
double footprint_bytes(const Model *model, const Section *sections, int ranks);

#endif
