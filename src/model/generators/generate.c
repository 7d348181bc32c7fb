#include "model/generators/generate.h"

#include <string.h>

#include "base/words.h"
#include "model/generators/design.h"

const char GENERATE_USAGE[] =
    "hone generate KIND [flags] writes a runnable model to standard output.\n"
    "\n"
    "  grid    a double-layer steel roof under drifted snow\n"
    "    --bays NxM      of 2 m (10x11)\n"
    "    --columns N     a line of vertical supports every N bays each way\n"
    "    --ends E        rigid (default) or pinned\n"
    "  dome    a single-layer steel dome of triangles\n"
    "    --rings N       2.5 m apart; 9 N^2 + 3 N members (5)\n"
    "    --ends E        rigid (default) or pinned\n"
    "  suspendome  a shallow dome on struts and prestressed cables, under snow, wind and heat\n"
    "    --rings N       2.5 m apart (5)\n"
    "    --ends E        rigid (default) or pinned\n"
    "  shell   the timber translation shell of Kumakawa's thesis\n"
    "    --bays NxM      of 4 m (10x10)\n"
    "    --ends E        rigid (default) or bolted\n"
    "  tower   a steel lattice tower under wind and its own weight\n"
    "    --storeys N     of 3 m (6)\n"
    "    --ends E        of the bracing: pinned (default) or rigid\n"
    "\n"
    "  for every kind\n"
    "    --analysis T    collapse, nonlinear, linear, buckling, critical or energy; for shell,\n"
    "                    optimize too; for suspendome, not energy (buckling for shell, collapse\n"
    "                    for suspendome, nonlinear for the rest)\n"
    "    --steps N       of the nonlinear analysis (100)\n"
    "    --elastic       stop it well before first yield\n"
    "    --divisions N   elements along a member (4 for shell, 8 for the rest)\n";

enum { MAX_SIZE = 1500, MAX_STEPS = 10000000 };

typedef struct {
  void (*write)(Sheet *, const Design *);
  const char *own_flags[2];
  Ends other_ends;
  Design defaults;
} Kind;

static const char *const KIND_NAMES[] = {"grid", "dome", "shell", "tower", "suspendome"};
static const Kind KINDS[] = {
    {write_grid,
     {"--bays", "--columns"},
     ENDS_PINNED,
     {.bays = {10, 11}, .divisions = 8, .analysis = WRITE_NONLINEAR}},
    {write_dome,
     {"--rings"},
     ENDS_PINNED,
     {.rings = 5, .divisions = 8, .analysis = WRITE_NONLINEAR}},
    {write_shell,
     {"--bays"},
     ENDS_BOLTED,
     {.bays = {10, 10}, .divisions = 4, .analysis = WRITE_BUCKLING}},
    {write_tower,
     {"--storeys"},
     ENDS_RIGID,
     {.storeys = 6, .ends = ENDS_PINNED, .divisions = 8, .analysis = WRITE_NONLINEAR}},
    {write_suspendome,
     {"--rings"},
     ENDS_PINNED,
     {.rings = 5, .divisions = 8, .analysis = WRITE_COLLAPSE}}};

typedef struct {
  const Kind *kind;
  Design design;
  bool analysis_given;
  FILE *out;
  Error *error;
} Order;

typedef struct {
  char name[32];
  const char *value;
} Flag;

#define REFUSE_FLAG(order, ...) FAIL((order)->error, HONE_REFUSED, "generate: " __VA_ARGS__)

static Status read_count(Order *order, Flag flag, int lowest, int highest, int *count) {
  int64_t read = 0;
  if (!parse_integer(flag.value, &read) || read < lowest || read > highest)
    return REFUSE_FLAG(order, "%s takes whole numbers from %d to %d, not '%.40s'", flag.name,
                       lowest, highest, flag.value);
  *count = (int)read;
  return HONE_OK;
}

static Status read_bays(Order *order, Flag flag) {
  char text[32];
  (void)snprintf(text, sizeof text, "%s", flag.value);
  char *cross = strpbrk(text, "xX");
  if (cross)
    *cross = '\0';
  for (int axis = 0; axis < 2; axis++) {
    flag.value = axis && cross ? cross + 1 : text;
    TRY(read_count(order, flag, 2, MAX_SIZE, &order->design.bays[axis]));
  }
  return HONE_OK;
}

static Status read_word(Order *order, Flag flag, Words words, int *index) {
  *index = words_find(words, flag.value);
  if (*index < 0)
    return REFUSE_FLAG(order, "%s cannot be '%.40s' here; %s", flag.name, flag.value,
                       words_advice(words, flag.value).text);
  return HONE_OK;
}

static Status read_ends(Order *order, Flag flag) {
  const Ends choices[2] = {order->kind->defaults.ends, order->kind->other_ends};
  int index = 0;
  TRY(read_word(order, flag, WORDS(ENDS_NAMES[choices[0]], ENDS_NAMES[choices[1]]), &index));
  order->design.ends = choices[index];
  return HONE_OK;
}

static Status read_analysis(Order *order, Flag flag) {
  const int count = WRITE_OPTIMIZE + (order->kind->write == write_shell) -
                    (order->kind->write == write_suspendome);
  int index = 0;
  TRY(read_word(order, flag, (Words){WRITTEN_ANALYSIS_NAMES, count}, &index));
  order->design.analysis = (WrittenAnalysis)index;
  order->analysis_given = true;
  return HONE_OK;
}

static Status apply_flag(Order *order, Flag flag) {
  Design *design = &order->design;
  if (same_word(flag.name, "--bays"))
    return read_bays(order, flag);
  if (same_word(flag.name, "--columns"))
    return read_count(order, flag, 2, MAX_SIZE, &design->columns);
  if (same_word(flag.name, "--rings"))
    return read_count(order, flag, 2, MAX_SIZE, &design->rings);
  if (same_word(flag.name, "--storeys"))
    return read_count(order, flag, 1, MAX_SIZE, &design->storeys);
  if (same_word(flag.name, "--steps"))
    return read_count(order, flag, 1, MAX_STEPS, &design->steps);
  if (same_word(flag.name, "--divisions"))
    return read_count(order, flag, 1, MAX_DIVISIONS, &design->divisions);
  return same_word(flag.name, "--ends") ? read_ends(order, flag) : read_analysis(order, flag);
}

/* Takes `--flag value` and `--flag=value`. */
static Status read_flags(Order *order, int argc, const char *const *argv) {
  const char *const *own = order->kind->own_flags;
  Words known =
      WORDS("--ends", "--analysis", "--steps", "--elastic", "--divisions", own[0], own[1]);
  known.count -= own[1] == NULL;
  for (int k = 1; k < argc; k++) {
    const char *equals = strchr(argv[k], '=');
    Flag flag = {.value = equals ? equals + 1 : NULL};
    (void)snprintf(flag.name, sizeof flag.name, "%.*s", (int)strcspn(argv[k], "="), argv[k]);
    if (words_find(known, flag.name) < 0)
      return REFUSE_FLAG(order, "%s has no flag '%s'; %s", argv[0], flag.name,
                         words_advice(known, flag.name).text);
    if (same_word(flag.name, "--elastic")) {
      order->design.elastic = true;
      if (flag.value)
        return REFUSE_FLAG(order, "--elastic takes no value");
      continue;
    }
    if (!flag.value && ++k == argc)
      return REFUSE_FLAG(order, "%s needs a value", flag.name);
    flag.value = flag.value ? flag.value : argv[k];
    TRY(apply_flag(order, flag));
  }
  return HONE_OK;
}

static Status choose_analysis(Order *order) {
  Design *design = &order->design;
  if (design->steps > 0 || design->elastic) {
    if (order->analysis_given && design->analysis != WRITE_NONLINEAR)
      return REFUSE_FLAG(order, "--steps and --elastic are for a nonlinear analysis");
    design->analysis = WRITE_NONLINEAR;
  }
  design->steps = design->steps > 0 ? design->steps : 100;
  return HONE_OK;
}

static Status write_order(void *context) {
  const Order *order = context;
  Sheet sheet = {.out = order->out};
  fprintf(order->out, "hone: %d\n", MODEL_FORMAT);
  order->kind->write(&sheet, &order->design);
  return finish_writing(order->out, "the model", order->error);
}

Status generate_model(int argc, const char *const *argv, FILE *out, Error *error) {
  Order order = {.out = out, .error = error};
  if (argc < 1)
    return REFUSE_FLAG(&order, "name a kind: %s", words_list(WORDS_OF(KIND_NAMES)).text);
  int kind = 0;
  TRY(read_word(&order, (Flag){"the kind", argv[0]}, WORDS_OF(KIND_NAMES), &kind));
  order.kind = &KINDS[kind];
  order.design = order.kind->defaults;
  TRY(read_flags(&order, argc, argv));
  TRY(choose_analysis(&order));
  return with_c_numbers(write_order, &order, error);
}
