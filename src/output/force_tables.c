#include "output/force_tables.h"

#include <string.h>

#include "model/analysis_type.h"
#include "output/csv.h"
#include "output/frames.h"
#include "output/ordering.h"
#include "output/shared_text.h"

enum { LINE_BYTES = 10 * (CSV_CELL_BYTES + 1) };

/* The ranks print a window of nodes or members at a time, each its block, and write the texts end
   to end. */
typedef struct {
  Store *store;
  const FrameList *steps;
  const Stream *stream;
  bool of_members;
  SharedText file;
  double *values; /* room for one block */
  char *text;
} Table;

static char *put_line(const Table *table, int frame, int64_t id, const char *station,
                      const double values[6], char *to) {
  to = csv_put_integer(to, (uint64_t)table->steps->number[frame]);
  *to++ = ',';
  to = csv_put_number(to, table->steps->factor[frame]);
  *to++ = ',';
  to = stpcpy(csv_put_integer(to, (uint64_t)id), station ? "," : "");
  to = stpcpy(to, station ? station : "");
  for (int k = 0; k < 6; k++) {
    *to++ = ',';
    to = csv_put_number(to, values[k]);
  }
  *to++ = '\n';
  return to;
}

static int64_t put_block(const Table *table, int frame, Rows block) {
  const Model *model = table->store->model;
  char *to = table->text;
  for (int64_t k = 0; k < block.count; k++) {
    if (table->of_members) {
      for (int at = 0; at < 3; at++)
        to = put_line(table, frame, model->members[block.first + k].id, STATION_NAMES[at],
                      &table->values[6 * (3 * k + at)], to);
      continue;
    }
    const Node *node = &model->nodes[block.first + k];
    if (node_is_supported(node))
      to = put_line(table, frame, node->id, NULL, &table->values[6 * k], to);
  }
  return to - table->text;
}

static Status write_window(Table *table, int frame, Rows window) {
  const Store *store = table->store;
  const Rows block = ordering_block(store->layout, window);
  const Status status = spool_read_part(&store->spool, table->stream, frame, block, table->values);
  return shared_text_add(&table->file, status, table->text,
                         status == HONE_OK ? put_block(table, frame, block) : 0);
}

static Status write_frames(Table *table) {
  const Store *store = table->store;
  const FrameList *steps = table->steps;
  const bool path = store->model->analyses[steps->name.analysis].type->governing_step;
  const int64_t items = table->stream->array.size[1];
  for (int frame = 0; frame < steps->count; frame++) {
    const bool peak = (frame == steps->peak && steps->factor[frame] > 0) ||
                      (frame == steps->governing && steps->factor[frame] != 0);
    if (path && !peak && frame < steps->count - 1)
      continue;
    for (int64_t first = 0; first < items;) {
      const Rows window = ordering_window(store->layout, first, items);
      TRY(write_window(table, frame, window));
      first += window.count;
    }
  }
  return HONE_OK;
}

static Status take_room(Table *table, Arena *arena) {
  TRY(TAKE(arena, table->values, 3 * 6 * ORDERING_BLOCK_ITEMS));
  return TAKE(arena, table->text, 3 * LINE_BYTES * ORDERING_BLOCK_ITEMS);
}

static Status write_table(Store *store, const FrameList *steps, bool of_members, Arena *arena) {
  Table table = {.store = store,
                 .steps = steps,
                 .stream = frames_field(store, steps, of_members ? "force" : "reaction"),
                 .of_members = of_members};
  if (!table.stream)
    return HONE_OK;
  TRY(store_agree(store, take_room(&table, arena)));
  TRY(shared_text_begin(&table.file, store, steps->name.analysis,
                        of_members ? "forces" : "reactions",
                        of_members ? "step,factor,member,at,N,Vy,Vz,T,My,Mz\n"
                                   : "step,factor,node,fx,fy,fz,mx,my,mz\n"));
  return shared_text_finish(&table.file, write_frames(&table));
}

Status force_tables_write(Store *store, int analysis, Arena *arena) {
  FrameList steps;
  TRY(store_agree(store, frames_list(store, analysis, FRAME_STEP, arena, &steps)));
  TRY(write_table(store, &steps, true, arena));
  return write_table(store, &steps, false, arena);
}
