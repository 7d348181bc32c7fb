#include "cli/arguments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Those up to FLAG_CHECKPOINT_EVERY take a value. */
typedef enum {
  FLAG_OUT,
  FLAG_WALLTIME,
  FLAG_CHECKPOINT_EVERY,
  FLAG_RESUME,
  FLAG_OVERWRITE,
  FLAG_QUIET,
  FLAG_NO_MEMORY_CHECK
} Flag;

static const char *const FLAGS[] = {"--out",       "--walltime", "--checkpoint-every", "--resume",
                                    "--overwrite", "--quiet",    "--no-memory-check"};

/* Takes a number with no sign or exponent off the front of `text`; NaN if there is none. */
static double take_number(const char **text) {
  const char *expected = *text + strspn(*text, "0123456789.");
  char *end = NULL;
  const double number = strtod(*text, &end);
  const bool taken = end == expected && end != *text;
  *text = expected;
  return taken ? number : NAN;
}

/* HH:MM:SS, as schedulers write it. With fewer parts, they do not agree on its meaning. */
static double clock_duration(const char *text) {
  double seconds = 0;
  for (int part = 0; part < 3; part++) {
    seconds = 60 * seconds + take_number(&text);
    if (*text++ != (part < 2 ? ':' : '\0'))
      return NAN;
  }
  return seconds;
}

/* Such as 90s or 1h30m. Only 0 needs no unit. */
static double unit_duration(const char *text) {
  static const char UNITS[] = "smhd";
  static const double SECONDS[] = {1, 60, 3600, 86400};
  if (strcmp(text, "0") == 0)
    return 0;
  double seconds = 0;
  do {
    const double number = take_number(&text);
    const char *unit = *text ? strchr(UNITS, ascii_lower(*text)) : NULL;
    if (!unit)
      return NAN;
    seconds += number * SECONDS[unit - UNITS];
  } while (*++text);
  return seconds;
}

static Status read_duration(Flag flag, const char *text, double *seconds, Error *error) {
  *seconds = strchr(text, ':') ? clock_duration(text) : unit_duration(text);
  if (*seconds >= 0)
    return HONE_OK;
  return FAIL(error, HONE_REFUSED, "%s takes a time such as 90s, 50m, 1h30m or 01:30:00, not '%s'",
              FLAGS[flag], text);
}

static Status set_flag(Flag flag, const char *value, RunArguments *arguments, Error *error) {
  if (flag <= FLAG_CHECKPOINT_EVERY && !(value && *value))
    return FAIL(error, HONE_REFUSED, "%s needs a value", FLAGS[flag]);
  if (flag > FLAG_CHECKPOINT_EVERY && value)
    return FAIL(error, HONE_REFUSED, "%s takes no value", FLAGS[flag]);
  if (flag == FLAG_WALLTIME)
    return read_duration(flag, value, &arguments->walltime, error);
  if (flag == FLAG_CHECKPOINT_EVERY)
    return read_duration(flag, value, &arguments->checkpoint_every, error);
  if (flag == FLAG_OUT)
    arguments->out = value;
  arguments->resume |= flag == FLAG_RESUME;
  arguments->overwrite |= flag == FLAG_OVERWRITE;
  arguments->quiet |= flag == FLAG_QUIET;
  arguments->no_memory_check |= flag == FLAG_NO_MEMORY_CHECK;
  return HONE_OK;
}

static const char *take_word(Words *words) {
  words->count--;
  return *words->items++;
}

/* --name, --name value or --name=value */
static Status take_flag(Words *words, Arena *arena, RunArguments *arguments) {
  char *name = arena_copy_text(arena, take_word(words));
  if (!name)
    return HONE_SYSTEM;
  const char *equals = strchr(name, '=');
  const char *value = equals ? equals + 1 : NULL;
  name[strcspn(name, "=")] = '\0';
  const int flag = words_find(WORDS_OF(FLAGS), name);
  if (flag < 0)
    return FAIL(arena->error, HONE_REFUSED, "unknown option '%s'; %s", name,
                words_advice(WORDS_OF(FLAGS), name).text);
  if (flag <= FLAG_CHECKPOINT_EVERY && !value && words->count > 0 &&
      strncmp(*words->items, "--", 2) != 0)
    value = take_word(words);
  return set_flag((Flag)flag, value, arguments, arena->error);
}

static bool is_option(const char *word) {
  return word[0] == '-' && !ascii_digit(word[1]) && word[1] != '.';
}

/* The length of a path without .yaml, .yml or .json. */
static size_t stem_length(const char *path) {
  const char *dot = strrchr(path, '.');
  const bool known = dot && words_find(WORDS(".yaml", ".yml", ".json"), dot) >= 0;
  return known ? (size_t)(dot - path) : strlen(path);
}

/* -name or -name value. A word that looks like the missing model is not taken for a value. */
static Status take_petsc_option(Words *words, RunArguments *arguments, Error *error) {
  const char *name = take_word(words);
  for (size_t k = 0; k < sizeof FLAGS / sizeof *FLAGS; k++)
    if (same_word(name, FLAGS[k] + 1))
      return FAIL(error, HONE_REFUSED, "unknown option '%s'; did you mean '%s'?", name, FLAGS[k]);
  arguments->petsc[arguments->petsc_count++] = name;
  const char *next = words->count > 0 ? *words->items : NULL;
  if (next && !is_option(next) && (arguments->model || stem_length(next) == strlen(next)))
    arguments->petsc[arguments->petsc_count++] = take_word(words);
  return HONE_OK;
}

static Status take_argument(Words *words, Arena *arena, RunArguments *arguments) {
  if (strncmp(*words->items, "--", 2) == 0)
    return take_flag(words, arena, arguments);
  if (is_option(*words->items))
    return take_petsc_option(words, arguments, arena->error);
  if (arguments->model)
    return FAIL(arena->error, HONE_REFUSED, "run takes one model, but was given '%s' and '%s'",
                arguments->model, *words->items);
  arguments->model = take_word(words);
  return HONE_OK;
}

static Status name_folder(Arena *arena, RunArguments *arguments) {
  const size_t stem = stem_length(arguments->model);
  char *out = NULL;
  TRY(TAKE(arena, out, stem + sizeof ".out"));
  memcpy(out, arguments->model, stem);
  memcpy(out + stem, ".out", sizeof ".out");
  arguments->out = out;
  return HONE_OK;
}

Status arguments_parse(Words words, Arena *arena, RunArguments *arguments) {
  *arguments = (RunArguments){.walltime = NAN, .checkpoint_every = NAN};
  TRY(TAKE(arena, arguments->petsc, words.count));
  while (words.count > 0)
    TRY(take_argument(&words, arena, arguments));
  if (!arguments->model)
    return FAIL(arena->error, HONE_REFUSED, "run needs a model: hone run MODEL.yaml");
  if (arguments->resume && arguments->overwrite)
    return FAIL(arena->error, HONE_REFUSED, "--resume and --overwrite cannot go together");
  return arguments->out ? HONE_OK : name_folder(arena, arguments);
}
