/* A point on an equilibrium path, and the tangent there. All collective.

   The size of a move is the largest entry of its full vector. A rate is a change for a unit of load
   factor, so the tangent to the path is (rate, 1). */
#ifndef HONE_ANALYSIS_CONTINUATION_PATH_H
#define HONE_ANALYSIS_CONTINUATION_PATH_H

#include "analysis/continuation/step.h"

typedef struct {
  Structure *structure;
  Loading loading;
  Freedom prescribed; /* the user's displacement; its node is -1 if there is none */
  double reach;       /* no single move is larger */
  double elongation;  /* the least size of a unit of factor, for a load that may move nothing */
  bool counted;       /* the solver gives the inertia */

  PathPoint at;               /* the committed state */
  double heading;             /* the sign of the factor's change on the way on */
  double last_change;         /* of the factor, over `last` */
  double last_move;           /* the size of `last` */
  double force_scale;         /* the largest norm of loads and reactions so far */
  double prescribed_per_work; /* of the elastic structure */
  double work_offset;         /* what imposed strains alone add to its work, for a unit of factor */
  bool smooth;                /* `last` may be extrapolated */
  bool neutral;               /* on a branch that is free to turn, so with an eigenvalue of zero */
  double *rate, *last;        /* the tangent at the committed state, and the step that led to it */

  double *increment, *end_rate; /* the same for the step being tried */
  double *residual, *reduced, *correction, *load;
  MemberScale *scales;      /* [member_count] */
  bool *slack[2];           /* [member_count] scratch */
  MemberMotion *motions[4]; /* each [member_count]: scratch */
} Path;

Status path_create(Structure *structure, Arena *arena, Path *path);

Status path_set_loading(Path *path, Loading loading, Freedom prescribed, Arena *arena);

/* Puts the committed state at factor 0 of that loading. path_find_rate must follow. */
Status path_begin(Path *path);

/* Finds `rate` afresh at the committed state: with all fibres elastic if `unloading`. */
Status path_find_rate(Path *path, bool unloading);

/* The same with all fibres elastic, and with the stiffness of a string at that strain. */
Status path_find_rate_in_tension(Path *path, double tension);

/* The same for the unloaded structure, once structure_factor_elastic has passed. */
Status path_find_first_rate(Path *path);

/* What evaluates the trial pose at `factor`, and that evaluation for its forces alone. */
Evaluation path_evaluation(const Path *path, double factor);
Status path_evaluate(Path *path, double factor);

/* Makes the committed state the trial pose, and evaluates it. */
Status path_restore(Path *path);

/* The prescribed displacement at the trial pose, scaled like a full vector. Left alone if there is
   none. */
Status path_measure_prescribed(const Path *path, double *prescribed);

/* The size of a move that goes with that change of the factor. */
Status path_size(const Path *path, const double *move, double factor_change, double *size);

/* One entry of a full vector, its prescribed displacement, and the work of the load's forces
   through it. */
Status path_entry(const Path *path, Freedom freedom, const double *move, double *entry);
Status path_prescribed_entry(const Path *path, const double *move, double *entry);
Status path_work(const Path *path, const double *move, double *work);

/* The largest turn and the largest stretch that `move` gives any member at the trial pose. Bending
   counts as a turn, scaled so that its least_bending is LEAST_SNAP. */
Status path_largest_motion(Path *path, const double *move, double *turn, double *stretch);

/* The most by which the stretch that `move` gives a member exceeds STRETCH_SHARE of its total. */
Status path_excess_stretch(Path *path, const double *move, double *excess);

/* Takes the status of a solve: an iterative solver that gives up only fails the step. */
Status path_solve(Status status, bool *solved);

/* Factors the last condensed tangent K. Finds end_rate, the rates and pivots of `point`, and
   correction = K^-1 residual. */
Status path_factor(Path *path, PathPoint *point, bool *solved);

/* Commits the step that is the trial pose. */
Status path_accept(Path *path, const Step *step);

#endif
