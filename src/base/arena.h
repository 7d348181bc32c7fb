/* An arena owns allocations that end together, so that an early return leaks nothing. */
#ifndef HONE_BASE_ARENA_H
#define HONE_BASE_ARENA_H

#include <stddef.h>

#include "base/error.h"

typedef struct ArenaBlock ArenaBlock;

/* Start one as `Arena arena = {.error = error};`. */
typedef struct {
  Error *error; /* told when memory runs out */
  ArenaBlock *blocks;
  char *spare; /* the unused tail of the newest shared block */
  size_t spare_bytes;
} Arena;

/* Zeroed. Aligned to 64 bytes if the size is a multiple of that, else to 16. NULL on failure. */
void *arena_take(Arena *arena, size_t count, size_t item_bytes);
char *arena_copy_text(Arena *arena, const char *text);
void arena_release(Arena *arena);

/* Points `pointer` at `count` zeroed items and gives a Status: `TRY(TAKE(arena, x, n));`. */
#define TAKE(arena, pointer, count)                                                                \
  (((pointer) = arena_take(arena, (size_t)(count), sizeof *(pointer))) ? HONE_OK : HONE_SYSTEM)

#endif
