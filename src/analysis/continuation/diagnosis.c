#include "analysis/continuation/diagnosis.h"

#include "structure/mechanism.h"

#include <stdio.h>

typedef struct {
  char text[512];
} Where;

/* Names what moves most on the way on from the committed state. */
static Status place_of_largest_rate(const Path *path, Where *where) {
  const Model *model = path->structure->model;
  Freedom freedom;
  double size = 0;
  TRY(vector_find_largest(path->structure, path->rate, &freedom, &size));
  Phrase slack;
  TRY(structure_name_slack(path->structure, path->rate, &slack));
  if (freedom.node >= 0)
    (void)snprintf(where->text, sizeof where->text, "node %lld moves most, in %s%s",
                   (long long)model->nodes[freedom.node].id, FREEDOM_NAMES[freedom.entry],
                   slack.text);
  else
    (void)snprintf(where->text, sizeof where->text, "member %lld moves most",
                   (long long)model->members[freedom.member].id);
  return HONE_OK;
}

static Status diagnose_peak(Continuation *continuation) {
  StepControl *control = &continuation->control;
  Where where;
  TRY(place_of_largest_rate(&continuation->path, &where));
  continuation->at_peak = control->peak.found = true;
  return FAIL(continuation->path.structure->error, HONE_FAILED,
              "the load reaches its peak at factor %.6g, short of %.6g (%s). To go past it, use "
              "`control: displacement` or `control: arclength` with a `node` and a `dof`",
              control->sense > 0 ? control->highest : control->lowest, control->target, where.text);
}

Status diagnose_no_movement(const Continuation *continuation) {
  return FAIL(continuation->path.structure->error, HONE_FAILED,
              "the load moves nothing: it is zero, or acts only on supports");
}

Status diagnose_no_convergence(const Continuation *continuation, int overbent) {
  const Path *path = &continuation->path;
  const Structure *structure = path->structure;
  const double factor = path->at.factor;
  if (overbent >= 0) {
    const Member *member = &structure->model->members[overbent];
    return FAIL(structure->error, HONE_FAILED,
                "past factor %.6g, member %lld bends too sharply for its elements: %s", factor,
                (long long)member->id,
                member->divisions < MAX_DIVISIONS ? "give it more `divisions`"
                                                  : "draw it as several members");
  }
  Where where;
  TRY(place_of_largest_rate(path, &where));
  if (path->loading.constant && continuation->control.peaked && continuation->control.sense > 0 &&
      factor < 0)
    return FAIL(structure->error, HONE_FAILED,
                "past its peak the structure no longer carries even the constant load: no "
                "equilibrium was found beyond factor %.6g (%s)",
                factor, where.text);
  return FAIL(structure->error, HONE_FAILED,
              "no equilibrium was found beyond factor %.6g, by any control or size of step (%s)%s",
              factor, where.text,
              path->counted ? "" : ". The default direct solver may get further");
}

/* Displacement control is lost after twice its leg, or the mean member's length if that is more. */
Status diagnose_if_lost(Continuation *continuation) {
  const Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  const double size = path->reach / LONGEST_MOVE;
  if (control->tiny_steps >= ENDLESS_TINY_STEPS)
    return diagnose_no_convergence(continuation, -1);
  double far = LONGEST_DETOUR * size;
  if (control->rules.control == CONTROL_LOAD)
    far = LONGEST_PLATEAU * control->length;
  if (control->rules.control == CONTROL_DISPLACEMENT) {
    const double leg =
        fabs(control->target - control->start) * control_size_per_prescribed(control);
    far = fmax(2 * fmin(leg, size), control->length);
  }
  if (!(control->detour > far))
    return HONE_OK;
  if (!control->has_displacement)
    return diagnose_peak(continuation);
  Where where;
  TRY(place_of_largest_rate(path, &where));
  return FAIL(
      path->structure->error, HONE_FAILED,
      "node %lld no longer moves towards `to` in %s, though the structure goes on deforming "
      "at factor %.6g: %s. Control a freedom there",
      (long long)path->structure->model->nodes[path->prescribed.node].id,
      FREEDOM_NAMES[path->prescribed.entry], path->at.factor, where.text);
}

/* Load control may pass a dip that does not count. Arc length may go down from any peak, but not
   once it is clear that the load will not come back. */
Status diagnose_if_falling(Continuation *continuation, const Step *step) {
  const StepControl *control = &continuation->control;
  const double reached = control->start + control->progress * (control->target - control->start);
  const double lost = control->sense * (reached - step->end.factor) /
                      control_factor_scale(control, step->end.factor);
  const bool fell = control->rules.control == CONTROL_LOAD
                        ? step_confirms_peak(control, step)
                        : control->rules.control == CONTROL_ARCLENGTH &&
                              !control->has_displacement && control->yielded && lost > LOST_LOAD;
  return fell ? diagnose_peak(continuation) : HONE_OK;
}

Status diagnose_constant(const Continuation *continuation, Status status) {
  const Path *path = &continuation->path;
  Error *error = path->structure->error;
  const double share = 100 * continuation->control.highest;
  const char *load = continuation->under_prestress ? "prestress" : "constant load";
  if (status == HONE_FAILED && continuation->at_peak) {
    Phrase slack;
    TRY(structure_name_slack(path->structure, path->rate, &slack));
    return FAIL(error, HONE_FAILED, "the structure collapses under %.4g%% of the %s%s", share, load,
                slack.text);
  }
  if (status == HONE_FAILED && !continuation->taking_up)
    return FAIL(error, status, "at %.4g%% of the %s: %s", share, load, error->message);
  if (status == HONE_OK && continuation->control.excess > 0)
    return FAIL(error, HONE_FAILED,
                "the %s is already past buckling: stability is lost at about %.3g%% of it", load,
                share);
  return status;
}
