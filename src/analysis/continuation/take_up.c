#include "analysis/continuation/take_up.h"

#include "analysis/continuation/corrector.h"
#include "base/line_search.h"
#include "structure/mechanism.h"

/* ---- What is free ---- */

static Status check_strings_hold(Path *path) {
  LowestMode lowest;
  TRY(structure_find_mode_on_strings(path->structure, path->correction, &lowest));
  return lowest.softness > FREE_SOFTNESS
             ? HONE_OK
             : structure_fail_mechanism(path->structure, path->correction, &lowest);
}

/* Whether the softest move at the trial pose, left in `correction`, has little but LEAST_TENSION to
   hold it. */
static Status find_free_move(Path *path, double factor, LowestMode *lowest, bool *free) {
  Structure *structure = path->structure;
  const Layout *layout = structure->layout;
  double work = 0;
  Evaluation evaluation = {.loading = path_evaluation(path, factor).loading, .condense = true};
  TRY(structure_evaluate(structure, &evaluation, NULL));
  vector_zero(structure, path->correction);
  TRY(structure_find_lowest_mode(structure, path->correction, lowest));
  TRY(structure_member_motions(structure, structure->trial, path->correction, path->motions[0]));
  for (int m = 0; m < layout->member_count; m++)
    work += LEAST_TENSION * local_rigidity(structure, m) *
            member_length(structure->model, &structure->model->members[layout->members[m]]) *
            pow(vec3_norm(vec3_load(path->motions[0][m].chord)), 2);
  TRY(parallel_combine(layout->comm, MPI_SUM, &work, 1, structure->error));
  *free = !(lowest->softness > 0 && work < 0.5 * lowest->work);
  return HONE_OK;
}

Status take_up_begin(Continuation *continuation, bool drawn_loose) {
  Path *path = &continuation->path;
  LowestMode lowest;
  MemberTotals members = {0};
  bool free = true;
  if (drawn_loose && !path->loading.constant)
    TRY(check_strings_hold(path));
  if (path->loading.constant) {
    TRY(find_free_move(path, 0, &lowest, &free));
    TRY(structure_member_totals(path->structure, &members));
  }
  continuation->taking_up = free || members.slack > 0;
  TRY(path_find_rate_in_tension(path, continuation->taking_up ? TAKE_UP_STRAIN : 0));
  double size = 0;
  TRY(path_size(path, path->rate, 1, &size));
  if (size > 0 || !free || !drawn_loose || continuation->preloading)
    return HONE_OK;
  return structure_factor_elastic(path->structure); /* no load, so no tension: it names the node */
}

/* ---- Descent ---- */

typedef struct {
  Path *path;
  double factor;
  double tension, perturbation;
  Balance balance;
  int iterations;
  bool may_raise, raised; /* the load, on the way */
  bool leans;             /* it is only to cross some slack */
  bool balanced, fell;
} Descent;

static Status evaluate(Descent *descent, bool condense) {
  Path *path = descent->path;
  Evaluation evaluation = path_evaluation(path, descent->factor);
  evaluation.residual = path->residual;
  evaluation.condense = condense;
  evaluation.tension = descent->tension;
  return structure_evaluate(path->structure, &evaluation, &descent->balance);
}

static Status move(Descent *descent, const double *along, double share) {
  vector_add(descent->path->structure, share, along, descent->path->increment);
  return structure_move(descent->path->structure, along, share);
}

/* Factors the tangent with as much tension as makes it stable. False if no tension does. */
static Status factor_stable(Descent *descent, bool *was_unstable, bool *stable) {
  for (*was_unstable = false;; *was_unstable = true) {
    Inertia inertia;
    TRY(evaluate(descent, true));
    TRY(structure_factor(descent->path->structure, &inertia));
    *stable = !inertia.singular && inertia.negative == 0;
    if (*stable || descent->tension > 1)
      return HONE_OK;
    descent->tension = fmax(DAMPING_RISE * descent->tension, 0.01 * TAKE_UP_STRAIN);
  }
}

/* The slope of the energy at `share` times `mode` from the trial pose, away from it. */
static Status slope_beyond(Descent *descent, const double *mode, double share, double *slope) {
  TRY(move(descent, mode, share));
  TRY(evaluate(descent, false));
  TRY(vector_dot(descent->path->structure, mode, descent->path->residual, slope));
  *slope *= copysign(1, share);
  return move(descent, mode, -share);
}

/* Leaves a state that is unstable but all but balanced, along its lowest mode. A member on the
   verge of slack may bar one way, so both are tried. */
static Status perturb(Descent *descent) {
  Path *path = descent->path;
  Structure *structure = path->structure;
  double *mode = path->reduced, turn = 0, stretch = 0, slopes[2];
  vector_random(structure, 1, mode);
  for (int pass = 0; pass < PERTURBATION_PASSES; pass++) {
    TRY(structure_solve(structure, mode, mode));
    TRY(path_largest_motion(path, mode, &turn, &stretch));
    vector_scale(structure, 1 / turn, mode, mode);
  }
  TRY(move(descent, path->correction, 1));
  const double size = descent->perturbation;
  TRY(slope_beyond(descent, mode, size, &slopes[0]));
  TRY(slope_beyond(descent, mode, -size, &slopes[1]));
  const bool back = slopes[1] < slopes[0] - EXACT_EXTENT * fabs(slopes[0]);
  const bool falls = slopes[back] < 0;
  descent->perturbation =
      falls ? fmin(DAMPING_RISE * size, TAKE_UP_TURN) : size / (DAMPING_RISE * DAMPING_RISE);
  return falls ? move(descent, mode, back ? -size : size) : HONE_OK;
}

static Status search_line(Descent *descent, double turn) {
  Path *path = descent->path;
  double slope = 0;
  TRY(vector_dot(path->structure, path->correction, path->residual, &slope));
  LineSearch search = line_search_start(slope, fmin(1, TAKE_UP_TURN / turn));
  double change = search.share;
  for (int tries = 0; tries < TAKE_UP_SEARCHES && change != 0; tries++) {
    TRY(move(descent, path->correction, change));
    TRY(evaluate(descent, false));
    TRY(vector_dot(path->structure, path->correction, path->residual, &slope));
    change = line_search_next(&search, isfinite(descent->balance.residual) ? slope : NAN);
  }
  return HONE_OK;
}

/* motions[2] holds those of the first rate, which tell the members that the load pushes. */
static Status check_turns(Descent *descent) {
  Path *path = descent->path;
  Structure *structure = path->structure;
  const MemberMotion *moved = path->motions[1], *first = path->motions[2];
  double pulled = 0, excess = 0;
  TRY(structure_member_motions(structure, structure->committed, path->increment, path->motions[1]));
  for (int m = 0; m < structure->layout->member_count; m++)
    pulled = fmax(pulled, fabs(first[m].stretch));
  TRY(parallel_combine(structure->layout->comm, MPI_MAX, &pulled, 1, structure->error));
  for (int m = 0; m < structure->layout->member_count; m++) {
    const bool pushed = copysign(1, descent->factor) * first[m].stretch < -EXACT_EXTENT * pulled;
    const double turn = vec3_norm(vec3_load(moved[m].chord));
    excess = fmax(excess, descent->leans
                              ? fmax(turn, vec3_norm(vec3_load(moved[m].bending))) / LONGEST_LEAN
                              : turn / (pushed ? LONGEST_FALL : LONGEST_SWING));
  }
  TRY(parallel_combine(structure->layout->comm, MPI_MAX, &excess, 1, structure->error));
  descent->fell = excess > 1;
  return HONE_OK;
}

static Status iterate(Descent *descent) {
  Path *path = descent->path;
  bool was_unstable = false, stable = false;
  double turn = 0, stretch = 0;
  TRY(factor_stable(descent, &was_unstable, &stable));
  descent->fell = !stable || !isfinite(descent->balance.residual);
  if (descent->fell)
    return HONE_OK;
  vector_scale(path->structure, -1, path->residual, path->correction);
  TRY(structure_solve(path->structure, path->correction, path->correction));
  TRY(path_largest_motion(path, path->correction, &turn, &stretch));
  const Balance *balance = &descent->balance;
  descent->balanced =
      descent->tension == 0 && turn < LOCAL_CORRECTION &&
      balance->residual <= EQUILIBRIUM * balance->force + ROUND_OFF_MARGIN * balance->noise;
  if (descent->balanced)
    return HONE_OK;
  TRY(was_unstable && turn < descent->perturbation ? perturb(descent) : search_line(descent, turn));
  descent->tension = descent->tension > 0.01 * TAKE_UP_STRAIN ? descent->tension / DAMPING_RISE : 0;
  return check_turns(descent);
}

/* From the committed state, and `ahead` times the rate, to equilibrium at the descent's factor. */
static Status descend(Descent *descent, double ahead) {
  Path *path = descent->path;
  TRY(path_restore(path));
  TRY(structure_member_motions(path->structure, path->structure->committed, path->rate,
                               path->motions[2]));
  vector_zero(path->structure, path->increment);
  TRY(move(descent, path->rate, ahead));
  descent->tension = TAKE_UP_STRAIN;
  descent->perturbation = TAKE_UP_PERTURBATION;
  const double factor = descent->factor;
  for (int raises = 0;
       descent->iterations < TAKE_UP_ITERATIONS && !descent->balanced && !descent->fell;) {
    descent->factor = factor * pow(LOAD_RAISE, raises);
    TRY(iterate(descent));
    if (descent->balanced && raises > 0) {
      raises--;
      descent->balanced = descent->may_raise = false;
    }
    if (++descent->iterations % SLOW_DESCENT == 0 && descent->may_raise && !descent->balanced &&
        raises < MOST_RAISES) {
      raises++;
      descent->raised = true;
    }
  }
  return HONE_OK;
}

/* Makes a step of the balanced state. */
static Status finish_step(const Descent *descent, Step *step) {
  *step = (Step){.plan = {.change = descent->factor - descent->path->at.factor,
                          .iterations = NEWTON_ITERATIONS,
                          .tolerance = EQUILIBRIUM},
                 .overbent = -1,
                 .end = {.factor = descent->factor},
                 .start_slope = descent->factor - descent->path->at.factor,
                 .event = -1,
                 .all_iterations = step->all_iterations + descent->iterations};
  TRY(correct(descent->path, step));
  step->size = step->move;
  step->deviation = 1;
  step->taken_up = true;
  step->all_iterations += step->iterations;
  return HONE_OK;
}

/* ---- The first step ---- */

/* The factor that strains the taut members by about TAKE_UP_STRAIN, by the first rate. A turn
   strains by its square. */
static Status find_first_factor(Continuation *continuation, double *factor) {
  Path *path = &continuation->path;
  const Structure *structure = path->structure;
  const StepControl *control = &continuation->control;
  double turn = 0, stretch = 0;
  TRY(path_restore(path));
  structure_mark_slack(structure, path->slack[0]);
  TRY(path_largest_motion(path, path->rate, &turn, &stretch));
  stretch = path->elongation / control->length;
  for (int m = 0; m < structure->layout->member_count; m++)
    stretch = fmax(stretch, path->slack[0][m] ? 0 : fabs(path->motions[0][m].stretch));
  TRY(parallel_combine(structure->layout->comm, MPI_MAX, &stretch, 1, structure->error));
  turn = fmax(turn, sqrt(TAKE_UP_STRAIN) * control->unit_move / (FINE_EXTENT * control->length));
  *factor = control->sense * fmin(TAKE_UP_STRAIN / stretch, sqrt(TAKE_UP_STRAIN) / turn);
  return HONE_OK;
}

static Status fail_falling(Path *path, bool fell) {
  Structure *structure = path->structure;
  Freedom freedom;
  double size = 0;
  TRY(vector_find_largest(structure, path->increment, &freedom, &size));
  if (freedom.node < 0)
    freedom = (Freedom){structure->model->members[freedom.member].node[0], -1, 0};
  if (!fell)
    return FAIL(structure->error, HONE_FAILED,
                "no shape was found in which tension holds the structure: node %lld goes on moving "
                "in %s. Look for a mechanism there, or give it prestress",
                (long long)structure->model->nodes[freedom.node].id, FREEDOM_NAMES[freedom.entry]);
  if (!structure->has_one_way)
    TRY(structure_factor_elastic(structure));
  return structure_fail_mechanism(structure, path->increment,
                                  &(LowestMode){.node = freedom.node, .freedom = freedom.entry});
}

/* A part that slack members alone leave free, and that nothing loads, may rest anywhere. */
static Status check_held(Path *path, double factor) {
  LowestMode lowest;
  bool free = false;
  TRY(find_free_move(path, factor, &lowest, &free));
  return free ? structure_factor_elastic(path->structure) : HONE_OK;
}

Status take_up_step(Continuation *continuation, Step *step) {
  Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  double factor = 0;
  TRY(find_first_factor(continuation, &factor));
  if (!control_is_automatic(control)) {
    const double part = fabs(control_part(control)) * control_size_per_prescribed(control);
    factor = copysign(fmin(fabs(factor), TAKE_UP_PART * part / control->unit_move), factor);
  }
  Descent descent = {
      .path = path, .factor = factor, .may_raise = !path->loading.variable->has_settlement};
  TRY(descend(&descent, factor));
  if (descent.raised && !descent.balanced) { /* the higher load may have buckled it */
    descent = (Descent){.path = path, .factor = factor};
    TRY(descend(&descent, factor));
  }
  if (!descent.balanced)
    return fail_falling(path, descent.fell);
  if (!continuation->preloading)
    TRY(check_held(path, factor));
  TRY(finish_step(&descent, step));
  if (!step->converged)
    return fail_falling(path, false);
  if (step_passes_end_of_leg(control, step))
    return FAIL(path->structure->error, HONE_FAILED,
                "the structure moves past `to` as it takes up its slack, under next to no load");
  return HONE_OK;
}

/* ---- Leaning ---- */

Status take_up_may_lean(Continuation *continuation, const Step *step, bool *may) {
  const StepControl *control = &continuation->control;
  Path *path = &continuation->path;
  MemberTotals members = {0};
  *may = path->structure->has_one_way && step->converged && path->at.negative == 0 &&
         (step->end.negative > 0 || step->course.snapped) && control_guards(control) &&
         !control->yielded;
  if (*may)
    TRY(structure_member_totals(path->structure, &members));
  *may &= members.slack > 0;
  return HONE_OK;
}

Status take_up_lean(Continuation *continuation, Step *step) {
  Path *path = &continuation->path;
  Structure *structure = path->structure;
  const StepControl *control = &continuation->control;
  const double rise = fmax(fabs(step->start_slope), DIP * fabs(path->at.factor));
  Descent descent = {
      .path = path, .factor = path->at.factor + control->sense * rise, .leans = true};
  double tightened = 0;
  if (control->rules.control == CONTROL_LOAD &&
      control->sense * (descent.factor - control->target) > 0)
    descent.factor = control->target;
  structure_mark_slack(structure, path->slack[0]);
  TRY(path_restore(path));
  structure_mark_slack(structure, path->slack[1]);
  for (int m = 0; m < structure->layout->member_count; m++)
    path->slack[0][m] |= path->slack[1][m];
  /* The rate is all but infinite here, but only it carries the supports along. */
  TRY(descend(&descent,
              path->loading.variable->has_settlement ? descent.factor - path->at.factor : 0));
  if (!descent.balanced) {
    step->all_iterations += descent.iterations;
    return HONE_OK;
  }
  TRY(finish_step(&descent, step));
  structure_mark_slack(structure, path->slack[1]);
  for (int m = 0; m < structure->layout->member_count; m++)
    tightened += path->slack[0][m] && !path->slack[1][m];
  TRY(parallel_combine(structure->layout->comm, MPI_SUM, &tightened, 1, structure->error));
  step->leaned = step->converged && step->end.negative == 0 && tightened > 0 &&
                 !step_passes_end_of_leg(control, step);
  return HONE_OK;
}
