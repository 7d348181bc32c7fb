/* Chooses the steps, modes and designs that the page shows, and packs their fields. */
#ifndef HONE_OUTPUT_REPORT_SERIES_H
#define HONE_OUTPUT_REPORT_SERIES_H

#include "output/report/display_mesh.h"

typedef struct {
  H5File *file;
  const DisplayMesh *mesh;
  Packer *packer;
  int analysis_count; /* they share the page's size */
} SeriesSource;

/* `analysis` is the page's entry, with `name` and `summary`. Adds whichever of `steps`, `modes`,
   `designs` and `extremes` there are results for. */
Status series_pack_all(const SeriesSource *source, json_t *analysis);

#endif
