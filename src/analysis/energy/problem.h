/* The least complementary energy problem on this rank's members and nodes:
     minimise the sum of U*(q) over members, plus that of the support springs, less the work of
     the reactions on the settlements; subject to the balance of every free joint.
   The multipliers of the balance equations are the joints' displacements. Nodal arrays are in
   global axes and scaled as JointSystem's are. Functions that return a Status are collective. */
#ifndef HONE_ANALYSIS_ENERGY_PROBLEM_H
#define HONE_ANALYSIS_ENERGY_PROBLEM_H

#include "analysis/energy/force_member.h"
#include "analysis/job.h"

/* A member's place in the problem. */
typedef struct {
  ForceMember member;
  Mat6 ends[2]; /* the forces that the two nodes put on it are ends q + end_loads */
  Vec6 end_loads[2];
  Vec6 q;
  Compliance compliance; /* at q; BFGS keeps its estimate of the flexibility here */
  Mat6 stiffness;        /* the inverse of that flexibility in the last quadratic program */
  Vec6 step;             /* that program's answer */
} Part;

typedef struct {
  const Job *job;
  const Layout *layout;
  Load load;
  SpanRules rules;
  Profile *profiles; /* [model's shape_count] */
  JointSystem *system;
  Part *parts;     /* [member_count] */
  Vec6 *moves;     /* [node_count] the multipliers, and the settlements */
  Vec6 *imbalance; /* [node_count] see problem_find_imbalance */
  Reading reading;
  int iterations;
  double overstress; /* the largest in the answer; 0 unless a curve with a flat part has yielded */
} Problem;

/* problem_destroy is safe after a failed problem_create. */
Status problem_create(const Job *job, Problem *problem);
void problem_destroy(Problem *problem);

/* Scaled values to the user's: `power` is 1 for forces and -1 for displacements. */
Vec6 problem_unscale(const Problem *problem, Vec6 scaled, int power);

/* The stiffness of an owned node's support springs at its free freedoms, scaled. */
Vec6 problem_support_stiffness(const Problem *problem, int node);

/* What the node at `end` puts on a member whose section there has `forces`. */
Vec6 problem_node_force(const Problem *problem, const Statics *statics, int end, Vec6 forces);

/* The deformation of a local member that fits `moves` [node_count]. */
Vec6 problem_fitting_deformation(const Problem *problem, int member, const Vec6 *moves);

/* Sets the owned rows of `imbalance` to the loads, less the forces on the support springs and on
   the members at q + `reach` step. At held freedoms that is minus the reactions. */
Status problem_find_imbalance(Problem *problem, double reach);

/* Solves the quadratic program that the members' deformations and flexibilities define, for the
   parts' steps and new `moves`. With `elastic`, a mechanism is named. `solved` is false if the
   program is singular. */
Status problem_solve_program(Problem *problem, bool elastic, bool *solved);

#endif
