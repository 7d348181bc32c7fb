/* The refusals that need the surface or the sections. The model's own checks have been passed. */
#include <math.h>

#include "analysis/stability/knockdown.h"
#include "design/optimize.h"
#include "design/response/timber.h"
#include "design/surface/surface.h"
#include "model/analysis_type.h"

/* The optimiser holds several dense matrices of this order. */
enum { MOST_CONTROLS = 10000 };

typedef struct {
  const Model *model;
  const AnalysisSpec *spec;
  Section *sections;
  Arena *arena;
} Checked;

#define REFUSE_SPEC(checked, format, ...)                                                          \
  REFUSE((checked)->arena->error, (checked)->spec->place, "analysis '%s': " format,                \
         (checked)->spec->name, __VA_ARGS__)

static Status check_axis(const Checked *checked, const Nurbs *nurbs, int axis) {
  int lines = 0;
  TRY(plan_count_lines(checked->model, axis, checked->arena, &lines));
  if (nurbs->controls[axis] > lines)
    return REFUSE_SPEC(checked,
                       "%d controls along %s are more than the nodes can determine: they have only "
                       "%d different %s, so give at most %d",
                       nurbs->controls[axis], AXIS_NAMES[axis], lines, AXIS_NAMES[axis], lines);
  if (nurbs->degree[axis] > NURBS_MOST_DEGREE)
    return REFUSE_SPEC(checked, "degree %d is too high: the most is %d", nurbs->degree[axis],
                       NURBS_MOST_DEGREE);
  if (checked->spec->optimize.mirror[axis] &&
      !(surface_possible_symmetries(nurbs) >> (axis ? MIRROR_Y : MIRROR_X) & 1U))
    return REFUSE_SPEC(checked, "symmetry in %s needs weights that are symmetric too",
                       AXIS_NAMES[axis]);
  return HONE_OK;
}

static Status check_surface(const Checked *checked) {
  const Model *model = checked->model;
  const Nurbs nurbs = surface_nurbs(&checked->spec->optimize);
  TRY(check_axis(checked, &nurbs, 0));
  TRY(check_axis(checked, &nurbs, 1));
  if (nurbs.controls[0] * nurbs.controls[1] > MOST_CONTROLS)
    return REFUSE_SPEC(checked, "%d x %d controls are more than the %d that the optimiser takes",
                       nurbs.controls[0], nurbs.controls[1], MOST_CONTROLS);
  for (int n = 0; n < model->node_count; n++)
    if (!plan_node_stays(&model->nodes[n]))
      return HONE_OK;
  return REFUSE_SPEC(checked,
                     "all %d nodes have a support, and supports stay where they are. To keep a "
                     "frame in its plane, use `plane`",
                     model->node_count);
}

static Status check_timber(const Checked *checked, const Member *member) {
  const Section *section = &checked->sections[member->shape];
  const char *obstacle = timber_obstacle(section);
  if (obstacle)
    return REFUSE_SPEC(checked, "allowable cannot be checked on section '%s': %s",
                       section->shape->name, obstacle);
  return HONE_OK;
}

static Status check_no_history(const Checked *checked, const Member *member) {
  const Law *law = &checked->sections[member->shape].law;
  const char *kind = "material";
  const char *name = law->history_size > 0 ? law->material->name : NULL;
  for (int side = 0; side < 2; side++)
    for (int d = 0; d < 6 && member->end[side] >= 0; d++) {
      const Joint *joint = &checked->model->joints[member->end[side]];
      if (!joint->springs[d].rigid &&
          (isfinite(joint->springs[d].yield) || joint->springs[d].gap > 0)) {
        kind = "joint";
        name = joint->name;
      }
    }
  if (name)
    return REFUSE_SPEC(checked,
                       "objective critical is the elastic critical load, but %s '%s' can yield or "
                       "slip: make it elastic, or use objective buckling",
                       kind, name);
  return HONE_OK;
}

static Status check_knockdown(const Checked *checked) {
  const KnockdownFit fit = knockdown_fit(checked->model, checked->sections, NULL);
  if (!fit.in_range)
    return REFUSE_SPEC(
        checked,
        "the softest joint has kappa = %.3g, and the knockdown factor has no value "
        "below 1: use objective buckling, or with elastic materials and joints, objective critical",
        fit.kappa);
  return HONE_OK;
}

static bool has_member_axes(const SpanLoad *load) {
  return load->member_axes;
}

/* Stresses are checked at a member's ends and its middle, and these loads may do most elsewhere. */
static bool is_uneven(const SpanLoad *load) {
  return !span_load_is_uniform(load);
}

static Status check_member_loads(const Checked *checked) {
  const char *name = NULL;
  for (int c = 0; c < checked->model->case_count; c++)
    if (checked->model->cases[c].has_normal_load && analysis_uses_case(checked->spec, c))
      return REFUSE_SPEC(
          checked, "'%s' has `pn`, which would change with the shape: give it as px, py and pz",
          checked->model->cases[c].name);
  if (analysis_find_span_load(checked->model, checked->spec, has_member_axes, &name))
    return REFUSE_SPEC(checked,
                       "'%s' has a load in member `axes`, which would change with the shape: give "
                       "it in global axes",
                       name);
  if (checked->spec->optimize.has_allowable &&
      analysis_find_span_load(checked->model, checked->spec, is_uneven, &name))
    return REFUSE_SPEC(
        checked,
        "allowable checks the ends and middle of each member, which is not enough for "
        "the point, partial or varying load in '%s': put a node under it",
        name);
  return HONE_OK;
}

static Status check_all(Checked *checked) {
  const OptimizeSpec *optimize = &checked->spec->optimize;
  TRY(check_surface(checked));
  TRY(check_member_loads(checked));
  TRY(sections_build(checked->model, checked->arena, &checked->sections));
  for (int m = 0; m < checked->model->member_count; m++) {
    if (optimize->has_allowable)
      TRY(check_timber(checked, &checked->model->members[m]));
    if (optimize->objective == OBJECTIVE_CRITICAL)
      TRY(check_no_history(checked, &checked->model->members[m]));
  }
  return optimize->objective == OBJECTIVE_KNOCKDOWN ? check_knockdown(checked) : HONE_OK;
}

Status optimize_check(const Model *model, const AnalysisSpec *spec, Error *error) {
  Arena arena = {.error = error};
  Checked checked = {.model = model, .spec = spec, .arena = &arena};
  const Status status = check_all(&checked);
  arena_release(&arena);
  return status;
}
