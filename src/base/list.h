/* A growing array in an arena. Start one zeroed. Growing moves the items. */
#ifndef HONE_BASE_LIST_H
#define HONE_BASE_LIST_H

#include <stdbool.h>

#include "base/arena.h"

#define LIST(Item)                                                                                 \
  struct {                                                                                         \
    Item *items; /* NOLINT(bugprone-macro-parentheses): a type */                                  \
    int count, capacity;                                                                           \
  }

typedef LIST(int) IntList;

/* `items` is the address of the list's pointer. False if memory ran out. */
bool list_grow(Arena *arena, void *items, int *capacity, size_t item_bytes);

/* `TRY(APPEND(arena, list, item));` */
#define APPEND(arena, list, ...)                                                                   \
  ((list).count < (list).capacity ||                                                               \
           list_grow(arena, &(list).items, &(list).capacity, sizeof *(list).items)                 \
       ? ((list).items[(list).count++] = (__VA_ARGS__), HONE_OK)                                   \
       : HONE_SYSTEM)

/* A copy of `count` items. NULL if memory ran out. */
void *list_copy(Arena *arena, const void *items, int count, size_t item_bytes);

/* Points `pointer` at a copy of the list's items in `arena`, and gives a Status. */
#define KEEP(arena, pointer, list)                                                                 \
  (((pointer) = list_copy(arena, (list).items, (list).count, sizeof *(list).items)) ? HONE_OK      \
                                                                                    : HONE_SYSTEM)

#endif
