/* The tree that becomes summary.json. No MPI. */
#ifndef HONE_OUTPUT_SUMMARY_H
#define HONE_OUTPUT_SUMMARY_H

#include <jansson.h>

#include "model/model.h"

/* These two never refuse a value: a number that is not finite becomes null, and text that is not
   UTF-8 keeps its ASCII part. NULL means that memory ran out. */
json_t *summary_number(double number);
json_t *summary_text(const char *text);

/* For jansson's calls, which fail only when memory runs out. */
Status summary_made(bool made, Error *error);

/* '/' separates the parts of `key`, and a part of digits indexes a list. summary_set makes what is
   missing on the way, and takes over `value`. summary_find gives NULL if there is no such entry. */
Status summary_set(json_t *tree, const char *key, json_t *value, Error *error);
json_t *summary_find(json_t *tree, const char *key);

/* The text at `key`, or "". */
const char *summary_find_text(json_t *tree, const char *key);

/* Appends to the list `key` of `object`, unless the text is there already. */
Status summary_list_text(json_t *object, const char *key, const char *text, Error *error);
bool summary_list_has(const json_t *list, const char *text);

Status summary_create(const Model *model, json_t **summary, Error *error);

/* Makes an analysis's entry, unless it has one. `entry` belongs to the summary. */
Status summary_add_analysis(json_t *summary, const AnalysisSpec *spec, json_t **entry,
                            Error *error);

Status summary_write(const json_t *summary, const char *directory, bool durable, Error *error);

/* Gives HONE_REFUSED if the file is missing, damaged or of a newer format. */
Status summary_read(const char *directory, json_t **summary, Error *error);

#endif
