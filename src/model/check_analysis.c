#include <inttypes.h>

#include "model/checks.h"

#define REFUSE_ANALYSIS(error, spec, format, ...)                                                  \
  REFUSE(error, (spec)->place, "analysis '%s': " format, (spec)->name, __VA_ARGS__)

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

static Status check_energy(const Model *model, const AnalysisSpec *spec, Error *error) {
  int checked_shape = -1;
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    const Shape *shape = &model->shapes[member->shape];
    if (member->shape != checked_shape)
      TRY(check_curve_rises(&model->materials[shape->material], spec, error));
    checked_shape = member->shape;
    for (int side = 0; side < 2; side++)
      if (member->end[side] >= 0)
        TRY(check_no_slack(&model->joints[member->end[side]], spec, error));
  }
  return HONE_OK;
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

static Status check_optimize(const Model *model, const AnalysisSpec *spec, Error *error) {
  const OptimizeSpec *optimize = &spec->optimize;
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
  return check_bounds(model, spec, error);
}

Status model_check_analysis(const Model *model, const AnalysisSpec *spec, Error *error) {
  if (spec->type == ANALYSIS_ENERGY)
    return check_energy(model, spec, error);
  return spec->type == ANALYSIS_OPTIMIZE ? check_optimize(model, spec, error) : HONE_OK;
}
