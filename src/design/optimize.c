/* Runs the search, and says what it found. */
#include "design/optimize.h"

#include <math.h>
#include <stdio.h>

#include "analysis/caveats.h"
#include "design/assessment.h"
#include "design/search.h"
#include "structure/vector.h"

/* A shape whose critical load is below this share of an estimate is misjudged by that estimate. */
static const double MISLEADING = 0.8;

static const char *const OBJECTIVE_KEYS[] = {"buckling", "knockdown", "critical"};
static const char *const OBJECTIVE_PHRASES[] = {
    "linear buckling factor", "knocked-down buckling factor", "nonlinear critical factor"};

/* By SqpEnd. */
static const char *const END_KEYS[] = {"running", "converged", "no_progress", "iteration_limit",
                                       "no_gradient"};
static const char *const END_PHRASES[] = {
    "is still running", "converged: no small change of shape within the limits promises a gain",
    "stopped short of convergence, as its steps no longer gained",
    "stopped at max_iterations without converging, so a better shape may exist",
    "stopped without converging, as the gradients at its next design could not be found"};

static bool is_feasible(const ShapeSearch *search) {
  return search->best.violation <= SQP_FEASIBLE;
}

static Status report_symmetries(const Job *job, SymmetrySet symmetries) {
  static const char *const names[SYMMETRY_COUNT] = {
      NULL, "x", "y", "half_turn", "diagonal", "quarter_turn", NULL, "antidiagonal"};
  int count = 0;
  for (int symmetry = 0; symmetry < SYMMETRY_COUNT; symmetry++)
    if (names[symmetry] && symmetries >> symmetry & 1U)
      TRY(job_text(job, names[symmetry], "symmetry/%d", count++));
  return count == 0 ? job_empty_list(job, "symmetry") : HONE_OK;
}

static Status report_search(const Job *job, const ShapeSearch *search) {
  const int end = (int)search->best_end;
  TRY(job_text(job, OBJECTIVE_KEYS[job->spec->optimize.objective], "objective"));
  TRY(job_number(job, search->initial, "initial"));
  TRY(job_number(job, search->best.factor, "final"));
  TRY(job_number(job, search->best.violation, "violation"));
  TRY(job_integer(job, (int64_t)search->best.number, "iterations"));
  TRY(job_flag(job, is_feasible(search) && end == SQP_CONVERGED, "converged"));
  TRY(job_text(job,
               is_feasible(search) || end == SQP_ITERATION_LIMIT ? END_KEYS[end] : "infeasible",
               "stop"));
  TRY(job_text(job, job->spec->loads[(int)search->best.load].label, "governing_load"));
  TRY(job_integer(job, (int64_t)search->best.coinciding, "coinciding_modes"));
  TRY(job_integer(job, search->design.surface.variable_count, "variables"));
  return report_symmetries(job, search->design.surface.symmetries);
}

/* Watch items and caveats are of the best shape's linear response to the governing load. */
static Status report_watches(const Job *job, ShapeSearch *search) {
  double *u = NULL;
  Fields fields;
  Status status = vector_create(job->structure, job->arena, &u);
  status = status == HONE_OK ? fields_create(job->layout, job->arena, &fields) : status;
  TRY(parallel_agree(job->layout->comm, status, job->error));
  TRY(design_respond(&search->design, (int)search->best.load, u, &fields));
  TRY(job_watch(job, &fields, ""));
  TRY(structure_commit(job->structure));
  TRY(structure_fields(job->structure, false, &fields));
  TRY(caveats_of_state(job, &fields, "in the last shape, under the load as given, "));
  if (job->model->warping_joint_count > 0)
    TRY(job_note(job, NOTE_WARNING,
                 "warping passes through the %d nodes where members are in line as drawn, in every "
                 "shape that is tried. If the last shape kinks there, give them `warping: free`",
                 job->model->warping_joint_count));
  return caveat_of_move(job, u, "the last shape's deflection");
}

static const char *figure(double value, char text[32]) {
  snprintf(text, 32, "%.5g", value);
  return isfinite(value) ? text : "none";
}

static Status report_shape(const Job *job, const char *name, const Assessment *shape) {
  const struct {
    const char *key;
    double value;
  } entries[] = {{"linear", shape->linear},     {"knockdown", shape->knockdown},
                 {"critical", shape->critical}, {"kappa", shape->kappa},
                 {"alpha", shape->alpha},       {"utilisation", shape->utilisation},
                 {"length", shape->length},     {"top", shape->top}};
  for (size_t k = 0; k < sizeof entries / sizeof *entries; k++)
    if (isfinite(entries[k].value))
      TRY(job_number(job, entries[k].value, "%s/%s", name, entries[k].key));
  if (shape->trouble.message[0])
    TRY(job_note(job, NOTE_WARNING, "not every factor of the %s shape could be found: %s", name,
                 shape->trouble.message));
  char texts[3][32];
  return job_note(job, NOTE_VERDICT,
                  "%s shape: linear factor %s, knocked down %s, critical %s%s, top at z = %.5g",
                  name, figure(shape->linear, texts[0]), figure(shape->knockdown, texts[1]),
                  figure(shape->critical, texts[2]), shape->yielded ? " after yielding" : "",
                  shape->top);
}

static Status warn_of_estimates(const Job *job, const Assessment *first, const Assessment *last) {
  const Objective objective = job->spec->optimize.objective;
  const char *advice =
      job->structure->path_dependent
          ? ": objective critical allows for that, once the materials and joints are made elastic"
          : ": try objective critical";
  if (objective == OBJECTIVE_CRITICAL)
    advice = "";
  if (last->critical < MISLEADING * last->linear)
    TRY(job_note(job, NOTE_WARNING,
                 "the linear factor misleads: the last shape has %.5g, but loses stability at "
                 "%.5g, which is %.0f%% of it%s",
                 last->linear, last->critical, 100 * last->critical / last->linear, advice));
  if (last->critical < first->critical && last->linear > first->linear)
    TRY(job_note(job, NOTE_WARNING,
                 "the linear factor misleads: it rose, but the critical factor fell from %.5g to "
                 "%.5g%s",
                 first->critical, last->critical, advice));
  if (last->critical < last->knockdown)
    TRY(job_note(job, NOTE_WARNING,
                 "the knockdown is unsafe for the last shape: it gives %.5g, above the critical "
                 "factor %.5g",
                 last->knockdown, last->critical));
  if (isnan(first->alpha) || isnan(last->alpha))
    TRY(job_note(
        job, NOTE_WARNING,
        "the knockdown factor has no value below kappa = 1, and the softest joint has %.3g",
        fmin(first->kappa, last->kappa)));
  if (objective == OBJECTIVE_KNOCKDOWN && !last->uniform_joints)
    TRY(job_note(job, NOTE_WARNING, "the joints differ, so the knockdown is that of the softest"));
  return HONE_OK;
}

static Status conclude(const Job *job, ShapeSearch *search) {
  const int end = (int)search->best_end;
  if (!is_feasible(search)) {
    char broken[640];
    limits_describe(&search->limits, SQP_FEASIBLE, broken, sizeof broken);
    return FAIL(job->error, HONE_FAILED, "%s. The least infeasible design is kept, and in it %s",
                end == SQP_ITERATION_LIMIT ? "the limits were not met within max_iterations"
                                           : "the limits cannot be met by any shape that was found",
                broken);
  }
  TRY(job_note(job, end == SQP_CONVERGED || end == SQP_NO_PROGRESS ? NOTE_VERDICT : NOTE_WARNING,
               "the optimiser %s", END_PHRASES[end]));
  return HONE_OK;
}

Status optimize_run(const Job *job) {
  ShapeSearch search;
  Assessment first;
  Assessment last;
  TRY(search_run(job, &search));
  TRY(report_search(job, &search));
  TRY(job_note(job, NOTE_VERDICT, "the %s went from %.5g to %.5g (%.2f times) in %.0f iterations%s",
               OBJECTIVE_PHRASES[job->spec->optimize.objective], search.initial, search.best.factor,
               search.best.factor / search.initial, search.best.number,
               is_feasible(&search) ? "" : ", outside the limits"));
  TRY(assess_shapes(&search.limits, search.best_x, &first, &last));
  TRY(report_shape(job, "first", &first));
  TRY(report_shape(job, "last", &last));
  TRY(warn_of_estimates(job, &first, &last));
  TRY(report_watches(job, &search));
  return conclude(job, &search);
}
