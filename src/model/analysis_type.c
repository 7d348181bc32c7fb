#include "model/analysis_type.h"

bool analysis_uses_case(const AnalysisSpec *spec, int c) {
  bool used = spec->constant.weights && spec->constant.weights[c] != 0;
  for (int k = 0; k < spec->load_count; k++)
    used |= spec->loads[k].weights[c] != 0;
  return used;
}

const SpanLoad *analysis_find_span_load(const Model *model, const AnalysisSpec *spec,
                                        bool (*wanted)(const SpanLoad *), const char **name) {
  for (int c = 0; c < model->case_count; c++)
    for (int k = 0; k < model->cases[c].span_load_count && analysis_uses_case(spec, c); k++)
      if (!wanted || wanted(&model->cases[c].span_loads[k])) {
        *name = model->cases[c].name;
        return &model->cases[c].span_loads[k];
      }
  return NULL;
}

static const char *unusual_member(const Member *member) {
  if (member->cable || member->rigid)
    return member->cable ? "is a cable" : "is a rigid link";
  if (member->only || member->offset)
    return member->only ? "is a one-way bar (`only`)" : "has an `offset`";
  return member->prestress != 0 ? "has `prestress`" : NULL;
}

static const char *unusual_load(const LoadCase *load) {
  for (int k = 0; k < load->strain_count; k++)
    if (load->strains[k].temperature != 0)
      return "a `temperature`";
  for (int k = 0; k < load->span_load_count; k++)
    if (load->span_loads[k].follows)
      return "a load that is to `follow`";
  if (load->strain_count > 0)
    return "a `strain`";
  return load->pressure_count > 0 ? "a `pn` that is to `follow`" : NULL;
}

Status analysis_refuse_parts(const Model *model, const AnalysisSpec *spec, const char *instead,
                             Error *error) {
  const char *type = spec->type->name;
  for (const Member *member = model->members; member < model->members + model->member_count;
       member++)
    if (unusual_member(member))
      return REFUSE_ANALYSIS(error, spec, "member %lld %s, which %s does not take: %s",
                             (long long)member->id, unusual_member(member), type, instead);
  for (const Node *node = model->nodes; node < model->nodes + model->node_count; node++)
    if (node->along)
      return REFUSE_ANALYSIS(error, spec,
                             "node %lld is held `along` a direction, which %s does not take: %s",
                             (long long)node->id, type, instead);
  for (int c = 0; c < model->case_count; c++)
    if (analysis_uses_case(spec, c) && unusual_load(&model->cases[c]))
      return REFUSE_ANALYSIS(error, spec, "'%s' has %s, which %s does not take: %s",
                             model->cases[c].name, unusual_load(&model->cases[c]), type, instead);
  return HONE_OK;
}
