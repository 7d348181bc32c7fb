/* Sets of indices that are joined two at a time. `parents` starts with each index at its own place.
 */
#ifndef HONE_BASE_DISJOINT_SETS_H
#define HONE_BASE_DISJOINT_SETS_H

#include <stdbool.h>

/* The lowest index of the set. */
static inline int sets_root(int *parents, int index) {
  while (parents[index] != index)
    index = parents[index] = parents[parents[index]];
  return index;
}

/* False if they were in one set already. */
static inline bool sets_join(int *parents, int first, int second) {
  const int a = sets_root(parents, first), b = sets_root(parents, second);
  parents[a > b ? a : b] = a > b ? b : a;
  return a != b;
}

#endif
