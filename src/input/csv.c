#include "input/csv.h"

#include <string.h>

Status csv_start(const TextFile *file, Arena *arena, Csv *csv) {
  *csv = (Csv){.file = file, .arena = arena};
  return TAKE(arena, csv->store, file->size + 2); /* only the longest row's worth is touched */
}

void csv_seek(Csv *csv, const char *at, int line, char separator) {
  csv->next = at;
  csv->next_line = line;
  csv->separator = separator;
}

static bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

static bool ends_cell(const Csv *csv, char c) {
  return !c || c == '\n' || c == csv->separator || (csv->separator == ' ' && c == '\t');
}

static void skip_padding(Csv *csv) {
  while (is_blank(*csv->next) && (csv->separator == ' ' || *csv->next != csv->separator))
    csv->next++;
}

/* Copies from after an opening quote to the closing one; "" stands for a quote. */
static Status copy_quoted(Csv *csv, char **to) {
  for (csv->next++; csv->next[0] != '"' || csv->next[1] == '"'; csv->next++) {
    if (!*csv->next)
      return REFUSE(csv->arena->error, ((Place){csv->file->path, csv->line}),
                    "a quotation mark is never closed");
    csv->next += *csv->next == '"';
    csv->next_line += *csv->next == '\n';
    *(*to)++ = *csv->next;
  }
  csv->next++;
  return HONE_OK;
}

static Status read_cell(Csv *csv, char **to) {
  char *cell = *to;
  skip_padding(csv);
  if (*csv->next == '"')
    TRY(copy_quoted(csv, to));
  while (!ends_cell(csv, *csv->next))
    *(*to)++ = *csv->next++;
  while (*to > cell && is_blank((*to)[-1]))
    --*to;
  *(*to)++ = '\0';
  return APPEND(csv->arena, csv->cells, cell + strspn(cell, " \t"));
}

/* A spreadsheet's #REF! or #N/A is a fault in a row, and no comment. */
static bool starts_comment(const char *text) {
  if (text[0] != '#')
    return false;
  const size_t capitals = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  return capitals == 0 || !text[1 + capitals] || !strchr("!?/", text[1 + capitals]);
}

Status csv_read_row(Csv *csv) {
  char *to = csv->store;
  csv->cells.count = 0;
  csv->line = csv->next_line++;
  skip_padding(csv);
  if (starts_comment(csv->next))
    csv->next += strcspn(csv->next, "\n");
  for (bool more = true; more; csv->next += *csv->next != '\0') {
    TRY(read_cell(csv, &to));
    more = *csv->next && *csv->next != '\n';
  }
  while (csv->cells.count > 0 && !*csv->cells.items[csv->cells.count - 1])
    csv->cells.count--;
  return HONE_OK;
}
