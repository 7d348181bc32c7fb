#include "output/tables.h"

#include <math.h>
#include <string.h>

#include "base/words.h"
#include "output/csv.h"

#define MAIN_TABLE "main"

/* NAME.csv, or NAME.TABLE.csv. */
static Status csv_name(const Store *store, const Stream *table, Path *name) {
  const char *analysis = store->model->analyses[table->name.analysis].name;
  if (strcmp(table->name.field, MAIN_TABLE) == 0)
    return path_format(name, store->error, "%s.csv", analysis);
  return path_format(name, store->error, "%s.%s.csv", analysis, table->name.field);
}

static void print_row(FILE *stream, const double *values, int64_t count) {
  for (int64_t k = 0; k < count; k++) {
    (void)fputs(isfinite(values[k]) ? number_text(values[k] + 0.0).text : "nan", stream);
    (void)fputc(k + 1 < count ? ',' : '\n', stream);
  }
}

static Status print_table(const Store *store, const Stream *table, Arena *arena, FILE *stream) {
  const int64_t count = table->array.size[1];
  for (int64_t k = 0; k < count; k++) {
    csv_print_text(stream, json_string_value(json_array_get(table->columns, (size_t)k)));
    (void)fputc(k + 1 < count ? ',' : '\n', stream);
  }
  double *values = NULL;
  TRY(TAKE(arena, values, count));
  for (int64_t row = 0; row < table->array.size[0]; row++) {
    TRY(spool_read_rows(&store->spool, table, (Rows){row, 1}, values));
    print_row(stream, values, count);
  }
  return HONE_OK;
}

static Status write_csv(Store *store, const Stream *table) {
  Path name;
  NewFile file;
  TRY(csv_name(store, table, &name));
  TRY(folder_claim(&store->folder, name.text));
  TRY(file_begin(&file, store->directory, name.text, store->error));
  Arena arena = {.error = store->error};
  const Status status = print_table(store, table, &arena, file.stream);
  arena_release(&arena);
  return file_finish(&file, status);
}

static Status extend_csv(const Store *store, const Stream *table, const double *values) {
  Path name;
  Path path;
  TRY(csv_name(store, table, &name));
  TRY(path_format(&path, store->error, "%s/%s", store->directory, name.text));
  FILE *stream = fopen(path.text, "ae");
  if (!stream)
    return file_failure("write", path.text, store->error);
  print_row(stream, values, table->array.size[1]);
  const bool written = !ferror(stream);
  return fclose(stream) == 0 && written ? HONE_OK : file_failure("write", path.text, store->error);
}

static Status name_columns(Stream *table, const Row *row, Error *error) {
  table->columns = json_array();
  for (int k = 0; k < row->count; k++)
    TRY(summary_made(json_array_append_new(table->columns, summary_text(row->names[k])) == 0,
                     error));
  return HONE_OK;
}

static Status add_row(Store *store, int analysis, const Row *row) {
  const StreamName name = {analysis, "tables", row->table ? row->table : MAIN_TABLE};
  Stream *table = NULL;
  TRY(spool_stream(&store->spool, name, (Array){ITEM_DOUBLE, {0, row->count}}, &table));
  if (!table->columns)
    TRY(name_columns(table, row, store->error));
  if (table->array.size[1] != row->count)
    return FAIL(store->error, HONE_SYSTEM, "the columns of table '%s' changed", name.field);
  TRY(spool_append(&store->spool, table, (Rows){0, store_leads(store) ? row->count : 0},
                   row->values));
  if (!store_leads(store))
    return HONE_OK;
  return table->array.size[0] == 1 ? write_csv(store, table)
                                   : extend_csv(store, table, row->values);
}

Status tables_add_row(Store *store, int analysis, const Row *row) {
  return store_agree(store, add_row(store, analysis, row));
}

static Status read_column(const Store *store, const Stream *table, int column, double *values) {
  for (int64_t row = 0; row < table->array.size[0]; row++)
    TRY(spool_read_part(&store->spool, table, row, (Rows){column, 1}, &values[row]));
  return HONE_OK;
}

Status tables_read_column(const Store *store, int analysis, const char *name, int column,
                          Arena *arena, double **values, int *count) {
  const Stream *table =
      spool_find(&store->spool, (StreamName){analysis, "tables", name ? name : MAIN_TABLE});
  *count = table ? (int)table->array.size[0] : 0;
  TRY(TAKE(arena, *values, *count));
  return store_agree(store, table ? read_column(store, table, column, *values) : HONE_OK);
}

Status tables_rewrite(Store *store) {
  for (const Stream *stream = store->spool.first; stream; stream = stream->next)
    if (stream->columns)
      TRY(write_csv(store, stream));
  return HONE_OK;
}
