/* The folder of results, as rank 0 keeps it. A hidden file in it is the lock, and lists the files
   named after analyses, so that a later run removes those and nothing of the user's. No MPI. */
#ifndef HONE_OUTPUT_FOLDER_H
#define HONE_OUTPUT_FOLDER_H

#include "output/files.h"
#include "output/summary.h"

typedef struct {
  const char *directory;
  const Model *model;
  Error *error;
  FILE *list;    /* the hidden file, locked */
  json_t *names; /* what it lists */
} Folder;

/* Makes the folder and locks it; waits up to `patience` seconds for another run to let go. Refuses
   a model whose results would replace its own input. Call folder_close whatever the status. */
Status folder_open(Folder *folder, double patience);
void folder_close(Folder *folder);

/* Whether it holds a run that was stopped or killed. */
bool folder_is_unfinished(const Folder *folder);

/* Removes all results. */
Status folder_clear(Folder *folder);

/* Removes the listed files that are not in the list `kept`. */
Status folder_keep_only(Folder *folder, const json_t *kept);

/* Removes what only an unfinished run needs. */
Status folder_tidy(const Folder *folder);

/* Lists a file or subfolder, before it is made. */
Status folder_claim(Folder *folder, const char *name);

/* Claims and begins the file ANALYSIS.SUFFIX. */
Status folder_begin_file(Folder *folder, const char *analysis, const char *suffix, NewFile *file);

#endif
