/* Checked file operations. A failure gives HONE_SYSTEM and names the file. No MPI. */
#ifndef HONE_OUTPUT_FILES_H
#define HONE_OUTPUT_FILES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

#define SUMMARY_FILE "summary.json"
#define RESULTS_FILE "results.h5"
#define REPORT_FILE "report.html"
#define CHECKPOINT_FILE "checkpoint.h5"
#define PARTS_FOLDER "results.parts"
#define DRAFT_SUFFIX ".tmp"

typedef struct {
  char text[4096];
} Path;

Status path_format(Path *path, Error *error, const char *format, ...) PRINTF_LIKE(3);
bool path_exists(const char *path);

/* "cannot ACTION PATH: " and the cause in errno. */
Status file_failure(const char *action, const char *path, Error *error);

/* A file is written under the name `draft` and then renamed, so that no reader sees half of it. */
typedef struct {
  Path path, draft;
  bool durable; /* set it to have the file on the disk before it is renamed */
  FILE *stream;
  Error *error;
} NewFile;

/* file_name only chooses the names; file_begin opens `stream` too. */
Status file_name(NewFile *file, const char *directory, const char *name, Error *error);
Status file_begin(NewFile *file, const char *directory, const char *name, Error *error);

/* Closes any stream, and checks every write made to it. If that and `status` are good, the draft
   takes the file's name; if not, it is removed. */
Status file_finish(NewFile *file, Status status);

/* A place in a file. */
typedef struct {
  const char *path;
  int64_t offset;
} FileAt;

/* Each opens and closes the file, which is what makes one node's writes visible to another on a
   network file system. Writing creates the file if need be. */
Status file_write_at(FileAt to, const void *data, size_t bytes, Error *error);
Status file_read_at(FileAt from, void *data, size_t bytes, Error *error);
Status file_copy(FileAt from, FileAt to, int64_t bytes, Error *error);

/* Claims disk space for the first `bytes` of a file, where the file system can. */
Status file_reserve(const char *path, int64_t bytes, Error *error);
Status file_sync(const char *path, Error *error);

/* -1 if there is no such file. */
int64_t file_size(const char *path);

/* Makes a folder and its parents. */
Status folder_make(const char *path, Error *error);

/* Removes a file, or a folder and the files in it. It need not exist. Links are not followed. */
Status file_remove(const char *path, Error *error);

#endif
