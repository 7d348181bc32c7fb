/* The supports and load cases of a model file. */
#include <inttypes.h>
#include <math.h>

#include "base/words.h"
#include "model/faces.h"
#include "output/model_yaml_parts.h"

enum { IDS_IN_A_LINE = 14 };

static bool same_numbers(int count, const double *a, const double *b) {
  for (int k = 0; k < count; k++)
    if (a[k] != b[k])
      return false;
  return true;
}

static void write_id(FILE *out, int position, int64_t id) {
  const char *gap = position % IDS_IN_A_LINE ? ", " : ",\n      ";
  fprintf(out, "%s%" PRId64, position ? gap : "", id);
}

static void write_fixed_nodes(FILE *out, const Model *model, unsigned fixed) {
  int count = 0;
  for (int n = 0; n < model->node_count; n++)
    if (model->nodes[n].fixed == fixed) {
      fputs(count ? "" : "- {nodes: [", out);
      write_id(out, count++, model->nodes[n].id);
    }
  for (int d = 0; d < 6 && count > 0; d++)
    if (fixed >> d & 1)
      fprintf(out, "%s%s", fixed & ((1U << d) - 1) ? ", " : "], fix: [", FREEDOM_NAMES[d]);
  fputs(count ? "]}\n" : "", out);
}

/* Those that are not 0, or else the first. */
static void write_components(FILE *out, Words keys, const double *values) {
  const bool all_zero = same_numbers(keys.count, values, (double[6]){0});
  YamlOptions options = {out, "", false};
  for (int k = 0; k < keys.count; k++)
    if (values[k] != 0 || (all_zero && k == 0)) {
      yaml_write_key(&options, keys.items[k]);
      fputs(number_text(values[k]).text, out);
    }
}

static void write_supports(FILE *out, const Model *model) {
  fputs("supports:\n", out);
  for (unsigned fixed = 1; fixed <= 077; fixed++)
    write_fixed_nodes(out, model, fixed);
  for (int n = 0; n < model->node_count; n++)
    if (model->nodes[n].springs >= 0) {
      fprintf(out, "- {nodes: [%" PRId64 "], springs: {", model->nodes[n].id);
      write_components(out, WORDS_OF(FREEDOM_NAMES),
                       model->support_springs[model->nodes[n].springs]);
      fputs("}}\n", out);
    }
  for (const Node *node = model->nodes; node < model->nodes + model->node_count; node++)
    for (int k = 0; node->along && k < node->along->count; k++) {
      fprintf(out, "- {nodes: [%" PRId64 "]", node->id);
      yaml_write_numbers(out, "along", 3, node->along->direction[k]);
      fputs("}\n", out);
    }
}

/* Equal loads in a row share an item, so long as their indices rise and so none can repeat. */
typedef struct {
  FILE *out;
  const char *id_key;
  Words keys; /* of the components */
  int listed; /* ids in the open item */
} LoadItem;

static void write_load(LoadItem *item, int64_t id, const double *values, bool shared_with_next) {
  if (item->listed == 0)
    fprintf(item->out, "  - {%s: [", item->id_key);
  write_id(item->out, item->listed++, id);
  if (shared_with_next)
    return;
  fputs("], ", item->out);
  write_components(item->out, item->keys, values);
  fputs("}\n", item->out);
  item->listed = 0;
}

static void write_node_loads(FILE *out, const Model *model, int count, const NodeLoad *loads,
                             Words keys) {
  LoadItem item = {out, "nodes", keys, 0};
  for (int k = 0; k < count; k++) {
    const NodeLoad *load = &loads[k];
    const bool shared =
        k + 1 < count && load[1].node > load->node && same_numbers(6, load[1].value, load->value);
    write_load(&item, model->nodes[load->node].id, load->value, shared);
  }
}

static void write_member_loads(FILE *out, const Model *model, int count, const MemberLoad *loads) {
  LoadItem item = {out, "members", WORDS("qx", "qy", "qz"), 0};
  for (int k = 0; k < count; k++) {
    const MemberLoad *load = &loads[k];
    const bool shared =
        k + 1 < count && load[1].member > load->member && same_numbers(3, load[1].q, load->q);
    write_load(&item, model->members[load->member].id, load->q, shared);
  }
}

static void write_span_load(FILE *out, const Model *model, const SpanLoad *load) {
  const Words lines = WORDS("qx", "qy", "qz");
  fprintf(out, "  - {members: [%" PRId64 "]", model->members[load->member].id);
  if (load->concentrated) {
    fputs(", ", out);
    write_components(out, WORDS_OF(NODE_FORCE_NAMES), load->value);
    yaml_write_number(out, "at", load->over[0]);
  } else {
    for (int d = 0; d < 3; d++)
      yaml_write_numbers(out, lines.items[d], 2, (double[]){load->value[d], load->value[3 + d]});
    yaml_write_numbers(out, "over", 2, load->over);
  }
  yaml_write_if_given(out, "height", load->height);
  fputs(load->follows ? ", follow: true" : "", out);
  fputs(load->member_axes ? ", axes: member}\n" : "}\n", out);
}

static void write_strains(FILE *out, const Model *model, int count, const StrainLoad *loads) {
  LoadItem item = {out, "members", WORDS("strain", "temperature"), 0};
  for (int k = 0; k < count; k++) {
    const StrainLoad *load = &loads[k];
    const bool shared = k + 1 < count && load[1].member > load->member &&
                        load[1].temperature == load->temperature && load[1].strain == load->strain;
    write_load(&item, model->members[load->member].id, (double[]){load->strain, load->temperature},
               shared);
  }
}

static void write_pressure(FILE *out, const FollowingPressure *load) {
  const Grading *pressure = &load->pressure;
  YamlOptions box = {out, "{", false};
  fputs("  - {faces: ", out);
  for (int k = 0; k < 3; k++)
    if (isfinite(load->box.side[k][0]) || isfinite(load->box.side[k][1])) {
      yaml_write_key(&box, AXIS_NAMES[k]);
      yaml_write_list(out, 2, load->box.side[k]);
    }
  fputs(box.open ? "}, follow: true" : "all, follow: true", out);
  if (pressure->count == 1) {
    yaml_write_number(out, "pn", pressure->points[0][1]);
    fputs("}\n", out);
    return;
  }
  fprintf(out, ", pn: {%s: [", AXIS_NAMES[pressure->axis]);
  for (int k = 0; k < pressure->count; k++) {
    fputs(k ? ", " : "", out);
    yaml_write_list(out, 2, pressure->points[k]);
  }
  fputs("]}}\n", out);
}

static void write_case(FILE *out, const Model *model, const LoadCase *load) {
  const bool weighs = !same_numbers(3, load->self_weight, (double[3]){0});
  const bool any = weighs || load->force_count || load->settlement_count ||
                   load->member_load_count || load->span_load_count || load->strain_count ||
                   load->pressure_count;
  yaml_write_name(out, load->name);
  fputs(any ? "\n" : " []\n", out);
  write_node_loads(out, model, load->force_count, load->forces, WORDS_OF(NODE_FORCE_NAMES));
  write_node_loads(out, model, load->settlement_count, load->settlements, WORDS_OF(FREEDOM_NAMES));
  write_member_loads(out, model, load->member_load_count, load->member_loads);
  for (int k = 0; k < load->span_load_count; k++)
    write_span_load(out, model, &load->span_loads[k]);
  write_strains(out, model, load->strain_count, load->strains);
  for (int k = 0; k < load->pressure_count; k++)
    write_pressure(out, &load->pressures[k]);
  if (weighs) {
    fputs("  - {self_weight: ", out);
    yaml_write_list(out, 3, load->self_weight);
    fputs("}\n", out);
  }
}

static void write_faces(FILE *out, const Model *model) {
  fputs("faces:\n", out);
  for (int f = 0; f < model->faces.count; f++) {
    const Face face = model_face(model, f);
    fputs("- [", out);
    for (int k = 0; k < face.count; k++)
      write_id(out, k, model->nodes[face.corners[k]].id);
    fputs("]\n", out);
  }
}

void yaml_write_loading(FILE *out, const Model *model) {
  if (model_has_pressure(model))
    write_faces(out, model);
  write_supports(out, model);
  fputs("loads:\n", out);
  for (int k = 0; k < model->case_count; k++)
    write_case(out, model, &model->cases[k]);
}
