/* Gathers what an analysis needs in order to go on, from tables of its fields. */
#ifndef HONE_ANALYSIS_SAVED_STATE_H
#define HONE_ANALYSIS_SAVED_STATE_H

#include <stddef.h>

#include "analysis/job.h"

typedef enum { AS_DOUBLE, AS_INT, AS_BOOL } Storage;

/* The keys are part of the checkpoint's format: a member may be renamed, but never a key. */
typedef struct {
  const char *key;
  const char *key_in_format_1; /* NULL if that format lacks the field */
  size_t offset;
  Storage storage;
} SavedField;

/* clang-format off */
#define SAVED_FIELD(Type, member, key, key_in_format_1)                                            \
  {key, key_in_format_1, offsetof(Type, member),                                                   \
   _Generic(((Type *)0)->member, double: AS_DOUBLE, int: AS_INT, unsigned: AS_INT, bool: AS_BOOL)}
/* clang-format on */

enum { MOST_SAVED_ITEMS = 160 };

typedef struct {
  int format; /* of the checkpoint being read; 0 for writing */
  int count;
  Saved items[MOST_SAVED_ITEMS];
  double numbers[MOST_SAVED_ITEMS];
  void *fields[MOST_SAVED_ITEMS]; /* where each number belongs; NULL for an array */
  Storage storage[MOST_SAVED_ITEMS];
} SavedState;

/* `fields` ends with a key of NULL, and describes `object`. */
void saved_add_fields(SavedState *state, void *object, const SavedField *fields);

/* As in Saved. */
void saved_add_array(SavedState *state, const char *key, double *values, size_t count);

/* Both collective, and as in Observer. */
Status saved_pause(const Job *job, const SavedState *state);
Status saved_resume(const Job *job, SavedState *state, bool with_state);

#endif
