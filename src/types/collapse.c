#include "analysis/collapse/collapse.h"

#include <math.h>

#include "types/types.h"

static const double DEFAULT_STRAIN = 0.05;
static const double DEFAULT_DEFLECTION = 1.0 / 20; /* of the model's longest side */
static const int DEFAULT_MODES[] = {1, 2, 3, COLLAPSE_MODE};
static const double LEAST_STEP_SCALE = 0.01;

static Status read_limits(const Reader *reader, Field field, double *limits) {
  TRY(check_keys(field, NO_WORDS, (Words){CAUSE_NAMES + FIRST_LIMIT, CAUSE_COUNT - FIRST_LIMIT}));
  limits[CAUSE_STRAIN] = DEFAULT_STRAIN;
  limits[CAUSE_SHEAR] = 1;
  limits[CAUSE_DEFLECTION] = DEFAULT_DEFLECTION * model_size(reader->model);
  for (int cause = FIRST_LIMIT; cause < CAUSE_COUNT; cause++) {
    const Field limit = field_get(field, CAUSE_NAMES[cause]);
    if (field_is_word(limit, "none"))
      limits[cause] = INFINITY;
    else if (read_number(limit, POSITIVE, &limits[cause]) != HONE_OK)
      return REFUSE_FIELD(limit, "the limit on %s must be a number above 0, or none", limit.key);
  }
  if (isfinite(limits[CAUSE_STRAIN]) && limits[CAUSE_STRAIN] >= 1)
    return REFUSE_FIELD(field_get(field, "strain"),
                        "the limit on strain is a ratio, not a percentage: 5%% is 0.05");
  return HONE_OK;
}

static Status read_mode_list(Field modes, CollapseSpec *spec) {
  spec->mode_count = field_count(modes);
  if (spec->mode_count == 0 || spec->mode_count > MOST_IMPERFECTION_MODES)
    return REFUSE_FIELD(modes, "modes must list from 1 to %d modes", MOST_IMPERFECTION_MODES);
  for (int k = 0; k < spec->mode_count; k++) {
    const Field mode = field_item(modes, k);
    spec->modes[k] = COLLAPSE_MODE;
    if (!field_is_word(mode, "collapse") &&
        read_integer(mode, 1, MOST_IMPERFECTION_MODES, &spec->modes[k]) != HONE_OK)
      return REFUSE_FIELD(mode, "a mode is a number from 1 to %d, or collapse",
                          MOST_IMPERFECTION_MODES);
    for (int earlier = 0; earlier < k; earlier++)
      if (spec->modes[earlier] == spec->modes[k])
        return REFUSE_FIELD(mode, "a mode is repeated");
  }
  return HONE_OK;
}

static Status read_imperfection(Reader *reader, Field field, CollapseSpec *spec) {
  if (!field.value)
    return HONE_OK;
  const Field amplitude = field_get(field, "amplitude"), modes = field_get(field, "modes");
  TRY(check_keys(field, WORDS("amplitude"), WORDS("modes")));
  TRY(read_number(amplitude, POSITIVE, &spec->amplitude));
  TRY(check_amplitude(reader, amplitude, spec->amplitude));
  if (field_is(modes, VALUE_LIST))
    return read_mode_list(modes, spec);
  if (field_is_word(modes, "collapse")) {
    spec->modes[spec->mode_count++] = COLLAPSE_MODE;
    return HONE_OK;
  }
  spec->mode_count = (int)(sizeof DEFAULT_MODES / sizeof *DEFAULT_MODES);
  TRY(read_integer(modes, 1, MOST_IMPERFECTION_MODES, &spec->mode_count));
  for (int k = 0; k < spec->mode_count; k++)
    spec->modes[k] = modes.value ? k + 1 : DEFAULT_MODES[k];
  return HONE_OK;
}

static Status read_keys(Reader *reader, const Field *keys, AnalysisSpec *analysis) {
  const Field step_scale = field_get(*keys, "step_scale");
  CollapseSpec *spec = NULL;
  TRY(TAKE(&reader->model->arena, spec, 1));
  analysis->settings = spec;
  spec->step_scale = 1;
  TRY(read_limits(reader, field_get(*keys, "limits"), spec->limits));
  TRY(read_imperfection(reader, field_get(*keys, "imperfection"), spec));
  TRY(read_number(field_get(*keys, "required"), POSITIVE, &spec->required));
  TRY(read_flag(field_get(*keys, "reserve"), &spec->reserve));
  TRY(read_number(step_scale, POSITIVE, &spec->step_scale));
  if (spec->step_scale < LEAST_STEP_SCALE || spec->step_scale > 1)
    return REFUSE_FIELD(step_scale, "step_scale must be from %g to 1", LEAST_STEP_SCALE);
  return HONE_OK;
}

static void write_keys(FILE *out, const Model *model, const AnalysisSpec *analysis) {
  const CollapseSpec *spec = analysis->settings;
  (void)model;
  for (int cause = FIRST_LIMIT; cause < CAUSE_COUNT; cause++)
    fprintf(out, "%s%s: %s", cause == FIRST_LIMIT ? ",\n   limits: {" : ", ", CAUSE_NAMES[cause],
            isfinite(spec->limits[cause]) ? number_text(spec->limits[cause]).text : "none");
  fprintf(out, "}, reserve: %s", spec->reserve ? "true" : "false");
  yaml_write_number(out, "step_scale", spec->step_scale);
  if (spec->required > 0)
    yaml_write_number(out, "required", spec->required);
  if (spec->amplitude == 0)
    return;
  fprintf(out, ",\n   imperfection: {amplitude: %s, modes: [", number_text(spec->amplitude).text);
  for (int k = 0; k < spec->mode_count; k++)
    fprintf(out, "%s%s", k ? ", " : "",
            spec->modes[k] == COLLAPSE_MODE ? "collapse" : number_text(spec->modes[k]).text);
  fputs("]}", out);
}

/* Modes are found, and their room given back, before the run with doubled divisions. That run
   still takes the most. */
static Workspace workspace(const AnalysisSpec *analysis) {
  const CollapseSpec *spec = analysis->settings;
  return (Workspace){.vectors = spec->amplitude > 0 ? KRYLOV_VECTORS : 0,
                     .tangents = spec->amplitude > 0,
                     .doubles_divisions = true};
}

static const char *const KEYS[] = {"loads",   "limits",   "imperfection",
                                   "reserve", "required", "step_scale"};

const AnalysisType COLLAPSE_TYPE = {.name = "collapse",
                                    .keys = WORDS_IN(KEYS),
                                    .read = read_keys,
                                    .write = write_keys,
                                    .run = collapse_analyse,
                                    .workspace = workspace,
                                    .governing_step = "step"};
