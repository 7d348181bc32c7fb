/* Loads that turn with the structure: pressure on faces, and loads in member axes.

   Their derivative is not symmetric unless they are conservative, as a pressure on a whole shell
   with a held edge is. The tangent has its symmetric part between the joints, for which a member's
   load turns with its chord. Solves for Newton's method add the rest by iteration. */
#ifndef HONE_STRUCTURE_FOLLOWING_H
#define HONE_STRUCTURE_FOLLOWING_H

#include "structure/assembly.h"

typedef struct FollowingSolver FollowingSolver;

/* The most blocks that following_add_blocks can add. */
int following_block_count(const Structure *structure);

/* These three are at the pose of the last evaluation, and for this rank's faces and members. The
   first adds `weight` times the pressure's forces to `rows` [node_count]. */
void following_add_pressure(const Structure *structure, Loading loading, double weight,
                            double (*rows)[6]);
void following_add_blocks(const Structure *structure, Loading loading, NodeBlocks *blocks);

/* The sum of the forces. The sizes of those on faces are added to `size`. */
Vec3 following_total(const Structure *structure, Loading loading, double *size);

/* The symmetric tangent's own solve, in place. */
typedef Status SymmetricSolve(Structure *structure, double *vector);

/* Collective. Turns `move`, which that has given, into the answer of the true derivative. */
Status following_correct(Structure *structure, SymmetricSolve *solve, double *move);

/* Takes NULL. */
void following_destroy(FollowingSolver *solver);

#endif
