#include "analysis/continuation/constraint.h"

Status constraint_value(const Path *path, const Constraint *constraint, const double *move,
                        double factor_change, double *value) {
  *value = factor_change;
  switch (constraint->kind) {
  case CONSTRAINT_LOAD:
    break;
  case CONSTRAINT_DISPLACEMENT:
    return path_prescribed_entry(path, move, value);
  case CONSTRAINT_WORK:
    TRY(path_work(path, move, value));
    *value -= path->work_offset * factor_change;
    break;
  case CONSTRAINT_LOCAL:
    TRY(path_entry(path, constraint->freedom, move, value));
    *value -= constraint->offset * factor_change;
    break;
  }
  return HONE_OK;
}

bool constraint_is_stable(const Path *path, ConstraintKind kind, const PathPoint *point) {
  if (kind == CONSTRAINT_DISPLACEMENT) {
    const double advance = point->prescribed_rate / path->prescribed_per_work;
    return point->negative == (advance < 0) &&
           fabs(advance) > NEAR_SNAP_BACK * fabs(point->work_rate);
  }
  return point->negative <= (kind != CONSTRAINT_LOAD && point->work_rate < 0);
}

Status constraint_by_largest_rate(const Path *path, Constraint *constraint) {
  double rate = 0;
  *constraint = (Constraint){.kind = CONSTRAINT_LOCAL};
  TRY(vector_find_largest(path->structure, path->rate, &constraint->freedom, &rate));
  constraint->kind =
      fabs(rate) < STILL_DISPLACEMENT * path->elongation ? CONSTRAINT_LOAD : constraint->kind;
  return HONE_OK;
}

/* A small part that snaps may move far less than what carries it, so no freedom alone follows it.
   But the carrier's rate hardly changes. Take the freedom whose rate changes most, from a to b, and
   an offset c. The constraint then advances by a - c on one tangent, and by b - c on the other, or
   by c - b if the load has turned between them, as an odd change of inertia shows. Both have one
   sign if c lies behind a, or after a turn, between a and b. */
Status constraint_by_bend(Path *path, const PathPoint *end, Constraint *constraint) {
  const Structure *structure = path->structure;
  double change = 0, before = 0, largest = 0;
  *constraint = (Constraint){.kind = CONSTRAINT_LOCAL};
  vector_copy(structure, path->end_rate, path->reduced);
  vector_add(structure, -1, path->rate, path->reduced);
  TRY(vector_find_largest(structure, path->reduced, &constraint->freedom, &change));
  TRY(path_entry(path, constraint->freedom, path->rate, &before));
  TRY(vector_largest(structure, path->rate, &largest));
  const bool turned = (end->negative - path->at.negative) % 2 != 0;
  const double gap = copysign(fmin(fabs(change) / (turned ? 2 : 1), largest), change);
  constraint->offset = before + (turned ? gap : -gap);
  if (!(fabs(change) > SAME_TANGENT * fmax(fabs(before), STILL_DISPLACEMENT * path->elongation)))
    constraint->kind = CONSTRAINT_LOAD;
  return HONE_OK;
}
