/* What the writer and the reader of checkpoint.h5 agree on.

     ledger        the index: JSON padded to whole words, with the position, summary and streams,
                   the folder's files, and the names and counts of the analysis's items
     numbers       the items that are numbers, end to end
     nodes         the nodes' records, end to end
     members       the members' records, end to end
     member_start  [member_count + 1] where each of those starts
     checksum      of all the above

   The three datasets of records are empty if there is no state to keep. A record's vectors are the
   imperfections, in the order of their analyses, and then the items that are vectors.

   Format 1 differs in the items of a nonlinear analysis (analysis/path/checkpoint.c), and in the
   members that its records are of (model/legacy.h). */
#ifndef HONE_OUTPUT_CHECKPOINT_FORMAT_H
#define HONE_OUTPUT_CHECKPOINT_FORMAT_H

#include "output/checkpoint/checkpoint.h"
#include "output/ordering.h"
#include "structure/record.h"

#define CHECKPOINT_FORMAT "hone checkpoint"
enum { CHECKPOINT_VERSION = 2, WORD_BYTES = 8 };

typedef enum {
  BLOCK_INDEX,
  BLOCK_NUMBERS,
  BLOCK_NODES,
  BLOCK_MEMBERS,
  BLOCK_MEMBER_START,
  BLOCK_COUNT
} Block;

typedef struct {
  const char *name;
  ItemType type;
} BlockFormat;

extern const BlockFormat BLOCK_FORMATS[BLOCK_COUNT];

/* The share in the checksum of some `rows` of a block. Shares add up, however a block is cut. */
uint64_t block_checksum(Block block, Rows rows, const void *data);

/* The records of the nodes or the members, which are moved a window at a time. */
typedef struct {
  Block block;
  Holding all;
  Structure *structure;
  RecordContents contents;
} Records;

/* With room in `vectors` for `extra` more, of which the caller adds the count. */
Status list_imperfections(const Snapshot *snapshot, int extra, Arena *arena, double ***vectors,
                          int *count);

Status node_records(Structure *structure, RecordContents contents, Arena *arena, Records *records);

/* `start` is [member_count + 1]. */
Records member_records(Structure *structure, RecordContents contents, const int64_t *start);

/* Calls `visit` for each window, with an arena that lasts as long as the call. `first` is the local
   index of the window's first held item. */
typedef struct {
  const Records *records;
  Ordering ordering;
  int first;
  Arena arena;
} Window;
Status records_visit(const Records *records, Status (*visit)(Window *, void *), void *context);

/* In doubles: the record of the window's held item `k`. */
size_t window_record_size(const Window *window, int k);

#endif
