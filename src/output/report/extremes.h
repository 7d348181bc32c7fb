/* The worst members, the largest displacement and the sum of reactions in one state. They are found
   among all members and nodes, however the picture is thinned. */
#ifndef HONE_OUTPUT_REPORT_EXTREMES_H
#define HONE_OUTPUT_REPORT_EXTREMES_H

#include "output/report/display_mesh.h"

/* Adds `extremes` to the page's entry for an analysis. */
Status extremes_pack(const DisplayMesh *mesh, const StoredFrame *frame, const Packer *packer,
                     json_t *analysis);

#endif
