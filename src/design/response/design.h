/* One shape of the structure under the job's loads, and the way from members to gradients.

   A member feels only its chord, and the plan is fixed, so it depends on the design through one
   number: its rise. A `slope` is a derivative by that rise. Central differences give the slopes of
   all members at once, in two sweeps, however many variables there are. Every function that
   returns a Status is collective. */
#ifndef HONE_DESIGN_RESPONSE_DESIGN_H
#define HONE_DESIGN_RESPONSE_DESIGN_H

#include "analysis/job.h"
#include "design/surface/surface.h"

typedef struct {
  const Job *job;
  Structure *structure;
  Surface surface;
  int load_count;
  const Load *constant; /* may be NULL */
  Load *loads;          /* [load_count] */

  double *heights;     /* [model's node_count] */
  double *lengths;     /* [model's member_count] */
  double total_length; /* of all members */
  bool holds_elastic;  /* K0 of this shape is factored; cleared by whoever factors another */

  StoredTangent *stored;           /* scratch for any user */
  double *nudge, *products, *work; /* [local members] */
  double *by_height;               /* [model's node_count] */
  double *constant_move;           /* a full vector */
} Design;

/* Starts at the given shape. Designs keep every symmetry that it has under all of the loads. */
Status design_create(const Job *job, Design *design);

/* Resets the structure to the shape that rank 0 finds for `x`, or to `heights`. */
Status design_set(Design *design, const double *x);
Status design_set_heights(Design *design, const double *heights);

/* The constant load plus `factor` times load number `load`. */
Loading design_loading(const Design *design, int load, double factor);

/* move = K0^-1 forces, which may be the same array. */
Status design_solve(Design *design, const double *forces, double *move);

/* The linear displacements `u` for a factor of 1, and their fields. */
Status design_respond(Design *design, int load, double *u, Fields *fields);

/* The fields of the linear displacements `u`. */
Status design_fields(Design *design, Loading loading, const double *u, Fields *fields);

/* Raises each member by `side` times its `nudge`. A side of 0 restores the shape. */
Status design_nudge(Design *design, int side);

/* a . tangent b - adjoint . residual, in the state that `evaluation` describes. Either `a` and `b`
   or the `adjoint` may be NULL. */
typedef struct {
  Evaluation evaluation;
  const double *a, *b, *adjoint;
} Form;

/* slopes [local members] += weight times the form's slopes, with all of its vectors held fixed. */
Status design_add_slopes(Design *design, const Form *form, double weight, double *slopes);

/* The slope of a local member's length. */
double design_length_slope(const Design *design, int member);

/* The `gradient` in the variables, on every rank, from `slopes` [local members]. */
Status design_gradient(Design *design, const double *slopes, double *gradient);

/* Sums `values` [count] over the ranks, in place. */
Status design_sum(const Design *design, double *values, int count);

/* Gives rank 0's `values` [count] to all. */
Status design_broadcast(const Design *design, double *values, int count);

#endif
