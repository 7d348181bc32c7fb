/* Loads as sums of load cases: by name, as {dead: 1.2, snow: 1.6}, or as 1.2 dead + 1.6 snow. */
#include <math.h>
#include <string.h>

#include "input/input_limits.h"
#include "input/reader.h"

typedef struct {
  Reader *reader;
  Field field;
  double *weights; /* [case_count] */
  bool *seen;      /* [case_count + combinations] */
  Error label;
} Sum;

static bool is_known(const Reader *reader, const char *name) {
  return name_table_find(&reader->case_names, name) != NOT_FOUND ||
         name_table_find(&reader->combination_names, name) != NOT_FOUND;
}

static Status refuse_unknown(const Sum *sum, const char *name) {
  const NameTable *cases = &sum->reader->case_names, *named = &sum->reader->combination_names;
  const char **names = NULL;
  TRY(TAKE(sum->reader->scratch, names, cases->names.count + named->names.count));
  for (int k = 0; k < cases->names.count + named->names.count; k++)
    names[k] =
        k < cases->names.count ? cases->names.items[k] : named->names.items[k - cases->names.count];
  return REFUSE_FIELD(
      sum->field, "unknown load case%s '%.60s'; %s", named->names.count ? " or combination" : "",
      name, words_advice((Words){names, cases->names.count + named->names.count}, name).text);
}

/* `found` gets the name as it was defined. */
static Status add_term(Sum *sum, double factor, const char *name, const char **found) {
  const Reader *reader = sum->reader;
  const Model *model = reader->model;
  const int load_case = name_table_find(&reader->case_names, name);
  const int named = name_table_find(&reader->combination_names, name);
  if (load_case == NOT_FOUND && named == NOT_FOUND)
    return refuse_unknown(sum, name);
  bool *seen = &sum->seen[load_case != NOT_FOUND ? load_case : model->case_count + named];
  if (*seen)
    return REFUSE_FIELD(sum->field, "the load case '%s' is repeated", name);
  *seen = true;
  if (load_case != NOT_FOUND) {
    sum->weights[load_case] += factor;
    *found = model->cases[load_case].name;
    return HONE_OK;
  }
  const Combination *part = &reader->combinations[named];
  if (!part->weights)
    return REFUSE_FIELD(sum->field, "the combination '%s' must be defined before it is used", name);
  for (int c = 0; c < model->case_count; c++)
    sum->weights[c] += factor * part->weights[c];
  *found = part->label;
  return HONE_OK;
}

static Status add_labelled_term(Sum *sum, double factor, const char *name) {
  const bool first = sum->label.message[0] == '\0';
  TRY(add_term(sum, factor, name, &name));
  const char *plus = first ? "" : " + ", *minus = first ? "-" : " - ";
  error_write(&sum->label, "%s%s%g %s", sum->label.message, factor < 0 ? minus : plus, fabs(factor),
              name);
  return HONE_OK;
}

static Status add_mapped_terms(Sum *sum) {
  const Field terms = sum->field;
  for (int k = 0; k < field_count(terms); k++) {
    const Field term = sum->field = field_item(terms, k);
    const char *name = "";
    double factor = 0;
    TRY(read_text((Field){term.source, "load", map_key(terms.value, k), term.line}, &name));
    TRY(read_number(term, ANY_NUMBER, &factor));
    TRY(add_labelled_term(sum, factor, name));
  }
  return HONE_OK;
}

static char *trimmed(char *text) {
  text += strspn(text, " ");
  for (size_t end = strlen(text); end > 0 && text[end - 1] == ' '; end--)
    text[end - 1] = '\0';
  return text;
}

/* "snow", "1.6 snow" or "1.6 * snow". A name that starts with a number is tried whole first. */
static Status add_written_term(Sum *sum, double sign, char *term) {
  term = trimmed(term);
  if (*term == '-' && !is_known(sum->reader, term)) {
    sign = -sign;
    term = trimmed(term + 1);
  }
  double factor = 1;
  char *gap = term + strcspn(term, " *");
  if (*gap && !is_known(sum->reader, term)) {
    const char separator = *gap;
    *gap = '\0';
    if (parse_number(term, &factor))
      term = gap + 1 + strspn(gap + 1, " *");
    else
      *gap = separator;
  }
  if (!*term || !(fabs(factor) < MAX_MAGNITUDE))
    return REFUSE_FIELD(sum->field, "a sum of loads is written as 1.2 dead + 1.6 snow");
  return add_labelled_term(sum, sign * factor, term);
}

/* Names may hold hyphens, so only a sign with a space on each side parts two terms. */
static Status add_written_terms(Sum *sum) {
  char *term = arena_copy_text(sum->reader->scratch, sum->field.value->text);
  TRY(term ? HONE_OK : HONE_SYSTEM);
  double sign = 1;
  for (char *at = term; *at; at++)
    if (at[0] == ' ' && (at[1] == '+' || at[1] == '-') && at[2] == ' ') {
      *at = '\0';
      TRY(add_written_term(sum, sign, term));
      sign = *++at == '-' ? -1 : 1;
      term = at + 1;
    }
  return add_written_term(sum, sign, term);
}

Status read_combination(Reader *reader, Field field, Combination *combination) {
  Model *model = reader->model;
  if (!field.value)
    return HONE_OK;
  const int names = model->case_count + reader->combination_names.names.count;
  reader->load_entries += names;
  if (reader->load_entries > MAX_LOAD_ENTRIES)
    return REFUSE_FIELD(field, "the loads go past the limit of %d entries", MAX_LOAD_ENTRIES);
  Sum sum = {.reader = reader, .field = field};
  TRY(TAKE(&model->arena, sum.weights, model->case_count));
  TRY(TAKE(reader->scratch, sum.seen, names));
  const bool is_text = field_is(field, VALUE_TEXT);
  if (is_text && is_known(reader, field.value->text)) {
    TRY(add_term(&sum, 1, field.value->text, &combination->label));
  } else if (is_text || (field_is(field, VALUE_MAP) && field_count(field) > 0)) {
    TRY(is_text ? add_written_terms(&sum) : add_mapped_terms(&sum));
    text_make_printable(sum.label.message);
    TRY(reader_keep_text(reader, sum.label.message, &combination->label));
  } else {
    return REFUSE_FIELD(
        field, "%s must be a case's name, or factors such as {dead: 1.2, snow: 1.6}", field.key);
  }
  combination->weights = sum.weights;
  return HONE_OK;
}

Status read_combinations(Reader *reader, Field combinations) {
  NameTable *names = &reader->combination_names;
  TRY(read_names(combinations, &reader->model->arena, reader->scratch, names));
  TRY(TAKE(reader->scratch, reader->combinations, names->names.count));
  for (int k = 0; k < names->names.count; k++) {
    const Field field = field_item(combinations, k);
    const char *name = names->names.items[k];
    source_about(combinations.source, "combination", name);
    if (name_table_find(&reader->case_names, name) != NOT_FOUND)
      return REFUSE_FIELD(field, "a load case has this name too: rename one");
    if (field_is(field, VALUE_NULL))
      return REFUSE_FIELD(field, "it is empty: give factors such as {dead: 1.2, snow: 1.6}");
    TRY(read_combination(reader, field, &reader->combinations[k]));
    reader->combinations[k].label = name;
  }
  return HONE_OK;
}
