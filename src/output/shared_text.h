/* A text file of an analysis, to which the ranks add their pieces end to end. All collective. */
#ifndef HONE_OUTPUT_SHARED_TEXT_H
#define HONE_OUTPUT_SHARED_TEXT_H

#include "output/store.h"

typedef struct {
  Store *store;
  NewFile file;
  int64_t written; /* bytes */
} SharedText;

/* The file is NAME.`table`.csv. */
Status shared_text_begin(SharedText *shared, Store *store, int analysis, const char *table,
                         const char *header);

/* `status` is that of making this rank's piece. */
Status shared_text_add(SharedText *shared, Status status, const char *text, int64_t bytes);

/* Publishes the file if `status` is HONE_OK. */
Status shared_text_finish(SharedText *shared, Status status);

#endif
