#include "analysis/stability/critical.h"

#include <math.h>
#include <string.h>

#include "analysis/continuation/continuation.h"
#include "analysis/stability/linear_deviation.h"
#include "structure/load_work.h"

enum { MOST_SETBACKS = 3 };

/* Of the bracket, against the path so far. */
static const double FIRST_WIDTH = 0.25, LAST_WIDTH = 1e-6, NARROWING = 16;

static const double LARGEST_DEVIATION = 0.75;

struct CriticalSearch {
  Structure *structure;
  Pinpointer *pinpointer;
  Load blends[2];          /* at the two ends of a sub-step */
  double *origin, *midway; /* poses */
};

Status critical_create(Structure *structure, Arena *arena, int modes, CriticalSearch **search) {
  CriticalSearch *made = NULL;
  TRY(TAKE(arena, made, 1));
  made->structure = structure;
  TRY(pinpoint_create(structure, arena, modes, &made->pinpointer));
  TRY(load_create(structure->layout, structure->sections, arena, &made->blends[0]));
  TRY(load_create(structure->layout, structure->sections, arena, &made->blends[1]));
  TRY(TAKE(arena, made->origin, structure->pose_size));
  TRY(TAKE(arena, made->midway, structure->pose_size));
  *search = made;
  return HONE_OK;
}

static void copy_pose(const Structure *structure, const double *from, double *to) {
  memcpy(to, from, structure->pose_size * sizeof *to);
}

static bool is_first(const CriticalPoint *point) {
  return point->converged && point->unstable == 0 && point->losing && point->factor > 0;
}

/* A step from the last stable state, which is committed, to the first unstable one. */
typedef struct {
  double factor_before, factor_after;
  bool turned; /* the load falls beyond the point, as at a limit point */
} Bracket;

/* Newton's method may have run to a point of another branch. A limit point tops both ends. */
static bool fits(const CriticalPoint *point, const Bracket *bracket, double width) {
  const double slack = 1e-5 * point->factor;
  const double top = fmax(bracket->factor_before, bracket->factor_after);
  if (point->kind == CRITICAL_LIMIT)
    return point->factor >= top - slack && point->factor <= top * (1 + width) + slack;
  return point->factor >= bracket->factor_before - slack &&
         point->factor <= (bracket->turned ? top * (1 + width) : top) + slack;
}

static Status describe_bracket(CriticalSearch *search, Loading loading, const Bracket *bracket,
                               FirstPoint *first) {
  TRY(pinpoint_describe(search->pinpointer, loading, &first->point));
  if (!first->point.converged)
    return FAIL(search->structure->error, HONE_FAILED,
                "stability is lost near a factor of %g, but the mode could not be found",
                loading.factor);
  if (bracket->turned)
    first->point.kind = CRITICAL_LIMIT;
  first->bisected = true;
  return HONE_OK;
}

/* Goes on until a step no longer than the control's width loses stability, and leaves that step as
   the trial pose. `found` is false if the structure stays stable beyond any credible deformation.
 */
static Status step_to_instability(Continuation *continuation, Step *step, int *iterations,
                                  bool *found) {
  for (*found = false; continuation->moves && !continuation_is_far(continuation);) {
    TRY(continuation_find_step(continuation, step));
    *iterations += step->all_iterations;
    *found = step->end.negative > 0 || step_descended(step);
    if (*found)
      return HONE_OK;
    TRY(continuation_accept(continuation, step));
  }
  structure_revert(continuation->path.structure);
  return HONE_OK;
}

/* Narrows the bracket until Newton's method finds the first point inside it. Yielding makes the
   eigenvalue jump, and then only the bracket can close in. */
static Status close_in(CriticalSearch *search, Continuation *continuation, int path_iterations,
                       FirstPoint *first) {
  StepControl *control = &continuation->control;
  Loading loading = continuation->path.loading;
  for (int iterations = 0;;) {
    Step step = {0};
    bool found = false;
    TRY(step_to_instability(continuation, &step, &path_iterations, &found));
    Bracket bracket = {continuation->path.at.factor, step.end.factor, step.course.turned};
    *first = (FirstPoint){.yielded = control->yielded || step.nonlinear,
                          .stable_to = bracket.factor_before};
    if (!found)
      return HONE_OK;
    if (step_descended(&step)) { /* no step could follow the path, so this is its top */
      bracket = (Bracket){bracket.factor_before, bracket.factor_before, true};
      TRY(path_restore(&continuation->path));
    }
    loading.factor = bracket.factor_after;
    if (control->rules.width <= LAST_WIDTH || step_descended(&step)) {
      TRY(describe_bracket(search, loading, &bracket, first));
      first->point.iterations = iterations + path_iterations;
      return HONE_OK;
    }
    if (!(first->yielded && control->path_dependent)) {
      TRY(pinpoint(search->pinpointer, loading, SEEK_LOWEST, &first->point));
      first->point.iterations = iterations += first->point.iterations;
      if (is_first(&first->point) && fits(&first->point, &bracket, control->rules.width))
        return HONE_OK;
    }
    control->rules.width = fmax(control->rules.width / NARROWING, LAST_WIDTH);
    control->bracket = step.size;
    control->size = step.size / 2;
  }
}

static Status trace(CriticalSearch *search, Loading loading, Arena *arena, FirstPoint *first) {
  const StepRules rules = {.control = CONTROL_AUTOMATIC,
                           .unstable = UNSTABLE_STOP,
                           .width = FIRST_WIDTH,
                           .step_scale = 1};
  Continuation continuation;
  int iterations = 0;
  TRY(continuation_create(search->structure, arena, &continuation));
  if (loading.constant)
    TRY(continuation_apply_constant(&continuation, loading.constant, arena, &iterations));
  TRY(continuation_begin(&continuation, rules, loading, (Freedom){.node = -1}, arena));
  return close_in(search, &continuation, iterations, first);
}

Status critical_find(CriticalSearch *search, const Load *constant, const Load *load,
                     FirstPoint *first) {
  if (!structure_counts_pivots(search->structure))
    return FAIL(search->structure->error, HONE_FAILED,
                "a critical point is found by counting negative pivots, which the chosen linear "
                "solver cannot do: use the default direct solver");
  Arena arena = {.error = search->structure->error};
  const Status status = trace(search, (Loading){constant, load, 0}, &arena, first);
  arena_release(&arena);
  return status;
}

/* sizes[0] sums the sizes of the forces and strains, and sizes[1] those of the settlements. */
static Status measure_load(const Structure *structure, const Load *load, double sizes[2]) {
  const Layout *layout = structure->layout;
  Vec3 total;
  sizes[1] = 0;
  for (int node = 0; node < layout->owned_count; node++)
    sizes[1] += vec3_norm(vec3_load(load->settlement[node])) +
                vec3_norm(vec3_load(load->settlement[node] + 3)) * layout->length;
  TRY(parallel_combine(layout->comm, MPI_SUM, &sizes[1], 1, layout->error));
  return structure_load_total(structure, (Loading){.constant = load}, &total, &sizes[0]);
}

/* The multiple of `to` that is as large as `from`, or 0 if they cannot be compared. */
static Status match_sizes(const Structure *structure, const Load *from, const Load *to,
                          double *match) {
  double old[2], new[2];
  TRY(measure_load(structure, from, old));
  TRY(measure_load(structure, to, new));
  const int kind = old[0] > 0 ? 0 : 1;
  *match = new[kind] > 0 ? old[kind] / new[kind] : 0;
  return HONE_OK;
}

/* Blends `from` into `match` times `to`, halving a sub-step that fails. */
static Status step_through_blends(CriticalSearch *search, Loading from, const Load *to,
                                  double match, FirstPoint *first) {
  Structure *structure = search->structure;
  Loading reached = from;
  double done = 0, stride = 1;
  int iterations = 0;
  for (int setbacks = 0; done < 1 && setbacks <= MOST_SETBACKS;) {
    const double share = fmin(done + stride, 1);
    Load *blend = &search->blends[first->substeps % 2];
    load_blend(structure->layout, (double[]){1 - share, share * match}, from.variable, to, blend);
    copy_pose(structure, structure->trial, search->midway);
    TRY(pinpoint_next_load(search->pinpointer, reached, blend, &first->point));
    iterations += first->point.iterations;
    if (is_first(&first->point)) {
      reached.variable = blend;
      reached.factor = first->point.factor;
      done = share;
      first->substeps++;
    } else {
      copy_pose(structure, search->midway, structure->trial);
      stride /= 2;
      setbacks++;
    }
  }
  first->point.converged = done == 1;
  first->point.factor *= match;
  first->point.iterations = iterations;
  return HONE_OK;
}

/* Inertia cannot tell the new load's own path from a stable branch that has left it at a
   bifurcation further down. A state on such a branch is dominated by a shape that the load does not
   drive. */
static Status check_branch(Structure *structure, Loading loading, CriticalPoint *point) {
  double deviation = 0;
  loading.factor = point->factor;
  const Status status = deviation_from_linear(structure, loading, &deviation);
  point->converged = status == HONE_OK && deviation <= LARGEST_DEVIATION;
  return status == HONE_FAILED && structure->is_mechanism ? HONE_OK : status;
}

Status critical_carry(CriticalSearch *search, Loading from, const Load *to, FirstPoint *first) {
  Structure *structure = search->structure;
  double match = 0;
  *first = (FirstPoint){0};
  copy_pose(structure, structure->trial, search->origin);
  TRY(match_sizes(structure, from.variable, to, &match));
  if (match > 0)
    TRY(step_through_blends(search, from, to, match, first));
  if (first->point.converged)
    TRY(check_branch(structure, (Loading){.constant = from.constant, .variable = to},
                     &first->point));
  if (!first->point.converged)
    copy_pose(structure, search->origin, structure->trial);
  return HONE_OK;
}

Status critical_refind(CriticalSearch *search, Loading from, FirstPoint *first) {
  Structure *structure = search->structure;
  *first = (FirstPoint){.substeps = 1};
  copy_pose(structure, structure->trial, search->origin);
  TRY(pinpoint(search->pinpointer, from, SEEK_LOWEST, &first->point));
  first->point.converged = is_first(&first->point);
  if (!first->point.converged)
    copy_pose(structure, search->origin, structure->trial);
  return HONE_OK;
}
