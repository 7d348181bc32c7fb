/* Hash tables from ids and from names to indices. Start one zeroed; its memory is an arena's. */
#ifndef HONE_INPUT_LOOKUP_H
#define HONE_INPUT_LOOKUP_H

#include <stdint.h>

#include "base/list.h"

enum { NOT_FOUND = -1 };

typedef struct IdSlot IdSlot;

typedef struct {
  IdSlot *slots;
  size_t count, capacity;
} IdTable;

/* Makes room for `count` keys in all, which saves growing step by step. */
Status id_table_reserve(IdTable *table, Arena *arena, size_t count);
/* `index` is 0 or more, and replaces any that the key had. */
Status id_table_set(IdTable *table, Arena *arena, uint64_t key, int index);
int id_table_find(const IdTable *table, uint64_t key);

/* The key of two indices, in either order. */
static inline uint64_t pair_key(int a, int b) {
  return a < b ? (uint64_t)a << 32 | (uint64_t)b : (uint64_t)b << 32 | (uint64_t)a;
}

typedef struct {
  LIST(const char *) names; /* not copied */
  IdTable exact, caseless;
} NameTable;

/* The name's index is the number of names added before it. */
Status name_table_add(NameTable *table, Arena *arena, const char *name);
int name_table_find_exact(const NameTable *table, const char *name);
/* The exact name, or else the only one that differs from it just in the case of ASCII letters. */
int name_table_find(const NameTable *table, const char *name);

/* FNV-1a. Checkpoints store what it gives, so it must never change. */
#define HASH_START UINT64_C(0xcbf29ce484222325)
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count);

#endif
