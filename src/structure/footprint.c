#include "structure/footprint.h"

#include "member/batch.h"
#include "model/analysis_type.h"

enum {
  LIBRARY_BYTES = 40 << 20, /* MPI, PETSc and HDF5 on each rank */
  POSES = 3,
  PATH_VECTORS = 8,
  MEMBER_BOOKKEEPING_BYTES = 900 /* fields, layout and the sparse matrix */
};

/* A roof is a surface, so nested dissection fills its factor as n log n. The constant is fitted to
   MUMPS on double-layer grids. */
static double factor_bytes(const Model *model) {
  double squares = 0;
  for (int n = 0; n < model->node_count; n++)
    squares += model->nodes[n].has_rotations ? 36 : 9;
  return 50 * squares * log2(model->node_count + 1.0);
}

static double member_bytes(const Model *model, const Section *sections, Workspace workspace) {
  const double vectors = PATH_VECTORS + workspace.vectors, stored = workspace.tangents;
  double bytes = 0;
  for (int m = 0; m < model->member_count; m++) {
    Member divided = model->members[m];
    const Member *member = &divided;
    const bool stays_elastic = isinf(sections[member->shape].law.yield_strain);
    if (workspace.doubles_divisions && 2 * divided.divisions <= MAX_DIVISIONS &&
        (stays_elastic || divided.divisions < USUAL_DIVISIONS))
      divided.divisions *= 2;
    BatchPlan plan;
    batch_plan(member_kind(model, member, &sections[member->shape]), &plan);
    const double doubles = POSES * (double)plan.pose_size + vectors * (double)plan.vector_size +
                           stored * (double)plan.stored_size;
    bytes += (double)batch_bytes(&plan) + sizeof(double) * doubles + MEMBER_BOOKKEEPING_BYTES;
  }
  return bytes;
}

double footprint_bytes(const Model *model, const Section *sections, int ranks) {
  double bytes = 0;
  for (int a = 0; a < model->analysis_count; a++) {
    const AnalysisSpec *spec = &model->analyses[a];
    if (spec->type->workspace)
      bytes = fmax(bytes, member_bytes(model, sections, spec->type->workspace(spec)));
  }
  bytes = fmax(bytes, member_bytes(model, sections, (Workspace){0})) + factor_bytes(model);
  const double replicated =
      (double)model->member_count * (sizeof(Member) + sizeof(int)) +
      (double)model->node_count * (sizeof(Node) + sizeof(NodeLoad) + 2 * sizeof(int));
  return bytes + ranks * (LIBRARY_BYTES + replicated);
}
