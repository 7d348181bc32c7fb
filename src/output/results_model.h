/* The group /model of results.h5. No MPI. */
#ifndef HONE_OUTPUT_RESULTS_MODEL_H
#define HONE_OUTPUT_RESULTS_MODEL_H

#include "output/store.h"

/* No less than the group takes. */
int64_t results_model_bytes(const Model *model);

Status results_model_write(const Store *store, H5File *file, Arena *arena);

#endif
