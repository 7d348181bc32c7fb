/* The joints' PETSc matrix. A node's translations are one block of three, and its rotations, if it
   has any, the next. A warping joint is one block. A held freedom keeps only a diagonal entry. */
#ifndef HONE_STRUCTURE_JOINT_MATRIX_H
#define HONE_STRUCTURE_JOINT_MATRIX_H

#include <petscmat.h>

#include "base/list.h"
#include "structure/layout.h"

/* Entries between two local nodes, as they were before their held freedoms were taken out. */
typedef struct {
  int node[2], size[2];
  double values[36];
} SettlingEntries;

typedef struct {
  const Layout *layout;
  Mat matrix;
  bool upper_only, assembled;
  PetscErrorCode failure; /* the first since the last clear */
  PetscInt *block;        /* [node_count] the global block of a node's translations */
  uint8_t *block_count;   /* [node_count] 1 or 2 */
  double (*diagonal)[36]; /* [node_count] gathered here, and handed over once */
  const NodeBasis *bases;
  Arena *arena;
  bool settles, has_pattern;
  LIST(SettlingEntries) settling; /* at supports, if some case settles */
} JointMatrix;

/* Collective, but for those that add. */
Status joint_matrix_create(const Layout *layout, const NodeBasis *bases, bool upper_only,
                           Arena *arena, JointMatrix *matrix);
void joint_matrix_clear(JointMatrix *matrix);
void joint_matrix_add_member(JointMatrix *matrix, int member, const double *values, int stride);
void joint_matrix_add_warping(JointMatrix *matrix, int member, const double *rows, int stride);
void joint_matrix_add_node(JointMatrix *matrix, int node, const double values[36]);
void joint_matrix_add_pair(JointMatrix *matrix, const int nodes[2], int first, Mat3 values);
Status joint_matrix_assemble(JointMatrix *matrix);

/* Between rows [owned_rows][6] and a vector of the matrix. Held freedoms become 0 both ways. */
Status joint_matrix_pack(const JointMatrix *matrix, const double *rows, Vec vector);
Status joint_matrix_unpack(const JointMatrix *matrix, Vec vector, double *rows);

/* Subtracts this rank's part of the forces for `settlement` from `forces`, both [node_count][6]. */
void joint_matrix_settle(const JointMatrix *matrix, const double *settlement, double *forces);

/* Collective. Attaches the rigid motions, which algebraic multigrid needs. */
Status joint_matrix_attach_rigid_modes(const JointMatrix *matrix, double *scratch_rows);

#endif
