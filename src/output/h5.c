#include "output/h5.h"

#include <errno.h>
#include <string.h>

#include "output/files.h"

enum { METADATA_ALLOWANCE = 1 << 18 };

size_t item_bytes(ItemType type) {
  static const size_t BYTES[] = {
      [ITEM_DOUBLE] = 8, [ITEM_FLOAT] = 4, [ITEM_INT64] = 8, [ITEM_INT32] = 4, [ITEM_UINT8] = 1};
  return BYTES[type];
}

static int array_rank(Array array) {
  int rank = 1;
  while (rank < ARRAY_MAX_RANK && array.size[rank] > 0)
    rank++;
  return rank;
}

int64_t array_row_items(Array array) {
  int64_t items = 1;
  for (int k = 1; k < array_rank(array); k++)
    items *= array.size[k];
  return items;
}

int64_t array_row_bytes(Array array) {
  return array_row_items(array) * (int64_t)item_bytes(array.type);
}

static hid_t native_type(ItemType type) {
  const hid_t types[] = {[ITEM_DOUBLE] = H5T_NATIVE_DOUBLE,
                         [ITEM_FLOAT] = H5T_NATIVE_FLOAT,
                         [ITEM_INT64] = H5T_NATIVE_INT64,
                         [ITEM_INT32] = H5T_NATIVE_INT32,
                         [ITEM_UINT8] = H5T_NATIVE_UINT8};
  return types[type];
}

/* HDF5 fails cleanly when given the negative id of an earlier failure. So each function here makes
   its calls in a row, releases every id, and looks at the outcome once. */
static bool release(hid_t id) {
  return id >= 0 && H5Idec_ref(id) >= 0;
}

static Status outcome(const H5File *file, const char *name, bool good) {
  if (good)
    return HONE_OK;
  if (file->writing)
    return FAIL(file->error, HONE_SYSTEM, "cannot write %s: HDF5 failed at %s", file->path, name);
  return REFUSE(file->error, ((Place){file->path, 0}), "%s is missing or damaged", name);
}

/* The access list has no locks, since a viewer's lock would block the run, and asks for the format
   of HDF5 1.8, whose metadata have checksums. */
static hid_t begin_access(H5File *file, const char *path, bool writing, Error *error) {
  *file = (H5File){.id = H5I_INVALID_HID, .path = path, .writing = writing, .error = error};
  (void)H5Eget_auto2(H5E_DEFAULT, &file->printer, &file->printer_data);
  (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  if (H5Pset_file_locking(access, false, true) >= 0 && H5Pset_meta_block_size(access, 0) >= 0 &&
      H5Pset_small_data_block_size(access, 0) >= 0 &&
      H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_LATEST) >= 0)
    return access;
  release(access);
  return H5I_INVALID_HID;
}

Status h5_create(H5File *file, const char *path, int64_t bytes, Error *error) {
  const hid_t access = begin_access(file, path, true, error);
  const Status room = file_reserve(path, bytes + METADATA_ALLOWANCE, error);
  if (room == HONE_OK)
    file->id = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
  release(access);
  TRY(room);
  return outcome(file, "its start", file->id >= 0);
}

Status h5_open(H5File *file, const char *path, Error *error) {
  const hid_t access = begin_access(file, path, false, error);
  file->id = H5Fopen(path, H5F_ACC_RDONLY, access);
  release(access);
  if (file->id >= 0)
    return HONE_OK;
  return REFUSE(error, ((Place){path, 0}), "%s",
                path_exists(path) ? "the file is damaged, cut short or unreadable"
                                  : strerror(errno));
}

Status h5_open_shared(H5File *file, const char *path, MPI_Comm comm, Error *error) {
  const hid_t access = begin_access(file, path, true, error);
  int ranks = 0;
  const bool counted = MPI_Comm_size(comm, &ranks) == MPI_SUCCESS;
  file->collective = ranks > 1;
  if (counted && (!file->collective || H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL) >= 0))
    file->id = H5Fopen(path, H5F_ACC_RDWR, access);
  release(access);
  return outcome(file, "its start", file->id >= 0);
}

Status h5_close(H5File *file, Status status) {
  const bool closed = file->id < 0 || H5Fclose(file->id) >= 0;
  file->id = H5I_INVALID_HID;
  (void)H5Eset_auto2(H5E_DEFAULT, file->printer, file->printer_data);
  return status == HONE_OK ? outcome(file, "its end", closed) : status;
}

static hid_t array_space(Array array) {
  hsize_t size[ARRAY_MAX_RANK];
  for (int k = 0; k < ARRAY_MAX_RANK; k++)
    size[k] = (hsize_t)array.size[k];
  return H5Screate_simple(array_rank(array), size, NULL);
}

static hid_t texts_space(Texts texts) {
  return texts.count == SINGLE_TEXT ? H5Screate(H5S_SCALAR)
                                    : array_space((Array){.size = {texts.count}});
}

static hid_t text_type(void) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  if (H5Tset_size(type, H5T_VARIABLE) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0)
    return type;
  release(type);
  return H5I_INVALID_HID;
}

static hid_t link_list(void) {
  const hid_t links = H5Pcreate(H5P_LINK_CREATE);
  if (H5Pset_create_intermediate_group(links, 1) >= 0 &&
      H5Pset_char_encoding(links, H5T_CSET_UTF8) >= 0)
    return links;
  release(links);
  return H5I_INVALID_HID;
}

/* Releases `space`. */
static hid_t create_dataset(H5File *file, const char *name, hid_t type, hid_t space,
                            hid_t creation) {
  const hid_t links = link_list();
  const hid_t dataset = H5Dcreate2(file->id, name, type, space, links, creation, H5P_DEFAULT);
  release(links);
  release(space);
  return dataset;
}

static Status write_dataset(H5File *file, const char *name, hid_t type, hid_t space,
                            const void *data) {
  const bool empty = H5Sget_simple_extent_npoints(space) == 0;
  const hid_t dataset = create_dataset(file, name, type, space, H5P_DEFAULT);
  const bool good = empty || H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0;
  return outcome(file, name, release(dataset) && good);
}

Status h5_write(H5File *file, const char *name, Array array, const void *data) {
  return write_dataset(file, name, native_type(array.type), array_space(array), data);
}

Status h5_write_texts(H5File *file, const char *name, Texts texts) {
  const hid_t type = text_type();
  const Status status = write_dataset(file, name, type, texts_space(texts), texts.texts);
  release(type);
  return status;
}

Status h5_allocate(H5File *file, const char *name, Array array, int64_t *offset) {
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  const bool good = H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY) >= 0 &&
                    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER) >= 0;
  const hid_t dataset =
      create_dataset(file, name, native_type(array.type), array_space(array), creation);
  *offset = (int64_t)H5Dget_offset(dataset);
  release(creation);
  return outcome(file, name, release(dataset) && good && (*offset >= 0 || array.size[0] == 0));
}

Status h5_refer(H5File *file, const char *name, Array array, const char *path) {
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  const hsize_t bytes = (hsize_t)array.size[0] * (hsize_t)array_row_bytes(array);
  const bool good = H5Pset_external(creation, path, 0, bytes) >= 0;
  const hid_t dataset =
      create_dataset(file, name, native_type(array.type), array_space(array), creation);
  release(creation);
  return outcome(file, name, release(dataset) && good);
}

Status h5_make_group(H5File *file, const char *name) {
  const hid_t links = link_list();
  const hid_t group = H5Gcreate2(file->id, name, links, H5P_DEFAULT, H5P_DEFAULT);
  release(links);
  return outcome(file, name, release(group));
}

/* Releases `space`. */
static bool write_attribute(hid_t owner, const char *name, hid_t type, hid_t space,
                            const void *data) {
  const hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool good = H5Awrite(attribute, type, data) >= 0;
  release(space);
  return release(attribute) && good;
}

Status h5_write_attribute(H5File *file, const char *owner, const char *name, Texts texts) {
  const hid_t object = H5Oopen(file->id, owner, H5P_DEFAULT);
  const hid_t type = text_type();
  const bool good = write_attribute(object, name, type, texts_space(texts), texts.texts);
  release(type);
  return outcome(file, name, release(object) && good);
}

/* A fixed-length text lies in the checksummed header. A variable-length one would lie in the global
   heap, which has no checksum, and damage there can crash HDF5. */
static hid_t format_type(size_t bytes) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  if (H5Tset_size(type, bytes) >= 0)
    return type;
  release(type);
  return H5I_INVALID_HID;
}

Status h5_write_format(H5File *file, const char *format, int version) {
  const hid_t type = format_type(strlen(format) + 1);
  const bool good =
      write_attribute(file->id, "format", type, H5Screate(H5S_SCALAR), format) &&
      write_attribute(file->id, "version", H5T_NATIVE_INT, H5Screate(H5S_SCALAR), &version);
  release(type);
  return outcome(file, "its format", good);
}

static bool read_root_attribute(const H5File *file, const char *name, hid_t type, void *value) {
  const hid_t attribute = H5Aopen(file->id, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const bool good =
      H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
  release(space);
  release(attribute);
  return good;
}

Status h5_check_format(H5File *file, const char *format, int version, int *found_version) {
  const Place place = {file->path, 0};
  char found[32] = "";
  int written = 0;
  const hid_t type = format_type(sizeof found);
  const bool marked = read_root_attribute(file, "format", type, found) &&
                      read_root_attribute(file, "version", H5T_NATIVE_INT, &written);
  release(type);
  if (!marked || strncmp(found, format, sizeof found) != 0 || written < 1)
    return REFUSE(file->error, place, "the file is damaged, or is not a %s file", format);
  if (written > version)
    return REFUSE(file->error, place,
                  "format version %d is newer than this release reads (%d); use a newer hone",
                  written, version);
  if (found_version)
    *found_version = written;
  return HONE_OK;
}

bool h5_has(H5File *file, const char *name) {
  return release(H5Oopen(file->id, name, H5P_DEFAULT));
}

static bool space_size(hid_t space, Array *array) {
  hsize_t size[H5S_MAX_RANK] = {1};
  const int rank = H5Sget_simple_extent_dims(space, size, NULL);
  for (int k = 0; k < ARRAY_MAX_RANK; k++)
    array->size[k] = (int64_t)size[k];
  return rank >= 0 && rank <= ARRAY_MAX_RANK;
}

Status h5_read_size(H5File *file, const char *name, Array *array) {
  const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  const hid_t space = H5Dget_space(dataset);
  const bool good = space_size(space, array);
  release(space);
  return outcome(file, name, release(dataset) && good);
}

/* Some rows of a dataset, and the memory that matches them. */
typedef struct {
  hid_t dataset, file_space, memory_space;
  int64_t items;
} Selection;

static bool select_rows(const H5File *file, const char *name, Rows rows, Selection *selection) {
  *selection = (Selection){.dataset = H5Dopen2(file->id, name, H5P_DEFAULT)};
  selection->file_space = H5Dget_space(selection->dataset);
  Array array = {0};
  const bool sized = space_size(selection->file_space, &array);
  const bool inside =
      rows.first >= 0 && rows.count >= 0 && rows.count <= array.size[0] - rows.first;
  array.size[0] = rows.count;
  selection->memory_space = array_space(array);
  selection->items = rows.count * array_row_items(array);
  const hsize_t start[ARRAY_MAX_RANK] = {(hsize_t)rows.first};
  hsize_t count[ARRAY_MAX_RANK];
  for (int k = 0; k < ARRAY_MAX_RANK; k++)
    count[k] = (hsize_t)array.size[k];
  return sized && inside &&
         H5Sselect_hyperslab(selection->file_space, H5S_SELECT_SET, start, NULL, count, NULL) >= 0;
}

static bool release_selection(const Selection *selection) {
  release(selection->memory_space);
  release(selection->file_space);
  return release(selection->dataset);
}

/* Each rank's rows are one run of bytes, so independent transfers lose nothing. */
Status h5_write_rows(H5File *file, const char *name, ItemType type, Rows rows, const void *data) {
  Selection to;
  const bool good = select_rows(file, name, rows, &to) &&
                    (rows.count == 0 || H5Dwrite(to.dataset, native_type(type), to.memory_space,
                                                 to.file_space, H5P_DEFAULT, data) >= 0);
  return outcome(file, name, release_selection(&to) && good);
}

Status h5_read_rows(H5File *file, const char *name, Rows rows, Buffer buffer) {
  Selection from;
  const bool good =
      select_rows(file, name, rows, &from) && from.items <= buffer.capacity &&
      (rows.count == 0 || H5Dread(from.dataset, native_type(buffer.type), from.memory_space,
                                  from.file_space, H5P_DEFAULT, buffer.data) >= 0);
  return outcome(file, name, release_selection(&from) && good);
}

Status h5_read_texts(H5File *file, const char *name, Arena *arena, Texts *texts) {
  Array array = {0};
  TRY(h5_read_size(file, name, &array));
  TRY(outcome(file, name, array_rank(array) == 1 && array.size[0] <= INT32_MAX));
  char **found = NULL;
  TRY(TAKE(arena, found, array.size[0]));
  *texts = (Texts){(const char *const *)found, (int)array.size[0]};
  const hid_t type = text_type();
  const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  const bool good = H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, found) >= 0;
  release(dataset);
  release(type);
  TRY(outcome(file, name, good));
  bool copied = true;
  for (int k = 0; k < texts->count; k++) {
    char *text = found[k];
    found[k] = arena_copy_text(arena, text ? text : "");
    copied = copied && found[k];
    (void)H5free_memory(text);
  }
  return copied ? HONE_OK : HONE_SYSTEM;
}
