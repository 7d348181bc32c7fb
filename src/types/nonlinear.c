#include <inttypes.h>

#include "analysis/path/nonlinear.h"
#include "types/types.h"

enum { DEFAULT_STEPS = 20, MAX_STEPS = 10000000 };

static Status read_series(Reader *reader, Field field, int *count, const double **series) {
  double *numbers = NULL;
  *count = field_spread_count(field);
  if (*count == 0)
    return REFUSE_FIELD(field, "%s must be a number, or a list of one or more", field.key);
  TRY(TAKE(&reader->model->arena, numbers, *count));
  *series = numbers;
  for (int k = 0; k < *count; k++)
    TRY(read_number(field_spread_item(field, k), ANY_NUMBER, &numbers[k]));
  return HONE_OK;
}

static Status read_measured_freedom(const Reader *reader, Field analysis, PathSpec *path) {
  const Field node = field_get(analysis, "node");
  const Field dof = field_get(analysis, "dof");
  if (!node.value && !dof.value && path->control != CONTROL_DISPLACEMENT)
    return HONE_OK;
  if (path->control == CONTROL_LOAD)
    return REFUSE_FIELD(node.value ? node : dof,
                        "node and dof are for control: displacement or arclength, not load");
  int64_t id = 0;
  TRY(check_present(node));
  TRY(check_present(dof));
  TRY(read_id(node, &id));
  TRY(find_node(reader, node, id, &path->node));
  TRY(read_choice(dof, WORDS_OF(FREEDOM_NAMES), &path->freedom));
  TRY(check_freedom_exists(reader, dof, path->node, path->freedom, "control"));
  if (reader->model->nodes[path->node].fixed >> path->freedom & 1)
    return REFUSE_FIELD(dof, "a support holds node %" PRId64 " in %s, so it cannot be controlled",
                        id, FREEDOM_NAMES[path->freedom]);
  return HONE_OK;
}

static Status read_legs(Reader *reader, Field to, AnalysisSpec *spec) {
  static const double FULL_LOAD = 1;
  PathSpec *path = &spec->path;
  if (!to.value && path->control == CONTROL_LOAD) {
    path->leg_count = 1;
    path->to = &FULL_LOAD;
    return HONE_OK;
  }
  if (!to.value)
    return REFUSE_FIELD(to, "the key 'to' is missing: give the last %s",
                        path->node < 0 ? "load factor, or node, dof and their last displacement"
                                       : "displacement of node and dof");
  TRY(read_series(reader, to, &path->leg_count, &path->to));
  const bool starts_at_zero = path->node < 0 || !spec->constant.weights;
  for (int k = starts_at_zero ? 0 : 1; k < path->leg_count; k++)
    if (path->to[k] == (k == 0 ? 0 : path->to[k - 1]))
      return REFUSE_FIELD(to, "leg %d of to goes nowhere: the path is at %g already", k + 1,
                          path->to[k]);
  return HONE_OK;
}

static Status read_imperfection(Reader *reader, Field field, AnalysisSpec *spec) {
  Imperfection *imperfection = &spec->path.imperfection;
  if (!field.value)
    return HONE_OK;
  const Field from = field_get(field, "from");
  const Field mode = field_get(field, "mode");
  TRY(check_keys(field, WORDS("from", "amplitude"), WORDS("mode", "at")));
  TRY(read_reference(from, "analysis for the imperfection", &reader->analysis_names,
                     &imperfection->from));
  AnalysisSpec *source = &reader->model->analyses[imperfection->from];
  if (source >= spec)
    return REFUSE_FIELD(from, "the imperfection needs an earlier analysis, and '%s' %s",
                        source->name, source == spec ? "is this one" : "comes later");
  if (!source->type->mode_count)
    return REFUSE_FIELD(from, "the imperfection needs a buckling or critical mode, and '%s' is %s",
                        source->name, source->type->name);
  const int modes = source->type->mode_count(source);
  imperfection->mode = 1;
  TRY(read_integer(mode, 1, 1000000, &imperfection->mode));
  if (imperfection->mode > modes)
    return REFUSE_FIELD(mode, "the imperfection takes mode %d, but the modes of '%s' end at %d",
                        imperfection->mode, source->name, modes);
  int at = 0;
  TRY(read_choice(field_get(field, "at"), WORDS("all", "joints"), &at));
  imperfection->at_joints = at == 1;
  const Field amplitude = field_get(field, "amplitude");
  TRY(read_series(reader, amplitude, &imperfection->amplitude_count, &imperfection->amplitudes));
  for (int k = 0; k < imperfection->amplitude_count; k++)
    TRY(check_amplitude(reader, amplitude, imperfection->amplitudes[k]));
  return HONE_OK;
}

static Status read_keys(Reader *reader, const Field *keys, AnalysisSpec *spec) {
  const Field analysis = *keys;
  PathSpec *path = &spec->path;
  int control = CONTROL_LOAD;
  int branch = 0;
  path->steps = DEFAULT_STEPS;
  TRY(read_choice(field_get(analysis, "control"), WORDS_OF(CONTROL_NAMES), &control));
  TRY(read_choice(field_get(analysis, "branch"), WORDS("stay", "switch"), &branch));
  TRY(read_integer(field_get(analysis, "steps"), 1, MAX_STEPS, &path->steps));
  path->control = (Control)control;
  path->switch_branch = branch == 1;
  TRY(read_measured_freedom(reader, analysis, path));
  TRY(read_legs(reader, field_get(analysis, "to"), spec));
  return read_imperfection(reader, field_get(analysis, "imperfection"), spec);
}

static void write_keys(FILE *out, const Model *model, const AnalysisSpec *spec) {
  const PathSpec *path = &spec->path;
  const Imperfection *imperfection = &path->imperfection;
  fprintf(out, ",\n   control: %s, steps: %d", CONTROL_NAMES[path->control], path->steps);
  if (path->node >= 0)
    fprintf(out, ", node: %" PRId64 ", dof: %s", model->nodes[path->node].id,
            FREEDOM_NAMES[path->freedom]);
  yaml_write_numbers(out, "to", path->leg_count, path->to);
  fputs(path->switch_branch ? ", branch: switch" : "", out);
  if (imperfection->from < 0)
    return;
  fputs(",\n   imperfection: {from: ", out);
  yaml_write_text(out, model->analyses[imperfection->from].name);
  fprintf(out, ", mode: %d", imperfection->mode);
  yaml_write_numbers(out, "amplitude", imperfection->amplitude_count, imperfection->amplitudes);
  fputs(imperfection->at_joints ? ", at: joints}" : "}", out);
}

static const char *const KEYS[] = {"control", "node",         "dof",   "to",
                                   "steps",   "imperfection", "branch"};

const AnalysisType NONLINEAR_TYPE = {.name = "nonlinear",
                                     .keys = WORDS_IN(KEYS),
                                     .read = read_keys,
                                     .write = write_keys,
                                     .run = nonlinear_run,
                                     .governing_step = "first_peak/step"};
