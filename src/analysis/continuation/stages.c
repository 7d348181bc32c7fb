/* Starting a stage of loading, and a leg of it. */
#include "analysis/continuation/continuation.h"
#include "analysis/continuation/diagnosis.h"
#include "analysis/continuation/take_up.h"
#include "structure/load_work.h"

/* ---- Starting ---- */

Status continuation_create(Structure *structure, Arena *arena, Continuation *continuation) {
  *continuation = (Continuation){0};
  return path_create(structure, arena, &continuation->path);
}

void continuation_restart(Continuation *continuation) {
  continuation->control = (StepControl){0};
  continuation->path.force_scale = 0;
}

static Status size_first_step(Continuation *continuation) {
  StepControl *control = &continuation->control;
  double turn = 0, stretch = 0;
  TRY(path_largest_motion(&continuation->path, continuation->path.rate, &turn, &stretch));
  stretch = fmax(stretch, continuation->path.elongation / control->length);
  turn = fmax(turn, FIRST_TURN / BUCKLING_MOVE * control->unit_move / control->length);
  control->size = control->rules.step_scale * control->unit_move *
                  fmin(FIRST_TURN / turn, FIRST_STRETCH / stretch);
  control->sense = 1;
  return HONE_OK;
}

/* What a checkpoint need not hold. */
static Status attach(Continuation *continuation, StepRules rules, Loading loading,
                     Freedom prescribed, Arena *arena) {
  StepControl *control = &continuation->control;
  const Structure *structure = continuation->path.structure;
  control->rules = rules;
  control->length = structure->layout->length;
  control->has_displacement = prescribed.node >= 0;
  control->path_dependent = structure->path_dependent;
  continuation->at_peak = false;
  continuation->moves = true;
  return path_set_loading(&continuation->path, loading, prescribed, arena);
}

Status continuation_resume(Continuation *continuation, StepRules rules, Loading loading,
                           Freedom prescribed, Arena *arena) {
  TRY(attach(continuation, rules, loading, prescribed, arena));
  continuation->path.structure->needs_tension = continuation->needs_tension;
  return path_restore(&continuation->path);
}

/* A structure that is a mechanism as it is drawn may yet be held by tension. */
static Status find_first_rate(Continuation *continuation) {
  Path *path = &continuation->path;
  Structure *structure = path->structure;
  structure->is_mechanism = continuation->taking_up = false;
  if (!path->loading.constant || structure->needs_tension) {
    const Status status = structure_factor_elastic(structure);
    TRY(structure->is_mechanism ? HONE_OK : status);
  }
  continuation->needs_tension = structure->needs_tension |= structure->is_mechanism;
  if (structure->needs_tension)
    return take_up_begin(continuation, structure->is_mechanism);
  return path->loading.constant ? path_find_rate(path, true) : path_find_first_rate(path);
}

/* The work can be constrained if the load's forces do some, and move the structure about as far as
   its strains do. What they do through the strains' own movement is taken off. */
static Status find_unit_work(Continuation *continuation) {
  Path *path = &continuation->path;
  Structure *structure = path->structure;
  StepControl *control = &continuation->control;
  const Load *load = path->loading.variable;
  double by_forces = INFINITY, by_all = 0, strained = 0;
  control->unit_work = path->at.work_rate;
  if (load->has_strain) {
    TRY(structure_load_vector(structure, load, path->correction));
    TRY(structure_solve(structure, path->correction, path->correction));
    TRY(path_work(path, path->correction, &control->unit_work));
    TRY(vector_largest(structure, path->correction, &by_forces));
    TRY(vector_largest(structure, path->rate, &by_all));
    TRY(structure_load_elongation(structure, load, false, &strained));
    path->work_offset = path->at.work_rate - control->unit_work;
    path->at.work_rate = control->unit_work;
  }
  control->driven = control->unit_work > 0 && by_forces > DRIVING_SHARE * fmax(by_all, strained) &&
                    (control->rules.control != CONTROL_AUTOMATIC || !load->has_settlement);
  path->prescribed_per_work = control->unit_prescribed / control->unit_work;
  return HONE_OK;
}

/* A load that rigid links take straight to the supports moves nothing, but may still tip them over.
   Its steps are then measured by how far forces of its size would move the structure. */
static Status measure_rigid_load(Continuation *continuation) {
  Path *path = &continuation->path;
  Structure *structure = path->structure;
  double moved = 0, size = 0, scale = 0, flexibility = 0;
  Vec3 total;
  if (structure->model->slave_count == 0)
    return HONE_OK;
  TRY(structure_load_total(structure, (Loading){.variable = path->loading.variable, .factor = 1},
                           &total, &size));
  vector_random(structure, 1, path->correction);
  TRY(vector_norm(structure, path->correction, &scale));
  TRY(structure_solve(structure, path->correction, path->correction));
  TRY(vector_largest(structure, path->correction, &flexibility));
  TRY(path_size(path, path->rate, 1, &moved));
  if (!(moved < ROUND_OFF_MOVE * size * flexibility / scale))
    return HONE_OK;
  path->elongation = RIGID_LOAD_MOVE * size * flexibility / scale;
  path->at.work_rate = 0;
  return HONE_OK;
}

static Status begin_stage(Continuation *continuation, StepRules rules, Loading loading,
                          Freedom prescribed, Arena *arena) {
  Path *path = &continuation->path;
  StepControl *control = &continuation->control;
  const Structure *structure = path->structure;
  *control = (StepControl){.travelled = control->travelled,
                           .yielded = control->yielded,
                           .utilisation = control->utilisation,
                           .event = -1};
  TRY(attach(continuation, rules, loading, prescribed, arena));
  TRY(structure_load_elongation(structure, loading.variable, true, &path->elongation));
  TRY(path_begin(path));
  TRY(find_first_rate(continuation));
  TRY(measure_rigid_load(continuation));
  TRY(path_size(path, path->rate, 1, &control->unit_move));
  control->prescribed = path->at.prescribed;
  control->unit_prescribed = path->at.prescribed_rate;
  TRY(find_unit_work(continuation));
  continuation->moves = control->unit_move > 0;
  if (!continuation->moves) { /* it goes straight into the supports, at any factor */
    control->unit_move = control->length;
    continuation->taking_up = false;
    return control->has_displacement ? diagnose_no_movement(continuation) : HONE_OK;
  }
  if (rules.control == CONTROL_AUTOMATIC)
    TRY(size_first_step(continuation));
  const bool gaps = model_has_slack(structure->model) && !continuation->taking_up;
  return gaps ? path_find_rate(path, false) : HONE_OK;
}

Status continuation_begin(Continuation *continuation, StepRules rules, Loading loading,
                          Freedom prescribed, Arena *arena) {
  continuation->preloading = continuation->under_prestress = false;
  return begin_stage(continuation, rules, loading, prescribed, arena);
}

/* The load is reversed if that is what takes the prescribed quantity towards the target. */
static double first_sense(const StepControl *control) {
  const bool clear =
      control->rules.control == CONTROL_ARCLENGTH && control->has_displacement
          ? fabs(control->unit_prescribed) > UNCLEAR_DISPLACEMENT * control->unit_move
          : control_moves_prescribed(control);
  return clear && control_part(control) * control->unit_prescribed < 0 ? -1 : 1;
}

static Status reverse(Continuation *continuation) {
  Path *path = &continuation->path;
  StepControl *control = &continuation->control;
  control->sense = -control->sense;
  path->heading = control->path_dependent ? control->sense : -path->heading;
  path->smooth = false;
  if (control->path_dependent)
    TRY(path_find_rate(path, true));
  control->excess = (int)fmin(control->excess, path->at.negative);
  if (control_guards(control))
    control->peak =
        (PeakWatch){.top = control->sense * path->at.factor,
                    .found = control_has_peak(control, -control->sense * path->at.factor)};
  return HONE_OK;
}

Status continuation_begin_leg(Continuation *continuation, double target, int marks) {
  StepControl *control = &continuation->control;
  const bool reverses = (target - control->prescribed) * (control->target - control->start) < 0;
  control->start = control->prescribed;
  control->target = target;
  control->marks = marks;
  control->mark = target == control->start ? marks : 0;
  control->progress = control->detour = 0;
  if (control->sense == 0)
    continuation->path.heading = control->sense = first_sense(control);
  else if (reverses)
    TRY(reverse(continuation));
  const bool primary =
      control->rules.control != CONTROL_ARCLENGTH && control_moves_prescribed(control);
  control->method = primary ? METHOD_PRIMARY : METHOD_LOCAL;
  control->size = fabs(control_part(control)) * control_size_per_prescribed(control);
  control->local.kind = CONSTRAINT_LOAD;
  control->resolving = false;
  return HONE_OK;
}

bool continuation_is_far(const Continuation *continuation) {
  return continuation->control.travelled > LONGEST_PATH / LONGEST_MOVE * continuation->path.reach;
}

/* ---- The constant load ---- */

static const StepRules CONSTANT_LOAD_RULES = {.control = CONTROL_LOAD, .step_scale = 1};

static Loading stage_of(const Continuation *continuation, const Load *constant) {
  if (continuation->under_prestress)
    return (Loading){.variable = constant->prestress};
  return (Loading){constant->prestress, constant->prestress ? constant->rest : constant, 0};
}

static Status begin_preload(Continuation *continuation, const Load *constant, bool prestress,
                            Arena *arena) {
  continuation->hooks = (ContinuationHooks){0};
  continuation->preloading = true;
  continuation->under_prestress = prestress;
  TRY(begin_stage(continuation, CONSTANT_LOAD_RULES, stage_of(continuation, constant),
                  (Freedom){.node = -1}, arena));
  return continuation_begin_leg(continuation, 1, 1);
}

Status continuation_begin_constant(Continuation *continuation, const Load *constant, Arena *arena) {
  return begin_preload(continuation, constant, constant->prestress != NULL, arena);
}

Status continuation_begin_rest(Continuation *continuation, const Load *constant, Arena *arena) {
  return begin_preload(continuation, constant, false, arena);
}

Status continuation_resume_constant(Continuation *continuation, const Load *constant,
                                    Arena *arena) {
  continuation->preloading = true;
  return continuation_resume(continuation, CONSTANT_LOAD_RULES, stage_of(continuation, constant),
                             (Freedom){.node = -1}, arena);
}

Status continuation_apply_constant(Continuation *continuation, const Load *constant, Arena *arena,
                                   int *iterations) {
  TRY(continuation_begin_constant(continuation, constant, arena));
  while (!continuation_leg_is_done(continuation)) {
    Step step;
    Status status = continuation_find_step(continuation, &step);
    if (status == HONE_OK)
      status = continuation_accept(continuation, &step);
    TRY(diagnose_constant(continuation, status));
    *iterations += step.all_iterations;
    if (continuation_has_rest(continuation, constant))
      TRY(continuation_begin_rest(continuation, constant, arena));
  }
  return HONE_OK;
}
