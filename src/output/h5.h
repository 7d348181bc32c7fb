/* Checked access to contiguous HDF5 datasets. Names are paths from the root; groups are made as
   needed. A failure to write gives HONE_SYSTEM, and a failure to read HONE_REFUSED. */
#ifndef HONE_OUTPUT_H5_H
#define HONE_OUTPUT_H5_H

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

typedef enum { ITEM_DOUBLE, ITEM_FLOAT, ITEM_INT64, ITEM_INT32, ITEM_UINT8 } ItemType;

enum { ARRAY_MAX_RANK = 4 };

/* size[0] counts the rows. Sizes past the last dimension are 0. */
typedef struct {
  ItemType type;
  int64_t size[ARRAY_MAX_RANK];
} Array;

size_t item_bytes(ItemType type);
int64_t array_row_items(Array array);
int64_t array_row_bytes(Array array);

typedef struct {
  int64_t first, count;
} Rows;

typedef struct {
  hid_t id;
  const char *path; /* the caller's */
  bool writing, collective;
  Error *error;
  H5E_auto2_t printer; /* HDF5's own error printer, which is silent while the file is open */
  void *printer_data;
} H5File;

/* Call h5_close after any of these, whatever the status.

   HDF5 does not recover from a full disk, so h5_create first makes sure of room for `bytes`.
   h5_open reads, with no MPI. h5_open_shared is collective, as are h5_write_rows and h5_close on
   such a file. */
Status h5_create(H5File *file, const char *path, int64_t bytes, Error *error);
Status h5_open(H5File *file, const char *path, Error *error);
Status h5_open_shared(H5File *file, const char *path, MPI_Comm comm, Error *error);

/* Gives `status` if that is a failure, else the outcome of closing. */
Status h5_close(H5File *file, Status status);

/* The root's attributes `format` and `version`. A file newer than `version` is refused.
   `found_version` may be NULL. */
Status h5_write_format(H5File *file, const char *format, int version);
Status h5_check_format(H5File *file, const char *format, int version, int *found_version);

Status h5_write(H5File *file, const char *name, Array array, const void *data);
Status h5_write_rows(H5File *file, const char *name, ItemType type, Rows rows, const void *data);

/* A dataset to be filled later, which starts at `offset` in the file. */
Status h5_allocate(H5File *file, const char *name, Array array, int64_t *offset);

/* A dataset whose bytes are the start of another file. */
Status h5_refer(H5File *file, const char *name, Array array, const char *path);

/* `count` texts, or with SINGLE_TEXT one that is not in a list. */
enum { SINGLE_TEXT = -1 };
typedef struct {
  const char *const *texts;
  int count;
} Texts;
#define ONE_TEXT(text) ((Texts){(const char *const[]){text}, SINGLE_TEXT})

Status h5_write_texts(H5File *file, const char *name, Texts texts);
Status h5_write_attribute(H5File *file, const char *owner, const char *name, Texts texts);
Status h5_make_group(H5File *file, const char *name);

bool h5_has(H5File *file, const char *name);

/* Sets the sizes, and leaves the type. */
Status h5_read_size(H5File *file, const char *name, Array *array);

/* Converts to `type`. `capacity` is the number of items that `data` has room for. */
typedef struct {
  ItemType type;
  void *data;
  int64_t capacity;
} Buffer;
Status h5_read_rows(H5File *file, const char *name, Rows rows, Buffer buffer);

/* A dataset of one text or a list of them, in `arena`. */
Status h5_read_texts(H5File *file, const char *name, Arena *arena, Texts *texts);

#endif
