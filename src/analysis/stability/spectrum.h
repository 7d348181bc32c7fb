/* The best few eigenpairs found so far, in order. */
#ifndef HONE_ANALYSIS_STABILITY_SPECTRUM_H
#define HONE_ANALYSIS_STABILITY_SPECTRUM_H

#include "structure/structure.h"

typedef struct {
  const Structure *structure;
  int count, capacity;
  bool by_size;   /* ascending in size, not in value */
  double *values; /* [capacity] */
  double **modes; /* [capacity] full vectors, orthonormal in some metric */
  double *probe;  /* a full vector to work in */
} Spectrum;

/* Those that return a Status are collective. */
Status spectrum_create(const Structure *structure, Arena *arena, int capacity, Spectrum *spectrum);

/* Copies a pair into its place; the last drops out of a full spectrum. Gives the place, which is
   `capacity` if the pair itself was the last. */
int spectrum_insert(Spectrum *spectrum, double value, const double *mode);

/* How many values from `first` on are within `width` of that one. */
int spectrum_cluster(const Spectrum *spectrum, int first, double width);

/* Turns `count` modes from `first` among themselves until only the first has a component along the
   full vector `along`, and that one is positive. */
Status spectrum_align(Spectrum *spectrum, int first, int count, const double *along);

/* Any combination of a repeated value's modes is a mode. This picks combinations, and signs, that
   do not depend on round-off or on the partition. */
Status spectrum_standardise(Spectrum *spectrum, int first, int count);

/* A start for the next search: the first `count` modes, with a little of everything else. */
Status spectrum_start(Spectrum *spectrum, int count, uint64_t seed, double *start);

#endif
