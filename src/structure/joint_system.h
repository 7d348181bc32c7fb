/* The joints' stiffness matrix and its solver: a PETSc matrix behind a KSP.

   Everything is in global axes and scaled: rotations times Layout.length, moments divided by it. */
#ifndef HONE_STRUCTURE_JOINT_SYSTEM_H
#define HONE_STRUCTURE_JOINT_SYSTEM_H

#include "structure/layout.h"

typedef struct JointSystem JointSystem;

typedef struct {
  bool singular; /* the factorisation failed; solves are not possible */
  bool counted;  /* false where the chosen solver gives no inertia */
  int negative;  /* pivots */
} Inertia;

/* Collective. What is added at a tied node goes to its carrier, by `bases` [node_count] as they
   then are. joint_system_destroy takes NULL. */
Status joint_system_create(const Layout *layout, const NodeBasis *bases, JointSystem **system);
void joint_system_destroy(JointSystem *system);

/* Collective. */
void joint_system_clear(JointSystem *system);

/* Adds a local member's symmetric 12 x 12 matrix, node i first. Entry (r, c) is
   matrix[(12 r + c) stride]. Rows of held freedoms are given too. */
void joint_system_add_member(JointSystem *system, int member, const double *matrix, int stride);

/* Adds the rows of a member's shared warping: [2][14], as in KernelResult, with that `stride`. */
void joint_system_add_warping(JointSystem *system, int member, const double *rows, int stride);

/* Adds a symmetric 6 x 6 matrix at a local node. */
void joint_system_add_node(JointSystem *system, int node, const double matrix[36]);

/* Adds `matrix` between three freedoms, from `first` on, of two local nodes; and its transpose. The
   nodes are one, or are joined by a member or a face. */
void joint_system_add_pair(JointSystem *system, const int nodes[2], int first, Mat3 matrix);

/* Until the next clear, solves take the matrix plus -S(m) / 2 on each owned node's spins, for the
   moments m of fixed axis in `forces` [owned_rows][6]. The inertia does not see this. Collective.
 */
Status joint_system_add_moments(JointSystem *system, const double *forces);

/* Collective. */
Status joint_system_factor(JointSystem *system, Inertia *inertia);

bool joint_system_counts_pivots(const JointSystem *system);

/* Collective. `forces` and `moves` are [owned_rows][6] and may be the same array. Held freedoms
   move by `settlement` [node_count][6], or not at all if it is NULL on every rank. Gives
   HONE_FAILED if an iterative solver does not converge. */
Status joint_system_solve(JointSystem *system, const double *forces, const double *settlement,
                          double *moves);

/* A move softer than this may be a mechanism, and needs a closer look. */
static const double SUSPECT_SOFTNESS = 1e-8;

/* The softest way in which an elastic matrix can move. */
typedef struct {
  double softness;   /* its stiffness over that of the nodes alone; 0 if the matrix is singular */
  double work;       /* move . matrix move, by the factor */
  int node, freedom; /* what moves most; the model's index */
} LowestMode;

/* Collective. Factors the matrix and finds that move, into `move` [owned_rows][6]. */
Status joint_system_factor_lowest_mode(JointSystem *system, double *move, LowestMode *lowest);

#endif
