#include "analysis/energy/energy.h"
#include "types/types.h"

static Status read_keys(Reader *reader, const Field *keys, AnalysisSpec *analysis) {
  (void)reader;
  const Field field = *keys;
  EnergySpec *spec = &analysis->energy;
  const Field tolerance = field_get(field, "tolerance");
  int bfgs = 0;
  spec->tolerance = 1e-6;
  TRY(read_choice(field_get(field, "hessian"), WORDS("exact", "bfgs"), &bfgs));
  spec->bfgs = bfgs == 1;
  TRY(read_flag(field_get(field, "cross_check"), &spec->cross_check));
  TRY(read_number(tolerance, POSITIVE, &spec->tolerance));
  if (spec->tolerance < 1e-10 || spec->tolerance > 0.01)
    return REFUSE_FIELD(tolerance, "tolerance must be from 1e-10 to 0.01");
  return HONE_OK;
}

static Status check_curve_rises(const Material *material, const AnalysisSpec *spec, Error *error) {
  for (int k = 1; k < material->point_count; k++)
    if (material->points[k][1] < material->points[k - 1][1])
      return REFUSE_ANALYSIS(error, spec,
                             "the curve of material '%s' falls after strain %g, and least "
                             "complementary energy needs one that rises: use type nonlinear",
                             material->name, material->points[k - 1][0]);
  return HONE_OK;
}

static Status check_no_slack(const Joint *joint, const AnalysisSpec *spec, Error *error) {
  for (int d = 0; d < 6; d++)
    if (joint->springs[d].gap > 0)
      return REFUSE_ANALYSIS(error, spec,
                             "joint '%s' has slack (a gap) in %s, so its force does not tell its "
                             "movement as least complementary energy needs: use type nonlinear",
                             joint->name, FREEDOM_NAMES[d]);
  return HONE_OK;
}

static Status check_member_loads(const Model *model, const AnalysisSpec *spec, Error *error) {
  const char *name = NULL;
  const SpanLoad *load = analysis_find_span_load(model, spec, NULL, &name);
  if (!load)
    return HONE_OK;
  const char *kind = load->member_axes ? "is in member `axes`" : "varies, or has `over`";
  if (load->concentrated || load->height != 0)
    kind = load->concentrated ? "is a point load (`at`)" : "has a `height`";
  return REFUSE_ANALYSIS(
      error, spec,
      "the energy method takes only uniform loads on members, and in '%s' one on "
      "member %lld %s: use type nonlinear",
      name, (long long)model->members[load->member].id, kind);
}

static Status check(const Model *model, const AnalysisSpec *spec, Error *error) {
  int checked_shape = -1;
  TRY(analysis_refuse_parts(model, spec, "use type nonlinear", error));
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    const Shape *shape = &model->shapes[member->shape];
    if (member->shape != checked_shape)
      TRY(check_curve_rises(&model->materials[shape->material], spec, error));
    if (shape->residual != RESIDUAL_NONE && !member->bar)
      return REFUSE_ANALYSIS(
          error, spec,
          "section '%s' has `residual` stress, which the energy method lacks: use "
          "type nonlinear",
          shape->name);
    checked_shape = member->shape;
    for (int side = 0; side < 2; side++)
      if (member->end[side] >= 0)
        TRY(check_no_slack(&model->joints[member->end[side]], spec, error));
  }
  return check_member_loads(model, spec, error);
}

static void write_keys(FILE *out, const Model *model, const AnalysisSpec *analysis) {
  const EnergySpec *spec = &analysis->energy;
  (void)model;
  fprintf(out, ", hessian: %s, cross_check: %s", spec->bfgs ? "bfgs" : "exact",
          spec->cross_check ? "true" : "false");
  yaml_write_number(out, "tolerance", spec->tolerance);
}

/* The members' flexibilities take about as much as a stored tangent. */
static Workspace workspace(const AnalysisSpec *spec) {
  (void)spec;
  return (Workspace){.tangents = 1};
}

static const char *const KEYS[] = {"hessian", "cross_check", "tolerance"};

const AnalysisType ENERGY_TYPE = {.name = "energy",
                                  .keys = WORDS_IN(KEYS),
                                  .read = read_keys,
                                  .check = check,
                                  .write = write_keys,
                                  .run = energy_run,
                                  .workspace = workspace};
