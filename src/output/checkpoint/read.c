#include <string.h>

#include "output/checkpoint/format.h"

#include "model/legacy.h"

enum { CHECKED_ROWS = 1 << 17 };

static Status refuse(const Checkpoint *checkpoint, const char *cause) {
  return REFUSE(checkpoint->store->error, ((Place){checkpoint->path.text, 0}),
                "%s; --overwrite in place of --resume starts again", cause);
}

static Status count_rows(Checkpoint *checkpoint, Block block, int64_t *count) {
  Array array = {0};
  TRY(h5_read_size(&checkpoint->file, BLOCK_FORMATS[block].name, &array));
  *count = array.size[0];
  return HONE_OK;
}

static Status read_rows(Checkpoint *checkpoint, Block block, Rows rows, void *data) {
  return h5_read_rows(&checkpoint->file, BLOCK_FORMATS[block].name, rows,
                      (Buffer){BLOCK_FORMATS[block].type, data, rows.count});
}

/* The ranks take pieces in turn. */
static Status sum_share(Checkpoint *checkpoint, Arena *arena, uint64_t *sum) {
  const Layout *layout = checkpoint->store->layout;
  uint64_t *words = NULL;
  TRY(TAKE(arena, words, CHECKED_ROWS));
  for (Block block = 0; block < BLOCK_COUNT; block++) {
    int64_t count = 0;
    TRY(count_rows(checkpoint, block, &count));
    for (int64_t first = (int64_t)layout->rank * CHECKED_ROWS; first < count;
         first += (int64_t)layout->ranks * CHECKED_ROWS) {
      const Rows rows = {first, count - first < CHECKED_ROWS ? count - first : CHECKED_ROWS};
      TRY(read_rows(checkpoint, block, rows, words));
      *sum += block_checksum(block, rows, words);
    }
  }
  return HONE_OK;
}

static Status open_file(Checkpoint *checkpoint, uint64_t *checksum) {
  TRY(h5_open(&checkpoint->file, checkpoint->path.text, checkpoint->store->error));
  TRY(h5_check_format(&checkpoint->file, CHECKPOINT_FORMAT, CHECKPOINT_VERSION,
                      &checkpoint->format));
  return h5_read_rows(&checkpoint->file, "checksum", (Rows){0, 1},
                      (Buffer){ITEM_INT64, checksum, 1});
}

static Status open_intact(Checkpoint *checkpoint, Arena *arena) {
  const Store *store = checkpoint->store;
  uint64_t expected = 0;
  uint64_t sum = 0;
  TRY(store_agree(store, open_file(checkpoint, &expected)));
  TRY(store_agree(store, sum_share(checkpoint, arena, &sum)));
  MPI_TRY(store->error,
          MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, store->layout->comm));
  return sum == expected ? HONE_OK
                         : refuse(checkpoint, "the file is damaged: its checksum does not match");
}

static Status read_index(Checkpoint *checkpoint, Arena *arena) {
  Store *store = checkpoint->store;
  int64_t length = 0;
  char *text = NULL;
  TRY(count_rows(checkpoint, BLOCK_INDEX, &length));
  TRY(TAKE(arena, text, length));
  TRY(read_rows(checkpoint, BLOCK_INDEX, (Rows){0, length}, text));
  checkpoint->index = json_loadb(text, (size_t)length, 0, NULL);

  json_int_t fingerprint = 0;
  int under_way = 0;
  json_t *summary = NULL;
  json_t *streams = NULL;
  if (json_unpack(checkpoint->index, "{s:I, s:i, s:b, s:o, s:o}", "model", &fingerprint, "analysis",
                  &checkpoint->position.analysis, "under_way", &under_way, "summary", &summary,
                  "streams", &streams) != 0)
    return refuse(checkpoint, "the file is damaged: its index cannot be read");
  if ((uint64_t)fingerprint != store->model->fingerprint)
    return refuse(checkpoint, "the checkpoint is from another model, or the model has changed");
  checkpoint->position.under_way = under_way;
  checkpoint->position.legacy_count =
      checkpoint->format == 1
          ? legacy_analysis_count(store->model, checkpoint->position.analysis, under_way)
          : (int)json_integer_value(json_object_get(checkpoint->index, "legacy_count"));
  json_decref(store->summary);
  store->summary = json_incref(summary);
  if (checkpoint->position.analysis == store->model->analysis_count)
    return HONE_OK;
  TRY(spool_restore(&store->spool, streams));
  return store_leads(store) ? spool_check(&store->spool) : HONE_OK;
}

Status checkpoint_open(Store *store, Checkpoint *checkpoint) {
  *checkpoint = (Checkpoint){.store = store};
  TRY(path_format(&checkpoint->path, store->error, "%s/" CHECKPOINT_FILE, store->directory));
  Arena arena = {.error = store->error};
  Status status = open_intact(checkpoint, &arena);
  if (status == HONE_OK)
    status = store_agree(store, read_index(checkpoint, &arena));
  arena_release(&arena);
  return status;
}

void checkpoint_close(Checkpoint *checkpoint) {
  if (checkpoint->file.path)
    (void)h5_close(&checkpoint->file, HONE_STOPPED); /* nothing was written, so nothing can fail */
  json_decref(checkpoint->index);
  *checkpoint = (Checkpoint){0};
}

const json_t *checkpoint_files(const Checkpoint *checkpoint) {
  return json_object_get(checkpoint->index, "files");
}

/* Where an item was saved: its first row among the numbers, or its place among the vectors. With
   no item, gives the number of vectors. */
static Status find_item(const Checkpoint *checkpoint, const Saved *item, int64_t *place) {
  json_t *saved = json_object_get(checkpoint->index, "items");
  int64_t numbers = 0;
  int64_t vectors = 0;
  for (size_t k = 0; k < json_array_size(saved); k++) {
    json_t *entry = json_array_get(saved, k);
    const int64_t count = json_integer_value(json_object_get(entry, "count"));
    if (item && strcmp(summary_find_text(entry, "name"), item->name) == 0 &&
        count == (int64_t)item->count) {
      *place = count > 0 ? numbers : vectors;
      return HONE_OK;
    }
    numbers += count;
    vectors += count == 0;
  }
  *place = vectors;
  if (!item)
    return HONE_OK;
  error_write(checkpoint->store->error, "the checkpoint lacks the analysis's '%s'", item->name);
  return refuse(checkpoint, checkpoint->store->error->message);
}

static Status read_numbers(Checkpoint *checkpoint, const Snapshot *snapshot) {
  for (int k = 0; k < snapshot->item_count; k++) {
    const Saved *item = &snapshot->items[k];
    Rows rows = {0, (int64_t)item->count};
    TRY(find_item(checkpoint, item, &rows.first));
    if (rows.count > 0)
      TRY(read_rows(checkpoint, BLOCK_NUMBERS, rows, item->values));
  }
  return HONE_OK;
}

Status checkpoint_read_numbers(Checkpoint *checkpoint, const Snapshot *snapshot) {
  return store_agree(checkpoint->store, read_numbers(checkpoint, snapshot));
}

static Status load_records(const Window *window, const double *from) {
  const Records *records = window->records;
  for (int k = 0; k < window->ordering.holding.held_count; from += window_record_size(window, k++))
    if (records->block == BLOCK_NODES)
      record_load_node(records->structure, records->contents, window->first + k, from);
    else
      TRY(record_load_member(records->structure, records->contents, window->first + k, from,
                             window_record_size(window, k)));
  return HONE_OK;
}

static Status read_window(Window *window, void *context) {
  Checkpoint *checkpoint = context;
  const Store *store = checkpoint->store;
  const Ordering *ordering = &window->ordering;
  double *block = NULL;
  TRY(TAKE(&window->arena, block, ordering->units.count));
  TRY(store_agree(store, read_rows(checkpoint, window->records->block, ordering->units, block)));
  const void *data = block;
  TRY(ordering_scatter(ordering, sizeof *block, &window->arena, &data));
  const Status status = store_agree(store, load_records(window, data));
  return status == HONE_REFUSED ? refuse(checkpoint, store->error->message) : status;
}

/* Saved vectors that the snapshot does not ask for all go to one spare. */
static Status match_vectors(const Checkpoint *checkpoint, const Snapshot *snapshot, Arena *arena,
                            RecordContents *contents) {
  int64_t saved = 0;
  int imperfections = 0;
  double **vectors = NULL;
  double *spare = NULL;
  TRY(find_item(checkpoint, NULL, &saved));
  TRY(list_imperfections(snapshot, (int)saved, arena, &vectors, &imperfections));
  TRY(TAKE(arena, spare, snapshot->structure->size));
  for (int64_t k = 0; k < saved; k++)
    vectors[imperfections + k] = spare;
  for (int k = 0; k < snapshot->item_count; k++) {
    int64_t place = 0;
    TRY(find_item(checkpoint, &snapshot->items[k], &place));
    if (snapshot->items[k].count == 0)
      vectors[imperfections + place] = snapshot->items[k].values;
  }
  *contents = (RecordContents){vectors, imperfections + (int)saved};
  return HONE_OK;
}

static Status read_state(Checkpoint *checkpoint, const Snapshot *snapshot, Arena *arena) {
  const Store *store = checkpoint->store;
  const Rows all = {0, store->model->member_count + 1};
  RecordContents contents = {0};
  Records nodes;
  int64_t *start = NULL;
  TRY(match_vectors(checkpoint, snapshot, arena, &contents));
  TRY(node_records(snapshot->structure, contents, arena, &nodes));
  TRY(TAKE(arena, start, all.count));
  TRY(store_agree(store, read_rows(checkpoint, BLOCK_MEMBER_START, all, start)));
  const Records members = member_records(snapshot->structure, contents, start);
  TRY(records_visit(&nodes, read_window, checkpoint));
  TRY(records_visit(&members, read_window, checkpoint));
  return record_finish_loading(snapshot->structure);
}

Status checkpoint_read_state(Checkpoint *checkpoint, const Snapshot *snapshot) {
  Arena arena = {.error = checkpoint->store->error};
  const Status status = read_state(checkpoint, snapshot, &arena);
  arena_release(&arena);
  return status;
}

/* Records hold the state and the vectors together, so the state is loaded and then dropped. */
Status checkpoint_read_imperfections(Checkpoint *checkpoint, const Snapshot *snapshot) {
  bool needed = false;
  for (int a = checkpoint->position.analysis; a < checkpoint->store->model->analysis_count; a++)
    needed |=
        snapshot->imperfections[a] && checkpoint->store->model->analyses[a].path.imperfection.from <
                                          checkpoint->position.analysis;
  if (!needed)
    return HONE_OK;
  TRY(checkpoint_read_state(checkpoint, snapshot));
  return structure_reset(snapshot->structure, NULL);
}
