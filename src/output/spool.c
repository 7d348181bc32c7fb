#include "output/spool.h"

#include <string.h>

void spool_release(Spool *spool) {
  for (Stream *stream = spool->first; stream; stream = stream->next)
    json_decref(stream->columns);
  spool->first = NULL;
  arena_release(&spool->arena);
}

Stream *spool_find(const Spool *spool, StreamName name) {
  for (Stream *stream = spool->first; stream; stream = stream->next)
    if (stream->name.analysis == name.analysis && strcmp(stream->name.group, name.group) == 0 &&
        strcmp(stream->name.field, name.field) == 0)
      return stream;
  return NULL;
}

Status spool_stream(Spool *spool, StreamName name, Array array, Stream **stream) {
  *stream = spool_find(spool, name);
  if (*stream)
    return HONE_OK;
  name.group = arena_copy_text(&spool->arena, name.group);
  name.field = arena_copy_text(&spool->arena, name.field);
  if (!name.group || !name.field)
    return HONE_SYSTEM;
  TRY(TAKE(&spool->arena, *stream, 1));
  **stream = (Stream){.next = spool->first, .name = name, .array = array};
  spool->first = *stream;
  return HONE_OK;
}

Status spool_path(const Spool *spool, const Stream *stream, Path *path) {
  return path_format(path, spool->arena.error, "%s/" PARTS_FOLDER "/%d.%s.%s", spool->directory,
                     stream->name.analysis, stream->name.group, stream->name.field);
}

int64_t stream_bytes(const Stream *stream) {
  return stream->array.size[0] * array_row_bytes(stream->array);
}

int64_t spool_bytes(const Spool *spool) {
  int64_t bytes = 0;
  for (const Stream *stream = spool->first; stream; stream = stream->next)
    bytes += stream_bytes(stream);
  return bytes;
}

/* The bytes of `part` of a row, within the stream's file. */
static Rows locate(const Stream *stream, int64_t row, Rows part) {
  const int64_t row_bytes = array_row_bytes(stream->array);
  const int64_t entry = stream->array.size[1] > 0 ? row_bytes / stream->array.size[1] : row_bytes;
  return (Rows){row * row_bytes + part.first * entry, part.count * entry};
}

Status spool_append(const Spool *spool, Stream *stream, Rows part, const void *data) {
  const Rows bytes = locate(stream, stream->array.size[0]++, part);
  if (bytes.count == 0)
    return HONE_OK;
  Path path;
  TRY(spool_path(spool, stream, &path));
  stream->unsynced = true;
  return file_write_at((FileAt){path.text, bytes.first}, data, (size_t)bytes.count,
                       spool->arena.error);
}

static Status read_bytes(const Spool *spool, const Stream *stream, Rows bytes, void *data) {
  Path path;
  TRY(spool_path(spool, stream, &path));
  return file_read_at((FileAt){path.text, bytes.first}, data, (size_t)bytes.count,
                      spool->arena.error);
}

Status spool_read_part(const Spool *spool, const Stream *stream, int64_t row, Rows part,
                       void *data) {
  return read_bytes(spool, stream, locate(stream, row, part), data);
}

Status spool_read_rows(const Spool *spool, const Stream *stream, Rows rows, void *data) {
  const int64_t row_bytes = array_row_bytes(stream->array);
  return read_bytes(spool, stream, (Rows){rows.first * row_bytes, rows.count * row_bytes}, data);
}

Status spool_sync(const Spool *spool) {
  for (Stream *stream = spool->first; stream; stream = stream->next) {
    if (!stream->unsynced)
      continue;
    Path path;
    TRY(spool_path(spool, stream, &path));
    TRY(file_sync(path.text, spool->arena.error));
    stream->unsynced = false;
  }
  return HONE_OK;
}

json_t *spool_save(const Spool *spool) {
  json_t *saved = json_array();
  for (const Stream *stream = spool->first; stream; stream = stream->next) {
    const int64_t *size = stream->array.size;
    json_t *entry =
        json_pack("{s:i, s:s, s:s, s:i, s:[IIII], s:O}", "analysis", stream->name.analysis, "group",
                  stream->name.group, "field", stream->name.field, "type", (int)stream->array.type,
                  "size", (json_int_t)size[0], (json_int_t)size[1], (json_int_t)size[2],
                  (json_int_t)size[3], "columns", stream->columns ? stream->columns : json_null());
    if (json_array_insert_new(saved, 0, entry) != 0) {
      json_decref(saved);
      return NULL;
    }
  }
  return saved;
}

Status spool_restore(Spool *spool, const json_t *saved) {
  for (size_t k = 0; k < json_array_size(saved); k++) {
    StreamName name = {0};
    int type = 0;
    json_int_t size[ARRAY_MAX_RANK] = {0};
    json_t *columns = NULL;
    if (json_unpack(json_array_get(saved, k), "{s:i, s:s, s:s, s:i, s:[IIII], s:o}", "analysis",
                    &name.analysis, "group", &name.group, "field", &name.field, "type", &type,
                    "size", &size[0], &size[1], &size[2], &size[3], "columns", &columns) != 0)
      return REFUSE(spool->arena.error, ((Place){spool->directory, 0}),
                    "the checkpoint's list of results is damaged");
    Stream *stream = NULL;
    TRY(spool_stream(spool, name, (Array){type, {size[0], size[1], size[2], size[3]}}, &stream));
    stream->columns = json_is_array(columns) ? json_incref(columns) : NULL;
  }
  return HONE_OK;
}

Status spool_check(const Spool *spool) {
  for (const Stream *stream = spool->first; stream; stream = stream->next) {
    Path path;
    TRY(spool_path(spool, stream, &path));
    if (file_size(path.text) < stream_bytes(stream))
      return REFUSE(spool->arena.error, ((Place){path.text, 0}),
                    "the file is missing or cut short, and the checkpoint needs it; "
                    "--overwrite starts again");
  }
  return HONE_OK;
}
