/* Moves data between the ranks that hold nodes or members and the order of the model, in which
   files are written. There each rank has one block of consecutive items, which may be empty: few
   large writes cost less than many small ones. All collective. */
#ifndef HONE_OUTPUT_ORDERING_H
#define HONE_OUTPUT_ORDERING_H

#include "output/h5.h"
#include "structure/layout.h"

/* Some consecutive items of the model, and those of them that this rank holds. */
typedef struct {
  Rows window;
  const int *held; /* [held_count] model indices, ascending */
  int held_count;
  const int64_t *start; /* item k is units start[k] to start[k + 1] - 1; NULL: one unit each */
} Holding;

typedef struct {
  const Layout *layout;
  Holding holding;
  Rows items, units;           /* this rank's block */
  int *arrivals;               /* [items.count] model indices, by sending rank */
  int *sent, *sent_at;         /* [ranks] units */
  int *received, *received_at; /* [ranks] units */
} Ordering;

Holding holding_nodes(const Layout *layout);
Holding holding_members(const Layout *layout, const int64_t *start);

/* The units that this rank holds. */
int64_t holding_units(const Holding *holding);

/* This rank's share of `whole` when that is dealt out in blocks. Not collective. */
Rows ordering_block(const Layout *layout, Rows whole);

/* As many items from `first` up to `end` as it pays to move at once. No block of them has more
   than ORDERING_BLOCK_ITEMS. Not collective. */
enum { ORDERING_BLOCK_ITEMS = 4096 };
Rows ordering_window(const Layout *layout, int64_t first, int64_t end);

Status ordering_create(const Layout *layout, Holding holding, Arena *arena, Ordering *ordering);

/* From the held items' units to the block's, and back. The result is in `arena`, or is the input
   itself. */
Status ordering_gather(const Ordering *ordering, size_t unit_bytes, Arena *arena,
                       const void **data);
Status ordering_scatter(const Ordering *ordering, size_t unit_bytes, Arena *arena,
                        const void **data);

#endif
