/* Rigid links, offsets and supports in any direction, by elimination.

   A slave, or a member's offset end, lies on a rigid arm from its parent, and turns with it at any
   size of rotation. It has no unknowns: it takes its moves from its parent, and gives it its
   forces. A master with Restraints has its unknowns in axes of its own, so that its supports hold
   whole unknowns. So full vectors hold only what is free, and members see only nodes in global
   axes.

   Rows are scaled as in a full vector. Nothing here is collective. */
#ifndef HONE_STRUCTURE_CONSTRAINTS_H
#define HONE_STRUCTURE_CONSTRAINTS_H

#include "structure/assembly.h"

/* Sets Assembly.places as drawn, with the joints moved by `scale` times `offsets` [model's
   node_count][3] if those are given. */
void constraints_place(const Structure *structure, const double *offsets, double scale);

/* Puts the slaves and offset ends of `nodes` where their parents take them. */
void constraints_follow(const Structure *structure, NodePose *nodes);

/* Sets Assembly.bases for `nodes`. With a `loading`, a body is first put back on supports that its
   finite rotation has taken it off. */
void constraints_update(const Structure *structure, NodePose *nodes, const Loading *loading);

/* From the unknowns in `rows` [node_count] to every node's move from `nodes`, in place. */
void constraints_expand(const Structure *structure, const NodePose *nodes, double (*rows)[6]);

/* The transpose, at the pose of the last evaluation, in two parts: from offset ends to their nodes,
   in place; and from the owned nodes to their unknowns in `carried`. */
void constraints_carry_offsets(const Structure *structure, double (*rows)[6]);
void constraints_carry(const Structure *structure, double (*rows)[6], double (*carried)[6]);

/* The held unknowns, in `rows` [node_count], that follow the settlements of `load`. */
void constraints_settle(const Structure *structure, const Load *load, double (*rows)[6]);

/* Assembly.reactions from Assembly.carried. Supports that are more than a body needs share their
   force by least squares. */
void constraints_find_reactions(const Structure *structure);

/* Adds the stiffness that the last evaluation's forces give by acting on arms. */
void constraints_add_blocks(const Structure *structure, NodeBlocks *blocks);

/* Adds what statics gives the rigid links to their rows of `forces`, at the last evaluation. */
void constraints_link_forces(const Structure *structure, double (*forces)[3][6]);

#endif
