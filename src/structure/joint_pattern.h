/* Which blocks the joints' matrix has. */
#ifndef HONE_STRUCTURE_JOINT_PATTERN_H
#define HONE_STRUCTURE_JOINT_PATTERN_H

#include "structure/joint_matrix.h"

static inline int end_blocks(const Member *member, int end) {
  return member->end[end] == END_PINNED ? 1 : 2;
}

/* Collective. Numbers the blocks of `matrix`, and creates its PETSc matrix with room for them. */
Status joint_pattern_create(JointMatrix *matrix, Arena *scratch);

#endif
