#include "analysis/stability/spectrum.h"

#include <math.h>

#include "structure/vector.h"

Status spectrum_create(const Structure *structure, Arena *arena, int capacity, Spectrum *spectrum) {
  *spectrum = (Spectrum){.structure = structure, .capacity = capacity};
  TRY(TAKE(arena, spectrum->values, capacity));
  TRY(TAKE(arena, spectrum->modes, capacity));
  for (int k = 0; k < capacity; k++)
    TRY(vector_create(structure, arena, &spectrum->modes[k]));
  return vector_create(structure, arena, &spectrum->probe);
}

static bool precedes(const Spectrum *spectrum, double a, double b) {
  return spectrum->by_size ? fabs(a) < fabs(b) : a < b;
}

int spectrum_insert(Spectrum *spectrum, double value, const double *mode) {
  int place = spectrum->count;
  while (place > 0 && precedes(spectrum, value, spectrum->values[place - 1]))
    place--;
  if (place == spectrum->capacity)
    return place;
  if (spectrum->count < spectrum->capacity)
    spectrum->count++;
  double *freed = spectrum->modes[spectrum->count - 1];
  for (int k = spectrum->count - 1; k > place; k--) {
    spectrum->values[k] = spectrum->values[k - 1];
    spectrum->modes[k] = spectrum->modes[k - 1];
  }
  spectrum->values[place] = value;
  spectrum->modes[place] = freed;
  vector_copy(spectrum->structure, mode, freed);
  return place;
}

int spectrum_cluster(const Spectrum *spectrum, int first, double width) {
  int end = first + 1;
  while (end < spectrum->count && fabs(spectrum->values[end] - spectrum->values[first]) <= width)
    end++;
  return end - first;
}

static void rotate(size_t size, double cosine, double sine, double *a, double *b) {
  for (size_t entry = 0; entry < size; entry++) {
    const double turned = cosine * a[entry] + sine * b[entry];
    b[entry] = cosine * b[entry] - sine * a[entry];
    a[entry] = turned;
  }
}

Status spectrum_align(Spectrum *spectrum, int first, int count, const double *along) {
  const Structure *structure = spectrum->structure;
  double *leader = spectrum->modes[first];
  double gathered = 0;
  TRY(vector_dot(structure, leader, along, &gathered));
  if (gathered < 0)
    vector_scale(structure, -1, leader, leader);
  gathered = fabs(gathered);
  for (int k = first + 1; k < first + count; k++) {
    double component = 0;
    TRY(vector_dot(structure, spectrum->modes[k], along, &component));
    const double both = hypot(gathered, component);
    if (both > 0)
      rotate(structure->size, gathered / both, component / both, leader, spectrum->modes[k]);
    gathered = both;
  }
  return HONE_OK;
}

Status spectrum_standardise(Spectrum *spectrum, int first, int count) {
  for (int k = 0; k < count; k++) {
    vector_random(spectrum->structure, (uint64_t)k, spectrum->probe);
    TRY(spectrum_align(spectrum, first + k, count - k, spectrum->probe));
  }
  return HONE_OK;
}

Status spectrum_start(Spectrum *spectrum, int count, uint64_t seed, double *start) {
  const Structure *structure = spectrum->structure;
  double norm = 0;
  vector_random(structure, seed, start);
  TRY(vector_norm(structure, start, &norm));
  if (norm > 0)
    vector_scale(structure, 1e-2 / norm, start, start);
  for (int k = 0; k < count; k++) {
    TRY(vector_norm(structure, spectrum->modes[k], &norm));
    vector_add(structure, 1 / norm, spectrum->modes[k], start);
  }
  return HONE_OK;
}
