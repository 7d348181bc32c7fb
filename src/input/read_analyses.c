#include <math.h>
#include <string.h>

#include "input/input_limits.h"
#include "input/reader.h"
#include "model/checks.h"

enum { MAX_MODES = 10000, DEFAULT_MODES = 4 };

#define COMMON_KEYS "load", "constant", "watch", "store"
#define PATH_KEYS "control", "node", "dof", "to", "steps", "imperfection", "branch"
#define BUCKLING_KEYS "modes", "knockdown"
#define ENERGY_KEYS "hessian", "cross_check", "tolerance"
#define OPTIMIZE_KEYS                                                                              \
  "objective", "surface", "z", "allowable", "symmetry", "max_length", "max_iterations"

static Status check_analysis_keys(Field field, int type) {
  const Words required = WORDS("name", "type");
  switch (type) {
  case ANALYSIS_LINEAR:
    return check_keys(field, required, WORDS(COMMON_KEYS));
  case ANALYSIS_NONLINEAR:
    return check_keys(field, required, WORDS(COMMON_KEYS, PATH_KEYS));
  case ANALYSIS_BUCKLING:
    return check_keys(field, required, WORDS(COMMON_KEYS, BUCKLING_KEYS));
  case ANALYSIS_CRITICAL:
    return check_keys(field, required, WORDS(COMMON_KEYS, "loads"));
  case ANALYSIS_ENERGY:
    return check_keys(field, required, WORDS(COMMON_KEYS, ENERGY_KEYS));
  case ANALYSIS_OPTIMIZE:
    return check_keys(field, required, WORDS(COMMON_KEYS, "loads", OPTIMIZE_KEYS));
  default: /* to tell a misspelt `type` from a missing one */
    return check_keys(
        field, required,
        WORDS(COMMON_KEYS, "loads", PATH_KEYS, BUCKLING_KEYS, ENERGY_KEYS, OPTIMIZE_KEYS));
  }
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

static Status read_terms(Reader *reader, Field terms, double *weights, Error *label) {
  bool *seen = NULL;
  TRY(TAKE(reader->scratch, seen, reader->model->case_count));
  for (int k = 0; k < field_count(terms); k++) {
    const Field term = field_item(terms, k);
    const Field name = {term.source, "load", map_key(terms.value, k), term.line};
    int index = 0;
    TRY(read_reference(name, "load case", &reader->case_names, &index));
    if (seen[index])
      return REFUSE_FIELD(term, "the load case '%s' is repeated", term.key);
    seen[index] = true;
    TRY(read_number(term, ANY_NUMBER, &weights[index]));
    const char *plus = k == 0 ? "" : " + ";
    const char *minus = k == 0 ? "-" : " - ";
    error_write(label, "%s%s%g %s", label->message, weights[index] < 0 ? minus : plus,
                fabs(weights[index]), reader->model->cases[index].name);
  }
  return HONE_OK;
}

static Status read_combination(Reader *reader, Field field, Combination *combination) {
  Model *model = reader->model;
  if (!field.value)
    return HONE_OK;
  reader->load_entries += model->case_count;
  if (reader->load_entries > MAX_LOAD_ENTRIES)
    return REFUSE_FIELD(field, "the loads go past the limit of %d entries", MAX_LOAD_ENTRIES);
  double *weights = NULL;
  TRY(TAKE(&model->arena, weights, model->case_count));
  combination->weights = weights;
  if (field_is(field, VALUE_TEXT)) {
    int index = 0;
    TRY(read_reference(field, "load case", &reader->case_names, &index));
    weights[index] = 1;
    combination->label = model->cases[index].name;
    return HONE_OK;
  }
  if (!field_is(field, VALUE_MAP) || field_count(field) == 0)
    return REFUSE_FIELD(
        field, "%s must be a case's name, or factors such as {dead: 1.2, snow: 1.6}", field.key);
  Error label = {""};
  TRY(read_terms(reader, field, weights, &label));
  text_make_printable(label.message);
  return reader_keep_text(reader, label.message, &combination->label);
}

static Status read_combinations(Reader *reader, Field field, AnalysisSpec *spec) {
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

static Status read_buckling(Field field, BucklingSpec *spec) {
  const Field knockdown = field_get(field, "knockdown");
  spec->modes = DEFAULT_MODES;
  TRY(read_integer(field_get(field, "modes"), 1, MAX_MODES, &spec->modes));
  spec->modes_given = field_get(field, "modes").value != NULL;
  if (field_is_word(knockdown, "rigid")) {
    spec->knockdown = KNOCKDOWN_RIGID;
    return HONE_OK;
  }
  bool wanted = false;
  if (read_flag(knockdown, &wanted) != HONE_OK)
    return REFUSE_FIELD(knockdown, "knockdown must be true, false or rigid");
  spec->knockdown = wanted ? KNOCKDOWN_SPRUNG : KNOCKDOWN_NONE;
  return HONE_OK;
}

static Status read_energy(Field field, EnergySpec *spec) {
  const Field tolerance = field_get(field, "tolerance");
  int bfgs = 0;
  spec->tolerance = 1e-6;
  TRY(read_choice(field_get(field, "hessian"), WORDS("exact", "bfgs"), &bfgs));
  spec->bfgs = bfgs == 1;
  TRY(read_flag(field_get(field, "cross_check"), &spec->cross_check));
  TRY(read_number(tolerance, POSITIVE, &spec->tolerance));
  if (spec->tolerance < 1e-10 || spec->tolerance > 0.01)
    return REFUSE_FIELD(tolerance, "tolerance must be from 1e-10 to 0.01");
  return HONE_OK;
}

static Status read_own_keys(Reader *reader, Field field, AnalysisSpec *spec) {
  switch (spec->type) {
  case ANALYSIS_NONLINEAR:
    return read_path(reader, field, spec);
  case ANALYSIS_BUCKLING:
    return read_buckling(field, &spec->buckling);
  case ANALYSIS_ENERGY:
    return read_energy(field, &spec->energy);
  case ANALYSIS_OPTIMIZE:
    return read_optimize(reader, field, &spec->optimize);
  default:
    return HONE_OK;
  }
}

static Status read_analysis(Reader *reader, Field field, AnalysisSpec *spec) {
  int type = -1;
  TRY(check_files_apart(reader, field, spec->name));
  TRY(read_choice(field_get(field, "type"), WORDS_OF(ANALYSIS_TYPE_NAMES), &type));
  TRY(check_analysis_keys(field, type));
  spec->type = (AnalysisType)type;
  TRY(read_combinations(reader, field, spec));
  TRY(read_store(field_get(field, "store"), &spec->store));
  TRY(read_watches(reader, field_get(field, "watch"), spec));
  TRY(read_own_keys(reader, field, spec));
  return model_check_analysis(reader->model, spec, reader->error);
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
      TRY(check_analysis_keys(field, -1));
    TRY(add_name(reader, field_get(field, "name"), spec));
  }
  for (int k = 0; k < model->analysis_count; k++) {
    source_about(analyses.source, "analysis", model->analyses[k].name);
    TRY(read_analysis(reader, field_item(analyses, k), &model->analyses[k]));
  }
  return HONE_OK;
}
