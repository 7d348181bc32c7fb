#include "analysis/saved_state.h"

#include <assert.h>

void saved_add_array(SavedState *state, const char *key, double *values, size_t count) {
  assert(state->count < MOST_SAVED_ITEMS);
  state->fields[state->count] = NULL;
  state->items[state->count++] = (Saved){key, values, count};
}

void saved_add_fields(SavedState *state, void *object, const SavedField *fields) {
  for (; fields->key; fields++) {
    const char *key = state->format == 1 ? fields->key_in_format_1 : fields->key;
    const int k = state->count;
    if (!key)
      continue;
    saved_add_array(state, key, &state->numbers[k], 1);
    void *field = state->fields[k] = (char *)object + fields->offset;
    state->storage[k] = fields->storage;
    state->numbers[k] = fields->storage == AS_DOUBLE ? *(const double *)field
                        : fields->storage == AS_INT  ? *(const int *)field
                                                     : *(const bool *)field;
  }
}

Status saved_pause(const Job *job, const SavedState *state) {
  return job->observer->pause(job->observer->context, state->items, state->count);
}

Status saved_resume(const Job *job, SavedState *state, bool with_state) {
  bool resumed = false;
  TRY(job->observer->resume(job->observer->context, state->items, state->count, with_state,
                            &resumed));
  for (int k = 0; k < state->count; k++) {
    if (!state->fields[k])
      continue;
    if (state->storage[k] == AS_DOUBLE)
      *(double *)state->fields[k] = state->numbers[k];
    else if (state->storage[k] == AS_INT)
      *(int *)state->fields[k] = (int)state->numbers[k];
    else
      *(bool *)state->fields[k] = state->numbers[k] != 0;
  }
  return HONE_OK;
}
