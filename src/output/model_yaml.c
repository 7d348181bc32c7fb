#include "output/model_yaml.h"

#include <inttypes.h>
#include <math.h>

#include "base/words.h"
#include "output/model_yaml_parts.h"

enum { IDS_IN_A_LINE = 14 };

typedef struct {
  const Model *model;
  const double *heights;
  const AnalysisSpec *optimised;
  FILE *out;
  Error *error;
} Writing;

void yaml_write_text(FILE *out, const char *text) {
  fputc('"', out);
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    if (*c == 0xc2 && c[1] >= 0x80 && c[1] <= 0xa0) /* controls, and the no-break space */
      fprintf(out, "\\x%02x", *++c);
    else if (*c < ' ' || *c == 0x7f)
      fprintf(out, "\\x%02x", *c);
    else if ((*c == 0xe2 || *c == 0xef) && c[1] && c[2]) {
      /* These two ranges hold line separators and marks that a reader would not keep. */
      fprintf(out, "\\u%04x", (*c & 0xf) << 12 | (c[1] & 0x3f) << 6 | (c[2] & 0x3f));
      c += 2;
    } else
      fprintf(out, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
  }
  fputc('"', out);
}

void yaml_write_number(FILE *out, const char *key, double number) {
  fprintf(out, ", %s: %s", key, number_text(number).text);
}

void yaml_write_list(FILE *out, int count, const double *numbers) {
  for (int k = 0; k < count; k++)
    fprintf(out, "%s%s", k ? ", " : "[", isinf(numbers[k]) ? "null" : number_text(numbers[k]).text);
  fputc(']', out);
}

void yaml_write_numbers(FILE *out, const char *key, int count, const double *numbers) {
  fprintf(out, ", %s: ", key);
  yaml_write_list(out, count, numbers);
}

static bool same_numbers(int count, const double *a, const double *b) {
  for (int k = 0; k < count; k++)
    if (a[k] != b[k])
      return false;
  return true;
}

static void write_if_given(FILE *out, const char *key, double number) {
  if (number != 0)
    yaml_write_number(out, key, number);
}

static void write_name(FILE *out, const char *name) {
  fputs("  ", out);
  yaml_write_text(out, name);
  fputs(":", out);
}

static void write_heading(FILE *out, const Model *model) {
  fprintf(out, "hone: %d\ntitle: ", MODEL_FORMAT);
  yaml_write_text(out, model->title);
  fputs("\nunits: {", out);
  if (*model->length_unit)
    fprintf(out, "length: %s%s", model->length_unit, *model->force_unit ? ", " : "");
  if (*model->force_unit)
    fprintf(out, "force: %s", model->force_unit);
  fputs("}\n", out);
  if (model->plane_normal >= 0)
    fprintf(out, "plane: %s\n", PLANE_NAMES[model->plane_normal]);
}

static void write_material(FILE *out, const Material *material) {
  write_name(out, material->name);
  fprintf(out, " {law: %s", LAW_NAMES[material->law]);
  if (material->law != LAW_MULTILINEAR)
    yaml_write_number(out, "E", material->E);
  yaml_write_number(out, "G", material->G);
  write_if_given(out, "weight", material->weight);
  write_if_given(out, "fy", material->fy);
  write_if_given(out, "hardening", material->hardening);
  write_if_given(out, "n", material->n);
  if (material->law == LAW_MENEGOTTO_PINTO) {
    yaml_write_number(out, "R0", material->R0);
    yaml_write_number(out, "cR1", material->cR1);
    yaml_write_number(out, "cR2", material->cR2);
  }
  if (material->reversible)
    fputs(", reversible: true", out);
  for (int k = 0; k < material->point_count; k++) {
    fputs(k ? ", " : ", points: [", out);
    yaml_write_list(out, 2, material->points[k]);
  }
  fputs(material->point_count > 0 ? "]}\n" : "}\n", out);
}

static void write_flanges(FILE *out, Words keys, double top, double bottom) {
  write_if_given(out, keys.items[top == bottom ? 0 : 1], top);
  if (top != bottom)
    yaml_write_number(out, keys.items[2], bottom);
}

static void write_shape(FILE *out, const Model *model, const Shape *shape) {
  write_name(out, shape->name);
  fprintf(out, " {shape: %s", SHAPE_NAMES[shape->kind]);
  write_if_given(out, "d", shape->d);
  write_if_given(out, "h", shape->h);
  write_flanges(out, WORDS("b", "b_top", "b_bottom"), shape->b_top, shape->b_bottom);
  write_if_given(out, "t", shape->t);
  write_if_given(out, "tw", shape->tw);
  write_flanges(out, WORDS("tf", "tf_top", "tf_bottom"), shape->tf_top, shape->tf_bottom);
  write_if_given(out, "r", shape->r);
  write_if_given(out, "A", shape->A);
  write_if_given(out, "Iy", shape->Iy);
  write_if_given(out, "Iz", shape->Iz);
  write_if_given(out, "Asy", shape->Asy);
  write_if_given(out, "Asz", shape->Asz);
  if (shape->has_J)
    yaml_write_number(out, "J", shape->J);
  if (shape->has_Cw)
    yaml_write_number(out, "Cw", shape->Cw);
  fputs(shape->shear ? ", shear: true" : "", out);
  fputs(shape->elastic_torsion ? ", torsion: elastic" : "", out);
  write_if_given(out, "residual", shape->residual_share);
  if (shape->residual >= RESIDUAL_ROLLED)
    fprintf(out, ", residual: %s", RESIDUAL_NAMES[shape->residual - RESIDUAL_ROLLED]);
  fputs(", material: ", out);
  yaml_write_text(out, model->materials[shape->material].name);
  fputs("}\n", out);
}

static void write_joint(FILE *out, const Joint *joint) {
  const char *comma = "";
  write_name(out, joint->name);
  fputs(" {", out);
  for (int d = 0; d < 6; d++) {
    const Spring *spring = &joint->springs[d];
    if (spring->rigid)
      continue;
    const bool plain = isinf(spring->yield) && spring->gap == 0;
    fprintf(out, "%s%s: %s%s", comma, FREEDOM_NAMES[d],
            plain ? "" : "{k: ", number_text(spring->k).text);
    write_if_given(out, "yield", isinf(spring->yield) ? 0 : spring->yield);
    write_if_given(out, "hardening", spring->hardening);
    write_if_given(out, "gap", spring->gap);
    fputs(plain ? "" : "}", out);
    comma = ", ";
  }
  fputs("}\n", out);
}

static void write_definitions(FILE *out, const Model *model) {
  fputs("materials:\n", out);
  for (int k = 0; k < model->material_count; k++)
    write_material(out, &model->materials[k]);
  fputs("sections:\n", out);
  for (int k = 0; k < model->shape_count; k++)
    write_shape(out, model, &model->shapes[k]);
  fputs(model->joint_count > 0 ? "joints:\n" : "", out);
  for (int k = 0; k < model->joint_count; k++)
    write_joint(out, &model->joints[k]);
}

static void write_nodes(FILE *out, const Model *model, const double *heights) {
  fputs("nodes:\n", out);
  for (int n = 0; n < model->node_count; n++) {
    const Node *node = &model->nodes[n];
    fprintf(out, "- [%" PRId64 ", %s, %s, %s]\n", node->id, number_text(node->x[0]).text,
            number_text(node->x[1]).text, number_text(heights ? heights[n] : node->x[2]).text);
  }
}

/* A flow mapping that is opened only if it gets a key. */
typedef struct {
  FILE *out;
  const char *opening;
  bool open;
} Options;

static void write_key(Options *options, const char *key) {
  fprintf(options->out, "%s%s: ", options->open ? ", " : options->opening, key);
  options->open = true;
}

static void write_beam_options(Options *options, const Model *model, const Member *beam,
                               const Member *usual) {
  FILE *out = options->out;
  if (beam->divisions != usual->divisions) {
    write_key(options, "divisions");
    fprintf(out, "%d", beam->divisions);
  }
  if (beam->end[0] != usual->end[0] || beam->end[1] != usual->end[1]) {
    write_key(options, "ends");
    for (int side = 0; side < 2; side++) {
      const int end = beam->end[side];
      const char *built_in = end == END_RIGID ? "rigid" : "pinned";
      fputs(side ? ", " : "[", out);
      yaml_write_text(out, end >= 0 ? model->joints[end].name : built_in);
    }
    fputc(']', out);
  }
  if (beam->bow[0] != usual->bow[0] || beam->bow[1] != usual->bow[1]) {
    write_key(options, "bow");
    yaml_write_list(out, 2, beam->bow);
  }
}

/* The options that member_defaults is never given. */
static void write_own_options(Options *options, const Model *model, const Member *member) {
  if (member->bar) {
    write_key(options, "element");
    fputs("bar", options->out);
  }
  if (!member->bar && shape_warps(&model->shapes[member->shape])) {
    write_key(options, "warping");
    fprintf(options->out, "[%s, %s]", WARPING_NAMES[member->warping[0]],
            WARPING_NAMES[member->warping[1]]);
  }
  if (member->up[0] != 0 || member->up[1] != 0 || member->up[2] != 0) {
    write_key(options, "up");
    yaml_write_list(options->out, 3, member->up);
  }
  if (member->roll != 0) {
    write_key(options, "roll");
    fputs(number_text(member->roll).text, options->out);
  }
}

/* The first beam's options become the defaults. */
static void write_members(FILE *out, const Model *model) {
  const Member built_in = {.divisions = 0, .end = {END_RIGID, END_RIGID}};
  const Member *usual = &built_in;
  for (int m = model->member_count - 1; m >= 0; m--)
    usual = model->members[m].bar ? usual : &model->members[m];
  Options defaults = {out, "member_defaults: {", false};
  write_beam_options(&defaults, model, usual, &built_in);
  fputs(defaults.open ? "}\nmembers:\n" : "members:\n", out);
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    Options options = {out, ", {", false};
    fprintf(out, "- [%" PRId64 ", %" PRId64 ", %" PRId64 ", ", member->id,
            model->nodes[member->node[0]].id, model->nodes[member->node[1]].id);
    yaml_write_text(out, model->shapes[member->shape].name);
    if (!member->bar)
      write_beam_options(&options, model, member, usual);
    write_own_options(&options, model, member);
    fputs(options.open ? "}]\n" : "]\n", out);
  }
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
  Options options = {out, "", false};
  for (int k = 0; k < keys.count; k++)
    if (values[k] != 0 || (all_zero && k == 0)) {
      write_key(&options, keys.items[k]);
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
}

/* Equal loads in a row share an item, so long as no node can repeat in it. */
static void write_node_loads(FILE *out, const Model *model, int count, const NodeLoad *loads,
                             Words keys) {
  for (int k = 0, position = 0; k < count; k++) {
    fputs(position ? "" : "  - {nodes: [", out);
    write_id(out, position++, model->nodes[loads[k].node].id);
    if (k + 1 < count && loads[k + 1].node > loads[k].node &&
        same_numbers(6, loads[k + 1].value, loads[k].value))
      continue;
    fputs("], ", out);
    write_components(out, keys, loads[k].value);
    fputs("}\n", out);
    position = 0;
  }
}

static void write_member_loads(FILE *out, const Model *model, int count, const MemberLoad *loads) {
  for (int k = 0, position = 0; k < count; k++) {
    fputs(position ? "" : "  - {members: [", out);
    write_id(out, position++, model->members[loads[k].member].id);
    if (k + 1 < count && loads[k + 1].member > loads[k].member &&
        same_numbers(3, loads[k + 1].q, loads[k].q))
      continue;
    fputs("], ", out);
    write_components(out, WORDS("qx", "qy", "qz"), loads[k].q);
    fputs("}\n", out);
    position = 0;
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
  write_if_given(out, "height", load->height);
  fputs(load->member_axes ? ", axes: member}\n" : "}\n", out);
}

static void write_case(FILE *out, const Model *model, const LoadCase *load) {
  const bool weighs = !same_numbers(3, load->self_weight, (double[3]){0});
  const bool any = weighs || load->force_count || load->settlement_count ||
                   load->member_load_count || load->span_load_count;
  write_name(out, load->name);
  fputs(any ? "\n" : " []\n", out);
  write_node_loads(out, model, load->force_count, load->forces, WORDS_OF(NODE_FORCE_NAMES));
  write_node_loads(out, model, load->settlement_count, load->settlements, WORDS_OF(FREEDOM_NAMES));
  write_member_loads(out, model, load->member_load_count, load->member_loads);
  for (int k = 0; k < load->span_load_count; k++)
    write_span_load(out, model, &load->span_loads[k]);
  if (weighs) {
    fputs("  - {self_weight: ", out);
    yaml_write_list(out, 3, load->self_weight);
    fputs("}\n", out);
  }
}

static Status write_model(void *context) {
  const Writing *writing = context;
  const Model *model = writing->model;
  FILE *out = writing->out;
  write_heading(out, model);
  write_definitions(out, model);
  write_nodes(out, model, writing->heights);
  write_members(out, model);
  write_supports(out, model);
  fputs("loads:\n", out);
  for (int k = 0; k < model->case_count; k++)
    write_case(out, model, &model->cases[k]);
  yaml_write_analyses(out, model, writing->optimised);
  return finish_writing(out, "the model", writing->error);
}

Status model_write_yaml(const Model *model, const double *heights, const AnalysisSpec *optimised,
                        FILE *out, Error *error) {
  Writing writing = {model, heights, optimised, out, error};
  return with_c_numbers(write_model, &writing, error);
}
