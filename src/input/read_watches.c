#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "input/reader.h"

enum { MAX_WATCH_BYTES = 64 };

/* An item cut at its dots. */
typedef struct {
  char text[MAX_WATCH_BYTES];
  Value parts[3];
  int count;
} Parts;

static bool split_item(const char *item, Parts *parts) {
  if (strlen(item) >= sizeof parts->text)
    return false;
  memcpy(parts->text, item, strlen(item) + 1);
  parts->count = 0;
  for (char *part = parts->text; part; parts->count++) {
    if (parts->count == 3)
      return false;
    parts->parts[parts->count] = (Value){.kind = VALUE_TEXT, .text = part};
    part = strchr(part, '.');
    if (part)
      *part++ = '\0';
  }
  return true;
}

static Field part_of(Field item, const Parts *parts, int index, const char *key) {
  return (Field){item.source, key, &parts->parts[index], item.line};
}

static Status read_member_watch(const Reader *reader, Field item, const Parts *parts, int64_t id,
                                Watch *watch) {
  watch->kind = WATCH_MEMBER_FORCE;
  TRY(find_member(reader, item, id, &watch->item));
  TRY(read_choice(part_of(item, parts, 1, "member force to watch"), WORDS_OF(MEMBER_FORCE_NAMES),
                  &watch->component));
  return read_choice(part_of(item, parts, 2, "place to watch"), WORDS_OF(STATION_NAMES),
                     &watch->station);
}

static Status read_node_watch(Reader *reader, Field item, const Parts *parts, int64_t id,
                              Watch *watch) {
  int index = 0;
  TRY(find_node(reader, item, id, &watch->item));
  TRY(read_choice(part_of(item, parts, 1, "quantity to watch"),
                  WORDS("ux", "uy", "uz", "rx", "ry", "rz", "fx", "fy", "fz", "mx", "my", "mz"),
                  &index));
  watch->kind = index < 6 ? WATCH_DISPLACEMENT : WATCH_REACTION;
  watch->component = index % 6;
  if (index < 3 || index >= 6 || reader->model->nodes[watch->item].has_rotations)
    return HONE_OK;
  return reader_warn(reader, "%s will read 0: only pinned ends and bars meet node %" PRId64,
                     item.value->text, id);
}

static Status read_watch(Reader *reader, Field item, Watch *watch) {
  const char *text = "";
  TRY(read_text(item, &text));
  const bool of_member = ascii_lower(text[0]) == 'm';
  Parts parts;
  int64_t id = 0;
  if (!split_item(text + of_member, &parts) || parts.count != 2 + of_member ||
      !parse_integer(parts.parts[0].text, &id))
    return REFUSE_FIELD(item, "cannot watch '%.60s': an item is like 2.uz, 1.fz or m1.N.i", text);
  TRY((of_member ? read_member_watch(reader, item, &parts, id, watch)
                 : read_node_watch(reader, item, &parts, id, watch)));
  char label[MAX_WATCH_BYTES];
  if (of_member)
    (void)snprintf(label, sizeof label, "m%" PRId64 ".%s.%s", id,
                   MEMBER_FORCE_NAMES[watch->component], STATION_NAMES[watch->station]);
  else
    (void)snprintf(
        label, sizeof label, "%" PRId64 ".%s", id,
        (watch->kind == WATCH_REACTION ? NODE_FORCE_NAMES : FREEDOM_NAMES)[watch->component]);
  return reader_keep_text(reader, label, &watch->label);
}

/* An item that is given twice is watched once. */
Status read_watches(Reader *reader, Field watches, AnalysisSpec *spec) {
  const int count = field_is(watches, VALUE_NULL) ? 0 : field_spread_count(watches);
  Watch *kept = NULL;
  NameTable labels = {0};
  TRY(TAKE(&reader->model->arena, kept, count));
  spec->watches = kept;
  watches.key = "a watch item";
  for (int k = 0; k < count; k++) {
    Watch watch = {0};
    TRY(read_watch(reader, field_spread_item(watches, k), &watch));
    if (name_table_find_exact(&labels, watch.label) != NOT_FOUND)
      continue;
    TRY(name_table_add(&labels, reader->scratch, watch.label));
    kept[spec->watch_count++] = watch;
  }
  return HONE_OK;
}
