#include "analysis/path/energy_balance.h"

#include <math.h>

#include "analysis/reactions.h"

/* Above this, the steps were too long for the work done to be trusted. */
static const double DOUBTFUL_ENERGY = 0.05;

/* Times the round-off in the forces: an imbalance below this is none. It is all that there is to a
   rigid movement. */
static const double NOISE_MARGIN = 10;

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

Status energy_balance_begin(EnergyBalance *energy, const Path *path, const Fields *fields) {
  return find_settling_force(path, fields, &energy->settling_force);
}

/* The trapezoid rule, with the end slopes' correction where the path is smooth between them. */
static double variable_work(const PathPoint *before, const Step *step) {
  const double trapezoid = 0.5 * (before->factor + step->end.factor) * step->work;
  const double bent_factor = step->start_slope - step->end_slope;
  const double bent_work =
      step->start_slope * before->work_rate - step->end_slope * step->end.work_rate;
  const bool smooth = !step->damped && !step->course.snapped && !step->branches &&
                      !step->plan.leave && fabs(bent_work) < 2 * fabs(step->work) &&
                      step->deviation < 1;
  const double change = step->end.factor - before->factor;
  return trapezoid + (smooth ? (bent_factor * step->work - bent_work * change) / 12 : 0);
}

static Status find_work(EnergyBalance *energy, Path *path, const PathPoint *before,
                        const Step *step, const Fields *fields, double *work) {
  const double settling_before = energy->settling_force;
  TRY(find_settling_force(path, fields, &energy->settling_force));
  *work = 0;
  if (path->loading.constant) {
    TRY(structure_load_vector(path->structure, path->loading.constant, path->residual));
    TRY(vector_dot(path->structure, path->residual, path->last, work));
  }
  *work += variable_work(before, step) +
           0.5 * (settling_before + energy->settling_force) * path->last_change;
  return HONE_OK;
}

Status energy_balance_enter(EnergyBalance *energy, Path *path, const PathPoint *before,
                            const Step *step, const Fields *fields, bool *crossed) {
  const double taken_before = energy->stored + energy->dissipated;
  double work = 0;
  TRY(find_work(energy, path, before, step, fields, &work));
  TRY(structure_energy(path->structure, &energy->stored, &energy->dissipated));
  const double spare = work - (energy->stored + energy->dissipated - taken_before);
  *crossed = step_crossed_snap(step) && spare > 0;
  energy->work += work;
  energy->noise += NOISE_MARGIN * step->noise * step->move;
  energy->released += *crossed ? spare : 0;
  energy->largest_work = fmax(energy->largest_work, fabs(energy->work));

  Loading loading = path->loading;
  loading.factor = path->at.factor;
  ReactionBalance balance;
  TRY(reactions_balance(path->structure->layout, loading, fields, &balance));
  energy->force_error =
      fmax(energy->force_error, balance.scale > NOISE_MARGIN * step->noise ? balance.resultant : 0);
  energy->force_scale = fmax(energy->force_scale, balance.scale);
  return HONE_OK;
}

double energy_balance_released_share(const EnergyBalance *energy) {
  return energy->largest_work > 0 ? energy->released / energy->largest_work : 0;
}

Status energy_balance_report(const EnergyBalance *energy, const Job *job, bool automatic) {
  const double unaccounted = energy->work - energy->stored - energy->dissipated - energy->released;
  const double error = energy->largest_work > energy->noise / DOUBTFUL_ENERGY
                           ? fabs(unaccounted) / energy->largest_work
                           : 0;
  TRY(job_number(job, energy->work, "energy/work"));
  TRY(job_number(job, energy->stored, "energy/stored"));
  TRY(job_number(job, energy->dissipated, "energy/dissipated"));
  TRY(job_number(job, energy->released, "energy/released"));
  TRY(job_number(job, error, "checks/energy"));
  TRY(job_number(job, energy_balance_released_share(energy), "checks/released"));
  TRY(job_number(job, energy->force_scale > 0 ? energy->force_error / energy->force_scale : 0,
                 "checks/reactions"));
  if (error <= DOUBTFUL_ENERGY)
    return HONE_OK;
  return job_note(
      job, NOTE_WARNING, "the work done and the energy taken up differ by %.2g%%: %s", 100 * error,
      automatic ? "check the answer with a `step_scale` of 0.1 or less" : "use more `steps`");
}
