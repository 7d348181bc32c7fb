#include "analysis/stability/jobs.h"
#include "types/types.h"

enum { MAX_MODES = 10000, DEFAULT_MODES = 4 };

static Status read_keys(Reader *reader, const Field *keys, AnalysisSpec *analysis) {
  (void)reader;
  const Field field = *keys;
  BucklingSpec *spec = &analysis->buckling;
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

static void write_keys(FILE *out, const Model *model, const AnalysisSpec *analysis) {
  const BucklingSpec *spec = &analysis->buckling;
  (void)model;
  if (spec->modes_given)
    fprintf(out, ", modes: %d", spec->modes);
  if (spec->knockdown != KNOCKDOWN_NONE)
    fprintf(out, ", knockdown: %s", spec->knockdown == KNOCKDOWN_RIGID ? "rigid" : "true");
}

static int mode_count(const AnalysisSpec *spec) {
  return spec->buckling.modes;
}

static Workspace workspace(const AnalysisSpec *spec) {
  return (Workspace){.vectors = KRYLOV_VECTORS + 3.0 * spec->buckling.modes + spec->load_count,
                     .tangents = 2};
}

static const char *const KEYS[] = {"loads", "modes", "knockdown"};

const AnalysisType BUCKLING_TYPE = {.name = "buckling",
                                    .keys = WORDS_IN(KEYS),
                                    .read = read_keys,
                                    .write = write_keys,
                                    .run = buckling_run,
                                    .mode_count = mode_count,
                                    .workspace = workspace,
                                    .modes_first = true};
