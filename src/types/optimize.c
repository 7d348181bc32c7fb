#include <inttypes.h>
#include <math.h>

#include "design/optimize.h"
#include "types/types.h"

enum { MAX_CONTROLS = 1000, DEFAULT_DEGREE = 3, DEFAULT_ITERATIONS = 200 };

static Status read_weights(Reader *reader, Field rows, OptimizeSpec *spec) {
  if (!rows.value)
    return HONE_OK;
  const int *controls = spec->controls;
  bool fits = field_is(rows, VALUE_LIST) && field_count(rows) == controls[0];
  for (int i = 0; fits && i < controls[0]; i++)
    fits = field_is(field_item(rows, i), VALUE_LIST) &&
           field_count(field_item(rows, i)) == controls[1];
  if (!fits)
    return REFUSE_FIELD(rows, "weights must be %d rows of %d numbers, one for each control",
                        controls[0], controls[1]);
  double *weights = NULL;
  TRY(TAKE(&reader->model->arena, weights, (size_t)controls[0] * (size_t)controls[1]));
  spec->weights = weights;
  for (int i = 0; i < controls[0]; i++)
    for (int j = 0; j < controls[1]; j++)
      TRY(read_number(field_item(field_item(rows, i), j), POSITIVE, weights++));
  return HONE_OK;
}

static Status read_surface(Reader *reader, Field surface, OptimizeSpec *spec) {
  Field controls[2];
  Field degree[2];
  TRY(check_present(surface));
  TRY(check_keys(surface, WORDS("controls"), WORDS("degree", "weights")));
  TRY(read_pair(field_get(surface, "controls"), controls));
  TRY(read_pair(field_get(surface, "degree"), degree));
  for (int k = 0; k < 2; k++) {
    TRY(read_integer(controls[k], 1, MAX_CONTROLS, &spec->controls[k]));
    const int highest = spec->controls[k] - 1;
    spec->degree[k] = highest < DEFAULT_DEGREE ? highest : DEFAULT_DEGREE;
    if (highest == 0 && !field_is(field_get(surface, "degree"), VALUE_LIST))
      continue; /* a single row of controls, as for an arch, takes the one degree the other way */
    TRY(read_integer(degree[k], highest > 0, MAX_CONTROLS, &spec->degree[k]));
    if (spec->degree[k] > highest)
      return REFUSE_FIELD(degree[k], "degree %d is too high for %d controls: it needs at least %d",
                          spec->degree[k], spec->controls[k], spec->degree[k] + 1);
  }
  return read_weights(reader, field_get(surface, "weights"), spec);
}

static Status read_allowable(Field field, OptimizeSpec *spec) {
  spec->has_allowable = field.value != NULL;
  TRY(check_keys(field, WORDS("ft", "fc", "fb"), NO_WORDS));
  TRY(read_number(field_get(field, "ft"), POSITIVE, &spec->ft));
  TRY(read_number(field_get(field, "fc"), POSITIVE, &spec->fc));
  return read_number(field_get(field, "fb"), POSITIVE, &spec->fb);
}

static Status read_keys(Reader *reader, const Field *keys, AnalysisSpec *whole) {
  const Field analysis = *keys;
  OptimizeSpec *spec = &whole->optimize;
  const Field symmetry = field_get(analysis, "symmetry");
  int objective = OBJECTIVE_BUCKLING;
  *spec = (OptimizeSpec){
      .z = {-INFINITY, INFINITY}, .max_length = INFINITY, .max_iterations = DEFAULT_ITERATIONS};
  TRY(read_choice(field_get(analysis, "objective"), WORDS_OF(OBJECTIVE_NAMES), &objective));
  spec->objective = (Objective)objective;
  TRY(read_surface(reader, field_get(analysis, "surface"), spec));
  for (int k = 0; k < field_spread_count(symmetry); k++) {
    int axis = 0;
    TRY(read_choice(field_spread_item(symmetry, k), WORDS("x", "y"), &axis));
    spec->mirror[axis] = true;
  }
  TRY(read_interval(field_get(analysis, "z"), spec->z));
  TRY(read_allowable(field_get(analysis, "allowable"), spec));
  TRY(read_number(field_get(analysis, "max_length"), POSITIVE, &spec->max_length));
  return read_integer(field_get(analysis, "max_iterations"), 0, 1000000, &spec->max_iterations);
}

static Status check_bounds(const Model *model, const AnalysisSpec *spec, Error *error) {
  const double *z = spec->optimize.z;
  const double round_off = 1e-9 * model_size(model);
  for (int n = 0; n < model->node_count; n++) {
    const Node *node = &model->nodes[n];
    if ((node->fixed || node->springs >= 0) &&
        !(node->x[2] >= z[0] - round_off && node->x[2] <= z[1] + round_off))
      return REFUSE_ANALYSIS(error, spec,
                             "the bounds z [%g, %g] exclude the support at node %" PRId64
                             ", which stays at z = %g",
                             z[0], z[1], node->id, node->x[2]);
  }
  return HONE_OK;
}

static Status check(const Model *model, const AnalysisSpec *spec, Error *error) {
  const OptimizeSpec *optimize = &spec->optimize;
  TRY(analysis_refuse_parts(model, spec,
                            "find the shape without it, and then check that shape with it", error));
  if (model->plane_normal == 2)
    return REFUSE_ANALYSIS(error, spec, "it moves nodes in z, which the plane %s forbids", "xy");
  if (optimize->controls[0] * optimize->controls[1] > model->node_count)
    return REFUSE_ANALYSIS(error, spec, "%d x %d controls are more than %d nodes can determine",
                           optimize->controls[0], optimize->controls[1], model->node_count);
  for (int m = 0; m < model->member_count && optimize->has_allowable; m++) {
    const Shape *shape = &model->shapes[model->members[m].shape];
    if (shape->kind == SHAPE_GENERAL && !model->members[m].bar)
      return REFUSE_ANALYSIS(error, spec,
                             "allowable needs bending stresses, which the general section '%s' "
                             "cannot give: give it a shape",
                             shape->name);
  }
  TRY(check_bounds(model, spec, error));
  return optimize_check(model, spec, error);
}

static void write_keys(FILE *out, const Model *model, const AnalysisSpec *analysis) {
  const OptimizeSpec *spec = &analysis->optimize;
  (void)model;
  fprintf(out, ",\n   objective: %s, surface: {controls: [%d, %d], degree: [%d, %d]",
          OBJECTIVE_NAMES[spec->objective], spec->controls[0], spec->controls[1], spec->degree[0],
          spec->degree[1]);
  for (int i = 0; spec->weights && i < spec->controls[0]; i++) {
    fputs(i ? ",\n      " : ", weights: [\n      ", out);
    yaml_write_list(out, spec->controls[1], &spec->weights[i * spec->controls[1]]);
  }
  fprintf(out, "%s},\n   max_iterations: %d, symmetry: [%s%s%s]", spec->weights ? "]" : "",
          spec->max_iterations, spec->mirror[0] ? "x" : "",
          spec->mirror[0] && spec->mirror[1] ? ", " : "", spec->mirror[1] ? "y" : "");
  yaml_write_numbers(out, "z", 2, spec->z);
  if (isfinite(spec->max_length))
    yaml_write_number(out, "max_length", spec->max_length);
  if (spec->has_allowable)
    fprintf(out, ", allowable: {ft: %s, fc: %s, fb: %s}", number_text(spec->ft).text,
            number_text(spec->fc).text, number_text(spec->fb).text);
}

/* The analysis that gives the objective's value under one of the optimiser's loads. */
static void write_proof(FILE *out, const Model *model, const AnalysisSpec *optimised, int load) {
  const Objective objective = optimised->optimize.objective;
  AnalysisSpec proof = *optimised;
  Error name;
  error_write(&name, "%s-%d", optimised->name, load + 1);
  proof.name = load == 0 ? optimised->name : name.message;
  proof.type = objective == OBJECTIVE_CRITICAL ? &CRITICAL_TYPE : &BUCKLING_TYPE;
  proof.load_count = 1;
  proof.loads = &optimised->loads[load];
  proof.buckling = (BucklingSpec){.knockdown = objective == OBJECTIVE_KNOCKDOWN ? KNOCKDOWN_SPRUNG
                                                                                : KNOCKDOWN_NONE};
  yaml_write_analysis(out, model, &proof);
}

static void write_proofs(FILE *out, const Model *model, const AnalysisSpec *spec) {
  for (int k = 0; k < spec->load_count; k++)
    write_proof(out, model, spec, k);
}

static Workspace workspace(const AnalysisSpec *spec) {
  (void)spec;
  return (Workspace){.vectors = KRYLOV_VECTORS, .tangents = 4};
}

static const char *const KEYS[] = {"loads",     "objective", "surface",    "z",
                                   "allowable", "symmetry",  "max_length", "max_iterations"};

const AnalysisType OPTIMIZE_TYPE = {.name = "optimize",
                                    .keys = WORDS_IN(KEYS),
                                    .read = read_keys,
                                    .check = check,
                                    .write = write_keys,
                                    .write_proofs = write_proofs,
                                    .run = optimize_run,
                                    .workspace = workspace};
