#include "structure/partition.h"

#include <petscmat.h>

#include "structure/graph.h"

/* A graph this small for its parts is not worth cutting with care. */
enum { LEAST_NODES_A_PART = 4 };

static int member_work(const Member *member) {
  return member->bar && !member->cable ? 1 : 1 + member->divisions;
}

static Status apply_partitioner(const Model *model, const NodeGraph *graph, int ranks,
                                int *node_rank, Error *error) {
  const int nodes = model->node_count, links = graph->start[nodes];
  /* PETSc takes these three over. */
  PetscInt *start = NULL, *neighbours = NULL, *weights = NULL;
  PETSC_TRY(error, PetscMalloc1(nodes + 1, &start));
  PETSC_TRY(error, PetscMalloc1(links, &neighbours));
  PETSC_TRY(error, PetscCalloc1(nodes, &weights));
  for (int n = 0; n <= nodes; n++)
    start[n] = graph->start[n];
  for (int k = 0; k < links; k++)
    neighbours[k] = graph->neighbours[k];
  for (int m = 0; m < model->member_count; m++)
    for (int end = 0; end < 2; end++)
      weights[model->members[m].node[end]] += member_work(&model->members[m]);

  Mat adjacency = NULL;
  MatPartitioning partitioner = NULL;
  IS parts = NULL;
  const PetscInt *part = NULL;
  PETSC_TRY(error,
            MatCreateMPIAdj(PETSC_COMM_SELF, nodes, nodes, start, neighbours, NULL, &adjacency));
  PETSC_TRY(error, MatPartitioningCreate(PETSC_COMM_SELF, &partitioner));
  PETSC_TRY(error, MatPartitioningSetAdjacency(partitioner, adjacency));
  PETSC_TRY(error, MatPartitioningSetVertexWeights(partitioner, weights));
  PETSC_TRY(error, MatPartitioningSetNParts(partitioner, ranks));
  PETSC_TRY(error, MatPartitioningSetFromOptions(partitioner));
  PETSC_TRY(error, MatPartitioningApply(partitioner, &parts));
  PETSC_TRY(error, ISGetIndices(parts, &part));
  for (int n = 0; n < nodes; n++)
    node_rank[n] = (int)part[n];
  PETSC_TRY(error, ISRestoreIndices(parts, &part));
  PETSC_TRY(error, ISDestroy(&parts));
  PETSC_TRY(error, MatPartitioningDestroy(&partitioner));
  PETSC_TRY(error, MatDestroy(&adjacency));
  return HONE_OK;
}

static Status partition_nodes(const Model *model, int ranks, int *node_rank, Arena *scratch) {
  if (ranks == 1 || model->node_count < LEAST_NODES_A_PART * ranks) {
    for (int n = 0; n < model->node_count; n++)
      node_rank[n] = (int)((int64_t)n * ranks / model->node_count);
    return HONE_OK;
  }
  NodeGraph graph;
  TRY(node_graph_build(model, scratch, &graph));
  return apply_partitioner(model, &graph, ranks, node_rank, scratch->error);
}

/* Members inside a part are counted first, so that those on a cut can even out the work. */
static Status assign_members(const Model *model, int ranks, const int *node_rank, int *member_rank,
                             Arena *scratch) {
  int64_t *work = NULL;
  TRY(TAKE(scratch, work, ranks));
  for (int on_cut = 0; on_cut < 2; on_cut++)
    for (int m = 0; m < model->member_count; m++) {
      const Member *member = &model->members[m];
      const int a = node_rank[member->node[0]], b = node_rank[member->node[1]];
      if ((a != b) != on_cut)
        continue;
      member_rank[m] = work[a] <= work[b] ? a : b;
      work[member_rank[m]] += member_work(member);
    }
  return HONE_OK;
}

static Status partition_with(const Model *model, MPI_Comm comm, int *node_rank, int *member_rank,
                             Arena *scratch) {
  Error *error = scratch->error;
  int rank = 0, ranks = 0;
  MPI_TRY(error, MPI_Comm_rank(comm, &rank));
  MPI_TRY(error, MPI_Comm_size(comm, &ranks));
  TRY(parallel_agree(comm, rank == 0 ? partition_nodes(model, ranks, node_rank, scratch) : HONE_OK,
                     error));
  MPI_TRY(error, MPI_Bcast(node_rank, model->node_count, MPI_INT, 0, comm));
  for (int k = 0; k < model->slave_count; k++)
    node_rank[model->slaves[k]] = node_rank[node_master(model, model->slaves[k])];
  return assign_members(model, ranks, node_rank, member_rank, scratch);
}

Status partition_model(const Model *model, MPI_Comm comm, int *node_rank, int *member_rank,
                       Error *error) {
  Arena scratch = {.error = error};
  const Status status = partition_with(model, comm, node_rank, member_rank, &scratch);
  arena_release(&scratch);
  return status;
}
