#include "analysis/path/ledger.h"

#include <math.h>

#include "analysis/reactions.h"

/* Above this, the steps were too long for the work done to be trusted. */
static const double DOUBTFUL_ENERGY = 0.05;

/* A settling support takes its reaction, and any load that stands on it, along. */
static Status find_settling_force(const Path *path, const Fields *fields, double *force) {
  const Layout *layout = path->structure->layout;
  const Load *constant = path->loading.constant, *variable = path->loading.variable;
  *force = 0;
  if (!variable->has_settlement)
    return HONE_OK;
  for (int n = 0; n < layout->owned_count; n++)
    for (int d = 0; d < 6; d++)
      *force += variable->settlement[n][d] *
                (fields->reaction[n][d] + path->at.factor * variable->force[n][d] +
                 (constant ? constant->force[n][d] : 0));
  return parallel_combine(layout->comm, MPI_SUM, force, 1, layout->error);
}

Status ledger_begin(Ledger *ledger, const Path *path, const Fields *fields) {
  return find_settling_force(path, fields, &ledger->settling_force);
}

/* The trapezoid rule, with the end slopes' correction where the path is smooth between them. */
static double variable_work(const PathPoint *before, const Stride *stride) {
  const Step *step = &stride->step;
  const double trapezoid = 0.5 * (before->factor + step->end.factor) * step->work;
  const double bent_factor = step->start_slope - step->end_slope;
  const double bent_work =
      step->start_slope * before->work_rate - step->end_slope * step->end.work_rate;
  const bool smooth = !step->damped && !stride->course.snapped && !stride->branches &&
                      !stride->plan.leave && fabs(bent_work) < 2 * fabs(step->work) &&
                      step->deviation < 1;
  const double change = step->end.factor - before->factor;
  return trapezoid + (smooth ? (bent_factor * step->work - bent_work * change) / 12 : 0);
}

static Status find_work(Ledger *ledger, Path *path, const PathPoint *before, const Stride *stride,
                        const Fields *fields, double *work) {
  const double settling_before = ledger->settling_force;
  TRY(find_settling_force(path, fields, &ledger->settling_force));
  *work = 0;
  if (path->loading.constant) {
    TRY(structure_load_vector(path->structure, path->loading.constant, path->residual));
    TRY(vector_dot(path->structure, path->residual, path->last, work));
  }
  *work += variable_work(before, stride) +
           0.5 * (settling_before + ledger->settling_force) * path->last_change;
  return HONE_OK;
}

Status ledger_enter(Ledger *ledger, Path *path, const PathPoint *before, const Stride *stride,
                    const Fields *fields, bool *crossed) {
  const double taken_before = ledger->stored + ledger->dissipated;
  double work = 0;
  TRY(find_work(ledger, path, before, stride, fields, &work));
  TRY(structure_energy(path->structure, &ledger->stored, &ledger->dissipated));
  const double spare = work - (ledger->stored + ledger->dissipated - taken_before);
  *crossed = (stride->course.snapped && stride->plan.hold != HOLD_ENTRY && spare > 0) ||
             (stride->step.damped && spare > 0.05 * fabs(work));
  ledger->work += work;
  ledger->released += *crossed ? fmax(0, spare) : 0;
  ledger->largest_work = fmax(ledger->largest_work, fabs(ledger->work));

  Loading loading = path->loading;
  loading.factor = path->at.factor;
  ReactionBalance balance;
  TRY(reactions_balance(path->structure->layout, loading, fields, &balance));
  ledger->force_error = fmax(ledger->force_error, balance.resultant);
  ledger->force_scale = fmax(ledger->force_scale, balance.scale);
  return HONE_OK;
}

Status ledger_report(const Ledger *ledger, const Job *job) {
  const double unaccounted = ledger->work - ledger->stored - ledger->dissipated - ledger->released;
  const double error = ledger->largest_work > 0 ? fabs(unaccounted) / ledger->largest_work : 0;
  TRY(job_number(job, ledger->work, "energy/work"));
  TRY(job_number(job, ledger->stored, "energy/stored"));
  TRY(job_number(job, ledger->dissipated, "energy/dissipated"));
  TRY(job_number(job, ledger->released, "energy/released"));
  TRY(job_number(job, error, "checks/energy"));
  TRY(job_number(job, ledger->force_scale > 0 ? ledger->force_error / ledger->force_scale : 0,
                 "checks/reactions"));
  if (error <= DOUBTFUL_ENERGY)
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "the work done and the energy taken up differ by %.2g%%: use more `steps`",
                  100 * error);
}
