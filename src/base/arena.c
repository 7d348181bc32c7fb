#define _DEFAULT_SOURCE /* for madvise */
#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { WIDE_ALIGNMENT = 64, NARROW_ALIGNMENT = 16, SHARED_BLOCK_BYTES = 1 << 18 };

/* The address sanitizer can only guard allocations that have a block to themselves. */
#ifdef __SANITIZE_ADDRESS__
enum { LARGEST_SHARED_BYTES = 0 };
#else
enum { LARGEST_SHARED_BYTES = SHARED_BLOCK_BYTES / 16 };
#endif

struct ArenaBlock {
  ArenaBlock *next;
};

static size_t padding(const char *address, size_t alignment) {
  return (alignment - (uintptr_t)address % alignment) % alignment;
}

/* Huge pages spare a large array most of its page faults. This is only advice. */
static void advise_huge_pages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t huge_page = 2 << 20, skipped = padding(start, huge_page);
  if (bytes >= skipped + huge_page)
    (void)madvise(start + skipped, (bytes - skipped) / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  (void)start;
  (void)bytes;
}

/* calloc leaves large blocks untouched, so pages that are never written cost nothing. */
static char *add_block(Arena *arena, size_t bytes) {
  ArenaBlock *block = calloc(1, bytes + WIDE_ALIGNMENT);
  if (!block)
    return NULL;
  block->next = arena->blocks;
  arena->blocks = block;
  char *start = (char *)(block + 1);
  advise_huge_pages(start, bytes);
  return start + padding(start, WIDE_ALIGNMENT);
}

static char *take_shared(Arena *arena, size_t bytes) {
  const size_t alignment = bytes % WIDE_ALIGNMENT == 0 ? WIDE_ALIGNMENT : NARROW_ALIGNMENT;
  if (!arena->spare || padding(arena->spare, alignment) + bytes > arena->spare_bytes) {
    arena->spare = add_block(arena, SHARED_BLOCK_BYTES);
    if (!arena->spare)
      return NULL;
    arena->spare_bytes = SHARED_BLOCK_BYTES;
  }
  const size_t skipped = padding(arena->spare, alignment);
  char *start = arena->spare + skipped;
  arena->spare = start + bytes;
  arena->spare_bytes -= skipped + bytes;
  return start;
}

void *arena_take(Arena *arena, size_t count, size_t item_bytes) {
  char *memory = NULL;
  if (item_bytes == 0 || count <= SIZE_MAX / 2 / item_bytes) {
    const size_t bytes = count * item_bytes;
    memory = bytes > LARGEST_SHARED_BYTES ? add_block(arena, bytes) : take_shared(arena, bytes);
  }
  if (!memory)
    error_write(arena->error, "out of memory: could not get %.3g MB more",
                (double)count * (double)item_bytes / 1e6);
  return memory;
}

char *arena_copy_text(Arena *arena, const char *text) {
  const size_t bytes = strlen(text) + 1;
  char *copy = arena_take(arena, bytes, 1);
  return copy ? memcpy(copy, text, bytes) : NULL;
}

void arena_release(Arena *arena) {
  while (arena->blocks) {
    ArenaBlock *next = arena->blocks->next;
    free(arena->blocks);
    arena->blocks = next;
  }
  arena->spare = NULL;
  arena->spare_bytes = 0;
}
