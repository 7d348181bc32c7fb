#include "output/shared_text.h"

#include <string.h>

static Status begin(SharedText *shared, int analysis, const char *table, const char *header) {
  Store *store = shared->store;
  Path name;
  TRY(path_format(&name, store->error, "%s.%s.csv", store->model->analyses[analysis].name, table));
  TRY(file_name(&shared->file, store->directory, name.text, store->error));
  if (!store_leads(store))
    return HONE_OK;
  TRY(folder_claim(&store->folder, name.text));
  TRY(file_remove(shared->file.draft.text, store->error));
  return file_write_at((FileAt){shared->file.draft.text, 0}, header, strlen(header), store->error);
}

Status shared_text_begin(SharedText *shared, Store *store, int analysis, const char *table,
                         const char *header) {
  *shared = (SharedText){.store = store, .written = (int64_t)strlen(header)};
  return store_agree(store, begin(shared, analysis, table, header));
}

Status shared_text_add(SharedText *shared, Status status, const char *text, int64_t bytes) {
  const Store *store = shared->store;
  MPI_Comm comm = store->layout->comm;
  int64_t through = 0;
  int64_t total = 0;
  MPI_TRY(store->error, MPI_Scan(&bytes, &through, 1, MPI_INT64_T, MPI_SUM, comm));
  MPI_TRY(store->error, MPI_Allreduce(&bytes, &total, 1, MPI_INT64_T, MPI_SUM, comm));
  if (status == HONE_OK && bytes > 0)
    status = file_write_at((FileAt){shared->file.draft.text, shared->written + through - bytes},
                           text, (size_t)bytes, store->error);
  shared->written += total;
  return store_agree(store, status);
}

Status shared_text_finish(SharedText *shared, Status status) {
  const Store *store = shared->store;
  return store_agree(store, store_leads(store) ? file_finish(&shared->file, status) : status);
}
