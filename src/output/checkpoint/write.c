#include <string.h>
#include <unistd.h>

#include "output/checkpoint/format.h"

typedef struct {
  Store *store;
  const Snapshot *snapshot;
  Arena arena;
  NewFile draft;
  H5File file;
  int64_t rows[BLOCK_COUNT];
  const void *whole[BLOCK_COUNT]; /* the blocks that rank 0 writes alone */
  Records nodes, members;
  uint64_t checksum; /* of what this rank has written */
} Writer;

static json_t *list_items(const Snapshot *snapshot) {
  json_t *items = json_array();
  for (int k = 0; k < snapshot->item_count; k++) {
    const Saved *item = &snapshot->items[k];
    if (json_array_append_new(
            items, json_pack("{s:s, s:I}", "name", item->name, "count", (json_int_t)item->count))) {
      json_decref(items);
      return NULL;
    }
  }
  return items;
}

static Status print_index(Writer *writer, const json_t *index) {
  const size_t length = json_dumpb(index, NULL, 0, JSON_COMPACT);
  const size_t padded = (length / WORD_BYTES + 1) * WORD_BYTES;
  char *text = NULL;
  TRY(TAKE(&writer->arena, text, padded));
  memset(text, ' ', padded);
  writer->whole[BLOCK_INDEX] = text;
  writer->rows[BLOCK_INDEX] = (int64_t)padded;
  return summary_made(length > 0 && json_dumpb(index, text, padded, JSON_COMPACT) == length,
                      writer->store->error);
}

static Status make_index(Writer *writer) {
  const Store *store = writer->store;
  const Position position = writer->snapshot->position;
  json_t *index = json_pack(
      "{s:I, s:i, s:b, s:i, s:O, s:o, s:O, s:o}", "model", (json_int_t)store->model->fingerprint,
      "analysis", position.analysis, "under_way", (int)position.under_way, "legacy_count",
      position.legacy_count, "summary", store->summary, "streams", spool_save(&store->spool),
      "files", store->folder.names, "items", list_items(writer->snapshot));
  TRY(summary_made(index, store->error));
  const Status status = print_index(writer, index);
  json_decref(index);
  return status;
}

static Status join_numbers(Writer *writer) {
  const Snapshot *snapshot = writer->snapshot;
  for (int k = 0; k < snapshot->item_count; k++)
    writer->rows[BLOCK_NUMBERS] += (int64_t)snapshot->items[k].count;
  double *numbers = NULL;
  TRY(TAKE(&writer->arena, numbers, writer->rows[BLOCK_NUMBERS]));
  writer->whole[BLOCK_NUMBERS] = numbers;
  for (int k = 0; k < snapshot->item_count; k++)
    for (size_t i = 0; i < snapshot->items[k].count; i++)
      *numbers++ = snapshot->items[k].values[i];
  return HONE_OK;
}

static Status measure_members(Writer *writer, RecordContents contents) {
  const Layout *layout = writer->store->layout;
  const int count = layout->model->member_count;
  Structure *structure = writer->snapshot->structure;
  int64_t *start = NULL;
  TRY(TAKE(&writer->arena, start, count + 1));
  for (int m = 0; m < layout->member_count; m++)
    start[layout->members[m] + 1] = (int64_t)record_member_size(structure, contents, m);
  MPI_TRY(layout->error,
          MPI_Allreduce(MPI_IN_PLACE, start, count + 1, MPI_INT64_T, MPI_SUM, layout->comm));
  for (int m = 0; m < count; m++)
    start[m + 1] += start[m];
  writer->members = member_records(structure, contents, start);
  writer->whole[BLOCK_MEMBER_START] = start;
  writer->rows[BLOCK_MEMBER_START] = count + 1;
  writer->rows[BLOCK_MEMBERS] = start[count];
  return HONE_OK;
}

/* Between analyses, records are kept only for the sake of the imperfections. */
static Status plan_records(Writer *writer) {
  const Snapshot *snapshot = writer->snapshot;
  const Model *model = writer->store->model;
  double **vectors = NULL;
  int count = 0;
  TRY(list_imperfections(snapshot, snapshot->item_count, &writer->arena, &vectors, &count));
  if (snapshot->position.analysis == model->analysis_count ||
      (!snapshot->position.under_way && count == 0))
    return HONE_OK;
  for (int k = 0; k < snapshot->item_count; k++)
    if (snapshot->items[k].count == 0)
      vectors[count++] = snapshot->items[k].values;
  const RecordContents contents = {vectors, count};
  TRY(node_records(snapshot->structure, contents, &writer->arena, &writer->nodes));
  writer->rows[BLOCK_NODES] = writer->nodes.all.start[model->node_count];
  return measure_members(writer, contents);
}

static Status fill_skeleton(Writer *writer) {
  TRY(h5_write_format(&writer->file, CHECKPOINT_FORMAT, CHECKPOINT_VERSION));
  int64_t offset = 0;
  for (Block block = 0; block < BLOCK_COUNT; block++) {
    const BlockFormat format = BLOCK_FORMATS[block];
    const Rows rows = {0, writer->rows[block]};
    TRY(h5_allocate(&writer->file, format.name, (Array){format.type, {rows.count}}, &offset));
    if (!writer->whole[block])
      continue;
    TRY(h5_write_rows(&writer->file, format.name, format.type, rows, writer->whole[block]));
    writer->checksum += block_checksum(block, rows, writer->whole[block]);
  }
  return h5_write(&writer->file, "checksum", (Array){ITEM_INT64, {1}}, &writer->checksum);
}

/* Rank 0 writes all but the records, and claims their space: MPI-IO reports a full disk badly. */
static Status write_skeleton(Writer *writer) {
  const char *path = writer->draft.draft.text;
  TRY(make_index(writer));
  TRY(join_numbers(writer));
  int64_t bytes = 0;
  for (Block block = 0; block < BLOCK_COUNT; block++)
    bytes += writer->rows[block] * (int64_t)item_bytes(BLOCK_FORMATS[block].type);
  Status status = h5_create(&writer->file, path, bytes, writer->store->error);
  if (status == HONE_OK)
    status = fill_skeleton(writer);
  TRY(h5_close(&writer->file, status));
  return file_reserve(path, file_size(path), writer->store->error);
}

static Status write_window(Window *window, void *context) {
  Writer *writer = context;
  const Records *records = window->records;
  const Ordering *ordering = &window->ordering;
  double *to = NULL;
  TRY(TAKE(&window->arena, to, holding_units(&ordering->holding)));
  const void *data = to;
  for (int k = 0; k < ordering->holding.held_count; to += window_record_size(window, k++))
    if (records->block == BLOCK_NODES)
      record_save_node(records->structure, records->contents, window->first + k, to);
    else
      record_save_member(records->structure, records->contents, window->first + k, to);
  TRY(ordering_gather(ordering, sizeof *to, &window->arena, &data));
  writer->checksum += block_checksum(records->block, ordering->units, data);
  return store_agree(writer->store, h5_write_rows(&writer->file, BLOCK_FORMATS[records->block].name,
                                                  ITEM_DOUBLE, ordering->units, data));
}

static Status fill_records(Writer *writer) {
  const Store *store = writer->store;
  TRY(records_visit(&writer->nodes, write_window, writer));
  TRY(records_visit(&writer->members, write_window, writer));
  MPI_TRY(store->error, MPI_Allreduce(MPI_IN_PLACE, &writer->checksum, 1, MPI_UINT64_T, MPI_SUM,
                                      store->layout->comm));
  return store_agree(store, h5_write_rows(&writer->file, "checksum", ITEM_INT64,
                                          (Rows){0, store_leads(store)}, &writer->checksum));
}

static Status write_records(Writer *writer) {
  const Store *store = writer->store;
  const char *path = writer->draft.draft.text;
  Status status = h5_open_shared(&writer->file, path, store->layout->comm, store->error);
  status = store_agree(store, status);
  if (status == HONE_OK)
    status = fill_records(writer);
  status = h5_close(&writer->file, status);
  if (status == HONE_OK && writer->draft.durable)
    status = file_sync(path, store->error);
  return store_agree(store, status);
}

static Status write_draft(Writer *writer) {
  Store *store = writer->store;
  TRY(plan_records(writer));
  TRY(store_agree(store, store_leads(store) ? write_skeleton(writer) : HONE_OK));
  return writer->rows[BLOCK_NODES] > 0 ? write_records(writer) : HONE_OK;
}

/* Open MPI keeps locks beside a file, and a machine-wide semaphore named after it, and a kill
   leaves both behind. So the draft has a name of its own, in a folder that is emptied each time. */
static Status begin_draft(Writer *writer, Path *folder) {
  const Store *store = writer->store;
  long process = (long)getpid();
  MPI_TRY(store->error, MPI_Bcast(&process, 1, MPI_LONG, 0, store->layout->comm));
  TRY(file_name(&writer->draft, store->directory, CHECKPOINT_FILE, store->error));
  *folder = writer->draft.draft;
  TRY(path_format(&writer->draft.draft, store->error, "%s/hone-%ld", folder->text, process));
  if (!store_leads(store))
    return HONE_OK;
  TRY(file_remove(folder->text, store->error));
  return folder_make(folder->text, store->error);
}

Status checkpoint_write(Store *store, const Snapshot *snapshot, bool durable) {
  Writer writer = {.store = store, .snapshot = snapshot, .arena = {.error = store->error}};
  Path folder;
  TRY(store_agree(store, begin_draft(&writer, &folder)));
  writer.draft.durable = durable;
  Status status = write_draft(&writer);
  arena_release(&writer.arena);
  if (store_leads(store)) {
    status = file_finish(&writer.draft, status);
    (void)file_remove(folder.text, &(Error){""}); /* the next checkpoint tries again */
  }
  return store_agree(store, status);
}
