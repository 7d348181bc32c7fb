/* The summary's `profile`: where this attempt's time and memory went. */
#ifndef HONE_OUTPUT_PROFILE_H
#define HONE_OUTPUT_PROFILE_H

#include "output/summary.h"
#include "structure/structure.h"

/* This rank's seconds in the phases that Structure.effort does not cover. */
typedef struct {
  double start, read, partition, output, total;
} Timings;

/* Collective. The entry is whole on rank 0 only. */
Status profile_add(json_t *summary, const Structure *structure, const Timings *timings);

#endif
