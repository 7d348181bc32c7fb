#include "output/report/history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "output/files.h"

enum { TEXT_BUDGET = 300000, FEWEST_ROWS = 400 };

/* Line 0 is the header. A last line with no end, as a kill may leave, is not counted. */
typedef struct {
  int64_t count;
  const char **starts; /* [count + 1] */
  bool *kept;          /* [count] */
} Lines;

static Status split_lines(const char *text, Arena *arena, Lines *lines) {
  *lines = (Lines){0};
  for (const char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n'))
    lines->count++;
  TRY(TAKE(arena, lines->starts, lines->count + 1));
  TRY(TAKE(arena, lines->kept, lines->count + 1));
  lines->starts[0] = text;
  for (int64_t k = 0; k < lines->count; k++)
    lines->starts[k + 1] = strchr(lines->starts[k], '\n') + 1;
  return HONE_OK;
}

static double second_cell(const char *line) {
  line += strcspn(line, ",\n");
  return *line == ',' ? strtod(line + 1, NULL) : NAN;
}

static void keep_extremes(const Lines *lines, int64_t first, int64_t end) {
  int64_t lowest = first;
  int64_t highest = first;
  for (int64_t k = first + 1; k < end; k++) {
    const double value = second_cell(lines->starts[k]);
    if (value < second_cell(lines->starts[lowest]))
      lowest = k;
    if (value >= second_cell(lines->starts[highest]))
      highest = k;
  }
  lines->kept[lowest] = lines->kept[highest] = true;
}

/* Stretches of two rows keep both. */
static void choose_lines(const Lines *lines, int64_t bytes) {
  const int64_t by_size = bytes / TEXT_BUDGET;
  const int64_t by_rows = lines->count / FEWEST_ROWS;
  const int64_t stretch = 2 * (1 + (by_size < by_rows ? by_size : by_rows));
  for (int64_t first = 1; first < lines->count; first += stretch)
    keep_extremes(lines, first, first + stretch < lines->count ? first + stretch : lines->count);
  lines->kept[0] = lines->kept[1] = lines->kept[lines->count - 1] = true;
}

/* Moves the kept lines to the front of `text`, and gives their length. */
static size_t close_up(const Lines *lines, char *text) {
  size_t length = 0;
  for (int64_t k = 0; k < lines->count; k++) {
    const size_t size = lines->kept[k] ? (size_t)(lines->starts[k + 1] - lines->starts[k]) : 0;
    memmove(text + length, lines->starts[k], size);
    length += size;
  }
  return length;
}

static Status pack_file(const char *path, Arena *arena, const Packer *packer, json_t *analysis) {
  const int64_t bytes = file_size(path);
  if (bytes <= 0)
    return HONE_OK;
  char *text = NULL;
  TRY(TAKE(arena, text, bytes + 1));
  TRY(file_read_at((FileAt){path, 0}, text, (size_t)bytes, packer->error));
  Lines lines;
  TRY(split_lines(text, arena, &lines));
  if (lines.count < 2)
    return HONE_OK;
  choose_lines(&lines, bytes);
  json_t *kept = json_stringn(text, close_up(&lines, text));
  if (!kept)
    return REFUSE(packer->error, ((Place){path, 0}), "the file is not UTF-8 text");
  return pack_set(packer, analysis, "table",
                  json_pack("{so sI}", "text", kept, "row_count", (json_int_t)lines.count - 1));
}

Status history_pack(const char *directory, const Packer *packer, json_t *analysis) {
  const char *name = json_string_value(json_object_get(analysis, "name"));
  if (strchr(name, '/'))
    return HONE_OK;
  Path path;
  TRY(path_format(&path, packer->error, "%s/%s.csv", directory, name));
  Arena arena = {.error = packer->error};
  const Status status = pack_file(path.text, &arena, packer, analysis);
  arena_release(&arena);
  return status;
}
