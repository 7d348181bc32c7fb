#include "structure/footprint.h"

#include "member/batch.h"

enum {
  LIBRARY_BYTES = 40 << 20, /* MPI, PETSc and HDF5 on each rank */
  POSES = 3,
  PATH_VECTORS = 8,
  MEMBER_BOOKKEEPING_BYTES = 700, /* fields, layout and the sparse matrix */
  KRYLOV_VECTORS = 30
};

/* What the greediest analysis keeps beside the structure. */
static void count_workspace(const Model *model, double *vectors, double *stored) {
  *vectors = PATH_VECTORS;
  *stored = 0;
  for (int a = 0; a < model->analysis_count; a++) {
    const AnalysisSpec *spec = &model->analyses[a];
    if (spec->type == ANALYSIS_ENERGY)
      *stored = fmax(*stored, 1); /* its flexibilities take about as much */
    if (spec->type == ANALYSIS_BUCKLING || spec->type == ANALYSIS_CRITICAL ||
        spec->type == ANALYSIS_OPTIMIZE) {
      *vectors = fmax(*vectors, KRYLOV_VECTORS + 3.0 * spec->buckling.modes);
      *stored = spec->type == ANALYSIS_OPTIMIZE ? 4 : fmax(*stored, 2);
    }
  }
}

/* A roof is a surface, so nested dissection fills its factor as n log n. The constant is fitted to
   MUMPS on double-layer grids. */
static double factor_bytes(const Model *model) {
  double squares = 0;
  for (int n = 0; n < model->node_count; n++)
    squares += model->nodes[n].has_rotations ? 36 : 9;
  return 50 * squares * log2(model->node_count + 1.0);
}

double footprint_bytes(const Model *model, const Section *sections, int ranks) {
  double vectors = 0, stored = 0;
  count_workspace(model, &vectors, &stored);
  double bytes = factor_bytes(model);
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    BatchPlan plan;
    batch_plan(member_kind(model, member, &sections[member->shape]), &plan);
    const double doubles = POSES * (double)plan.pose_size + vectors * (double)plan.vector_size +
                           stored * (double)plan.stored_size;
    bytes += (double)batch_bytes(&plan) + sizeof(double) * doubles + MEMBER_BOOKKEEPING_BYTES;
  }
  const double replicated =
      (double)model->member_count * (sizeof(Member) + sizeof(int)) +
      (double)model->node_count * (sizeof(Node) + sizeof(NodeLoad) + 2 * sizeof(int));
  return bytes + ranks * (LIBRARY_BYTES + replicated);
}
