/* The builder writes a model file in memory, so that one reader checks every model. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "api/handles.h"
#include "base/words.h"

/* A list under one key of the file: nodes, members, supports, or a load case. */
typedef struct List {
  struct List *next;
  char *key;
  FILE *stream;
  char *text;
  size_t length;
} List;

struct hone_builder {
  char *text;
  List *frame, *cases;
  bool out_of_memory;
};

hone_status hone_builder_create(const char *text, hone_builder **builder, hone_error *error) {
  TRY(NEW_HANDLE(*builder, error));
  (*builder)->text = strdup(text);
  (*builder)->out_of_memory = !(*builder)->text;
  return HONE_OK;
}

static void free_lists(List *list) {
  while (list) {
    List *next = list->next;
    if (list->stream)
      (void)fclose(list->stream);
    free(list->key);
    free(list->text);
    free(list);
    list = next;
  }
}

void hone_builder_free(hone_builder *builder) {
  if (!builder)
    return;
  free_lists(builder->frame);
  free_lists(builder->cases);
  free(builder->text);
  free(builder);
}

/* Where to print the next entry of a list; NULL once memory has run out. */
static FILE *next_entry(hone_builder *builder, List **list, const char *key) {
  if (builder->out_of_memory)
    return NULL;
  while (*list && strcmp((*list)->key, key) != 0)
    list = &(*list)->next;
  if (!*list) {
    *list = calloc(1, sizeof **list);
    if (*list) {
      (*list)->key = strdup(key);
      (*list)->stream = open_memstream(&(*list)->text, &(*list)->length);
    }
  }
  if (*list && (*list)->key && (*list)->stream && fputs("    - ", (*list)->stream) != EOF)
    return (*list)->stream;
  builder->out_of_memory = true;
  return NULL;
}

static void print_name(FILE *stream, const char *name) {
  (void)fputc('"', stream);
  for (; *name; name++) {
    const bool special = (unsigned char)*name < ' ' || *name == '"' || *name == '\\';
    (void)fprintf(stream, special ? "\\x%02x" : "%c", *name);
  }
  (void)fputc('"', stream);
}

/* As seventeen digits and an exponent, with no decimal point for the caller's locale to change. */
static void print_number(FILE *stream, const char *before, double number) {
  enum { DECIMALS = 16 };
  char text[48];
  (void)snprintf(text, sizeof text, "%+.*e", DECIMALS, number);
  const char *exponent = strchr(text, 'e');
  if (isfinite(number) && exponent)
    (void)fprintf(stream, "%s%.2s%.*se%ld", before, text, DECIMALS, exponent - DECIMALS,
                  strtol(exponent + 1, NULL, 10) - DECIMALS);
  else
    (void)fprintf(stream, "%s%s", before, isnan(number) ? ".nan" : ".inf");
}

void hone_builder_node(hone_builder *builder, int64_t id, double x, double y, double z) {
  FILE *stream = next_entry(builder, &builder->frame, "nodes");
  if (!stream)
    return;
  (void)fprintf(stream, "[%" PRId64, id);
  print_number(stream, ", ", x);
  print_number(stream, ", ", y);
  print_number(stream, ", ", z);
  (void)fputs("]\n", stream);
}

void hone_builder_member(hone_builder *builder, int64_t id, int64_t i, int64_t j,
                         const char *section, const char *options) {
  FILE *stream = next_entry(builder, &builder->frame, "members");
  if (!stream)
    return;
  (void)fprintf(stream, "[%" PRId64 ", %" PRId64 ", %" PRId64 ", ", id, i, j);
  print_name(stream, section);
  (void)fprintf(stream, "%s%s]\n", options ? ", " : "", options ? options : "");
}

void hone_builder_support(hone_builder *builder, int64_t node, const char *freedoms) {
  FILE *stream = next_entry(builder, &builder->frame, "supports");
  if (stream)
    (void)fprintf(stream, "{nodes: [%" PRId64 "], fix: [%s]}\n", node, freedoms);
}

static void print_load(FILE *stream, const char *items, int64_t id, Words keys,
                       const double *values) {
  if (!stream)
    return;
  (void)fprintf(stream, "{%s: [%" PRId64 "]", items, id);
  for (int k = 0; k < keys.count; k++) {
    if (k > 0 && values[k] == 0)
      continue;
    (void)fprintf(stream, ", %s", keys.items[k]);
    print_number(stream, ": ", values[k]);
  }
  (void)fputs("}\n", stream);
}

void hone_builder_node_load(hone_builder *builder, const char *load_case, int64_t node,
                            const double force[6]) {
  print_load(next_entry(builder, &builder->cases, load_case), "nodes", node,
             WORDS_OF(NODE_FORCE_NAMES), force);
}

void hone_builder_member_load(hone_builder *builder, const char *load_case, int64_t member,
                              const double line[3]) {
  print_load(next_entry(builder, &builder->cases, load_case), "members", member,
             WORDS("qx", "qy", "qz"), line);
}

static bool print_lists(FILE *stream, const List *list, const char *indent) {
  for (; list; list = list->next) {
    if (fflush(list->stream) != 0 || ferror(list->stream))
      return false;
    (void)fputs(indent, stream);
    print_name(stream, list->key);
    (void)fprintf(stream, ":\n%s", list->text);
  }
  return true;
}

static bool print_model(const hone_builder *builder, char **text) {
  size_t length = 0;
  FILE *stream = open_memstream(text, &length);
  if (!stream)
    return false;
  const bool printed = fprintf(stream, "%s\n", builder->text) >= 0 &&
                       print_lists(stream, builder->frame, "") &&
                       fputs(builder->cases ? "loads:\n" : "", stream) != EOF &&
                       print_lists(stream, builder->cases, "  ") && !ferror(stream);
  return fclose(stream) == 0 && printed;
}

hone_status hone_builder_finish(const hone_builder *builder, hone_model **model,
                                hone_error *error) {
  char *text = NULL;
  *model = NULL;
  const Status status = !builder->out_of_memory && print_model(builder, &text)
                            ? hone_model_parse(text, "builder", model, error)
                            : OUT_OF_MEMORY(error);
  free(text);
  return status;
}
