#include "output/results_file.h"

#include <stdlib.h>

#include "output/results_model.h"

enum { LARGEST_EARLY_COPY = 64 << 20, COPY_PIECE = 8 << 20, BYTES_A_STREAM = 4096 };

typedef struct {
  Store *store;
  NewFile file;
  bool copied;
  int stream_count;
  int64_t *offsets; /* [stream_count] where each stream is copied to */
  Arena arena;
} Publication;

static Status write_header(const Store *store, H5File *file) {
  TRY(h5_write_format(file, RESULTS_FORMAT, RESULTS_VERSION));
  TRY(h5_write_attribute(file, "/", "title", ONE_TEXT(summary_find_text(store->summary, "title"))));
  TRY(h5_write_attribute(file, "/", "length_unit", ONE_TEXT(store->model->length_unit)));
  TRY(h5_write_attribute(file, "/", "force_unit", ONE_TEXT(store->model->force_unit)));
  char *text = json_dumps(store->summary, JSON_COMPACT);
  TRY(summary_made(text, store->error));
  const Status status = h5_write_texts(file, "/summary", ONE_TEXT(text));
  free(text);
  return status;
}

static Status write_analyses(const Store *store, H5File *file) {
  TRY(h5_make_group(file, "/analyses"));
  const char *name = NULL;
  json_t *entry = NULL;
  json_object_foreach(json_object_get(store->summary, "analyses"), name, entry) {
    Path group;
    TRY(path_format(&group, store->error, "/analyses/%s", name));
    TRY(h5_make_group(file, group.text));
    TRY(h5_write_attribute(file, group.text, "type", ONE_TEXT(summary_find_text(entry, "type"))));
    TRY(h5_write_attribute(file, group.text, "status",
                           ONE_TEXT(summary_find_text(entry, "status"))));
  }
  return HONE_OK;
}

static Status name_columns(const Stream *table, H5File *file, const char *dataset, Arena *arena) {
  const int count = (int)json_array_size(table->columns);
  const char **names = NULL;
  TRY(TAKE(arena, names, count));
  for (int k = 0; k < count; k++)
    names[k] = json_string_value(json_array_get(table->columns, (size_t)k));
  return h5_write_attribute(file, dataset, "columns", (Texts){names, count});
}

/* The path is absolute, because HDF5 would take a relative one from the reader's own folder. */
static Status refer_to_spool(const Store *store, const Stream *stream, H5File *file,
                             const char *dataset) {
  Path path;
  Path absolute;
  TRY(spool_path(&store->spool, stream, &path));
  if (!realpath(path.text, absolute.text))
    return file_failure("read", path.text, store->error);
  return h5_refer(file, dataset, stream->array, absolute.text);
}

static Status write_streams(Publication *publication, H5File *file) {
  const Store *store = publication->store;
  int64_t *offset = publication->offsets;
  for (const Stream *stream = store->spool.first; stream; stream = stream->next) {
    Path dataset;
    TRY(path_format(&dataset, store->error, "/analyses/%s/%s/%s",
                    store->model->analyses[stream->name.analysis].name, stream->name.group,
                    stream->name.field));
    TRY(publication->copied ? h5_allocate(file, dataset.text, stream->array, offset++)
                            : refer_to_spool(store, stream, file, dataset.text));
    if (stream->columns)
      TRY(name_columns(stream, file, dataset.text, &publication->arena));
  }
  return HONE_OK;
}

static Status fill_skeleton(Publication *publication, H5File *file) {
  TRY(write_header(publication->store, file));
  TRY(results_model_write(publication->store, file, &publication->arena));
  TRY(write_analyses(publication->store, file));
  return write_streams(publication, file);
}

/* Rank 0 writes all but the streams' rows. */
static Status write_skeleton(Publication *publication) {
  const Store *store = publication->store;
  const char *path = publication->file.draft.text;
  const int64_t bytes = results_model_bytes(store->model) +
                        BYTES_A_STREAM * (int64_t)publication->stream_count +
                        (int64_t)json_dumpb(store->summary, NULL, 0, JSON_COMPACT) +
                        (publication->copied ? spool_bytes(&store->spool) : 0);
  H5File file;
  Status status = h5_create(&file, path, bytes, store->error);
  if (status == HONE_OK)
    status = fill_skeleton(publication, &file);
  TRY(h5_close(&file, status));
  return file_reserve(path, file_size(path), store->error);
}

/* The ranks take pieces in turn. */
static Status copy_streams(const Publication *publication) {
  const Store *store = publication->store;
  const char *target = publication->file.draft.text;
  const int64_t *offset = publication->offsets;
  int64_t turn = 0;
  for (const Stream *stream = store->spool.first; stream; stream = stream->next, offset++) {
    Path source;
    TRY(spool_path(&store->spool, stream, &source));
    for (int64_t done = 0; done < stream_bytes(stream); done += COPY_PIECE) {
      const int64_t left = stream_bytes(stream) - done;
      if (turn++ % store->layout->ranks == store->layout->rank)
        TRY(file_copy((FileAt){source.text, done}, (FileAt){target, *offset + done},
                      left < COPY_PIECE ? left : COPY_PIECE, store->error));
    }
  }
  const bool wrote = turn > store->layout->rank;
  return wrote && publication->file.durable ? file_sync(target, store->error) : HONE_OK;
}

static Status write_draft(Publication *publication) {
  Store *store = publication->store;
  for (const Stream *stream = store->spool.first; stream; stream = stream->next)
    publication->stream_count++;
  TRY(TAKE(&publication->arena, publication->offsets, publication->stream_count));
  TRY(store_agree(store, store_leads(store) ? write_skeleton(publication) : HONE_OK));
  if (!publication->copied)
    return HONE_OK;
  MPI_TRY(store->error, MPI_Bcast(publication->offsets, publication->stream_count, MPI_INT64_T, 0,
                                  store->layout->comm));
  return store_agree(store, copy_streams(publication));
}

Status results_publish(Store *store, bool finished, bool durable) {
  Publication publication = {.store = store,
                             .copied = finished || spool_bytes(&store->spool) <= LARGEST_EARLY_COPY,
                             .arena = {.error = store->error}};
  TRY(file_name(&publication.file, store->directory, RESULTS_FILE, store->error));
  publication.file.durable = durable;
  Status status = write_draft(&publication);
  arena_release(&publication.arena);
  if (store_leads(store))
    status = file_finish(&publication.file, status);
  if (store_leads(store) && status == HONE_OK)
    status = summary_write(store->summary, store->directory, durable, store->error);
  return store_agree(store, status);
}
