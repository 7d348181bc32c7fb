#include <string.h>

#include "input/input_limits.h"
#include "input/reader.h"
#include "model/analysis_type.h"

enum { MOST_KEYS = 256 };

/* With no `type`, the keys of every type pass, to tell a misspelt `type` from a missing one. */
static Status check_analysis_keys(Field field, const AnalysisType *type) {
  const char *keys[MOST_KEYS] = {"load", "constant", "watch", "store"};
  Words allowed = {keys, 4};
  for (const AnalysisType *const *each = ANALYSIS_TYPES; *each; each++)
    for (int k = 0; (!type || type == *each) && k < (*each)->keys.count; k++)
      if (words_find(allowed, (*each)->keys.items[k]) < 0 && allowed.count < MOST_KEYS)
        keys[allowed.count++] = (*each)->keys.items[k];
  return check_keys(field, WORDS("name", "type"), allowed);
}

/* `type` is NULL if the key is absent. */
static Status read_type(Field field, const AnalysisType **type) {
  const char *names[MOST_ANALYSIS_TYPES];
  int count = 0, index = -1;
  for (; ANALYSIS_TYPES[count]; count++)
    names[count] = ANALYSIS_TYPES[count]->name;
  TRY(read_choice(field, (Words){names, count}, &index));
  *type = index < 0 ? NULL : ANALYSIS_TYPES[index];
  return HONE_OK;
}

/* The name starts the names of the analysis's files. */
static Status add_name(Reader *reader, Field field, AnalysisSpec *spec) {
  const char *name = "";
  TRY(read_name(field, &name));
  if (name[0] == '.' || strpbrk(name, "/\\"))
    return REFUSE_FIELD(field,
                        "the name '%s' also names its files, so it may not start with a dot or "
                        "hold / or \\",
                        name);
  const int earlier = name_table_find(&reader->analysis_names, name);
  if (earlier != NOT_FOUND)
    return REFUSE_FIELD(field, "the name '%s' is repeated: line %d has '%s'", name,
                        reader->model->analyses[earlier].place.line,
                        reader->model->analyses[earlier].name);
  TRY(reader_keep_text(reader, name, &spec->name));
  return name_table_add(&reader->analysis_names, reader->scratch, spec->name);
}

/* Analysis "a" writes a.forces.csv, which would also be the table of an analysis "a.forces". */
static Status check_files_apart(const Reader *reader, Field field, const char *name) {
  char stem[MAX_NAME_BYTES + 1];
  for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.')) {
    (void)snprintf(stem, sizeof stem, "%.*s", (int)(dot - name), name);
    if (!ascii_digit(dot[1]) && name_table_find(&reader->analysis_names, stem) != NOT_FOUND)
      return REFUSE_FIELD(field, "its files could collide with those of '%s': rename one", stem);
  }
  return HONE_OK;
}

static Status read_analysis_loads(Reader *reader, Field field, AnalysisSpec *spec) {
  const Field one = field_get(field, "load");
  const Field several = field_get(field, "loads");
  if (!several.value)
    TRY(check_present(one));
  else if (one.value)
    return REFUSE_FIELD(several, "give load or loads, not both");
  else if (!field_is(several, VALUE_LIST) || field_count(several) == 0)
    return REFUSE_FIELD(several, "loads must be a list of one or more loads");
  Combination *loads = NULL;
  spec->load_count = one.value ? 1 : field_count(several);
  TRY(TAKE(&reader->model->arena, loads, spec->load_count));
  spec->loads = loads;
  for (int k = 0; k < spec->load_count; k++)
    TRY(read_combination(reader, one.value ? one : field_item(several, k), &loads[k]));
  return read_combination(reader, field_get(field, "constant"), &spec->constant);
}

static Status read_store(Field field, StoreSpec *store) {
  const Words names = WORDS_OF(STORE_FIELD_NAMES);
  Field fields = field_get(field, "fields");
  fields.key = "field";
  TRY(check_keys(field, NO_WORDS, WORDS("fields", "every")));
  store->fields = fields.value ? 0 : (1U << names.count) - 1;
  for (int k = 0; k < field_spread_count(fields); k++) {
    int bit = 0;
    TRY(read_choice(field_spread_item(fields, k), names, &bit));
    store->fields |= 1U << bit;
  }
  return read_integer(field_get(field, "every"), 1, 1000000000, &store->every);
}

static Status read_analysis(Reader *reader, Field field, AnalysisSpec *spec) {
  TRY(check_files_apart(reader, field, spec->name));
  TRY(read_type(field_get(field, "type"), &spec->type));
  TRY(check_analysis_keys(field, spec->type));
  TRY(read_analysis_loads(reader, field, spec));
  TRY(read_store(field_get(field, "store"), &spec->store));
  TRY(read_watches(reader, field_get(field, "watch"), spec));
  if (spec->type->read)
    TRY(spec->type->read(reader, &field, spec));
  return spec->type->check ? spec->type->check(reader->model, spec, reader->error) : HONE_OK;
}

Status read_analyses(Reader *reader, Field analyses) {
  Model *model = reader->model;
  source_about(analyses.source, NULL, NULL);
  TRY(check_list(analyses));
  model->analysis_count = field_count(analyses);
  TRY(TAKE(&model->arena, model->analyses, model->analysis_count));
  analyses.key = "an analysis";
  source_about(analyses.source, "analyses", NULL);
  for (int k = 0; k < model->analysis_count; k++) { /* names first, to tell a later one apart */
    const Field field = field_item(analyses, k);
    AnalysisSpec *spec = &model->analyses[k];
    *spec = (AnalysisSpec){.place = field_place(field), .path = {.node = -1, .imperfection = {-1}}};
    if (!field_get(field, "name").value)
      TRY(check_analysis_keys(field, NULL));
    TRY(add_name(reader, field_get(field, "name"), spec));
  }
  for (int k = 0; k < model->analysis_count; k++) {
    source_about(analyses.source, "analysis", model->analyses[k].name);
    TRY(read_analysis(reader, field_item(analyses, k), &model->analyses[k]));
  }
  return HONE_OK;
}
