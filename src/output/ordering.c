#include "output/ordering.h"

#include <string.h>

enum { MOST_BLOCKS = 64 };

Holding holding_nodes(const Layout *layout) {
  return (Holding){{0, layout->model->node_count}, layout->nodes, layout->owned_count, NULL};
}

Holding holding_members(const Layout *layout, const int64_t *start) {
  return (Holding){{0, layout->model->member_count}, layout->members, layout->member_count, start};
}

static int64_t most_blocks(const Layout *layout) {
  return layout->ranks < MOST_BLOCKS ? layout->ranks : MOST_BLOCKS;
}

Rows ordering_window(const Layout *layout, int64_t first, int64_t end) {
  const int64_t most = ORDERING_BLOCK_ITEMS * most_blocks(layout);
  return (Rows){first, end - first < most ? end - first : most};
}

/* The blocks go to ranks spread evenly over the communicator, and so over its machines. */
static int64_t block_start(const Layout *layout, Rows whole, int rank) {
  const int64_t wanted = 1 + whole.count / ORDERING_BLOCK_ITEMS;
  const int64_t blocks = wanted < most_blocks(layout) ? wanted : most_blocks(layout);
  const int64_t before = (rank * blocks + layout->ranks - 1) / layout->ranks;
  return whole.first + whole.count * before / blocks;
}

Rows ordering_block(const Layout *layout, Rows whole) {
  const int64_t first = block_start(layout, whole, layout->rank);
  return (Rows){first, block_start(layout, whole, layout->rank + 1) - first};
}

static Rows units_of(const Holding *holding, Rows items) {
  if (!holding->start)
    return items;
  const int64_t first = holding->start[items.first];
  return (Rows){first, holding->start[items.first + items.count] - first};
}

int64_t holding_units(const Holding *holding) {
  int64_t units = 0;
  for (int k = 0; k < holding->held_count; k++)
    units += units_of(holding, (Rows){holding->held[k], 1}).count;
  return units;
}

static void running_total(const int *counts, int ranks, int *before) {
  for (int r = 0, total = 0; r < ranks; total += counts[r++])
    before[r] = total;
}

/* Counts what goes to each rank, in items or in units, and learns what comes from each. */
static Status plan(Ordering *ordering, bool in_units) {
  const Layout *layout = ordering->layout;
  const Holding *holding = &ordering->holding;
  for (int r = 0, k = 0; r < layout->ranks; r++) {
    const int64_t end = block_start(layout, holding->window, r + 1);
    ordering->sent[r] = 0;
    for (; k < holding->held_count && holding->held[k] < end; k++)
      ordering->sent[r] += in_units ? (int)units_of(holding, (Rows){holding->held[k], 1}).count : 1;
  }
  MPI_TRY(layout->error,
          MPI_Alltoall(ordering->sent, 1, MPI_INT, ordering->received, 1, MPI_INT, layout->comm));
  running_total(ordering->sent, layout->ranks, ordering->sent_at);
  running_total(ordering->received, layout->ranks, ordering->received_at);
  return HONE_OK;
}

static Status exchange(const Ordering *o, size_t unit_bytes, bool to_blocks, const void *from,
                       void *to) {
  Error *error = o->layout->error;
  MPI_Datatype unit = MPI_DATATYPE_NULL;
  MPI_TRY(error, MPI_Type_contiguous((int)unit_bytes, MPI_BYTE, &unit));
  MPI_TRY(error, MPI_Type_commit(&unit));
  if (to_blocks)
    MPI_TRY(error, MPI_Alltoallv(from, o->sent, o->sent_at, unit, to, o->received, o->received_at,
                                 unit, o->layout->comm));
  else
    MPI_TRY(error, MPI_Alltoallv(from, o->received, o->received_at, unit, to, o->sent, o->sent_at,
                                 unit, o->layout->comm));
  MPI_TRY(error, MPI_Type_free(&unit));
  return HONE_OK;
}

Status ordering_create(const Layout *layout, Holding holding, Arena *arena, Ordering *ordering) {
  const Rows items = ordering_block(layout, holding.window);
  *ordering = (Ordering){
      .layout = layout, .holding = holding, .items = items, .units = units_of(&holding, items)};
  if (layout->ranks == 1)
    return HONE_OK;
  TRY(TAKE(arena, ordering->arrivals, items.count));
  TRY(TAKE(arena, ordering->sent, layout->ranks));
  TRY(TAKE(arena, ordering->sent_at, layout->ranks));
  TRY(TAKE(arena, ordering->received, layout->ranks));
  TRY(TAKE(arena, ordering->received_at, layout->ranks));
  TRY(plan(ordering, false));
  TRY(exchange(ordering, sizeof(int), true, holding.held, ordering->arrivals));
  return holding.start ? plan(ordering, true) : HONE_OK;
}

/* Copies a block between the order in which it arrives and that of the model. */
static void reorder(const Ordering *ordering, size_t unit_bytes, bool to_model, const char *from,
                    char *to) {
  size_t arrived = 0;
  for (int64_t k = 0; k < ordering->items.count; k++) {
    const Rows units = units_of(&ordering->holding, (Rows){ordering->arrivals[k], 1});
    const size_t placed = (size_t)(units.first - ordering->units.first) * unit_bytes;
    const size_t bytes = (size_t)units.count * unit_bytes;
    memcpy(to + (to_model ? placed : arrived), from + (to_model ? arrived : placed), bytes);
    arrived += bytes;
  }
}

Status ordering_gather(const Ordering *ordering, size_t unit_bytes, Arena *arena,
                       const void **data) {
  if (ordering->layout->ranks == 1)
    return HONE_OK;
  char *arrived = NULL;
  char *block = NULL;
  TRY(TAKE(arena, arrived, (size_t)ordering->units.count * unit_bytes));
  TRY(TAKE(arena, block, (size_t)ordering->units.count * unit_bytes));
  TRY(exchange(ordering, unit_bytes, true, *data, arrived));
  reorder(ordering, unit_bytes, true, arrived, block);
  *data = block;
  return HONE_OK;
}

Status ordering_scatter(const Ordering *ordering, size_t unit_bytes, Arena *arena,
                        const void **data) {
  if (ordering->layout->ranks == 1)
    return HONE_OK;
  char *leaving = NULL;
  char *held = NULL;
  TRY(TAKE(arena, leaving, (size_t)ordering->units.count * unit_bytes));
  TRY(TAKE(arena, held, (size_t)holding_units(&ordering->holding) * unit_bytes));
  reorder(ordering, unit_bytes, false, *data, leaving);
  TRY(exchange(ordering, unit_bytes, false, leaving, held));
  *data = held;
  return HONE_OK;
}
