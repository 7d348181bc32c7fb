/* How results get into the page: long arrays as base-64 elements of their own, written as they are
   found, and all else in one JSON tree that points to them. page/data.js is the reader. */
#ifndef HONE_OUTPUT_REPORT_PACKING_H
#define HONE_OUTPUT_REPORT_PACKING_H

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
  FILE *stream; /* its owner checks the writes when closing it */
  int slot_count;
  Error *error;
} Packer;

/* Each writes an array and gives a new JSON object that describes it, or NULL if memory ran out.
   Reals are rounded to 16 bits of the largest; integers must not be negative, and take as few bytes
   as hold them. */
json_t *pack_reals(Packer *packer, const double *values, int64_t count);
json_t *pack_integers(Packer *packer, const int64_t *values, int64_t count);

/* Both take over `value`, and fail if it is NULL. */
Status pack_set(const Packer *packer, json_t *object, const char *key, json_t *value);
Status pack_append(const Packer *packer, json_t *list, json_t *value);

Status pack_tree(const Packer *packer, const json_t *tree);

/* Writes `text`, which may be NULL, so that HTML shows it as it is. */
void pack_text(const Packer *packer, const char *text);

#endif
