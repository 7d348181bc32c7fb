/* Springs between a node and the ground, on its displacement and its rotation vector. */
#ifndef HONE_STRUCTURE_SUPPORTS_H
#define HONE_STRUCTURE_SUPPORTS_H

#include "structure/assembly.h"

/* Scaled like a full vector. */
typedef struct {
  double force[6], matrix[36];
  double energy;
} SupportResponse;

/* The spring that holds the node's free rotation, in global axes and unscaled; 0 if it has none. */
Mat3 free_rotation_stiffness(const Model *model, const Section *sections, const Node *node);

/* `move` is the node's row of a small-displacement theory's u, or NULL. */
SupportResponse support_respond(const Structure *structure, int node, const NodePose *pose,
                                const double *move, double material, double geometric);

#endif
