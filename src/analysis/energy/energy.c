/* `type: energy`: member forces by least complementary energy (Tsuri, Taniwaki, Ohkubo and
   Yamaguchi). */
#include <inttypes.h>

#include "analysis/caveats.h"
#include "analysis/energy/cross_check.h"
#include "analysis/energy/energy.h"
#include "analysis/energy/minimise.h"
#include "analysis/reactions.h"

/* Radians. */
static const double SMALL_ROTATION = 0.05;

/* Uniform torque between ends that are free to warp meets no warping stiffness. */
static bool resists_warping(const Statics *statics) {
  const Member *member = statics->member;
  const Section *section = statics->slice.profile->section;
  if (member->bar || !section->warps || statics->model->plane_normal >= 0)
    return false;
  const Vec3 arm = vec3(0, section->shear_centre[0], section->shear_centre[1]);
  const double torque = vec3_cross(arm, statics->line).v[0];
  return member->warping[0] != WARPING_FREE || member->warping[1] != WARPING_FREE ||
         vec3_norm(statics->bow) > 0 ||
         fabs(torque) > 1e-9 * vec3_norm(arm) * vec3_norm(statics->line);
}

static Status warn_of_warping(const Problem *problem) {
  const Job *job = problem->job;
  double first = job->model->member_count;
  for (int m = job->layout->member_count - 1; m >= 0; m--)
    if (resists_warping(&problem->parts[m].member.statics))
      first = job->layout->members[m];
  TRY(parallel_combine(job->layout->comm, MPI_MIN, &first, 1, job->error));
  if (first >= job->model->member_count)
    return HONE_OK;
  return job_note(
      job, NOTE_WARNING,
      "the energy method has St Venant torsion only, so member %" PRId64
      " twists too easily, like any open section that has fixed or continuous warping, a bow, or a "
      "line load off its shear centre",
      job->model->members[(int)first].id);
}

/* As a share of the plastic torque. A smaller one takes about 1% off the strength in bending. */
static const double LARGE_TORQUE = 0.15;

static Status warn_of_torsion(const Job *job, const Fields *fields) {
  Extreme largest = {0};
  for (int m = 0; m < job->layout->member_count; m++) {
    const Section *section =
        &job->structure->sections[job->model->members[job->layout->members[m]].shape];
    const double share = fabs(fields->force[m][1][FORCE_T]) / section->torsion_resistance;
    if (section->reach_shear > 0 && hypot(share, fields->utilisation[m]) > 1)
      extreme_offer_rounded(&largest, share, job->layout->members[m]);
  }
  TRY(parallel_extreme(job->layout->comm, &largest, job->error));
  if (largest.value <= LARGE_TORQUE)
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "the energy method keeps torsion elastic, but member %" PRId64
                  " yields with %.2g of its plastic torque, so it is too strong here: use "
                  "type nonlinear",
                  job->model->members[largest.index].id, largest.value);
}

static Status warn_of_members(const Job *job, const Results *results) {
  Overloads overloads;
  Extreme share;
  bool warned = false;
  TRY(fields_overloads(job->structure, &results->fields, &overloads));
  TRY(caveat_of_shear(job, overloads.shear, "", &warned));
  TRY(caveat_of_slenderness(job, overloads.slender, "", &warned));
  TRY(warn_of_torsion(job, &results->fields));
  TRY(fields_omitted_shear(job->structure, &results->fields, results->energy, &share));
  return caveat_of_omitted_shear(job, share, "the deflection");
}

static Status check_reactions(const Problem *problem, const Fields *fields) {
  const Loading loading = {.variable = &problem->load, .factor = 1};
  ReactionBalance balance;
  TRY(reactions_balance(problem->job->structure, loading, fields, &balance));
  return job_number(problem->job, balance.scale > 0 ? balance.resultant / balance.scale : 0,
                    "checks/reactions");
}

static Status report(const Problem *problem, const Results *results) {
  const Job *job = problem->job;
  TRY(job_number(job, results->energy, "complementary_energy"));
  TRY(job_integer(job, problem->iterations, "iterations"));
  TRY(job_text(job, job->spec->energy.bfgs ? "bfgs" : "exact", "hessian"));
  TRY(job_number(job, results->rotation, "largest_rotation"));
  TRY(job_integer(job, results->yielded, "yielded_members"));
  TRY(job_number(job, problem->overstress, "overstress"));
  TRY(job_watch(job, &results->fields, ""));
  TRY(check_reactions(problem, &results->fields));
  if (results->rotation > SMALL_ROTATION)
    TRY(job_note(job, NOTE_WARNING,
                 "the displacements are too large for a small-displacement theory: a member turns "
                 "by %.3g radians; confirm with a nonlinear analysis",
                 results->rotation));
  TRY(job_note(job, NOTE_VERDICT,
               "Least complementary energy: %.6g, after %d iteration%s. Members yielded: %d of %d.",
               results->energy, problem->iterations, problem->iterations == 1 ? "" : "s",
               results->yielded, job->model->member_count));
  const Frame frame = {
      .kind = FRAME_STEP, .factor = 1, .landmark = true, .fields = &results->fields};
  return job->observer->frame(job->observer->context, &frame);
}

static Status solve_and_report(const Job *job, Problem *problem) {
  Results results;
  TRY(problem_create(job, problem));
  TRY(minimise(problem));
  TRY(warn_of_warping(problem));
  TRY(results_gather(problem, &results));
  TRY(report(problem, &results));
  TRY(warn_of_members(job, &results));
  return job->spec->energy.cross_check ? cross_check(problem, &results) : HONE_OK;
}

Status energy_run(const Job *job) {
  Problem problem;
  const Status status = solve_and_report(job, &problem);
  problem_destroy(&problem);
  return status;
}
