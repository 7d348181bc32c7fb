/* What the writers of a run share. */
#ifndef HONE_OUTPUT_STORE_H
#define HONE_OUTPUT_STORE_H

#include "output/folder.h"
#include "output/spool.h"
#include "section/section.h"
#include "structure/layout.h"

typedef struct {
  const Model *model;
  const Section *sections;
  const Layout *layout;
  Error *error;
  const char *directory;
  Folder folder; /* rank 0's */
  Spool spool;
  json_t *summary;            /* on every rank; rank 0's is written */
  const int64_t *shape_start; /* [model's member_count + 1] as in Fields, for the whole model */
} Store;

static inline bool store_leads(const Store *store) {
  return store->layout->rank == 0;
}

/* Collective: one rank's failure to write becomes everyone's. */
static inline Status store_agree(const Store *store, Status status) {
  return parallel_agree(store->layout->comm, status, store->error);
}

#endif
