#include "analysis/path/energy_balance.h"

#include <math.h>

#include "analysis/reactions.h"
#include "structure/load_work.h"

/* Above this, the steps were too long for the work done to be trusted. */
static const double DOUBTFUL_ENERGY = 0.05;

/* Times the round-off in the forces: an imbalance below this is none. It is all that there is to a
   rigid movement. */
static const double NOISE_MARGIN = 10;

/* Brings the conjugate force and the works through sag up to the committed state. */
static Status measure_inside(EnergyBalance *energy, const Path *path, const Fields *fields) {
  Loading loading = path->loading;
  InnerWork constant = {0}, variable;
  loading.factor = path->at.factor;
  TRY(structure_inner_work(path->structure, loading.variable, loading, fields, &variable));
  if (loading.constant)
    TRY(structure_inner_work(path->structure, loading.constant, loading, fields, &constant));
  energy->conjugate = variable.conjugate;
  energy->variable_sag = variable.sag;
  energy->constant_sag = constant.sag;
  return HONE_OK;
}

Status energy_balance_begin(EnergyBalance *energy, const Path *path, const Fields *fields) {
  return measure_inside(energy, path, fields);
}

/* What the trapezoid rule misses, by the end slopes, where the path is smooth between them. */
static double bend_correction(const PathPoint *before, const Step *step) {
  const double bent_factor = step->start_slope - step->end_slope;
  const double bent_work =
      step->start_slope * before->work_rate - step->end_slope * step->end.work_rate;
  const bool smooth = !step->damped && !step->course.snapped && !step->branches &&
                      !step->plan.leave && fabs(bent_work) < 2 * fabs(step->work) &&
                      step->deviation < 1;
  const double change = step->end.factor - before->factor;
  return smooth ? (bent_factor * step->work - bent_work * change) / 12 : 0;
}

/* `load` . the last step. A load that turns, or whose arm does, is taken in the step's middle. */
static Status work_through_step(Path *path, const Load *load, double *work) {
  Structure *structure = path->structure;
  const bool turns = structure->layout->carrier || load_follows(load);
  if (turns)
    TRY(structure_move(structure, path->last, -0.5));
  TRY(structure_load_vector(structure, load, path->residual));
  if (turns)
    structure_revert(structure);
  return vector_dot(structure, path->residual, path->last, work);
}

/* The integral of the factor through a sag. A cable that starts straight sags as a power of its
   load, near 1/3, which the trapezoid rule would miss in a long step. */
static double work_through_sag(const double factor[2], const double sag[2], bool from_rest) {
  const double rise = factor[1] / factor[0], growth = sag[1] / sag[0];
  if (!(from_rest && isfinite(rise * growth) && rise > 1.1 && growth > 1))
    return 0.5 * (factor[0] + factor[1]) * (sag[1] - sag[0]);
  return log(growth) / log(growth * rise) * (factor[1] * sag[1] - factor[0] * sag[0]);
}

static Status find_work(EnergyBalance *energy, Path *path, const PathPoint *before,
                        const Step *step, const Fields *fields, double *work) {
  const EnergyBalance was = *energy;
  const Loading loading = path->loading;
  double constant = 0, variable = step->work + path->work_offset * path->last_change;
  TRY(measure_inside(energy, path, fields));
  if (loading.constant)
    TRY(work_through_step(path, loading.constant, &constant));
  if (path->structure->layout->carrier || load_follows(loading.variable))
    TRY(work_through_step(path, loading.variable, &variable));
  *work = work_through_sag((double[]){before->factor, step->end.factor},
                           (double[]){was.variable_sag, energy->variable_sag}, !loading.constant) +
          constant + energy->constant_sag - was.constant_sag +
          0.5 * (before->factor + step->end.factor) * variable + bend_correction(before, step) +
          0.5 * (was.conjugate + energy->conjugate) * path->last_change;
  return HONE_OK;
}

Status energy_balance_enter(EnergyBalance *energy, Path *path, const PathPoint *before,
                            const Step *step, const Fields *fields, bool *crossed) {
  const double taken_before = energy->stored + energy->dissipated;
  double work = 0;
  TRY(find_work(energy, path, before, step, fields, &work));
  TRY(structure_energy(path->structure, &energy->stored, &energy->dissipated));
  if (step->taken_up) /* a swing under next to no load has no path to take the work along */
    work = energy->stored + energy->dissipated - taken_before;
  const double spare = work - (energy->stored + energy->dissipated - taken_before);
  *crossed = step_crossed_snap(step) && spare > 0;
  energy->work += work;
  /* A strain that nothing resists does no work, but for that of the tolerance. */
  const double unbalanced = path->loading.variable->has_strain ? EQUILIBRIUM * step->force : 0;
  energy->noise += NOISE_MARGIN * (step->noise + unbalanced) * step->move;
  energy->released += *crossed ? spare : 0;
  energy->largest_work = fmax(energy->largest_work, fabs(energy->work));

  Loading loading = path->loading;
  loading.factor = path->at.factor;
  ReactionBalance balance;
  TRY(reactions_balance(path->structure, loading, fields, &balance));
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
