/* For ParaView: a VTU file for each of some stored frames, and PVD files that list them. */
#ifndef HONE_OUTPUT_VTK_H
#define HONE_OUTPUT_VTK_H

#include "output/store.h"

/* Collective; the ranks take frames in turn. */
Status vtk_write(Store *store, int analysis, Arena *arena);

#endif
