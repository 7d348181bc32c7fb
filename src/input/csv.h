/* Rows of a CSV file, as spreadsheets save them. */
#ifndef HONE_INPUT_CSV_H
#define HONE_INPUT_CSV_H

#include "base/list.h"
#include "input/text_file.h"

typedef struct {
  const TextFile *file; /* decoded */
  Arena *arena;
  char separator; /* a space stands for any run of blanks */
  const char *next;
  int next_line;
  LIST(char *) cells; /* of the last row, unquoted and trimmed, without empty ones at its end */
  int line;           /* where that row starts */
  char *store;        /* the cells' text */
} Csv;

/* Call csv_seek next. */
Status csv_start(const TextFile *file, Arena *arena, Csv *csv);
/* Goes on from `at`, the start of line `line`. */
void csv_seek(Csv *csv, const char *at, int line, char separator);
/* Reads the next row, if csv_has_row. An empty row or a # comment has no cells. */
Status csv_read_row(Csv *csv);

static inline bool csv_has_row(const Csv *csv) {
  return *csv->next != '\0';
}

#endif
