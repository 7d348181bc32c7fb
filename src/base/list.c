#include "base/list.h"

#include <limits.h>
#include <string.h>

bool list_grow(Arena *arena, void *items, int *capacity, size_t item_bytes) {
  if (*capacity > INT_MAX / 2) {
    error_write(arena->error, "out of memory: a list has more than %d items", *capacity);
    return false;
  }
  const int grown = *capacity > 0 ? 2 * *capacity : 16;
  void *fresh = arena_take(arena, (size_t)grown, item_bytes);
  if (!fresh)
    return false;
  void *old = NULL;
  memcpy(&old, items, sizeof old);
  if (old)
    memcpy(fresh, old, (size_t)*capacity * item_bytes);
  memcpy(items, &fresh, sizeof fresh);
  *capacity = grown;
  return true;
}

void *list_copy(Arena *arena, const void *items, int count, size_t item_bytes) {
  void *copy = arena_take(arena, (size_t)count, item_bytes);
  if (copy && count > 0)
    memcpy(copy, items, (size_t)count * item_bytes);
  return copy;
}
