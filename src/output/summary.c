#include "output/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "hone/hone.h"
#include "model/analysis_type.h"
#include "output/files.h"

enum { SUMMARY_VERSION = 1, FIRST_NON_ASCII = 0x80 };

json_t *summary_number(double number) {
  return isfinite(number) ? json_real(number) : json_null();
}

json_t *summary_text(const char *text) {
  json_t *value = json_string(text);
  char *ascii = value ? NULL : strdup(text);
  if (!ascii)
    return value;
  for (char *letter = ascii; *letter; letter++)
    if ((unsigned char)*letter >= FIRST_NON_ASCII)
      *letter = '?';
  value = json_string(ascii);
  free(ascii);
  return value;
}

Status summary_made(bool made, Error *error) {
  return made ? HONE_OK : FAIL(error, HONE_SYSTEM, "out of memory while building the summary");
}

/* The functions below look at the first part of `key`. */
static size_t part_length(const char *key) {
  return strcspn(key, "/");
}

static bool is_index(const char *key) {
  return part_length(key) > 0 && strspn(key, "0123456789") == part_length(key);
}

static json_t *child(const json_t *parent, const char *key) {
  if (json_is_array(parent))
    return is_index(key) ? json_array_get(parent, strtoul(key, NULL, 10)) : NULL;
  return json_object_getn(parent, key, part_length(key));
}

static bool set_child(json_t *parent, const char *key, json_t *value) {
  if (!json_is_array(parent) || !is_index(key))
    return json_object_setn_new(parent, key, part_length(key), value) == 0;
  const size_t index = strtoul(key, NULL, 10);
  bool padded = true;
  while (padded && json_array_size(parent) <= index)
    padded = json_array_append_new(parent, json_null()) == 0;
  return json_array_set_new(parent, index, value) == 0;
}

Status summary_set(json_t *tree, const char *key, json_t *value, Error *error) {
  const char *part = key;
  for (const char *slash = strchr(part, '/'); slash; slash = strchr(part, '/')) {
    const json_t *found = child(tree, part);
    if (!json_is_object(found) && !json_is_array(found))
      (void)set_child(tree, part, is_index(slash + 1) ? json_array() : json_object());
    tree = child(tree, part); /* NULL after a failure, which the last step then reports */
    part = slash + 1;
  }
  if (!set_child(tree, part, value))
    return FAIL(error, HONE_SYSTEM, "cannot set %s in the summary", key);
  return HONE_OK;
}

json_t *summary_find(json_t *tree, const char *key) {
  while (tree && *key) {
    tree = child(tree, key);
    key += part_length(key);
    key += *key == '/';
  }
  return tree;
}

const char *summary_find_text(json_t *tree, const char *key) {
  const char *text = json_string_value(summary_find(tree, key));
  return text ? text : "";
}

bool summary_list_has(const json_t *list, const char *text) {
  for (size_t k = 0; k < json_array_size(list); k++) {
    const char *listed = json_string_value(json_array_get(list, k));
    if (listed && strcmp(listed, text) == 0)
      return true;
  }
  return false;
}

Status summary_list_text(json_t *object, const char *key, const char *text, Error *error) {
  if (!json_is_array(json_object_get(object, key)))
    TRY(summary_set(object, key, json_array(), error));
  json_t *list = json_object_get(object, key);
  return summary_made(
      summary_list_has(list, text) || json_array_append_new(list, summary_text(text)) == 0, error);
}

Status summary_create(const Model *model, json_t **summary, Error *error) {
  *summary = json_pack(
      "{s:i, s:s, s:o, s:o, s:{s:s, s:s}, s:s, s:i, s:[], s:[], s:{}}", "hone", SUMMARY_VERSION,
      "version", HONE_VERSION, "title", summary_text(model->title ? model->title : ""), "model",
      summary_text(model->path), "units", "length", model->length_unit, "force", model->force_unit,
      "status", "running", "ranks", 1, "warnings", "notes", "analyses");
  TRY(summary_made(*summary, error));
  for (int k = 0; k < model->remark_count; k++)
    TRY(summary_list_text(*summary, k < model->warning_count ? "warnings" : "notes",
                          model->remarks[k], error));
  return HONE_OK;
}

static json_t *load_labels(const AnalysisSpec *spec) {
  json_t *labels = json_string("");
  for (int k = 0; labels && k < spec->load_count; k++) {
    json_t *label = summary_text(spec->loads[k].label);
    json_t *longer = label ? json_sprintf("%s%s%s", json_string_value(labels), k > 0 ? "; " : "",
                                          json_string_value(label))
                           : NULL;
    json_decref(label);
    json_decref(labels);
    labels = longer;
  }
  return labels;
}

Status summary_add_analysis(json_t *summary, const AnalysisSpec *spec, json_t **entry,
                            Error *error) {
  json_t *analyses = json_object_get(summary, "analyses");
  *entry = json_object_get(analyses, spec->name);
  if (*entry)
    return HONE_OK;
  *entry = json_pack("{s:s, s:o, s:s, s:f, s:{}, s:[], s:[]}", "type", spec->type->name, "load",
                     load_labels(spec), "status", "stopped", "seconds", 0.0, "watch", "verdict",
                     "warnings");
  TRY(summary_made(json_object_set_new(analyses, spec->name, *entry) == 0, error));
  if (!spec->constant.weights)
    return HONE_OK;
  return summary_set(*entry, "constant", summary_text(spec->constant.label), error);
}

Status summary_write(const json_t *summary, const char *directory, bool durable, Error *error) {
  NewFile file;
  TRY(file_begin(&file, directory, SUMMARY_FILE, error));
  file.durable = durable;
  const bool written =
      json_dumpf(summary, file.stream, JSON_INDENT(2)) == 0 && fputc('\n', file.stream) != EOF;
  return file_finish(&file, written ? HONE_OK : file_failure("write", file.path.text, error));
}

Status summary_read(const char *directory, json_t **summary, Error *error) {
  Path path;
  *summary = NULL;
  TRY(path_format(&path, error, "%s/" SUMMARY_FILE, directory));
  const Place place = {path.text, 0};
  if (!path_exists(path.text))
    return REFUSE(error, place, "no such file; is this a folder of results?");
  json_error_t cause;
  json_t *tree = json_load_file(path.text, 0, &cause);
  if (!tree)
    return REFUSE(error, ((Place){path.text, cause.line}), "the file is damaged: %s", cause.text);
  const json_int_t version = json_integer_value(json_object_get(tree, "hone"));
  if (version >= 1 && version <= SUMMARY_VERSION) {
    *summary = tree;
    return HONE_OK;
  }
  json_decref(tree);
  return REFUSE(error, place, "%s",
                version > SUMMARY_VERSION ? "the format is newer than this release reads"
                                          : "the file is not a summary that hone wrote");
}
