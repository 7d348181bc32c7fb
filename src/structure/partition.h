/* Spreading nodes and members over ranks. */
#ifndef HONE_STRUCTURE_PARTITION_H
#define HONE_STRUCTURE_PARTITION_H

#include "model/model.h"
#include "structure/parallel.h"

/* Collective. Cuts the graph of nodes into parts of equal work with few members between them, and
   gives each member to the rank of one of its nodes. A rigid body is on one rank. Both arrays are
   whole on every rank. */
Status partition_model(const Model *model, MPI_Comm comm, int *node_rank, int *member_rank,
                       Error *error);

#endif
