#include "analysis/path/imperfection.h"

#include <math.h>

#include "analysis/stability/mode_report.h"
#include "base/vec3.h"
#include "structure/measures.h"

/* Of a member's length. EN 1993-1-1 asks for more only in plastic design on its lowest curves. */
static const double LARGE_BOW = 1.0 / 150;

static Status warn_of_bow(const Job *job, const double *mode, double scale, double amplitude,
                          bool moves_joints, Arena *scratch) {
  const Layout *layout = job->layout;
  MemberMotion *motions = NULL;
  Extreme bow = {0, 0};
  TRY(TAKE(scratch, motions, layout->member_count));
  TRY(structure_member_motions(job->structure, job->structure->committed, mode, motions));
  for (int m = 0; m < layout->member_count; m++)
    extreme_offer(&bow, (float)(fabs(scale) * vec3_norm(vec3_load(motions[m].bending)) / 4),
                  layout->members[m]);
  TRY(parallel_extreme(layout->comm, &bow, job->error));
  if (bow.value <= LARGE_BOW)
    return HONE_OK;
  return job_note(
      job, NOTE_WARNING,
      "the imperfection of %g bows member %lld by 1/%.0f of its length, more than codes "
      "ask of a member. %s",
      amplitude, (long long)job->model->members[bow.index].id, 1 / bow.value,
      moves_joints ? "For an imperfection of the whole structure, add `at: joints`"
                   : "This mode hardly moves the joints: for an imperfection of the "
                     "whole structure, take a mode that does");
}

static Status apply(const Job *job, double amplitude, Arena *scratch) {
  const Imperfection *imperfection = &job->spec->path.imperfection;
  const char *source = job->model->analyses[imperfection->from].name;
  const double *mode = job->imperfections[job->spec - job->model->analyses];
  double size = 0, joint = 0, *offsets = NULL;
  TRY(structure_reset(job->structure, NULL));
  TRY(structure_largest_translation(job->structure, mode, &size));
  if (size == 0)
    return FAIL(job->error, HONE_FAILED,
                "analysis '%s' gave no mode %d to take as the imperfection", source,
                imperfection->mode);
  TRY(TAKE(scratch, offsets, 3 * (size_t)job->model->node_count));
  TRY(structure_joint_offsets(job->structure, mode, offsets, &joint));
  const double joint_movement = joint / fabs(size);
  if (!imperfection->at_joints) {
    TRY(warn_of_bow(job, mode, amplitude / size, amplitude, joint_movement >= STILL_JOINTS,
                    scratch));
    return structure_add_imperfection(job->structure, mode, amplitude / size);
  }
  if (joint_movement < FIXED_JOINTS)
    return FAIL(job->error, HONE_FAILED,
                "mode %d of '%s' moves no joint, so it gives no imperfection `at: joints`. Take a "
                "mode that does, or give the members a `bow`",
                imperfection->mode, source);
  if (joint_movement < STILL_JOINTS)
    TRY(job_note(job, NOTE_WARNING,
                 "mode %d of '%s' is mostly the buckling of members: its joints move only %.2g of "
                 "its largest translation, so it says little of the whole structure's shape",
                 imperfection->mode, source, joint_movement));
  return structure_offset_joints(job->structure, offsets, size < 0 ? -amplitude : amplitude);
}

Status imperfection_apply(const Job *job, double amplitude) {
  Arena scratch = {.error = job->error};
  const Status status = apply(job, amplitude, &scratch);
  arena_release(&scratch);
  return status;
}
