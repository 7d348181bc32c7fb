#include "input/table.h"

#include <string.h>

enum { MAX_TITLE_LINES = 100, UNNAMED = -2 };

static const char *const NOTE_COLUMNS[] = {"note",   "notes",   "comment",     "comments",
                                           "remark", "remarks", "description", "label",
                                           "name",   "備考"};

#define REFUSE_ROW(table, ...)                                                                     \
  REFUSE((table)->source.error, ((Place){(table)->file.path, (table)->csv.line}), __VA_ARGS__)

/* "End I", "end-i" and "end_i" are one name. Gives the unit in "x (m)" or "x [m]", or NULL. */
static const char *tidy_heading(char *heading) {
  char *unit = strpbrk(heading, "([");
  if (unit) {
    for (char *end = unit; end > heading && end[-1] == ' '; end--)
      end[-1] = '\0';
    *unit++ = '\0';
    unit[strcspn(unit, ")]")] = '\0';
  }
  for (char *c = heading; *c; c++)
    if (*c == ' ' || *c == '-')
      *c = '_';
  return unit;
}

static int count_required(Table *table) {
  const Words required = {table->columns.names.items, table->columns.required};
  unsigned found = 0;
  for (int k = 0; k < table->csv.cells.count; k++) {
    (void)tidy_heading(table->csv.cells.items[k]);
    const int column = words_find(required, table->csv.cells.items[k]);
    found |= column < 0 ? 0 : 1U << column;
  }
  return __builtin_popcount(found);
}

/* The header is the first line on which some separator shows all the required names. Failing that
   it is the line with the most of them, so that the message can say which is missing. */
static Status find_header(Table *table) {
  Csv *csv = &table->csv;
  const char *at = table->file.bytes;
  Csv best = {.next = NULL};
  int most = 1;
  for (int line = 1; *at && line <= MAX_TITLE_LINES && most < table->columns.required; line++) {
    for (const char *separator = ",;\t| "; *separator; separator++) {
      csv_seek(csv, at + strspn(at, "# "), line, *separator); /* NumPy puts # before a header */
      const Csv start = *csv;
      const Status status = csv_read_row(csv); /* a title may hold a stray quotation mark */
      TRY(status == HONE_REFUSED ? HONE_OK : status);
      const int found = status == HONE_OK ? count_required(table) : 0;
      if (found > most) {
        most = found;
        best = start;
      }
    }
    at += strcspn(at, "\n");
    at += *at == '\n';
  }
  const Words required = {table->columns.names.items, table->columns.required};
  csv->line = 1;
  if (!best.next)
    return REFUSE_ROW(table, "found no header: no line names any two of the columns %s",
                      words_list(required).text);
  csv_seek(csv, best.next, best.next_line, best.separator);
  return csv_read_row(csv);
}

static Status place_column(const Reader *reader, Table *table, int position) {
  char *heading = table->csv.cells.items[position];
  const char *unit = tidy_heading(heading);
  const char *length = reader->model->length_unit;
  const int column = words_find(table->columns.names, heading);
  table->column_at[position] = *heading ? column : UNNAMED;
  if (!*heading || words_find(WORDS_OF(NOTE_COLUMNS), heading) >= 0)
    return HONE_OK;
  if (column < 0)
    return REFUSE_ROW(table, "unknown column '%.60s'; %s (a column named note is passed over)",
                      heading, words_advice(table->columns.names, heading).text);
  if (table->position[column] >= 0)
    return REFUSE_ROW(table, "the column '%s' is repeated", heading);
  table->position[column] = position;
  if (!unit || !*unit || strcmp(unit, "-") == 0)
    return HONE_OK;
  if (same_word(heading, "roll")
          ? strncmp(unit, "deg", 3) == 0 || strcmp(unit, "°") == 0
          : words_find(WORDS_OF(AXIS_NAMES), heading) >= 0 && (!*length || same_word(unit, length)))
    return HONE_OK;
  return REFUSE_ROW(table, "the column '%s' is in '%.20s', which is not the model's unit for it",
                    heading, unit);
}

static Status read_header(const Reader *reader, Table *table) {
  TRY(find_header(table));
  table->width = table->csv.cells.count;
  TRY(TAKE(reader->scratch, table->column_at, table->width));
  for (int column = 0; column < table->columns.names.count; column++)
    table->position[column] = -1;
  for (int position = 0; position < table->width; position++)
    TRY(place_column(reader, table, position));
  for (int column = 0; column < table->columns.required; column++)
    if (table->position[column] < 0)
      return REFUSE_ROW(table, "the column '%s' is missing", table->columns.names.items[column]);
  return HONE_OK;
}

char *table_cell(const Table *table, int column) {
  const int position = table->position[column];
  const Csv *csv = &table->csv;
  if (position >= 0 && position < csv->cells.count)
    return csv->cells.items[position];
  return strchr(csv->store, '\0');
}

static Status read_filled_row(Table *table) {
  Csv *csv = &table->csv;
  do
    TRY(csv_read_row(csv));
  while (csv->cells.count == 0 && csv_has_row(csv));
  for (int k = 0; k < csv->cells.count; k++)
    if (*csv->cells.items[k] && (k >= table->width || table->column_at[k] == UNNAMED))
      return REFUSE_ROW(
          table, "'%.60s' is in column %d, which has no heading%s", csv->cells.items[k], k + 1,
          csv->separator == ',' ? "; with decimal commas, separate by semicolons" : "");
  return HONE_OK;
}

/* Whether `mark` could separate thousands here, as in 1,234 or -12.345.678. */
static bool could_group(const char *text, char mark) {
  text += *text == '-' || *text == '+';
  size_t digits = strspn(text, "0123456789");
  if (digits == 0 || digits > 3 || *text == '0' || text[digits] != mark)
    return false;
  for (text += digits; *text == mark; text += 4)
    if (strspn(text + 1, "0123456789") != 3)
      return false;
  return !*text || *text == (mark == '.' ? ',' : '.');
}

/* The lines on which each of the point and the comma was first seen, or 0. */
typedef struct {
  int decimal[2];  /* where it can only be the decimal mark */
  int doubtful[2]; /* where it could also separate thousands */
} Marks;

static void note_marks(const char *text, int line, Marks *marks) {
  for (int k = 0; k < 2; k++) {
    const char mark = ".,"[k];
    const char *first = strchr(text, mark);
    if (!first)
      continue;
    const char *other = strchr(text, ".,"[1 - k]);
    int *seen = could_group(text, mark) ? &marks->doubtful[k] : &marks->decimal[k];
    if ((other && other > first) || strchr(first + 1, mark))
      continue; /* not the last mark, so not the decimal one */
    if (!*seen)
      *seen = line;
  }
}

static Status choose_decimal_mark(Table *table, const Marks *marks) {
  const char separator = table->csv.separator;
  table->decimal_mark = marks->decimal[1] ? ',' : '.';
  if (marks->decimal[0] && marks->decimal[1]) {
    table->csv.line = marks->decimal[1];
    return REFUSE_ROW(table, "this line has a decimal comma, but line %d has a decimal point",
                      marks->decimal[0]);
  }
  if (marks->decimal[0] || marks->decimal[1])
    return HONE_OK;
  if (marks->doubtful[1] && separator == ';' && !marks->doubtful[0]) {
    table->decimal_mark = ','; /* spreadsheets use semicolons because the comma is taken */
    return HONE_OK;
  }
  table->csv.line = marks->doubtful[1] ? marks->doubtful[1] : marks->doubtful[0];
  if (marks->doubtful[1] || (marks->doubtful[0] && separator == ';'))
    return REFUSE_ROW(table,
                      "a number like 1%c234 is ambiguous: the %s may mark decimals or thousands; "
                      "save with no thousands separator, or with another number of decimals",
                      marks->doubtful[1] ? ',' : '.', marks->doubtful[1] ? "comma" : "point");
  return HONE_OK;
}

/* A first pass, which counts the rows and finds the decimal mark. */
static Status survey_rows(Table *table) {
  Csv *csv = &table->csv;
  const Csv start = *csv;
  Marks marks = {{0, 0}, {0, 0}};
  while (csv_has_row(csv)) {
    TRY(read_filled_row(table));
    table->row_count += csv->cells.count > 0;
    for (int column = 0; column < table->columns.names.count; column++)
      if (table->columns.real >> column & 1)
        note_marks(table_cell(table, column), csv->line, &marks);
  }
  csv->line = start.line;
  if (table->row_count == 0)
    return REFUSE_ROW(table, "the table has no rows below its header");
  TRY(choose_decimal_mark(table, &marks));
  csv_seek(csv, start.next, start.next_line, start.separator);
  return HONE_OK;
}

Status table_open(Reader *reader, Field path, Columns columns, Table *table) {
  *table = (Table){.columns = columns};
  TRY(reader_open(reader, path, &table->file));
  TRY(reader_decode(reader, &table->file));
  table->source = (Source){.error = reader->error, .file = table->file.path, .id = -1};
  TRY(csv_start(&table->file, reader->scratch, &table->csv));
  TRY(read_header(reader, table));
  return survey_rows(table);
}

static void make_number_plain(char *text, char decimal_mark) {
  const char grouping = decimal_mark == '.' ? ',' : '.';
  const bool grouped = could_group(text, grouping);
  char *to = text;
  for (const char *from = text; *from; from++)
    if (!grouped || *from != grouping)
      *to++ = (char)(*from == decimal_mark ? '.' : *from);
  *to = '\0';
}

Status table_next_row(Table *table) {
  TRY(read_filled_row(table));
  for (int column = 0; column < table->columns.names.count; column++)
    if (table->columns.real >> column & 1)
      make_number_plain(table_cell(table, column), table->decimal_mark);
  return HONE_OK;
}
