#include "output/checkpoint/format.h"

#include <string.h>

const BlockFormat BLOCK_FORMATS[BLOCK_COUNT] = {{"ledger", ITEM_UINT8},
                                                {"numbers", ITEM_DOUBLE},
                                                {"nodes", ITEM_DOUBLE},
                                                {"members", ITEM_DOUBLE},
                                                {"member_start", ITEM_INT64}};

/* Each word is offset by its place and then stirred by steps that can be undone, so that changing
   any one word changes the sum. */
uint64_t block_checksum(Block block, Rows rows, const void *data) {
  const uint64_t odd = 0x9e3779b97f4a7c15U; /* 2^64 over the golden ratio */
  const uint64_t bytes = item_bytes(BLOCK_FORMATS[block].type);
  const uint64_t first = (uint64_t)rows.first * bytes / WORD_BYTES;
  const uint64_t count = (uint64_t)rows.count * bytes / WORD_BYTES;
  uint64_t sum = 0;
  for (uint64_t k = 0; k < count; k++) {
    uint64_t word = 0;
    memcpy(&word, (const char *)data + k * WORD_BYTES, WORD_BYTES);
    word += ((first + k) * BLOCK_COUNT + block + 1) * odd;
    word = (word ^ word >> 32) * odd;
    sum += word ^ word >> 29;
  }
  return sum;
}

Status list_imperfections(const Snapshot *snapshot, int extra, Arena *arena, double ***vectors,
                          int *count) {
  const int analyses = snapshot->structure->model->analysis_count;
  TRY(TAKE(arena, *vectors, analyses + extra));
  *count = 0;
  for (int a = 0; a < analyses; a++)
    if (snapshot->imperfections[a])
      (*vectors)[(*count)++] = snapshot->imperfections[a];
  return HONE_OK;
}

Status node_records(Structure *structure, RecordContents contents, Arena *arena, Records *records) {
  const int count = structure->model->node_count;
  const int64_t size = (int64_t)record_node_size(contents);
  int64_t *start = NULL;
  TRY(TAKE(arena, start, count + 1));
  for (int n = 0; n <= count; n++)
    start[n] = n * size;
  *records = (Records){BLOCK_NODES, holding_nodes(structure->layout), structure, contents};
  records->all.start = start;
  return HONE_OK;
}

Records member_records(Structure *structure, RecordContents contents, const int64_t *start) {
  return (Records){BLOCK_MEMBERS, holding_members(structure->layout, start), structure, contents};
}

Status records_visit(const Records *records, Status (*visit)(Window *, void *), void *context) {
  const Layout *layout = records->structure->layout;
  const Holding *all = &records->all;
  Holding part = {.held = all->held, .start = all->start};
  for (int64_t first = 0; first < all->window.count; first += part.window.count) {
    part.window = ordering_window(layout, first, all->window.count);
    part.held += part.held_count;
    Window window = {records, .first = (int)(part.held - all->held), {.error = layout->error}};
    part.held_count = 0;
    while (window.first + part.held_count < all->held_count &&
           part.held[part.held_count] < first + part.window.count)
      part.held_count++;
    Status status = ordering_create(layout, part, &window.arena, &window.ordering);
    if (status == HONE_OK)
      status = visit(&window, context);
    arena_release(&window.arena);
    TRY(status);
  }
  return HONE_OK;
}

size_t window_record_size(const Window *window, int k) {
  const Holding *holding = &window->ordering.holding;
  return (size_t)(holding->start[holding->held[k] + 1] - holding->start[holding->held[k]]);
}
