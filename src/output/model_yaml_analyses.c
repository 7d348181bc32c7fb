#include "model/analysis_type.h"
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

void yaml_write_analysis(FILE *out, const Model *model, const AnalysisSpec *spec) {
  fputs("- {name: ", out);
  yaml_write_text(out, spec->name);
  fprintf(out, ", type: %s", spec->type->name);
  write_loads(out, model, spec);
  if (spec->type->write)
    spec->type->write(out, model, spec);
  write_outputs(out, spec);
  fputs("}\n", out);
}

void yaml_write_analyses(FILE *out, const Model *model, const AnalysisSpec *optimised) {
  fputs("analyses:\n", out);
  if (optimised)
    optimised->type->write_proofs(out, model, optimised);
  for (int k = 0; !optimised && k < model->analysis_count; k++)
    yaml_write_analysis(out, model, &model->analyses[k]);
}
