#include "input/field.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "input/input_limits.h"

enum { MAX_KEYS = 32 };

void source_about(Source *source, const char *kind, const char *name) {
  *source = (Source){source->error, source->file, kind, name, -1};
}

void source_about_id(Source *source, const char *kind, int64_t id) {
  *source = (Source){source->error, source->file, kind, NULL, id};
}

void field_write_error(Field field, const char *format, ...) {
  Error cause;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause.message, sizeof cause.message, format, arguments);
  va_end(arguments);
  const Source *source = field.source;
  if (source->name)
    error_write(&cause, "%s '%s': %s", source->kind, source->name, cause.message);
  else if (source->kind && source->id >= 0)
    error_write(&cause, "%s %" PRId64 ": %s", source->kind, source->id, cause.message);
  else if (source->kind)
    error_write(&cause, "%s: %s", source->kind, cause.message);
  error_write_at(source->error, field_place(field), "%s", cause.message);
}

static Status refuse_value(Field field, const char *wanted) {
  const Value *value = field.value;
  if (value->kind == VALUE_TEXT)
    return REFUSE_FIELD(field, "%s must be %s, not '%.60s'", field.key, wanted, value->text);
  if (value->kind == VALUE_LIST)
    return REFUSE_FIELD(field, "%s must be %s, not a list of %d", field.key, wanted, value->count);
  return REFUSE_FIELD(field, "%s must be %s, not %s", field.key, wanted,
                      value->kind == VALUE_MAP ? "a mapping" : "empty");
}

bool field_is_word(Field field, const char *word) {
  return field_is(field, VALUE_TEXT) && same_word(field.value->text, word);
}

Field field_get(Field map, const char *key) {
  if (field_is(map, VALUE_MAP))
    for (int pair = 0; pair < field_count(map); pair++)
      if (same_word(map_key(map.value, pair)->text, key))
        return (Field){map.source, key, map_value(map.value, pair), map_key(map.value, pair)->line};
  return (Field){map.source, key, NULL, map.line};
}

Field field_item(Field parent, int index) {
  if (field_is(parent, VALUE_MAP)) {
    const Value *key = map_key(parent.value, index);
    return (Field){parent.source, key->text, map_value(parent.value, index), key->line};
  }
  const Value *item = &parent.value->items[index];
  return (Field){parent.source, parent.key, item, item->line};
}

int field_spread_count(Field field) {
  return field_is(field, VALUE_LIST) ? field_count(field) : field.value != NULL;
}

Field field_spread_item(Field field, int index) {
  return field_is(field, VALUE_LIST) ? field_item(field, index) : field;
}

static Status refuse_key(Field item, Words keys) {
  if (field_is(item, VALUE_NULL) && ascii_digit(item.key[0]))
    return REFUSE_FIELD(item, "stray '%.60s': write numbers with a decimal point and no commas",
                        item.key);
  if (strchr(item.key, ':'))
    return REFUSE_FIELD(item, "unknown key '%.60s': put a space after the colon", item.key);
  return REFUSE_FIELD(item, "unknown key '%.60s'; %s", item.key, words_advice(keys, item.key).text);
}

Status check_keys(Field map, Words required, Words optional) {
  if (!map.value)
    return HONE_OK;
  if (!field_is(map, VALUE_MAP))
    return refuse_value(map, "a mapping of keys to values");
  const char *all[MAX_KEYS];
  Words keys = {all, 0};
  for (int k = 0; k < required.count + optional.count && k < MAX_KEYS; k++)
    all[keys.count++] = k < required.count ? required.items[k] : optional.items[k - required.count];
  bool seen[MAX_KEYS] = {false};
  for (int pair = 0; pair < field_count(map); pair++) {
    const Field item = field_item(map, pair);
    const int index = words_find(keys, item.key);
    if (index < 0)
      return refuse_key(item, keys);
    if (seen[index])
      return REFUSE_FIELD(item, "the key '%s' is repeated", item.key);
    seen[index] = true;
  }
  for (int k = 0; k < required.count; k++)
    TRY(check_present(field_get(map, required.items[k])));
  return HONE_OK;
}

Status check_present(Field field) {
  return field.value ? HONE_OK : REFUSE_FIELD(field, "the key '%s' is missing", field.key);
}

Status check_list(Field field) {
  if (!field.value || field_is(field, VALUE_NULL) || field_is(field, VALUE_LIST))
    return HONE_OK;
  return refuse_value(field, "a list, with a dash before each item");
}

Status check_map(Field field) {
  if (!field.value || field_is(field, VALUE_NULL) || field_is(field, VALUE_MAP))
    return HONE_OK;
  return refuse_value(field, "a mapping of keys to values");
}

static bool in_range(double number, Range range) {
  switch (range) {
  case POSITIVE:
    return number > 0;
  case NOT_NEGATIVE:
    return number >= 0;
  case FRACTION:
    return number >= 0 && number < 1;
  default:
    return true;
  }
}

Status read_number(Field field, Range range, double *number) {
  static const char *const WANTED[] = {"a finite number", "a positive number",
                                       "0 or positive, never negative", "from 0 to below 1"};
  if (!field.value)
    return HONE_OK;
  double read = 0;
  if (!field_is(field, VALUE_TEXT) || !parse_number(field.value->text, &read) || !isfinite(read))
    return refuse_value(field, WANTED[ANY_NUMBER]);
  if (!in_range(read, range))
    return refuse_value(field, WANTED[range]);
  if (fabs(read) > MAX_MAGNITUDE || (range == POSITIVE && read < 1 / MAX_MAGNITUDE))
    return refuse_value(field, "between 1e-50 and 1e50 in size");
  *number = read;
  return HONE_OK;
}

Status read_numbers(Field field, int count, double *numbers) {
  if (!field.value)
    return HONE_OK;
  if (!field_is(field, VALUE_LIST) || field_count(field) != count)
    return refuse_value(field, count == 2 ? "a list of 2 numbers" : "a list of 3 numbers");
  for (int k = 0; k < count; k++)
    TRY(read_number(field_item(field, k), ANY_NUMBER, &numbers[k]));
  return HONE_OK;
}

Status read_interval(Field field, double interval[2]) {
  if (!field.value)
    return HONE_OK;
  if (!field_is(field, VALUE_LIST) || field_count(field) != 2)
    return refuse_value(field, "[lowest, highest]");
  for (int side = 0; side < 2; side++) {
    const Field item = field_item(field, side);
    interval[side] = side ? INFINITY : -INFINITY;
    if (!field_is(item, VALUE_NULL) && !field_is_word(item, side ? ".inf" : "-.inf"))
      TRY(read_number(item, ANY_NUMBER, &interval[side]));
  }
  if (interval[0] > interval[1])
    return REFUSE_FIELD(field, "%s must be [lowest, highest], but %g is above %g", field.key,
                        interval[0], interval[1]);
  return HONE_OK;
}

Status read_integer(Field field, int lowest, int highest, int *integer) {
  if (!field.value)
    return HONE_OK;
  int64_t read = 0;
  if (!field_is(field, VALUE_TEXT) || !parse_integer(field.value->text, &read) || read < lowest ||
      read > highest) {
    Error wanted;
    error_write(&wanted, "a whole number from %d to %d", lowest, highest);
    return refuse_value(field, wanted.message);
  }
  *integer = (int)read;
  return HONE_OK;
}

Status read_id(Field field, int64_t *id) {
  if (field.value &&
      (!field_is(field, VALUE_TEXT) || !parse_integer(field.value->text, id) || *id < 0))
    return refuse_value(field, "an id, a whole number from 0 to 2^63 - 1");
  return HONE_OK;
}

Status read_flag(Field field, bool *flag) {
  if (!field.value)
    return HONE_OK;
  const Words flags = WORDS("false", "true", "no", "yes", "off", "on");
  const int index = field_is(field, VALUE_TEXT) ? words_find(flags, field.value->text) : -1;
  if (index < 0)
    return refuse_value(field, "true or false");
  *flag = index % 2 == 1;
  return HONE_OK;
}

Status read_text(Field field, const char **text) {
  if (!field.value)
    return HONE_OK;
  if (!field_is(field, VALUE_TEXT))
    return refuse_value(field, "text");
  *text = field.value->text;
  return HONE_OK;
}

Status read_name(Field field, const char **name) {
  if (!field.value)
    return HONE_OK;
  TRY(read_text(field, name));
  if (!**name || strlen(*name) > MAX_NAME_BYTES)
    return REFUSE_FIELD(field, "a name must have 1 to %d bytes", MAX_NAME_BYTES);
  for (const char *c = *name; *c; c++)
    if ((unsigned char)*c < ' ' || *c == 0x7f)
      return REFUSE_FIELD(field, "a name may not hold a line break or other control character");
  return HONE_OK;
}

Status read_choice(Field field, Words choices, int *index) {
  if (!field.value)
    return HONE_OK;
  if (!field_is(field, VALUE_TEXT))
    return refuse_value(field, words_list(choices).text);
  const char *word = field.value->text;
  const int found = words_find(choices, word);
  if (found < 0)
    return REFUSE_FIELD(field, "unknown %s '%.60s'; %s", field.key, word,
                        words_advice(choices, word).text);
  *index = found;
  return HONE_OK;
}

Status read_reference(Field field, const char *kind, const NameTable *names, int *index) {
  if (!field.value)
    return HONE_OK;
  if (!field_is(field, VALUE_TEXT))
    return refuse_value(field, "a name");
  const char *name = field.value->text;
  *index = name_table_find(names, name);
  if (*index == NOT_FOUND)
    return REFUSE_FIELD(field, "unknown %s '%.60s'; %s", kind, name,
                        words_advice((Words){names->names.items, names->names.count}, name).text);
  return HONE_OK;
}

Status read_pair(Field field, Field pair[2]) {
  if (field_is(field, VALUE_LIST) && field_count(field) != 2)
    return refuse_value(field, "one value or a pair");
  for (int k = 0; k < 2; k++)
    pair[k] = field_spread_item(field, k);
  return HONE_OK;
}

Status read_names(Field map, Arena *keep, Arena *scratch, NameTable *names) {
  source_about(map.source, NULL, NULL);
  TRY(check_map(map));
  source_about(map.source, map.key, NULL);
  for (int pair = 0; pair < field_count(map); pair++) {
    const Value *key = map_key(map.value, pair);
    const Field field = {map.source, "a name", key, key->line};
    const char *name = "";
    TRY(read_name(field, &name));
    if (name_table_find_exact(names, name) != NOT_FOUND)
      return REFUSE_FIELD(field, "the name '%s' is repeated", name);
    name = arena_copy_text(keep, name);
    TRY(name ? name_table_add(names, scratch, name) : HONE_SYSTEM);
  }
  return HONE_OK;
}
