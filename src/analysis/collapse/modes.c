#include "analysis/collapse/modes.h"

#include <string.h>

#include "analysis/stability/buckling.h"
#include "analysis/stability/mode_report.h"

/* A few modes more than are wanted bring every copy of a repeated one. If members' own modes come
   first, the search is widened once: beyond that the joints' modes are too high to matter. */
enum { SPARE_MODES = 2, WIDENED_BY = 8 };

/* The sign is that of the largest component, so that it is the same on any partition. */
static Status shape_of(Structure *structure, const double *mode, double least_movement,
                       double *shape, bool *moves_joints) {
  double size = 0, joint = 0;
  TRY(structure_largest_translation(structure, mode, &size));
  TRY(structure_joint_offsets(structure, mode, shape, &joint));
  *moves_joints = joint > 0 && joint >= least_movement * fabs(size);
  for (int k = 0; size < 0 && k < 3 * structure->model->node_count; k++)
    shape[k] = -shape[k];
  return HONE_OK;
}

/* At a critical point it is the tangent's lowest mode. At one of the limits there is no such point,
   and it is the way in which the structure is then moving. It is used even if it is mainly one
   member's. */
static Status find_collapse(CollapseRun *run, Arena *arena, double *shape, bool *found) {
  Path *path = &run->path.continuation.path;
  const double *mode = path->rate;
  TRY(path_restore(path));
  if (run->cause < FIRST_LIMIT && path->counted) {
    Pinpointer *pinpointer = NULL;
    CriticalPoint point;
    TRY(pinpoint_create(path->structure, arena, 1, &pinpointer));
    TRY(pinpoint_describe(pinpointer, path_evaluation(path, path->at.factor).loading, &point));
    mode = point.converged && point.mode_count > 0 ? point.modes[0] : mode;
  }
  return shape_of(path->structure, mode, FIXED_JOINTS, shape, found);
}

Status modes_find_collapse(CollapseRun *run, double *shape, bool *found) {
  Arena arena = {.error = run->path.job->error};
  const Status status = find_collapse(run, &arena, shape, found);
  arena_release(&arena);
  return status;
}

/* Looks among the lowest `wanted`. `complete` says that a wider search would bring no more. */
static Status find_buckling(const CollapseRun *run, int wanted, int highest, Arena *arena,
                            double *shapes, double *factors, bool *complete) {
  Structure *structure = run->path.job->structure;
  const size_t size = 3 * (size_t)structure->model->node_count;
  double *shape = NULL;
  Buckling buckling;
  int number = 0;
  TRY(TAKE(arena, shape, size));
  TRY(buckling_create(structure, arena, wanted, &buckling));
  BucklingProblem problem = {.constant = run->path.constant, .load = &run->path.variable};
  Status status = buckling_solve(&buckling, &problem);
  if (status == HONE_FAILED && structure->has_one_way) { /* a shape is still worth having */
    problem.all_taut = true;
    TRY(structure_reset(structure, NULL));
    status = buckling_solve(&buckling, &problem);
  }
  *complete = status == HONE_FAILED && structure->is_mechanism; /* only tension holds it */
  if (status != HONE_OK)
    return *complete ? HONE_OK : status;
  for (int k = 0; k < buckling.count && number < highest; k++) {
    bool moves_joints = false;
    TRY(shape_of(structure, buckling.modes[k], STILL_JOINTS, shape, &moves_joints));
    number += moves_joints;
    for (int slot = 0; moves_joints && slot < run->spec->mode_count; slot++)
      if (run->spec->modes[slot] == number) {
        memcpy(shapes + size * slot, shape, size * sizeof *shape);
        factors[slot] = buckling.factors[k];
      }
  }
  *complete = number == highest || buckling.count < wanted;
  return HONE_OK;
}

Status modes_find_buckling(const CollapseRun *run, double *shapes, double *factors) {
  const Job *job = run->path.job;
  int highest = 0;
  for (int slot = 0; slot < run->spec->mode_count; slot++)
    if (run->spec->modes[slot] != COLLAPSE_MODE) {
      highest = run->spec->modes[slot] > highest ? run->spec->modes[slot] : highest;
      factors[slot] = 0;
    }
  bool complete = highest == 0;
  const int widths[] = {highest + SPARE_MODES, WIDENED_BY * (highest + SPARE_MODES)};
  TRY(structure_reset(job->structure, NULL));
  for (int k = 0; k < 2 && !complete; k++) {
    Arena arena = {.error = job->error};
    const Status status =
        find_buckling(run, widths[k], highest, &arena, shapes, factors, &complete);
    arena_release(&arena);
    TRY(status);
  }
  return HONE_OK;
}
