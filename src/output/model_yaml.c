#include "output/model_yaml.h"

#include <inttypes.h>
#include <math.h>

#include "base/words.h"
#include "output/model_yaml_parts.h"

typedef struct {
  const Model *model;
  const double *heights;
  const AnalysisSpec *optimised;
  FILE *out;
  Error *error;
} Writing;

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
  yaml_write_name(out, material->name);
  fprintf(out, " {law: %s", LAW_NAMES[material->law]);
  if (material->law != LAW_MULTILINEAR)
    yaml_write_number(out, "E", material->E);
  yaml_write_number(out, "G", material->G);
  yaml_write_if_given(out, "weight", material->weight);
  if (material->has_alpha)
    yaml_write_number(out, "alpha", material->alpha);
  yaml_write_if_given(out, "fy", material->fy);
  yaml_write_if_given(out, "hardening", material->hardening);
  yaml_write_if_given(out, "n", material->n);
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
  yaml_write_if_given(out, keys.items[top == bottom ? 0 : 1], top);
  if (top != bottom)
    yaml_write_number(out, keys.items[2], bottom);
}

static void write_shape(FILE *out, const Model *model, const Shape *shape) {
  yaml_write_name(out, shape->name);
  fprintf(out, " {shape: %s", SHAPE_NAMES[shape->kind]);
  yaml_write_if_given(out, "d", shape->d);
  yaml_write_if_given(out, "h", shape->h);
  write_flanges(out, WORDS("b", "b_top", "b_bottom"), shape->b_top, shape->b_bottom);
  yaml_write_if_given(out, "t", shape->t);
  yaml_write_if_given(out, "tw", shape->tw);
  write_flanges(out, WORDS("tf", "tf_top", "tf_bottom"), shape->tf_top, shape->tf_bottom);
  yaml_write_if_given(out, "r", shape->r);
  yaml_write_if_given(out, "A", shape->A);
  yaml_write_if_given(out, "Iy", shape->Iy);
  yaml_write_if_given(out, "Iz", shape->Iz);
  yaml_write_if_given(out, "Asy", shape->Asy);
  yaml_write_if_given(out, "Asz", shape->Asz);
  if (shape->has_J)
    yaml_write_number(out, "J", shape->J);
  if (shape->has_Cw)
    yaml_write_number(out, "Cw", shape->Cw);
  fputs(shape->shear ? ", shear: true" : "", out);
  fputs(shape->elastic_torsion ? ", torsion: elastic" : "", out);
  yaml_write_if_given(out, "residual", shape->residual_share);
  if (shape->residual >= RESIDUAL_ROLLED)
    fprintf(out, ", residual: %s", RESIDUAL_NAMES[shape->residual - RESIDUAL_ROLLED]);
  fputs(", material: ", out);
  yaml_write_text(out, model->materials[shape->material].name);
  fputs("}\n", out);
}

static void write_joint(FILE *out, const Joint *joint) {
  const char *comma = "";
  yaml_write_name(out, joint->name);
  fputs(" {", out);
  for (int d = 0; d < 6; d++) {
    const Spring *spring = &joint->springs[d];
    if (spring->rigid)
      continue;
    const bool plain = isinf(spring->yield) && spring->gap == 0;
    fprintf(out, "%s%s: %s%s", comma, FREEDOM_NAMES[d],
            plain ? "" : "{k: ", number_text(spring->k).text);
    yaml_write_if_given(out, "yield", isinf(spring->yield) ? 0 : spring->yield);
    yaml_write_if_given(out, "hardening", spring->hardening);
    yaml_write_if_given(out, "gap", spring->gap);
    fputs(plain ? "" : "}", out);
    comma = ", ";
  }
  fputs("}\n", out);
}

static void write_definitions(FILE *out, const Model *model) {
  fputs("materials:\n", out);
  for (int k = 0; k < model->material_count; k++)
    if (!model->materials[k].built_in)
      write_material(out, &model->materials[k]);
  fputs("sections:\n", out);
  for (int k = 0; k < model->shape_count; k++)
    if (!model->shapes[k].built_in)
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

static void write_beam_options(YamlOptions *options, const Model *model, const Member *beam,
                               const Member *usual) {
  FILE *out = options->out;
  if (beam->divisions != usual->divisions) {
    yaml_write_key(options, "divisions");
    fprintf(out, "%d", beam->divisions);
  }
  if (beam->end[0] != usual->end[0] || beam->end[1] != usual->end[1]) {
    yaml_write_key(options, "ends");
    for (int side = 0; side < 2; side++) {
      const int end = beam->end[side];
      const char *built_in = end == END_RIGID ? "rigid" : "pinned";
      fputs(side ? ", " : "[", out);
      yaml_write_text(out, end >= 0 ? model->joints[end].name : built_in);
    }
    fputc(']', out);
  }
  if (beam->bow[0] != usual->bow[0] || beam->bow[1] != usual->bow[1]) {
    yaml_write_key(options, "bow");
    yaml_write_list(out, 2, beam->bow);
  }
}

static void write_element(YamlOptions *options, const Member *member) {
  FILE *out = options->out;
  if (member->bar) {
    yaml_write_key(options, "element");
    fputs(MEMBER_TYPE_NAMES[member_type(member)], out);
  }
  if (member->cable)
    fprintf(out, ", divisions: %d", member->divisions);
  else if (member->only)
    fprintf(out, ", only: %s", member->only > 0 ? "tension" : "compression");
  if (member->prestress != 0) {
    yaml_write_key(options, "prestress");
    fputs(number_text(member->prestress).text, out);
  }
  if (member->offset) {
    yaml_write_key(options, "offset");
    for (int end = 0; end < 2; end++) {
      fputs(end ? ", " : "[", out);
      yaml_write_list(out, 3, member->offset[end]);
    }
    fputc(']', out);
  }
}

/* The options that member_defaults is never given. */
static void write_own_options(YamlOptions *options, const Model *model, const Member *member) {
  write_element(options, member);
  if (!member->bar && shape_warps(&model->shapes[member->shape])) {
    yaml_write_key(options, "warping");
    fprintf(options->out, "[%s, %s]", WARPING_NAMES[member->warping[0]],
            WARPING_NAMES[member->warping[1]]);
  }
  if (member->up[0] != 0 || member->up[1] != 0 || member->up[2] != 0) {
    yaml_write_key(options, "up");
    yaml_write_list(options->out, 3, member->up);
  }
  if (member->roll != 0) {
    yaml_write_key(options, "roll");
    fputs(number_text(member->roll).text, options->out);
  }
}

/* The first beam's options become the defaults. */
static void write_members(FILE *out, const Model *model) {
  const Member built_in = {.divisions = 0, .end = {END_RIGID, END_RIGID}};
  const Member *usual = &built_in;
  for (int m = model->member_count - 1; m >= 0; m--)
    usual = model->members[m].bar ? usual : &model->members[m];
  YamlOptions defaults = {out, "member_defaults: {", false};
  write_beam_options(&defaults, model, usual, &built_in);
  fputs(defaults.open ? "}\nmembers:\n" : "members:\n", out);
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    YamlOptions options = {out, ", {", false};
    fprintf(out, "- [%" PRId64 ", %" PRId64 ", %" PRId64, member->id,
            model->nodes[member->node[0]].id, model->nodes[member->node[1]].id);
    if (!model->shapes[member->shape].built_in) {
      fputs(", ", out);
      yaml_write_text(out, model->shapes[member->shape].name);
    }
    if (!member->bar)
      write_beam_options(&options, model, member, usual);
    write_own_options(&options, model, member);
    fputs(options.open ? "}]\n" : "]\n", out);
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
  yaml_write_loading(out, model);
  yaml_write_analyses(out, model, writing->optimised);
  return finish_writing(out, "the model", writing->error);
}

Status model_write_yaml(const Model *model, const double *heights, const AnalysisSpec *optimised,
                        FILE *out, Error *error) {
  Writing writing = {model, heights, optimised, out, error};
  return with_c_numbers(write_model, &writing, error);
}
