/* A YAML document as a compact tree, with aliases and merge keys resolved. */
#ifndef HONE_INPUT_TREE_H
#define HONE_INPUT_TREE_H

#include <stdint.h>

#include "input/text_file.h"

typedef enum { VALUE_NULL, VALUE_TEXT, VALUE_LIST, VALUE_MAP } ValueKind;

typedef struct Value Value;
struct Value {
  int line;
  unsigned kind : 2;
  unsigned count : 30; /* a list's items or a map's pairs */
  union {
    const char *text;   /* of VALUE_TEXT and VALUE_NULL */
    const Value *items; /* a map's are key, value, key, value...; its keys are all text */
  };
};

static inline const Value *map_key(const Value *map, int pair) {
  return &map->items[2 * (size_t)pair];
}

static inline const Value *map_value(const Value *map, int pair) {
  return map_key(map, pair) + 1;
}

/* `file` is decoded text, and may be changed. The tree lives in `arena`, and does not point into
 * the file. */
Status tree_parse(TextFile *file, Arena *arena, Value *root);

/* Adds the value's words and structure to `hash`, but not its layout or comments. */
uint64_t tree_hash(uint64_t hash, const Value *value);

#endif
