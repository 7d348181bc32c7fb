/* The structure: its state, its residual, and the one tangent that every analysis solves with.

   A full vector is `size` doubles on a rank: six for each owned node, in global axes unless it is
   tied (see constraints.h), and for each
   owned warping joint, then the private freedoms of the rank's members in the kernel's order.
   Rotations are stored times Layout.length and moments divided by it, so plain norms and dot
   products mean something. Held freedoms and padding have entries too; they are 0 except where a
   support settles.

   A move's rotations are spins about fixed axes. The tangent is the Hessian of the energy in those
   spins, which is symmetric. Every function that returns a Status is collective. */
#ifndef HONE_STRUCTURE_STRUCTURE_H
#define HONE_STRUCTURE_STRUCTURE_H

#include "structure/fields.h"
#include "structure/joint_system.h"
#include "structure/load.h"

typedef enum { PHASE_MEMBERS, PHASE_ASSEMBLY, PHASE_FACTOR, PHASE_SOLVE, PHASE_COUNT } Phase;

/* Running totals on this rank. */
typedef struct {
  double seconds[PHASE_COUNT];
  int64_t evaluations, factorisations, solves;
} Effort;

/* Strains of a string whose stiffness is added to each member's tangent, and never to its forces.
   The first only keeps the tangent regular. The second goes with a unit of damping. */
static const double LEAST_TENSION = 1e-10, DAMPING_TENSION = 1e-3;

typedef struct {
  Arena arena;
  Error *error;
  const Model *model;
  const Layout *layout;
  const Section *sections;
  int lanes;             /* the kernel's width */
  size_t size;           /* of a full vector */
  int64_t freedom_count; /* unknowns over all ranks */
  bool path_dependent;   /* some law or spring has a history, or some member can go slack */
  bool has_one_way;

  /* It may be stiff only through tension, as it has prestress or one-way members, or has been found
     to be a mechanism otherwise. Its nonlinear tangent then has LEAST_TENSION, and its damping acts
     across the members too. */
  bool needs_tension;
  bool is_mechanism; /* that was why structure_factor_elastic last failed */

  bool ill_conditioned; /* structure_factor_elastic has found that round-off may show in results */

  /* A pose is all positions and rotations, `pose_size` doubles, with no material history. Copy
     `trial` out and back to return to it. */
  size_t pose_size;
  double *trial, *committed;

  Effort effort;
  struct Assembly *assembly;
} Structure;

/* E A of a local member. */
static inline double local_rigidity(const Structure *structure, int m) {
  const Member *member = &structure->model->members[structure->layout->members[m]];
  return member->rigid ? 0 : structure->sections[member->shape].elastic[0][0];
}

/* structure_destroy is collective, and safe after a failed structure_create. */
Status structure_create(const Layout *layout, const Section *sections, Structure *structure);
void structure_destroy(Structure *structure);

/* Builds it again in place, for a layout that differs only in its members' divisions. Full vectors
   and fields of the old one no longer fit. */
Status structure_rebuild(Structure *structure, const Layout *layout);

/* Back to the unloaded, perfect structure with no history. `heights` [model's node_count] replaces
   the nodes' z; NULL is the model's shape. */
Status structure_reset(Structure *structure, const double *heights);

/* Only makes the members virgin again. Not collective. */
void structure_forget(Structure *structure);

/* Gives the members the shape `heights`, with each one's chord then raised by `rise` [member_count]
   unless that is NULL. The poses stay as they are. A member feels only its chord, so two calls
   give every member's derivative with respect to shape. */
Status structure_reshape(Structure *structure, const double *heights, const double *rise);

/* Makes the unloaded structure, moved by `scale` times `mode`, the stress-free shape. */
Status structure_add_imperfection(Structure *structure, const double *mode, double scale);

/* Moves the joints of the freshly reset structure by `scale` times `offsets` [model's
   node_count][3], free of stress. Members stay straight between them, but for their bow. */
Status structure_offset_joints(Structure *structure, const double *offsets, double scale);

/* trial = trial moved by `scale` times `move`. */
Status structure_move(Structure *structure, const double *move, double scale);

/* A node's displacement, or a component of its rotation vector, in the trial pose. Unscaled. */
Status structure_node_displacement(const Structure *structure, int node, int freedom,
                                   double *value);

/* The same for its change by `move`, at the last evaluation. Scaled. */
Status structure_node_move(const Structure *structure, const double *move, int node, int freedom,
                           double *value);

/* trial = committed. */
void structure_revert(Structure *structure);

/* committed = trial, with the material history. The last evaluation must have been at `trial`.
   Not collective: it fails only if this rank runs out of memory. */
Status structure_commit(Structure *structure);

/* A tangent stored as element matrices, to multiply by: about 400 bytes an element. */
typedef struct StoredTangent StoredTangent;
Status stored_tangent_create(const Structure *structure, Arena *arena, StoredTangent **stored);

typedef enum {
  THEORY_NONLINEAR, /* at the trial pose, from the committed history */
  THEORY_ELASTIC,   /* small displacements `u` of the unloaded shape; laws and springs linear */
  THEORY_MATERIAL   /* small displacements `u`, with the laws as they are; no geometric stiffness */
} Theory;

/* Leave for members that have yielded to seek their own equilibrium first, between still joints. */
typedef struct {
  double residual; /* a member whose own is smaller stays as it is */
  double reach;    /* the largest move of one correction */
  double *moves;   /* a full vector, to which those of the trial pose are added */
} Relaxation;

/* What to evaluate. Outputs that are NULL or false are skipped. */
typedef struct {
  Theory theory;
  Loading loading;
  const double *u; /* small-displacement theories; NULL is zero */

  /* The tangent has its material part unless `without_material`. Under THEORY_ELASTIC that is K0,
     and `with_geometric` adds Kg(u, loading), which is linear in u and in the loading. */
  bool without_material, with_geometric;
  double damping; /* adds this times the elastic material stiffness to the tangent */

  double tension; /* adds the stiffness of a string at this strain to each member's */

  /* Under THEORY_ELASTIC one-way members keep their last state, taut at first, unless this is set.
   */
  bool find_slack;

  double least_modulus; /* a beam's fibre on a plateau of its law has this share of E in it */

  double *residual;    /* internal less external forces; 0 at held freedoms */
  bool condense;       /* make this the tangent that structure_factor takes */
  bool exact_jacobian; /* solves then include what moments and following loads make unsymmetric */
  double *reduced; /* with `condense` and `residual`: the first half of a solve for that residual */
  const Relaxation *relaxation; /* needs THEORY_NONLINEAR, `condense` and `residual`; no probe */
  StoredTangent *store;         /* store the tangent here */

  /* If `probe`, a move, is given: `member_work` [member_count] gets each member's share of
     probe . residual. Its line load counts; nodal loads and support springs do not. */
  const double *probe;
  double *member_work;
} Evaluation;

typedef struct {
  double residual;  /* norm; NaN if the state is not finite or an element is bent past its range */
  double force;     /* norm of the loads and reactions */
  double noise;     /* the residual that round-off alone would leave */
  bool nonlinear;   /* some section or spring is at or past the end of its linear range */
  bool reslackened; /* `find_slack` has changed which members are slack */
  int overbent;     /* the model's index of a member with such an element, or -1 */
} Balance;

/* `balance` may be NULL. */
Status structure_evaluate(Structure *structure, const Evaluation *evaluation, Balance *balance);

/* Factors the last condensed tangent. The inertia counts the members' own pivots too. */
Status structure_factor(Structure *structure, Inertia *inertia);

/* False where the chosen solver gives no inertia. Not collective. */
bool structure_counts_pivots(const Structure *structure);

/* THEORY_ELASTIC gains the stiffness Kg(u, prestress), until a reset or a `prestress` of NULL. That
   adds to its forces, and to the tangent of structure_factor_elastic. */
Status structure_set_initial_stress(Structure *structure, const Load *prestress, const double *u);

/* A one-way member loses that stiffness as it goes slack, so one on the verge may suit neither
   state. This takes it for good from those that are now slack, or gives it back to all.
   Not collective. */
void structure_unstring_slack(Structure *structure, bool restore);

/* Condenses and factors K0; fails naming the node and freedom of any mechanism, or the members
   whose stiffnesses are too far apart. If slack members leave the mechanism, it names them too, and
   the factor can still be used. */
Status structure_factor_elastic(Structure *structure);

/* move = tangent^-1 forces, for full vectors, which may be the same array. Entries of `forces` at
   held freedoms and padding are ignored, and come out as 0. */
Status structure_solve(Structure *structure, const double *forces, double *move);

/* The forces of `load` at the pose of the last evaluation, with no regard to its settlements. */
Status structure_load_vector(Structure *structure, const Load *load, double *forces);

/* The same with all else by which the residual falls for a unit of `load`: what its strains and
   its pull on cables do, by the last condensed tangent. */
Status structure_load_tangent(Structure *structure, const Load *load, double *forces);

/* The move for a unit of `load` by the factored tangent, settlements included. */
Status structure_solve_load(Structure *structure, const Load *load, double *move);

/* Finishes, in place, the solve that an evaluation began in `reduced`, and solves for `load` in the
   same pass over the members' factors. */
Status structure_solve_both(Structure *structure, double *reduced, const Load *load,
                            double *load_move);

/* forces = stored tangent times move, with held freedoms zeroed in `forces` only. */
Status structure_multiply(Structure *structure, const StoredTangent *stored, const double *move,
                          double *forces);

/* products [member_count] = each member's share of a . (stored tangent) b. */
Status structure_member_products(Structure *structure, const StoredTangent *stored, const double *a,
                                 const double *b, double *products);

/* The gradient with respect to u of mode . Kg(u) mode, under THEORY_ELASTIC. It overwrites the
   last evaluation, but not the factor. */
Status structure_geometric_gradient(Structure *structure, const double *mode, double *gradient);

/* The committed state of all members. */
typedef struct {
  int yielded, buckled, slack; /* the last of the last evaluation */
  bool nonlinear;              /* some section has left its linear range, or a spring has yielded */
  double utilisation;          /* the largest */
} MemberTotals;
Status structure_member_totals(const Structure *structure, MemberTotals *members);

/* `slack` [member_count] gets which members were, in the last evaluation. */
void structure_mark_slack(const Structure *structure, bool *slack);

/* The energy held in the committed state, and that lost to yield on the way to it. */
Status structure_energy(Structure *structure, double *stored, double *dissipated);

/* The fields of the last evaluation. `shape` is filled only if asked for. `state` and
   `utilisation` are those of the committed state. */
Status structure_fields(Structure *structure, bool with_shape, Fields *fields);

/* Only the displacement and shape of a mode; the other fields are zeroed. */
Status structure_mode_fields(Structure *structure, const double *mode, Fields *fields);

/* The largest translation in `move`, members' interiors included. Its sign is that of the largest
   component, so that dividing by it gives a mode the same size and sense on any partition. */
Status structure_largest_translation(Structure *structure, const double *move, double *largest);

/* The transpose of "member forces from u" under THEORY_ELASTIC with no line load: the gradient with
   respect to u of the sum of weights [member_count][3][6] times Fields.force. `elastic` is K0. */
Status structure_force_gradient(Structure *structure, const StoredTangent *elastic,
                                const double *weights, double *gradient);

#endif
