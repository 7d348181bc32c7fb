#include "design/search.h"

#include <math.h>
#include <stdio.h>

#include "design/solver/dense.h"

/* The critical load has cusps and jumps, which stop a search early. So that objective gets a second
   start, from the best shape for a smoother stand-in, which a scouting run finds. Checkpoints hold
   these values. */
typedef enum { STAGE_GIVEN = 0, STAGE_SCOUT = 1, STAGE_SCOUTED = 2, STAGE_DONE = 3 } Stage;

enum { SCOUT_ITERATIONS = 20, FEWEST_FOR_A_START = 10 };
static const double SCOUT_MARGIN = 0.15;

/* The tolerance is on log(factor), and steps are changes in the members' slopes. The critical load
   has cusps, and to climb the last of one gains only what the least imperfection would lose. */
static const SqpSettings LINEAR_SETTINGS = {
    .tolerance = 1e-6, .first_radius = 0.03, .largest_radius = 0.15, .shortest_step = 1e-7};
static const SqpSettings CRITICAL_SETTINGS = {
    .tolerance = 5e-5, .first_radius = 0.03, .largest_radius = 0.15, .shortest_step = 1e-4};

static Status create(const Job *job, ShapeSearch *search) {
  const Objective objective = job->spec->optimize.objective;
  *search = (ShapeSearch){.stage = STAGE_GIVEN};
  TRY(design_create(job, &search->design));
  TRY(limits_create(&search->design, &search->limits));
  TRY(shape_problem_create(&search->design, &search->limits, objective, 0, &search->shape));
  if (objective == OBJECTIVE_CRITICAL)
    TRY(shape_problem_create(&search->design, &search->limits, objective, SCOUT_MARGIN,
                             &search->scout));
  const int n = search->design.surface.variable_count;
  const ShapeProblem *largest = objective == OBJECTIVE_CRITICAL ? &search->scout : &search->shape;
  Status status = sqp_create(&largest->problem, LINEAR_SETTINGS, job->arena, &search->sqp);
  status = status == HONE_OK ? TAKE(job->arena, search->best_x, n) : status;
  status = status == HONE_OK ? TAKE(job->arena, search->origin, n) : status;
  return parallel_agree(job->layout->comm, status, job->error);
}

/* Pauses, or if `resumed` is given, resumes. Every design is analysed again from its variables, so
   the structure's state is not needed. */
static Status checkpoint(ShapeSearch *search, bool *resumed) {
  const Observer *observer = search->design.job->observer;
  const size_t n = (size_t)search->design.surface.variable_count;
  SqpMemory *memory = &search->sqp.memory;
  const Saved items[] = {{"stage", &search->stage, 1},
                         {"designs", &search->designs, 1},
                         {"initial", &search->initial, 1},
                         {"best", (double *)&search->best, sizeof(Visit) / sizeof(double)},
                         {"best_end", &search->best_end, 1},
                         {"best_x", search->best_x, n},
                         {"iteration", &memory->iteration, 1},
                         {"end", &memory->end, 1},
                         {"ending", &memory->ending, 1},
                         {"updates", &memory->updates, 1},
                         {"reset_merit", &memory->reset_merit, 1},
                         {"radius", &memory->radius, 1},
                         {"penalty", &memory->penalty, 1},
                         {"milestone", &memory->milestone, 1},
                         {"milestone_iteration", &memory->milestone_iteration, 1},
                         {"active_count", &memory->active_count, 1},
                         {"active", memory->active, n + 2},
                         {"x", memory->x, n},
                         {"hessian", memory->hessian, n * n}};
  const int count = sizeof items / sizeof *items;
  return resumed ? observer->resume(observer->context, items, count, false, resumed)
                 : observer->pause(observer->context, items, count);
}

static Status store_shape(const ShapeSearch *search, const Visit *visit, bool landmark) {
  const Observer *observer = search->design.job->observer;
  const Frame frame = {.kind = FRAME_DESIGN,
                       .number = (int)visit->number,
                       .factor = visit->factor,
                       .landmark = landmark,
                       .heights = search->design.heights};
  return observer->wants(observer->context, &frame) ? observer->frame(observer->context, &frame)
                                                    : HONE_OK;
}

/* Hands over a design as the history's next. The design's shape must be that of `visit`. */
static Status publish(ShapeSearch *search, Visit *visit, double step) {
  static const char *const names[] = {"iteration", "factor", "violation", "utilisation",
                                      "length",    "modes",  "move",      "start"};
  const Observer *observer = search->design.job->observer;
  visit->number = search->designs++;
  const double values[] = {
      visit->number,     visit->factor, visit->violation, visit->utilisation, visit->length,
      visit->coinciding, step,          visit->start};
  const Row row = {.count = sizeof names / sizeof *names, .names = names, .values = values};
  TRY(observer->row(observer->context, &row));
  return store_shape(search, visit, visit->number == 0);
}

static bool is_better(const Visit *visit, const Visit *best) {
  if (best->violation > SQP_FEASIBLE)
    return visit->violation < best->violation;
  return visit->violation <= SQP_FEASIBLE && visit->factor > best->factor;
}

static void show_progress(const ShapeSearch *search) {
  const Job *job = search->design.job;
  char text[128];
  if (search->stage == STAGE_SCOUT)
    snprintf(text, sizeof text, "seeking a second start: stand-in factor %.6g",
             search->scout.factor);
  else
    snprintf(text, sizeof text, "design %.0f: factor %.6g, violation %.2g", search->designs - 1,
             search->shape.factor, search->limits.violation);
  job->observer->progress(job->observer->context,
                          search->designs / (job->spec->optimize.max_iterations + 1), text);
}

static Status report_cost(const Job *job, const ShapeProblem *shape) {
  TRY(job_integer(job, shape->analyses, "cost/analyses"));
  TRY(job_number(job, shape->analysis_seconds, "cost/analysis_seconds"));
  TRY(job_integer(job, shape->gradients, "cost/gradients"));
  return job_number(job, shape->gradient_seconds, "cost/gradient_seconds");
}

/* Notes the design last evaluated, which the optimiser has just moved to. */
static Status record(ShapeSearch *search) {
  if (search->stage != STAGE_SCOUT) {
    Visit visit = {.start = search->stage == STAGE_GIVEN ? 1 : 2,
                   .factor = search->shape.factor,
                   .violation = search->limits.violation,
                   .utilisation = search->limits.utilisation,
                   .length = search->design.total_length,
                   .coinciding = search->shape.coinciding,
                   .load = search->shape.governing_load};
    TRY(publish(search, &visit, search->sqp.step_length));
    if (visit.number == 0)
      search->initial = visit.factor;
    if (visit.number == 0 || is_better(&visit, &search->best)) {
      search->best = visit;
      dense_copy(search->design.surface.variable_count, search->sqp.memory.x, search->best_x);
    }
  }
  show_progress(search);
  return report_cost(search->design.job, &search->shape);
}

/* How many more designs the history may have. */
static int designs_left(const ShapeSearch *search) {
  return search->design.job->spec->optimize.max_iterations + 1 - (int)search->designs;
}

/* Points the optimiser at the stage's problem. The second start leaves room for a closing row. */
static void aim(ShapeSearch *search) {
  Sqp *sqp = &search->sqp;
  sqp->problem = search->stage == STAGE_SCOUT ? &search->scout.problem : &search->shape.problem;
  const bool critical = search->design.job->spec->optimize.objective == OBJECTIVE_CRITICAL;
  sqp->settings = critical ? CRITICAL_SETTINGS : LINEAR_SETTINGS;
  sqp->settings.max_iterations =
      search->stage == STAGE_SCOUT
          ? SCOUT_ITERATIONS
          : (int)sqp->memory.iteration + designs_left(search) - (search->stage == STAGE_SCOUTED);
}

static Status begin_stage(ShapeSearch *search) {
  TRY(sqp_start(&search->sqp, search->origin));
  TRY(record(search));
  aim(search);
  return checkpoint(search, NULL);
}

static Status finish_stage(ShapeSearch *search) {
  Sqp *sqp = &search->sqp;
  while (sqp->memory.end == SQP_RUNNING) {
    TRY(sqp_iterate(sqp));
    if (sqp->memory.end == SQP_RUNNING) {
      TRY(record(search));
      TRY(checkpoint(search, NULL));
    }
  }
  if (search->best.start == (search->stage == STAGE_GIVEN ? 1 : 2))
    search->best_end = sqp->memory.end;
  return HONE_OK;
}

/* A further start that has no answer is simply left out. */
static Status next_stage(ShapeSearch *search) {
  const int n = search->design.surface.variable_count;
  const bool more = search->design.job->spec->optimize.objective == OBJECTIVE_CRITICAL &&
                    designs_left(search) > FEWEST_FOR_A_START;
  search->stage = more ? search->stage + 1 : STAGE_DONE;
  if (search->stage == STAGE_DONE)
    return HONE_OK;
  if (search->stage == STAGE_SCOUTED)
    dense_copy(n, search->sqp.memory.x, search->origin);
  aim(search);
  const Status status = begin_stage(search);
  if (status == HONE_FAILED)
    search->stage = STAGE_DONE;
  return status == HONE_FAILED ? HONE_OK : status;
}

/* Makes the best design the history's last, and sees that it is stored. */
static Status close_history(ShapeSearch *search) {
  const Observer *observer = search->design.job->observer;
  TRY(design_set(&search->design, search->best_x));
  if (search->best.number != search->designs - 1)
    TRY(publish(search, &search->best, 0));
  TRY(store_shape(search, &search->best, true));
  return observer->best_shape(observer->context, search->design.heights);
}

Status search_run(const Job *job, ShapeSearch *search) {
  bool resumed = false;
  TRY(create(job, search));
  TRY(checkpoint(search, &resumed));
  aim(search);
  TRY(resumed ? sqp_resume(&search->sqp) : begin_stage(search));
  while (search->stage != STAGE_DONE) {
    TRY(finish_stage(search));
    TRY(next_stage(search));
  }
  return close_history(search);
}
