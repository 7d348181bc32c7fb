/* Everything that grows during a run is a stream: rows of one size, in a raw file of its own in
   results.parts. Adding a row disturbs no earlier one, so a kill harms nothing, and a checkpoint
   needs only the number of rows. Every rank keeps the same list of streams. No MPI. */
#ifndef HONE_OUTPUT_SPOOL_H
#define HONE_OUTPUT_SPOOL_H

#include "output/files.h"
#include "output/h5.h"
#include "output/summary.h"

/* Together these name a dataset of results.h5: /analyses/ANALYSIS/GROUP/FIELD. */
typedef struct {
  int analysis;
  const char *group, *field;
} StreamName;

typedef struct Stream {
  struct Stream *next;
  StreamName name;
  Array array;
  json_t *columns; /* a table's; NULL for others */
  bool unsynced;   /* this rank has written to it since the last spool_sync */
} Stream;

/* Start one as `Spool spool = {.directory = results, .arena = {.error = error}};`. */
typedef struct {
  const char *directory;
  Arena arena;
  Stream *first;
} Spool;

void spool_release(Spool *spool);

/* NULL if there is none. */
Stream *spool_find(const Spool *spool, StreamName name);

/* Finds the stream, or starts an empty one whose rows are like those of `array`. */
Status spool_stream(Spool *spool, StreamName name, Array array, Stream **stream);

Status spool_path(const Spool *spool, const Stream *stream, Path *path);
int64_t stream_bytes(const Stream *stream);
int64_t spool_bytes(const Spool *spool);

/* Counts one more row, and writes this rank's `part` of it: a range along the row's first
   dimension, which may be empty. A row that is one number has one entry. */
Status spool_append(const Spool *spool, Stream *stream, Rows part, const void *data);

Status spool_read_part(const Spool *spool, const Stream *stream, int64_t row, Rows part,
                       void *data);
Status spool_read_rows(const Spool *spool, const Stream *stream, Rows rows, void *data);

/* Puts what this rank wrote on the disk. */
Status spool_sync(const Spool *spool);

/* The list of streams, for a checkpoint; NULL if memory ran out. */
json_t *spool_save(const Spool *spool);
Status spool_restore(Spool *spool, const json_t *saved);

/* Gives HONE_REFUSED if a file lacks rows that its stream counts. */
Status spool_check(const Spool *spool);

#endif
