/* Typed values from the tree, with a message for each way they can be wrong.
   Every read_ function leaves its result alone if the field is absent: set the default first. */
#ifndef HONE_INPUT_FIELD_H
#define HONE_INPUT_FIELD_H

#include "base/words.h"
#include "input/lookup.h"
#include "input/tree.h"

/* The file being read, and the item in it that messages should name. */
typedef struct {
  Error *error;
  const char *file;
  const char *kind; /* such as "member", or NULL */
  const char *name; /* or NULL */
  int64_t id;       /* or -1 */
} Source;

typedef struct Field {
  Source *source;
  const char *key;
  const Value *value; /* NULL if absent */
  int line;           /* the value's, or else its parent's */
} Field;

void source_about(Source *source, const char *kind, const char *name);
void source_about_id(Source *source, const char *kind, int64_t id);

void field_write_error(Field field, const char *format, ...) PRINTF_LIKE(2);
#define REFUSE_FIELD(field, ...) (field_write_error(field, __VA_ARGS__), HONE_REFUSED)

static inline Place field_place(Field field) {
  return (Place){field.source->file, field.line};
}

static inline bool field_is(Field field, ValueKind kind) {
  return field.value && field.value->kind == kind;
}

/* The items of a list or the pairs of a map; 0 for anything else. */
static inline int field_count(Field field) {
  return field.value ? (int)field.value->count : 0;
}

bool field_is_word(Field field, const char *word);

/* A map's value for `key`, in any letter case. */
Field field_get(Field map, const char *key);
/* A list's item, or a map's value under its own key. */
Field field_item(Field parent, int index);

/* A list's items, or the one value that stands for a list of one. */
int field_spread_count(Field field);
Field field_spread_item(Field field, int index);

/* A map that has the required keys, and no other but the optional ones, each once. */
Status check_keys(Field map, Words required, Words optional);
Status check_present(Field field);
/* Both take a field that is absent or null for an empty one. */
Status check_list(Field field);
Status check_map(Field field);

typedef enum { ANY_NUMBER, POSITIVE, NOT_NEGATIVE, FRACTION /* from 0 to below 1 */ } Range;

Status read_number(Field field, Range range, double *number);
/* A list of exactly `count`. */
Status read_numbers(Field field, int count, double *numbers);
/* [lowest, highest], where null or .inf leaves a side open. */
Status read_interval(Field field, double interval[2]);
Status read_integer(Field field, int lowest, int highest, int *integer);
Status read_id(Field field, int64_t *id);
Status read_flag(Field field, bool *flag);
/* The text stays the tree's. */
Status read_text(Field field, const char **text);
/* Short, on one line, and not empty. */
Status read_name(Field field, const char **name);
Status read_choice(Field field, Words choices, int *index);
/* One of `names`, which are those of a `kind` such as "section". */
Status read_reference(Field field, const char *kind, const NameTable *names, int *index);
/* One value for both of a pair, or a list of two. */
Status read_pair(Field field, Field pair[2]);

/* Checks that a map's keys are distinct names, and adds copies in `keep` to `names`. */
Status read_names(Field map, Arena *keep, Arena *scratch, NameTable *names);

#endif
