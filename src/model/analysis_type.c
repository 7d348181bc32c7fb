#include "model/analysis_type.h"

static bool uses_case(const AnalysisSpec *spec, int c) {
  bool used = spec->constant.weights && spec->constant.weights[c] != 0;
  for (int k = 0; k < spec->load_count; k++)
    used |= spec->loads[k].weights[c] != 0;
  return used;
}

const SpanLoad *analysis_find_span_load(const Model *model, const AnalysisSpec *spec,
                                        bool (*wanted)(const SpanLoad *), const char **name) {
  for (int c = 0; c < model->case_count; c++)
    for (int k = 0; k < model->cases[c].span_load_count && uses_case(spec, c); k++)
      if (!wanted || wanted(&model->cases[c].span_loads[k])) {
        *name = model->cases[c].name;
        return &model->cases[c].span_loads[k];
      }
  return NULL;
}
