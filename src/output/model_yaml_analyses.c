#include <inttypes.h>
#include <math.h>

#include "base/words.h"
#include "output/model_yaml_parts.h"

static void write_combination(FILE *out, const Model *model, const double *weights) {
  int terms = 0;
  int last = 0;
  for (int k = 0; k < model->case_count; k++)
    if (weights[k] != 0) {
      terms++;
      last = k;
    }
  if (terms == 1 && weights[last] == 1) {
    yaml_write_text(out, model->cases[last].name);
    return;
  }
  fputc('{', out);
  for (int k = 0; k <= last; k++)
    if (weights[k] != 0 || k == last) {
      yaml_write_text(out, model->cases[k].name);
      fprintf(out, ": %s%s", number_text(weights[k]).text, k == last ? "}" : ", ");
    }
}

static void write_loads(FILE *out, const Model *model, const AnalysisSpec *spec) {
  for (int k = 0; k < spec->load_count; k++) {
    fputs(k > 0 ? ", " : spec->load_count > 1 ? ", loads: [" : ", load: ", out);
    write_combination(out, model, spec->loads[k].weights);
  }
  fputs(spec->load_count > 1 ? "]" : "", out);
  if (spec->constant.weights) {
    fputs(", constant: ", out);
    write_combination(out, model, spec->constant.weights);
  }
}

static void write_outputs(FILE *out, const AnalysisSpec *spec) {
  const Words fields = WORDS_OF(STORE_FIELD_NAMES);
  for (int k = 0; k < spec->watch_count; k++)
    fprintf(out, "%s%s%s", k ? ", " : ",\n   watch: [", spec->watches[k].label,
            k + 1 == spec->watch_count ? "]" : "");
  if (spec->store.every == 0 && spec->store.fields == (1U << fields.count) - 1)
    return;
  fputs(",\n   store: {fields: [", out);
  for (int k = 0; k < fields.count; k++)
    if (spec->store.fields >> k & 1)
      fprintf(out, "%s%s", spec->store.fields & ((1U << k) - 1) ? ", " : "", fields.items[k]);
  fputc(']', out);
  if (spec->store.every > 0)
    fprintf(out, ", every: %d", spec->store.every);
  fputc('}', out);
}

static void write_path(FILE *out, const Model *model, const PathSpec *path) {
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
  fputc('}', out);
}

static void write_buckling(FILE *out, const BucklingSpec *spec) {
  if (spec->modes_given)
    fprintf(out, ", modes: %d", spec->modes);
  if (spec->knockdown != KNOCKDOWN_NONE)
    fprintf(out, ", knockdown: %s", spec->knockdown == KNOCKDOWN_RIGID ? "rigid" : "true");
}

static void write_energy(FILE *out, const EnergySpec *spec) {
  fprintf(out, ", hessian: %s, cross_check: %s", spec->bfgs ? "bfgs" : "exact",
          spec->cross_check ? "true" : "false");
  yaml_write_number(out, "tolerance", spec->tolerance);
}

static void write_optimize(FILE *out, const OptimizeSpec *spec) {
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

static void write_analysis(FILE *out, const Model *model, const AnalysisSpec *spec) {
  fputs("- {name: ", out);
  yaml_write_text(out, spec->name);
  fprintf(out, ", type: %s", ANALYSIS_TYPE_NAMES[spec->type]);
  write_loads(out, model, spec);
  if (spec->type == ANALYSIS_NONLINEAR)
    write_path(out, model, &spec->path);
  if (spec->type == ANALYSIS_BUCKLING)
    write_buckling(out, &spec->buckling);
  if (spec->type == ANALYSIS_ENERGY)
    write_energy(out, &spec->energy);
  if (spec->type == ANALYSIS_OPTIMIZE)
    write_optimize(out, &spec->optimize);
  write_outputs(out, spec);
  fputs("}\n", out);
}

/* The analysis that gives the objective's value under one of the optimiser's loads. */
static void write_proof(FILE *out, const Model *model, const AnalysisSpec *optimised, int load) {
  const Objective objective = optimised->optimize.objective;
  AnalysisSpec proof = *optimised;
  Error name;
  error_write(&name, "%s-%d", optimised->name, load + 1);
  proof.name = load == 0 ? optimised->name : name.message;
  proof.type = objective == OBJECTIVE_CRITICAL ? ANALYSIS_CRITICAL : ANALYSIS_BUCKLING;
  proof.load_count = 1;
  proof.loads = &optimised->loads[load];
  proof.buckling = (BucklingSpec){.knockdown = objective == OBJECTIVE_KNOCKDOWN ? KNOCKDOWN_SPRUNG
                                                                                : KNOCKDOWN_NONE};
  write_analysis(out, model, &proof);
}

void yaml_write_analyses(FILE *out, const Model *model, const AnalysisSpec *optimised) {
  fputs("analyses:\n", out);
  for (int k = 0; optimised && k < optimised->load_count; k++)
    write_proof(out, model, optimised, k);
  for (int k = 0; !optimised && k < model->analysis_count; k++)
    write_analysis(out, model, &model->analyses[k]);
}
