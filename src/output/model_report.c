#include "output/model_report.h"

#include <math.h>

#include "base/vec3.h"
#include "base/words.h"
#include "member/mesh.h"
#include "model/analysis_type.h"
#include "model/faces.h"
#include "section/section.h"

typedef struct {
  const Model *model;
  Section *sections;
  double *lengths; /* [member_count] */
  FILE *out;
  Error *error;
} Report;

/* Text from a file must not drive the terminal. */
static void write_line(FILE *out, const char *label, const char *text) {
  fputs(label, out);
  for (; *text; text++)
    fputc((unsigned char)*text < ' ' || *text == 0x7f ? ' ' : *text, out);
  fputc('\n', out);
}

static void write_heading(const Report *report) {
  const Model *model = report->model;
  write_line(report->out, "Model: ", *model->title ? model->title : model->path);
  fprintf(report->out, "Units: length %s, force %s\n",
          *model->length_unit ? model->length_unit : "not given",
          *model->force_unit ? model->force_unit : "not given");
  if (model->plane_normal >= 0)
    fprintf(report->out, "Plane: %s\n", PLANE_NAMES[model->plane_normal]);
}

static void write_node_sizes(const Report *report) {
  const Model *model = report->model;
  int supported = 0;
  long freedoms = 0;
  for (int n = 0; n < model->node_count; n++) {
    supported += node_is_supported(&model->nodes[n]);
    freedoms += 6 - __builtin_popcount(node_held_freedoms(model, &model->nodes[n]));
  }
  double box[3][2];
  model_bounds(model, box);
  fprintf(report->out, "\nSizes\n  %d nodes, %d of them supported; %ld joint freedoms\n",
          model->node_count, supported, freedoms);
  fprintf(report->out, "  x %g to %g, y %g to %g, z %g to %g\n", box[0][0], box[0][1], box[1][0],
          box[1][1], box[2][0], box[2][1]);
}

static void write_member_sizes(const Report *report) {
  const Model *model = report->model;
  int types[4] = {0}, one_way = 0, prestressed = 0, offset = 0;
  long elements = 0;
  double shortest = INFINITY;
  double longest = 0;
  double total = 0;
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    types[member_type(member)]++;
    one_way += member->only && !member->cable;
    prestressed += member->prestress != 0;
    offset += member->offset != NULL;
    elements += member_mesh(model, member, &report->sections[member->shape]).count;
    shortest = fmin(shortest, report->lengths[m]);
    longest = fmax(longest, report->lengths[m]);
    total += report->lengths[m];
  }
  fprintf(report->out, "  %d members, %d of them bars; %ld elements\n", model->member_count,
          types[1], elements);
  const struct {
    const char *name;
    int count;
  } parts[] = {{"cables", types[2]},
               {"one-way bars", one_way},
               {"rigid links", types[3]},
               {"members with prestress", prestressed},
               {"members with offsets", offset}};
  for (size_t k = 0; k < sizeof parts / sizeof *parts; k++)
    if (parts[k].count > 0)
      fprintf(report->out, "  %s: %d\n", parts[k].name, parts[k].count);
  fprintf(report->out, "  member lengths %g to %g, in all %g\n", shortest, longest, total);
}

static void write_section(const Report *report, const Section *section, int members) {
  FILE *out = report->out;
  const Shape *shape = section->shape;
  fprintf(out, "  %s: %s of %s, in %d of the members\n", shape->name,
          shape->catalogue ? shape->catalogue : SHAPE_NAMES[shape->kind],
          report->model->materials[shape->material].name, members);
  fprintf(out, "    A = %g  Iy = %g  Iz = %g", section->A, section->Iy, section->Iz);
  if (fabs(section->Iyz) > 1e-12 * section->Iy)
    fprintf(out, "  Iyz = %g", section->Iyz);
  fprintf(out, "  J = %g  Cw = %g\n", section->J, section->Cw);
  if (section->Asy > 0 || section->Asz > 0)
    fprintf(out, "    shear areas Asy = %g  Asz = %g\n", section->Asy, section->Asz);
  if (shape->kind == SHAPE_GENERAL)
    return;
  double centre[2];
  for (int k = 0; k < 2; k++)
    centre[k] =
        fabs(section->shear_centre[k]) > 1e-9 * sqrt(section->A) ? section->shear_centre[k] : 0;
  fprintf(out, "    shear centre y = %g  z = %g, from the centroid\n", centre[0], centre[1]);
  fprintf(out, "    elastic moduli Sy = %g  Sz = %g; plastic moduli Zy = %g  Zz = %g\n",
          section->Sy, section->Sz, section->Zy, section->Zz);
}

static Status write_sections(const Report *report, Arena *arena) {
  const Model *model = report->model;
  int *members = NULL;
  TRY(TAKE(arena, members, model->shape_count));
  for (int m = 0; m < model->member_count; m++)
    members[model->members[m].shape]++;
  fputs("\nSections\n", report->out);
  for (int k = 0; k < model->shape_count; k++)
    if (!model->shapes[k].built_in)
      write_section(report, &report->sections[k], members[k]);
  return HONE_OK;
}

/* A grade's constants are not in the model file. */
static void write_grades(const Report *report) {
  const Model *model = report->model;
  const char *heading = "\nSteel grades\n";
  for (const Material *steel = model->materials; steel < model->materials + model->material_count;
       steel++) {
    if (!steel->grade)
      continue;
    fprintf(report->out, "%s  %s: %s  E = %g  G = %g", heading, steel->name, steel->grade, steel->E,
            steel->G);
    if (steel->fy > 0)
      fprintf(report->out, "  fy = %g", steel->fy);
    fprintf(report->out, "  weight = %g  alpha = %g\n", steel->weight, steel->alpha);
    heading = "";
  }
}

static void write_joints(const Report *report) {
  const Model *model = report->model;
  fputs(model->joint_count > 0 ? "\nJoint stiffnesses; the rest are rigid\n" : "", report->out);
  for (int k = 0; k < model->joint_count; k++) {
    fprintf(report->out, "  %s:", model->joints[k].name);
    for (int d = 0; d < 6; d++)
      if (!model->joints[k].springs[d].rigid)
        fprintf(report->out, "  %s = %g", FREEDOM_NAMES[d], model->joints[k].springs[d].k);
    fputc('\n', report->out);
  }
}

/* A sum, and the sum of the sizes of its terms, which tells round-off from a result. */
typedef struct {
  double sum[6], size[6];
} Total;

static void add_to_total(Total *total, int count, const double *values, double scale) {
  for (int k = 0; k < count; k++) {
    total->sum[k] += scale * values[k];
    total->size[k] += fabs(scale * values[k]);
  }
}

static Status add_pressures(const Report *report, const LoadCase *load, Total *total) {
  Arena arena = {.error = report->error};
  Vec3 *forces = NULL;
  TRY(TAKE(&arena, forces, report->model->node_count));
  faces_spread_pressures(report->model, load, forces);
  for (int n = 0; n < report->model->node_count; n++)
    add_to_total(total, 3, forces[n].v, 1);
  arena_release(&arena);
  return HONE_OK;
}

static void write_strains(const Report *report, const LoadCase *load) {
  double least = INFINITY, most = -INFINITY;
  for (int k = 0; k < load->strain_count; k++) {
    least = fmin(least, strain_load_total(report->model, &load->strains[k]));
    most = fmax(most, strain_load_total(report->model, &load->strains[k]));
  }
  fprintf(report->out, "; imposed strain of %g", least);
  if (most > least)
    fprintf(report->out, " to %g", most);
  fprintf(report->out, " in %d of the members", load->strain_count);
}

static Status write_case(const Report *report, const LoadCase *load, double weight) {
  Total total = {{0}, {0}};
  for (int k = 0; k < load->force_count; k++)
    add_to_total(&total, 6, load->forces[k].value, 1);
  for (int k = 0; k < load->member_load_count; k++)
    add_to_total(&total, 3, load->member_loads[k].q, report->lengths[load->member_loads[k].member]);
  for (const SpanLoad *span = load->span_loads; span < load->span_loads + load->span_load_count;
       span++) {
    double values[2][3];
    span_load_values(report->model, span, values);
    span_load_total(report->model, span, values[0]);
    add_to_total(&total, span->concentrated ? 6 : 3, (const double *)values, 1);
  }
  if (load->pressure_count > 0)
    TRY(add_pressures(report, load, &total));
  add_to_total(&total, 3, load->self_weight, weight);
  fprintf(report->out, "  %s:", load->name);
  for (int k = 0; k < 6; k++)
    if (k < 3 || total.size[k] > 0)
      fprintf(report->out, "  %s = %g", NODE_FORCE_NAMES[k],
              fabs(total.sum[k]) > 1e-12 * total.size[k] ? total.sum[k] : 0);
  const double gravity = vec3_norm(vec3_load(load->self_weight));
  if (gravity > 0)
    fprintf(report->out, "; self weight is %g of this", gravity * weight);
  if (load->settlement_count > 0)
    fprintf(report->out, "; settlement at %d of the nodes", load->settlement_count);
  if (load->strain_count > 0)
    write_strains(report, load);
  fputc('\n', report->out);
  return HONE_OK;
}

static Status write_loads(const Report *report) {
  const Model *model = report->model;
  double weight = 0;
  for (int m = 0; m < model->member_count; m++)
    weight += report->lengths[m] * report->sections[model->members[m].shape].weight_per_length;
  fputs(model->case_count > 0 ? "\nLoad totals\n" : "\nNo loads\n", report->out);
  for (int k = 0; k < model->case_count; k++)
    TRY(write_case(report, &model->cases[k], weight));
  return HONE_OK;
}

static void write_analyses(const Report *report) {
  const Model *model = report->model;
  fputs(model->analysis_count > 0 ? "\nAnalyses\n" : "\nNo analyses\n", report->out);
  for (int k = 0; k < model->analysis_count; k++) {
    const AnalysisSpec *spec = &model->analyses[k];
    fprintf(report->out, "  %s: %s, under %s", spec->name, spec->type->name, spec->loads[0].label);
    if (spec->load_count > 1)
      fprintf(report->out, " and %d more", spec->load_count - 1);
    if (spec->constant.weights)
      fprintf(report->out, ", with %s held", spec->constant.label);
    fputc('\n', report->out);
  }
  fputs(model->remark_count > 0 ? "\nRemarks\n" : "", report->out);
  for (int k = 0; k < model->remark_count; k++)
    write_line(report->out, k < model->warning_count ? "  warning: " : "  ", model->remarks[k]);
}

static Status write_parts(Report *report, Arena *arena) {
  const Model *model = report->model;
  TRY(sections_build(model, arena, &report->sections));
  TRY(TAKE(arena, report->lengths, model->member_count));
  for (int m = 0; m < model->member_count; m++)
    report->lengths[m] = member_length(model, &model->members[m]);
  write_heading(report);
  write_node_sizes(report);
  write_member_sizes(report);
  write_grades(report);
  TRY(write_sections(report, arena));
  write_joints(report);
  TRY(write_loads(report));
  write_analyses(report);
  return finish_writing(report->out, "the model's description", report->error);
}

static Status write_report(void *context) {
  Report *report = context;
  Arena arena = {.error = report->error};
  const Status status = write_parts(report, &arena);
  arena_release(&arena);
  return status;
}

Status model_report_write(const Model *model, FILE *out, Error *error) {
  Report report = {.model = model, .out = out, .error = error};
  return with_c_numbers(write_report, &report, error);
}
