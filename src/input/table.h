/* A CSV file with a header: its separator, its columns and the way it writes numbers. */
#ifndef HONE_INPUT_TABLE_H
#define HONE_INPUT_TABLE_H

#include "input/csv.h"
#include "input/reader.h"

enum { MAX_TABLE_COLUMNS = 32 };

typedef struct {
  Words names; /* the first `required` must be there */
  int required;
  unsigned real; /* bit k: column k holds real numbers */
} Columns;

typedef struct {
  TextFile file;
  Source source;
  Csv csv;
  Columns columns;
  int position[MAX_TABLE_COLUMNS]; /* of each column in a row, or -1 */
  int *column_at;                  /* [width] the inverse; negative for the file's other columns */
  int width;
  int row_count;
  char decimal_mark;
} Table;

Status table_open(Reader *reader, Field path, Columns columns, Table *table);
/* Moves to the next row that holds anything. Call it row_count times. */
Status table_next_row(Table *table);
/* The row's text in a column, with a decimal point in numbers; "" if there is none. */
char *table_cell(const Table *table, int column);

#endif
