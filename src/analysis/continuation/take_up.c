#include "analysis/continuation/take_up.h"

#include "analysis/continuation/corrector.h"
#include "base/line_search.h"
#include "structure/mechanism.h"

/* ---- What is free ---- */

static Status check_strings_hold(Path *path) {
  const Evaluation strung = {.theory = THEORY_ELASTIC, .tension = 1, .condense = true};
  LowestMode lowest;
  TRY(structure_evaluate(path->structure, &strung, NULL));
  vector_zero(path->structure, path->correction);
  TRY(structure_find_lowest_mode(path->structure, path->correction, &lowest));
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

/* Adds the lowest mode, downhill, to a correction that would hardly leave the unstable state. */
static Status perturb(Descent *descent) {
  Path *path = descent->path;
  Structure *structure = path->structure;
  double *mode = path->reduced, turn = 0, stretch = 0, slope = 0;
  vector_random(structure, 1, mode);
  for (int pass = 0; pass < 3; pass++) {
    TRY(structure_solve(structure, mode, mode));
    TRY(path_largest_motion(path, mode, &turn, &stretch));
    vector_scale(structure, 1 / turn, mode, mode);
  }
  TRY(vector_dot(structure, mode, path->residual, &slope));
  const bool uphill = slope > ROUND_OFF_MARGIN * descent->balance.noise * structure->layout->length;
  vector_add(structure, uphill ? -descent->perturbation : descent->perturbation, mode,
             path->correction);
  descent->perturbation = fmin(DAMPING_RISE * descent->perturbation, TAKE_UP_TURN);
  return HONE_OK;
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
    excess = fmax(excess,
                  vec3_norm(vec3_load(moved[m].chord)) / (pushed ? LONGEST_FALL : LONGEST_SWING));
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
  descent->balanced = descent->tension == 0 && turn < LOCAL_CORRECTION &&
                      balance->residual <=
                          ESTIMATE_EQUILIBRIUM * balance->force + ROUND_OFF_MARGIN * balance->noise;
  if (descent->balanced)
    return HONE_OK;
  if (was_unstable && turn < descent->perturbation) {
    TRY(perturb(descent));
    TRY(move(descent, path->correction, 1));
  } else {
    TRY(search_line(descent, turn));
  }
  descent->tension = descent->tension > 0.01 * TAKE_UP_STRAIN ? descent->tension / DAMPING_RISE : 0;
  return check_turns(descent);
}

/* From the trial pose at the descent's factor, to equilibrium at `factor`. */
static Status descend(Descent *descent, double factor) {
  TRY(move(descent, descent->path->rate, factor - descent->factor));
  descent->factor = factor;
  descent->tension = TAKE_UP_STRAIN;
  descent->perturbation = TAKE_UP_PERTURBATION;
  descent->balanced = descent->fell = false;
  for (int k = 0; k < TAKE_UP_ITERATIONS && !descent->balanced && !descent->fell; k++) {
    TRY(iterate(descent));
    descent->iterations++;
  }
  return HONE_OK;
}

static void start_again(Descent *descent) {
  structure_revert(descent->path->structure);
  vector_zero(descent->path->structure, descent->path->increment);
  descent->factor = 0;
}

/* ---- The step ---- */

/* The factor that gives about that strain, by the first rate. A turn strains by its square. */
static Status factor_for_strain(Continuation *continuation, double strain, double *factor) {
  Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  double turn = 0, stretch = 0;
  TRY(path_largest_motion(path, path->rate, &turn, &stretch));
  stretch = fmax(stretch, path->elongation / control->length);
  turn = fmax(turn, sqrt(strain) * control->unit_move / (FINE_EXTENT * control->length));
  *factor = control->sense * fmin(strain / stretch, sqrt(strain) / turn);
  return HONE_OK;
}

/* Gives whether the load has pulled the structure to its own side of the slack. */
static Status lean_with_load(Continuation *continuation, Descent *descent, double factor,
                             bool *leaned) {
  Path *path = descent->path;
  double pull = 0, turn = 0, stretch = 0;
  TRY(factor_for_strain(continuation, LEANING_STRAIN, &pull));
  TRY(descend(descent, pull));
  if (descent->balanced)
    TRY(descend(descent, factor));
  TRY(path_largest_motion(path, path->increment, &turn, &stretch));
  *leaned = descent->balanced && turn < LONGEST_LEAN;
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

static Status find_shape(Continuation *continuation, Descent *descent, double factor) {
  Path *path = &continuation->path;
  Structure *structure = path->structure;
  MemberTotals members;
  bool leaned = false;
  TRY(path_restore(path));
  TRY(structure_member_totals(structure, &members));
  TRY(structure_member_motions(structure, structure->committed, path->rate, path->motions[2]));
  start_again(descent);
  if (members.slack > 0)
    TRY(lean_with_load(continuation, descent, factor, &leaned));
  if (leaned)
    return HONE_OK;
  start_again(descent);
  TRY(descend(descent, factor));
  return descent->balanced ? HONE_OK : fail_falling(path, descent->fell);
}

Status take_up_step(Continuation *continuation, Step *step) {
  Path *path = &continuation->path;
  const StepControl *control = &continuation->control;
  Descent descent = {.path = path};
  double factor = 0;
  structure_revert(path->structure);
  TRY(factor_for_strain(continuation, TAKE_UP_STRAIN, &factor));
  if (!control_is_automatic(control)) {
    const double part = fabs(control_part(control)) * control_size_per_prescribed(control);
    factor = copysign(fmin(fabs(factor), TAKE_UP_PART * part / control->unit_move), factor);
  }
  TRY(find_shape(continuation, &descent, factor));
  if (!continuation->preloading)
    TRY(check_held(path, factor));
  *step =
      (Step){.plan = {.change = factor, .iterations = NEWTON_ITERATIONS, .tolerance = EQUILIBRIUM},
             .overbent = -1,
             .end = {.factor = factor},
             .start_slope = factor,
             .event = -1};
  TRY(correct(path, step));
  if (!step->converged)
    return fail_falling(path, false);
  step->size = step->move;
  step->deviation = 1;
  step->all_iterations = descent.iterations + step->iterations;
  if (!control_is_automatic(control) &&
      (step->end.prescribed - control->target) / control_part(control) > 0)
    return FAIL(path->structure->error, HONE_FAILED,
                "the structure moves past `to` as it takes up its slack, under next to no load");
  return HONE_OK;
}
