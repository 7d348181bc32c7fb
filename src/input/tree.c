#include "input/tree.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/words.h"
#include "input/input_limits.h"
#include "input/lookup.h"

enum { TEXT_BLOCK_BYTES = 1 << 16 };

/* What a value would come to with its aliases written out. */
typedef struct {
  int64_t values;
  int depth;
} Extent;

typedef struct {
  Value value;
  Extent extent;
} Anchor;

typedef struct {
  Value value;
  Extent extent;
  int first; /* its first child in Builder.pending */
  const char *anchor;
} OpenValue;

typedef struct {
  const TextFile *file;
  Arena *arena;
  Arena scratch;
  LIST(Value) pending; /* the children of the open values, outermost first */
  OpenValue open[MAX_NESTING];
  int depth;
  NameTable anchor_names;
  LIST(Anchor) anchors;
  int64_t aliased;
  char *spare_text;
  size_t spare_bytes;
} Builder;

#define REFUSE_LINE(builder, line, ...)                                                            \
  REFUSE((builder)->arena->error, ((Place){(builder)->file->path, line}), __VA_ARGS__)

/* Packed end to end: most scalars are far shorter than the arena's alignment. */
static Status keep_text(Builder *builder, const char *text, size_t length, const char **kept) {
  if (!builder->spare_text || length + 1 > builder->spare_bytes) {
    builder->spare_bytes = length + TEXT_BLOCK_BYTES;
    TRY(TAKE(builder->arena, builder->spare_text, builder->spare_bytes));
  }
  *kept = memcpy(builder->spare_text, text, length);
  builder->spare_text += length + 1;
  builder->spare_bytes -= length + 1;
  return HONE_OK;
}

static Status keep_anchor(Builder *builder, const yaml_char_t *anchor, const char **kept) {
  const char *name = (const char *)anchor;
  *kept = NULL;
  return name ? keep_text(builder, name, strlen(name), kept) : HONE_OK;
}

static Status add_value(Builder *builder, Value value, Extent extent, const char *anchor) {
  if (anchor) {
    TRY(name_table_add(&builder->anchor_names, &builder->scratch, anchor));
    TRY(APPEND(&builder->scratch, builder->anchors, (Anchor){value, extent}));
  }
  if (builder->depth > 0) {
    Extent *parent = &builder->open[builder->depth - 1].extent;
    parent->values += extent.values;
    if (parent->depth <= extent.depth)
      parent->depth = extent.depth + 1;
  }
  return APPEND(&builder->scratch, builder->pending, value);
}

static Status add_scalar(Builder *builder, const yaml_event_t *event, int line) {
  const char *text = (const char *)event->data.scalar.value;
  const size_t length = event->data.scalar.length;
  if (strlen(text) != length)
    return REFUSE_LINE(builder, line, "text may not hold a zero character");
  const bool null = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                    (length == 0 || strcmp(text, "~") == 0 || same_word(text, "null"));
  Value value = {.line = line, .kind = null ? VALUE_NULL : VALUE_TEXT};
  const char *anchor = NULL;
  TRY(keep_text(builder, text, length, &value.text));
  TRY(keep_anchor(builder, event->data.scalar.anchor, &anchor));
  return add_value(builder, value, (Extent){1 + (int64_t)length / 16, 0}, anchor);
}

static Status count_aliased(Builder *builder, int64_t values, int line) {
  builder->aliased += values;
  if (builder->aliased > MAX_ALIASED_VALUES)
    return REFUSE_LINE(builder, line, "aliases expand past the limit of %d values",
                       MAX_ALIASED_VALUES);
  return HONE_OK;
}

static Status refuse_nesting(Builder *builder, int line) {
  return REFUSE_LINE(builder, line, "nesting goes past the limit of %d levels", MAX_NESTING);
}

static Status add_alias(Builder *builder, const char *name, int line) {
  const int index = name_table_find_exact(&builder->anchor_names, name);
  if (index == NOT_FOUND)
    return REFUSE_LINE(builder, line, "the alias *%.60s has no finished anchor before it", name);
  const Anchor anchor = builder->anchors.items[index];
  if (builder->depth + anchor.extent.depth > MAX_NESTING)
    return refuse_nesting(builder, line);
  TRY(count_aliased(builder, anchor.extent.values, line));
  return add_value(builder, anchor.value, anchor.extent, NULL);
}

static Status open_value(Builder *builder, ValueKind kind, const yaml_char_t *anchor, int line) {
  if (builder->depth == MAX_NESTING)
    return refuse_nesting(builder, line);
  OpenValue *open = &builder->open[builder->depth++];
  *open = (OpenValue){{.line = line, .kind = kind}, {1, 1}, builder->pending.count, NULL};
  return keep_anchor(builder, anchor, &open->anchor);
}

static bool has_pending_key(const Builder *builder, int first, const char *key) {
  for (int k = first; k < builder->pending.count; k += 2)
    if (same_word(builder->pending.items[k].text, key))
      return true;
  return false;
}

/* `<<: *a` and `<<: [*a, *b]` add the keys that the map lacks. */
static Status merge_into(Builder *builder, int first, Value source) {
  const bool several = source.kind == VALUE_LIST;
  for (int k = 0; k < (several ? (int)source.count : 1); k++) {
    const Value *map = several ? &source.items[k] : &source;
    if (map->kind != VALUE_MAP)
      return REFUSE_LINE(builder, source.line, "<< takes a mapping or a list of mappings");
    for (int pair = 0; pair < (int)map->count; pair++) {
      TRY(count_aliased(builder, (builder->pending.count - first) / 16, source.line));
      if (has_pending_key(builder, first, map_key(map, pair)->text))
        continue;
      TRY(APPEND(&builder->scratch, builder->pending, *map_key(map, pair)));
      TRY(APPEND(&builder->scratch, builder->pending, *map_value(map, pair)));
    }
  }
  return HONE_OK;
}

static Status settle_keys(Builder *builder, int first) {
  Value *items = builder->pending.items;
  Value merged = {.kind = VALUE_LIST};
  bool merges = false;
  int kept = first;
  for (int k = first; k < builder->pending.count; k += 2) {
    if (items[k].kind == VALUE_LIST || items[k].kind == VALUE_MAP)
      return REFUSE_LINE(builder, items[k].line, "a key must be a word, not a list or a mapping");
    items[k].kind = VALUE_TEXT;
    if (!merges && strcmp(items[k].text, "<<") == 0) {
      merges = true;
      merged = items[k + 1];
      continue;
    }
    items[kept++] = items[k];
    items[kept++] = items[k + 1];
  }
  builder->pending.count = kept;
  return merge_into(builder, first, merged);
}

static Status close_value(Builder *builder) {
  OpenValue open = builder->open[--builder->depth];
  const bool map = open.value.kind == VALUE_MAP;
  if (map)
    TRY(settle_keys(builder, open.first));
  const int count = builder->pending.count - open.first;
  const Value *children = count > 0 ? &builder->pending.items[open.first] : NULL;
  open.value.count = (unsigned)(map ? count / 2 : count);
  open.value.items = list_copy(builder->arena, children, count, sizeof(Value));
  if (!open.value.items)
    return HONE_SYSTEM;
  builder->pending.count = open.first;
  return add_value(builder, open.value, open.extent, open.anchor);
}

static Status take_event(Builder *builder, const yaml_event_t *event) {
  const int line = (int)event->start_mark.line + 1;
  switch (event->type) {
  case YAML_SCALAR_EVENT:
    return add_scalar(builder, event, line);
  case YAML_ALIAS_EVENT:
    return add_alias(builder, (const char *)event->data.alias.anchor, line);
  case YAML_SEQUENCE_START_EVENT:
    return open_value(builder, VALUE_LIST, event->data.sequence_start.anchor, line);
  case YAML_MAPPING_START_EVENT:
    return open_value(builder, VALUE_MAP, event->data.mapping_start.anchor, line);
  case YAML_SEQUENCE_END_EVENT:
  case YAML_MAPPING_END_EVENT:
    return close_value(builder);
  case YAML_DOCUMENT_END_EVENT: /* an empty document, as after a closing ---, does not count */
    if (builder->pending.items[builder->pending.count - 1].kind == VALUE_NULL)
      builder->pending.count--;
    if (builder->pending.count > 1)
      return REFUSE_LINE(builder, builder->pending.items[1].line,
                         "a second document starts here: a file holds one model");
    return HONE_OK;
  default:
    return HONE_OK;
  }
}

static int line_at(const TextFile *file, size_t offset) {
  int line = 1;
  for (size_t k = 0; k < offset && k < file->size; k++)
    line += file->bytes[k] == '\n';
  return line;
}

static bool line_starts_with_tab(const TextFile *file, int line) {
  const char *start = file->bytes;
  for (; start && line > 1; line--)
    if ((start = strchr(start, '\n')))
      start++;
  return start && start[strspn(start, " ")] == '\t';
}

static Status refuse_syntax(Builder *builder, const yaml_parser_t *parser) {
  if (parser->error == YAML_MEMORY_ERROR)
    return FAIL(builder->arena->error, HONE_SYSTEM, "out of memory in %s", builder->file->path);
  const int line = parser->error == YAML_READER_ERROR
                       ? line_at(builder->file, parser->problem_offset)
                       : (int)parser->problem_mark.line + 1;
  if (parser->error == YAML_SCANNER_ERROR && line_starts_with_tab(builder->file, line))
    return REFUSE_LINE(builder, line, "not valid YAML: indent with spaces, not tabs");
  if (!parser->context)
    return REFUSE_LINE(builder, line, "not valid YAML: %s", parser->problem);
  return REFUSE_LINE(builder, line, "not valid YAML: %s %s that starts on line %d", parser->problem,
                     parser->context, (int)parser->context_mark.line + 1);
}

static Status take_events(Builder *builder, yaml_parser_t *parser) {
  for (bool more = true; more;) {
    yaml_event_t event;
    if (!yaml_parser_parse(parser, &event))
      return refuse_syntax(builder, parser);
    more = event.type != YAML_STREAM_END_EVENT;
    const Status status = take_event(builder, &event);
    yaml_event_delete(&event);
    TRY(status);
  }
  return HONE_OK;
}

/* The value of \uXXXX if it is the high (0) or low (1) half of a surrogate pair, or else -1. */
static long surrogate_at(const char *text, int half) {
  if (strncmp(text, "\\u", 2) != 0 || strspn(text + 2, "0123456789abcdefABCDEF") < 4)
    return -1;
  const char digits[] = {text[2], text[3], text[4], text[5], '\0'};
  const long offset = strtol(digits, NULL, 16) - (half ? 0xdc00 : 0xd800);
  return offset >= 0 && offset < 0x400 ? offset : -1;
}

/* JSON escapes a character beyond 16 bits as two halves, and YAML as one \UXXXXXXXX. */
static void join_surrogates(TextFile *file) {
  if (file->bytes[strspn(file->bytes, " \t\n")] != '{' || !strchr(file->bytes, '\\'))
    return;
  char *to = file->bytes;
  for (const char *from = file->bytes; *from;) {
    const long high = surrogate_at(from, 0);
    const long low = high < 0 ? -1 : surrogate_at(from + 6, 1);
    if (low >= 0) {
      to += snprintf(to, 12, "\\U%08x", (unsigned)(0x10000 + (high << 10) + low));
      from += 12;
      continue;
    }
    if (*from == '\\' && from[1])
      *to++ = *from++;
    *to++ = *from++;
  }
  *to = '\0';
  file->size = (size_t)(to - file->bytes);
}

Status tree_parse(TextFile *file, Arena *arena, Value *root) {
  join_surrogates(file);
  yaml_parser_t parser;
  if (!yaml_parser_initialize(&parser))
    return FAIL(arena->error, HONE_SYSTEM, "out of memory in %s", file->path);
  yaml_parser_set_input_string(&parser, (const unsigned char *)file->bytes, file->size);
  Builder builder = {.file = file, .arena = arena, .scratch = {.error = arena->error}};
  const Status status = take_events(&builder, &parser);
  *root = builder.pending.count > 0 ? builder.pending.items[0] : (Value){.line = 1, .text = ""};
  yaml_parser_delete(&parser);
  arena_release(&builder.scratch);
  return status;
}

/* NOLINTNEXTLINE(misc-no-recursion): no tree is deeper than MAX_NESTING */
uint64_t tree_hash(uint64_t hash, const Value *value) {
  if (value->kind == VALUE_TEXT || value->kind == VALUE_NULL)
    return hash_bytes(hash, value->text, strlen(value->text) + 1);
  const bool map = value->kind == VALUE_MAP;
  hash = hash_bytes(hash, map ? "{" : "[", 1);
  for (size_t k = 0; k < (size_t)value->count * (map ? 2 : 1); k++)
    hash = tree_hash(hash, &value->items[k]);
  return hash_bytes(hash, "]", 1);
}
