#include <inttypes.h>

#include "input/reader.h"

typedef struct {
  double k[6];
} Stiffness;

typedef LIST(Stiffness) StiffnessList;

static Status read_fixed(Field fix, unsigned *fixed) {
  *fixed = field_is_word(fix, "all") ? 077 : 0;
  if (*fixed)
    return HONE_OK;
  for (int k = 0; k < field_spread_count(fix); k++) {
    Field item = field_spread_item(fix, k);
    item.key = "freedom";
    int freedom = 0;
    TRY(read_choice(item, WORDS_OF(FREEDOM_NAMES), &freedom));
    *fixed |= 1U << freedom;
  }
  return HONE_OK;
}

static Status read_stiffness(Field springs, Stiffness *stiffness) {
  TRY(check_keys(springs, NO_WORDS, WORDS_OF(FREEDOM_NAMES)));
  for (int d = 0; d < 6; d++) {
    const Field field = field_get(springs, FREEDOM_NAMES[d]);
    TRY(read_number(field, ANY_NUMBER, &stiffness->k[d]));
    if (stiffness->k[d] < 0)
      return REFUSE_FIELD(field, "%s has the negative stiffness %g", field.key, stiffness->k[d]);
  }
  return HONE_OK;
}

static Status add_springs(Reader *reader, Field springs, int index, const Stiffness *stiffness,
                          StiffnessList *rows) {
  Node *node = &reader->model->nodes[index];
  for (int d = 0; d < 6; d++) {
    if (stiffness->k[d] == 0)
      continue;
    TRY(check_freedom_exists(reader, springs, index, d, "a spring"));
    if (node->springs < 0) {
      node->springs = rows->count;
      TRY(APPEND(reader->scratch, *rows, (Stiffness){{0}}));
    }
    rows->items[node->springs].k[d] += stiffness->k[d];
  }
  return HONE_OK;
}

static Status read_support(Reader *reader, Field support, StiffnessList *rows) {
  const Field fix = field_get(support, "fix");
  const Field springs = field_get(support, "springs");
  unsigned fixed = 0;
  Stiffness stiffness = {{0}};
  TRY(check_keys(support, WORDS("nodes"), WORDS("fix", "springs")));
  if (!fix.value && !springs.value)
    return REFUSE_FIELD(support, "a support needs fix or springs");
  TRY(read_fixed(fix, &fixed));
  TRY(read_stiffness(springs, &stiffness));
  const Leniency leniency = {.skip_dropped = true, .skip_repeats = !springs.value};
  TRY(select_nodes(reader, field_get(support, "nodes"), leniency));
  for (int k = 0; k < reader->selected.count; k++) {
    const int node = reader->selected.items[k];
    reader->model->nodes[node].fixed |= (uint8_t)fixed;
    TRY(add_springs(reader, springs, node, &stiffness, rows));
  }
  return HONE_OK;
}

/* Where a freedom is both fixed and sprung, it is fixed. */
static Status drop_idle_springs(Reader *reader) {
  Model *model = reader->model;
  bool remarked = false;
  for (int n = 0; n < model->node_count; n++)
    for (int d = 0; d < 6 && model->nodes[n].springs >= 0; d++) {
      const Node *node = &model->nodes[n];
      double *stiffness = &model->support_springs[node->springs][d];
      if (*stiffness == 0 || !(node->fixed >> d & 1))
        continue;
      *stiffness = 0;
      if (!remarked)
        TRY(reader_warn(reader, "a spring on a fixed freedom does nothing: node %" PRId64 ", %s",
                        node->id, FREEDOM_NAMES[d]));
      remarked = true;
    }
  return HONE_OK;
}

Status read_supports(Reader *reader, Field supports) {
  Model *model = reader->model;
  StiffnessList rows = {0};
  source_about(supports.source, NULL, NULL);
  TRY(check_list(supports));
  source_about(supports.source, "supports", NULL);
  supports.key = "a support";
  for (int k = 0; k < field_count(supports); k++)
    TRY(read_support(reader, field_item(supports, k), &rows));
  model->support_spring_count = rows.count;
  TRY(KEEP(&model->arena, model->support_springs, rows));
  return drop_idle_springs(reader);
}
