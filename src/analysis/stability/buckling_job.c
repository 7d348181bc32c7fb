/* `type: buckling`. */
#include <math.h>
#include <stdio.h>

#include "analysis/caveats.h"
#include "analysis/stability/buckling.h"
#include "analysis/stability/jobs.h"
#include "analysis/stability/knockdown.h"
#include "analysis/stability/mode_report.h"
#include "member/spring.h"
#include "structure/vector.h"

/* A mean strain at the first factor above which linear buckling says nothing useful. */
static const double CREDIBLE_STRAIN = 0.05;

static Status refuse_without_factors(const Job *job, const Buckling *buckling) {
  if (buckling->constant_buckles && !job->spec->constant.weights)
    return FAIL(job->error, HONE_FAILED, "the prestress alone is already past buckling");
  if (buckling->constant_buckles)
    return FAIL(job->error, HONE_FAILED,
                "the constant load (%s) is already past buckling. Give it as `load` to see at "
                "what factor it buckles",
                job->spec->constant.label);
  if (buckling->count == 0)
    return FAIL(job->error, HONE_FAILED,
                "the load (%s) has no positive buckling factor: it only stiffens the structure, as "
                "pure tension does, or leaves it unstressed. Check its sign",
                job->spec->loads[0].label);
  return HONE_OK;
}

/* The linear state at `factor`, in `fields`. */
static Status linear_fields(const Job *job, Buckling *buckling, Loading loading, double *u,
                            Fields *fields) {
  vector_copy(job->structure, buckling->u_constant, u);
  vector_add(job->structure, loading.factor, buckling->u_load, u);
  const Evaluation linear = {.theory = THEORY_ELASTIC, .loading = loading, .u = u};
  TRY(job->structure->has_one_way ? linear_solver_solve(&buckling->solver, loading, u)
                                  : structure_evaluate(job->structure, &linear, NULL));
  TRY(structure_commit(job->structure));
  return structure_fields(job->structure, true, fields);
}

static Status warn_of_yield(const Job *job, const Fields *fields) {
  double utilisation = 0;
  for (int m = 0; m < job->layout->member_count; m++)
    utilisation = fmax(utilisation, fields->utilisation[m]);
  TRY(parallel_combine(job->layout->comm, MPI_MAX, &utilisation, 1, job->error));
  if (!(utilisation > 1))
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "At the first factor the linear strain is %.3g times that of yield, which "
                  "`buckling` ignores: use `collapse` for the strength.",
                  utilisation);
}

/* Stores the linear state at a factor of 1, and checks the one at the first factor for yield. */
static Status report_linear_state(ModeReporter *reporter, Buckling *buckling,
                                  const BucklingProblem *problem) {
  const Job *job = reporter->job;
  Loading loading = {.constant = problem->constant, .variable = problem->load, .factor = 1};
  const Frame frame = {
      .kind = FRAME_STEP, .factor = 1, .landmark = true, .fields = &reporter->fields};
  bool warned = false;
  const Status status = linear_fields(job, buckling, loading, reporter->scaled, &reporter->fields);
  if (status == HONE_FAILED) {
    TRY(job_note(job, NOTE_WARNING, "At a factor of 1, %s.", job->error->message));
  } else {
    TRY(status);
    TRY(job_watch(job, &reporter->fields, ""));
    TRY(job->observer->frame(job->observer->context, &frame));
  }
  loading.factor = buckling->factors[0];
  TRY(linear_fields(job, buckling, loading, reporter->scaled, &reporter->fields));
  TRY(warn_of_yield(job, &reporter->fields));
  TRY(caveat_of_sag(job, loading, &reporter->fields, &warned));
  TRY(caveat_of_following(job, loading));
  return caveats_of_state(job, &reporter->fields, "at the first factor, ");
}

static Status report_modes(ModeReporter *reporter, const Buckling *buckling) {
  const Job *job = reporter->job;
  for (int k = 0; k < buckling->count; k++) {
    const double factor = buckling->factors[k];
    char prefix[32];
    snprintf(prefix, sizeof prefix, "modes/%d/", k);
    TRY(job_number(job, factor, "factors/%d", k));
    TRY(job_number(job, factor, "%sfactor", prefix));
    const ModeReport report = {.number = k + 1,
                               .factor = factor,
                               .mode = buckling->modes[k],
                               .stiffness = buckling->elastic,
                               .prefix = prefix};
    TRY(mode_report(reporter, &report));
    if (k == 0)
      TRY(job_note(job, NOTE_VERDICT, "The first buckling factor is %.6g. Its mode is %s.", factor,
                   reporter->phrase));
    else
      TRY(job_note(job, NOTE_INFO, "Mode %d, at %.6g, is %s.", k + 1, factor, reporter->phrase));
  }
  return HONE_OK;
}

static bool has_nonlinear_springs(const Model *model) {
  for (int joint = 0; joint < model->joint_count; joint++)
    for (int freedom = 0; freedom < 6; freedom++)
      if (!spring_is_linear(&model->joints[joint].springs[freedom]))
        return true;
  return false;
}

static bool has_coarse_beam(const Model *model) {
  for (int m = 0; m < model->member_count; m++)
    if (!model->members[m].bar && model->members[m].divisions < MAX_DIVISIONS)
      return true;
  return false;
}

static Status report_caveats(const Job *job, const Buckling *buckling) {
  TRY(job_flag(job, buckling->confirmed, "confirmed"));
  if (!buckling->confirmed)
    TRY(job_note(job, NOTE_WARNING,
                 "The chosen linear solver gives no inertia, so a factor may have been missed."));
  else if (buckling->count < buckling->wanted && job->spec->buckling.modes_given)
    TRY(job_note(job, NOTE_WARNING,
                 "%d modes were asked for, but only %d exist%s: the model has no more positive "
                 "factors under this load.%s",
                 buckling->wanted, buckling->count, buckling->count == 1 ? "s" : "",
                 has_coarse_beam(job->model) ? " More `divisions` give a beam more." : ""));
  const double strain = buckling->strain * buckling->factors[0];
  if (strain > CREDIBLE_STRAIN)
    TRY(job_note(job, NOTE_WARNING,
                 "The first factor means strains of about %.3g%%, far beyond a linear theory.",
                 100 * strain));
  if (has_nonlinear_springs(job->model))
    TRY(job_note(job, NOTE_WARNING,
                 "Springs with `yield` or `gap` are taken as linear, with their stiffness `k`."));
  return HONE_OK;
}

/* A copy of the model that shares all but its joints, whose springs are rigid. Releases stay. */
static Status stiffen_joints(const Model *model, Arena *arena, Model *rigid) {
  *rigid = *model;
  TRY(TAKE(arena, rigid->joints, model->joint_count));
  for (int joint = 0; joint < model->joint_count; joint++) {
    rigid->joints[joint] = model->joints[joint];
    for (int freedom = 0; freedom < 6; freedom++) {
      Spring *spring = &rigid->joints[joint].springs[freedom];
      spring->rigid = spring->rigid || spring->k > 0;
    }
  }
  return HONE_OK;
}

static Status first_factor(Structure *structure, const BucklingProblem *problem, double *factor) {
  Buckling buckling;
  TRY(structure_reset(structure, NULL));
  TRY(buckling_create(structure, &structure->arena, 1, &buckling));
  TRY(buckling_solve(&buckling, problem));
  *factor = buckling.count > 0 ? buckling.factors[0] : NAN;
  return HONE_OK;
}

static Status rigid_factor(const Job *job, const BucklingProblem *problem, double *factor) {
  Model model;
  TRY(stiffen_joints(job->model, job->arena, &model));
  Layout layout = *job->layout;
  layout.model = &model;
  Structure structure;
  Status status = structure_create(&layout, job->structure->sections, &structure);
  if (status == HONE_OK)
    status = first_factor(&structure, problem, factor);
  structure_destroy(&structure);
  return status;
}

static Status report_knockdown(const Job *job, const BucklingProblem *problem, double linear) {
  const KnockdownFit fit = knockdown_fit(job->model, job->structure->sections, NULL);
  const bool rigid = job->spec->buckling.knockdown == KNOCKDOWN_RIGID;
  if (rigid && fit.in_range)
    TRY(rigid_factor(job, problem, &linear));
  TRY(job_number(job, fit.kappa, "knockdown/kappa"));
  TRY(job_number(job, fit.alpha, "knockdown/alpha"));
  TRY(job_number(job, fit.alpha * linear, "knockdown/factor"));
  if (!fit.in_range)
    return job_note(job, NOTE_WARNING,
                    "The joints' kappa is %.3g, outside the range of the knockdown fit, which has "
                    "no value below 1. Use a `critical` analysis.",
                    fit.kappa);
  TRY(job_number(job, linear, "knockdown/linear_factor"));
  if (!fit.uniform)
    TRY(job_note(job, NOTE_WARNING,
                 "The knockdown fit is for equal joints. These differ, and the softest is used."));
  return job_note(
      job, NOTE_VERDICT,
      "Knocked down by alpha = %.4g, a fit for two-way grid domes, the factor%s is %.6g.",
      fit.alpha, rigid ? " with rigid joints" : "", fit.alpha * linear);
}

/* The linear displacements under every load, on one factor; NULL where members may go slack. */
static Status solve_all_loads(const Job *job, Buckling *buckling, const Load *constant, Load *load,
                              double **moves) {
  Structure *structure = job->structure;
  if (structure->has_one_way)
    return HONE_OK;
  TRY(linear_solver_begin(&buckling->solver, constant, buckling->u_constant));
  if (constant)
    TRY(structure_solve_load(structure, constant, buckling->u_constant));
  for (int k = 0; k < job->spec->load_count; k++) {
    load_set(job->layout, structure->sections, job->spec->loads[k].weights, load);
    TRY(vector_create(structure, job->arena, &moves[k]));
    TRY(structure_solve_load(structure, load, moves[k]));
  }
  return HONE_OK;
}

static Status solve_load(const Job *job, int index, Buckling *buckling, BucklingProblem *problem,
                         Load *load) {
  const Combination *combination = &job->spec->loads[index];
  job->observer->progress(job->observer->context, (double)index / job->spec->load_count,
                          combination->label);
  load_set(job->layout, job->structure->sections, combination->weights, load);
  const Status status = buckling_solve(buckling, problem);
  if (status == HONE_FAILED)
    return FAIL(job->error, status, "under %s: %s", combination->label, job->error->message);
  return status;
}

static Status list_run(const Job *job, const Buckling *buckling, int run, Status status) {
  const int count = status == HONE_OK ? buckling->count : 0;
  TRY(job_text(job, job->spec->loads[run].label, "runs/%d/load", run));
  TRY(job_number(job, count > 0 ? buckling->factors[0] : NAN, "runs/%d/factor", run));
  TRY(job_empty_list(job, "runs/%d/factors", run));
  for (int mode = 0; mode < count; mode++)
    TRY(job_number(job, buckling->factors[mode], "runs/%d/factors/%d", run, mode));
  if (status == HONE_OK)
    return HONE_OK;
  TRY(job_note(job, NOTE_WARNING, "there is no buckling factor %s", job->error->message));
  return job_number(job, buckling->stands_to, "runs/%d/stands_to", run);
}

/* Lists every load's factors, and leaves the answer and `load` of the one with the lowest. One that
   slack members leave with no factor is passed over, if it stands up to that lowest. */
static Status solve_several(const Job *job, Buckling *buckling, BucklingProblem *problem,
                            Load *load) {
  const int count = job->spec->load_count;
  double **moves = NULL, lowest = INFINITY, known = INFINITY;
  Error trouble = {""};
  int governing = count - 1;
  TRY(TAKE(job->arena, moves, count));
  TRY(solve_all_loads(job, buckling, problem->constant, load, moves));
  for (int k = 0; k < count && !buckling->constant_buckles; k++) {
    problem->u_load = moves[k];
    const Status status = solve_load(job, k, buckling, problem, load);
    TRY(buckling->stands_to > 0 && status == HONE_FAILED ? HONE_OK : status);
    if (status != HONE_OK && buckling->stands_to < known) {
      known = buckling->stands_to;
      trouble = *job->error;
    }
    TRY(list_run(job, buckling, k, status));
    buckling->constant_buckles &= status == HONE_OK;
    const double first = status == HONE_OK && buckling->count > 0 ? buckling->factors[0] : NAN;
    if (first < (1 - 1e-9) * lowest) {
      lowest = first;
      governing = k;
      problem->guess = moves[k] && buckling->confirmed ? lowest : 0;
    }
  }
  if (known < lowest)
    return FAIL(job->error, HONE_FAILED, "%s", trouble.message);
  if (buckling->constant_buckles || isinf(lowest))
    return HONE_OK;
  problem->u_load = moves[governing];
  if (governing < count - 1)
    TRY(solve_load(job, governing, buckling, problem, load));
  problem->u_load = NULL;
  problem->guess = 0;
  TRY(job_integer(job, governing, "governing_run"));
  return job_note(job, NOTE_VERDICT,
                  "The lowest buckling factor of the %d loads is %.6g, under %s.", count, lowest,
                  job->spec->loads[governing].label);
}

Status buckling_run(const Job *job) {
  const int64_t before = job->structure->effort.factorisations;
  Load load;
  BucklingProblem problem = {.load = &load};
  TRY(job_constant_load(job, &problem.constant));
  TRY(job_load(job, 0, &load));
  TRY(job_empty_list(job, "factors"));

  Buckling buckling;
  job->observer->progress(job->observer->context, 0, "finding the modes");
  TRY(buckling_create(job->structure, job->arena, job->spec->buckling.modes, &buckling));
  TRY(caveat_of_mechanism(job, job->spec->load_count > 1
                                   ? solve_several(job, &buckling, &problem, &load)
                                   : buckling_solve(&buckling, &problem)));
  TRY(job_integer(job, job->structure->effort.factorisations - before, "factorisations"));
  TRY(refuse_without_factors(job, &buckling));

  ModeReporter reporter;
  TRY(mode_reporter_create(job, &reporter));
  TRY(report_linear_state(&reporter, &buckling, &problem));
  TRY(report_modes(&reporter, &buckling));
  TRY(report_caveats(job, &buckling));
  TRY(caveat_of_move(job, buckling.modes[0], "the flexibility of the first mode"));
  if (job->spec->buckling.knockdown == KNOCKDOWN_NONE)
    return HONE_OK;
  return report_knockdown(job, &problem, buckling.factors[0]);
}
