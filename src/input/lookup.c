#include "input/lookup.h"

#include <limits.h>
#include <string.h>

#include "base/words.h"

enum { AMBIGUOUS = INT_MAX - 1 };

struct IdSlot {
  uint64_t key;
  int index_plus_one; /* 0: empty */
};

static uint64_t hash_byte(uint64_t hash, unsigned char byte) {
  return (hash ^ byte) * UINT64_C(0x100000001b3);
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count) {
  for (size_t k = 0; k < count; k++)
    hash = hash_byte(hash, ((const unsigned char *)bytes)[k]);
  return hash;
}

/* Runs of eight ids stay together, for the cache; the runs are scattered. */
static size_t home_of(uint64_t key) {
  uint64_t run = (key >> 3) * UINT64_C(0x9e3779b97f4a7c15);
  run = (run ^ run >> 32) * UINT64_C(0xd6e8feb86659fd93);
  return (size_t)((run ^ run >> 32) + (key & 7));
}

static IdSlot *slot_of(const IdTable *table, uint64_t key) {
  const size_t mask = table->capacity - 1;
  size_t at = home_of(key) & mask;
  while (table->slots[at].index_plus_one && table->slots[at].key != key)
    at = (at + 1) & mask;
  return &table->slots[at];
}

Status id_table_reserve(IdTable *table, Arena *arena, size_t count) {
  if (2 * count <= table->capacity)
    return HONE_OK;
  IdTable grown = {.count = table->count, .capacity = 16};
  while (grown.capacity < 2 * count)
    grown.capacity *= 2;
  TRY(TAKE(arena, grown.slots, grown.capacity));
  for (size_t k = 0; k < table->capacity; k++)
    if (table->slots[k].index_plus_one)
      *slot_of(&grown, table->slots[k].key) = table->slots[k];
  *table = grown;
  return HONE_OK;
}

Status id_table_set(IdTable *table, Arena *arena, uint64_t key, int index) {
  TRY(id_table_reserve(table, arena, table->count + 1));
  IdSlot *slot = slot_of(table, key);
  table->count += slot->index_plus_one == 0;
  *slot = (IdSlot){key, index + 1};
  return HONE_OK;
}

int id_table_find(const IdTable *table, uint64_t key) {
  return table->count > 0 ? slot_of(table, key)->index_plus_one - 1 : NOT_FOUND;
}

static uint64_t exact_key(const char *name) {
  return hash_bytes(HASH_START, name, strlen(name));
}

static uint64_t caseless_key(const char *name) {
  uint64_t hash = HASH_START;
  for (; *name; name++)
    hash = hash_byte(hash, (unsigned char)ascii_lower(*name));
  return hash;
}

Status name_table_add(NameTable *table, Arena *arena, const char *name) {
  const int index = table->names.count;
  const uint64_t key = caseless_key(name);
  const bool taken = id_table_find(&table->caseless, key) != NOT_FOUND;
  TRY(id_table_set(&table->exact, arena, exact_key(name), index));
  TRY(id_table_set(&table->caseless, arena, key, taken ? AMBIGUOUS : index));
  return APPEND(arena, table->names, name);
}

int name_table_find_exact(const NameTable *table, const char *name) {
  const int index = id_table_find(&table->exact, exact_key(name));
  return index != NOT_FOUND && strcmp(table->names.items[index], name) == 0 ? index : NOT_FOUND;
}

int name_table_find(const NameTable *table, const char *name) {
  int index = name_table_find_exact(table, name);
  if (index != NOT_FOUND)
    return index;
  index = id_table_find(&table->caseless, caseless_key(name));
  if (index == NOT_FOUND || index == AMBIGUOUS || !same_word(table->names.items[index], name))
    return NOT_FOUND;
  return index;
}
