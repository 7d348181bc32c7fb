#include "analysis/path/impasse.h"

#include <math.h>
#include <stdio.h>

typedef struct {
  char text[96];
} Where;

/* Names what moves most on the way on from the committed state. */
static Status liveliest_place(const Path *path, Where *where) {
  const Model *model = path->structure->model;
  Freedom freedom;
  double size = 0;
  TRY(vector_find_largest(path->structure, path->rate, &freedom, &size));
  if (freedom.node >= 0)
    (void)snprintf(where->text, sizeof where->text, "node %lld moves most, in %s",
                   (long long)model->nodes[freedom.node].id, FREEDOM_NAMES[freedom.entry]);
  else
    (void)snprintf(where->text, sizeof where->text, "member %lld moves most",
                   (long long)model->members[freedom.member].id);
  return HONE_OK;
}

Status impasse_at_peak(Stepper *stepper) {
  Where where;
  TRY(liveliest_place(&stepper->path, &where));
  stepper->at_peak = true;
  return FAIL(stepper->path.structure->error, HONE_FAILED,
              "the load reaches its peak at factor %.6g, short of %.6g (%s). To go past it, use "
              "`control: displacement` or `control: arclength` with a `node` and a `dof`",
              stepper->sense > 0 ? stepper->highest : stepper->lowest, stepper->target, where.text);
}

Status impasse_of_convergence(const Stepper *stepper, int overbent) {
  const Structure *structure = stepper->path.structure;
  const double factor = stepper->path.at.factor;
  if (overbent >= 0)
    return FAIL(structure->error, HONE_FAILED,
                "past factor %.6g, member %lld bends too sharply for its elements: give it more "
                "`divisions`",
                factor, (long long)structure->model->members[overbent].id);
  Where where;
  TRY(liveliest_place(&stepper->path, &where));
  if (stepper->path.loading.constant && stepper->peaked && stepper->sense > 0 && factor < 0)
    return FAIL(structure->error, HONE_FAILED,
                "past its peak the structure no longer carries even the constant load: no "
                "equilibrium was found beyond factor %.6g (%s)",
                factor, where.text);
  return FAIL(structure->error, HONE_FAILED,
              "no equilibrium was found beyond factor %.6g, by any control or size of step (%s)%s",
              factor, where.text,
              stepper->path.counted ? "" : ". The default direct solver may get further");
}

Status impasse_if_lost(Stepper *stepper, double move_part) {
  const Path *path = &stepper->path;
  const double length = path->structure->layout->length, far_arc = 40 * path->reach;
  if (path->goal.node < 0) {
    const double far = stepper->rules.control == CONTROL_LOAD ? 0.25 * length : far_arc;
    return stepper->detour > far ? impasse_at_peak(stepper) : HONE_OK;
  }
  const double leg = fmin(stepper->marks * move_part, 5 * path->reach);
  const bool arc = stepper->rules.control == CONTROL_ARCLENGTH;
  if (!(stepper->detour > (arc ? far_arc : fmax(2 * leg, length))))
    return HONE_OK;
  Where where;
  TRY(liveliest_place(path, &where));
  return FAIL(
      path->structure->error, HONE_FAILED,
      "node %lld no longer moves towards `to` in %s, though the structure goes on deforming "
      "at factor %.6g: %s. Control a freedom there",
      (long long)path->structure->model->nodes[path->goal.node].id, FREEDOM_NAMES[path->goal.entry],
      path->at.factor, where.text);
}
