#include "structure/following.h"

#include "model/faces.h"
#include "structure/gmres.h"
#include "structure/vector.h"

enum { MOST_ITERATIONS = 30 };

static const double TOLERANCE = 1e-8;

int following_block_count(const Structure *structure) {
  const Layout *layout = structure->layout;
  int count = 0;
  for (int f = 0; f < layout->face_count; f++) {
    const int corners = layout->face_start[f + 1] - layout->face_start[f];
    count += corners * corners;
  }
  for (int m = 0; m < layout->member_count; m++)
    count += structure->model->members[layout->members[m]].load_points ? 4 : 0;
  return count;
}

/* ---- Faces ---- */

/* One of the layout's faces, at the pose of the last evaluation. */
typedef struct {
  const Structure *structure;
  Loading loading;
  Face face;
  int first; /* its row of Load.pressure */
  Vec3 middle;
} PosedFace;

static int corner_node(const PosedFace *posed, int k) {
  return posed->structure->layout->local_node[posed->face.corners[k % posed->face.count]];
}

static Vec3 corner_place(const PosedFace *posed, int k) {
  const int n = corner_node(posed, k);
  return vec3_sub(vec3_add(posed->structure->assembly->places[n],
                           vec3_load(last_pose(posed->structure).nodes[n].u)),
                  posed->middle);
}

static PosedFace posed_face(const Structure *structure, Loading loading, int f) {
  const Layout *layout = structure->layout;
  PosedFace posed = {structure, loading, model_face(structure->model, layout->faces[f]),
                     layout->face_start[f], vec3_zero()};
  Vec3 sum = vec3_zero();
  for (int k = 0; k < posed.face.count; k++)
    sum = vec3_add(sum, corner_place(&posed, k));
  posed.middle = vec3_scale(1.0 / posed.face.count, sum);
  return posed;
}

static int pressed_faces(const Structure *structure, Loading loading) {
  const bool any = (loading.constant && loading.constant->has_pressure) ||
                   (loading.variable && loading.variable->has_pressure);
  return any ? structure->layout->face_count : 0;
}

/* The force on corner `j` for a unit of the vector area of slice `k`. */
static double corner_share(const PosedFace *posed, int j, int k) {
  const Loading loading = posed->loading;
  const int count = posed->face.count;
  Vec3 shares = loading.constant ? loading.constant->pressure[posed->first + k] : vec3_zero();
  if (loading.variable)
    shares = vec3_axpy(loading.factor, loading.variable->pressure[posed->first + k], shares);
  return (j == k) * shares.v[0] + (j == (k + 1) % count) * shares.v[1] + shares.v[2] / count;
}

static Vec3 corner_force(const PosedFace *posed, int j) {
  Vec3 force = vec3_zero();
  for (int k = 0; k < posed->face.count; k++)
    force = vec3_axpy(0.5 * corner_share(posed, j, k),
                      vec3_cross(corner_place(posed, k), corner_place(posed, k + 1)), force);
  return force;
}

/* A slice's area a x b / 2 changes by (a x db - b x da) / 2, where a and b are from the middle. */
static NodeBlock corner_block(const PosedFace *posed, int j, int i) {
  const int count = posed->face.count;
  Vec3 axis = vec3_zero();
  for (int k = 0; k < count; k++) {
    const Vec3 by_move =
        vec3_sub(vec3_scale((i == (k + 1) % count) - 1.0 / count, corner_place(posed, k)),
                 vec3_scale((i == k) - 1.0 / count, corner_place(posed, k + 1)));
    axis = vec3_axpy(-0.5 * corner_share(posed, j, k), by_move, axis);
  }
  return (NodeBlock){{corner_node(posed, j), corner_node(posed, i)}, 0, true, mat3_skew(axis)};
}

void following_add_pressure(const Structure *structure, Loading loading, double weight,
                            double (*rows)[6]) {
  for (int f = 0; f < pressed_faces(structure, loading); f++) {
    const PosedFace posed = posed_face(structure, loading, f);
    for (int j = 0; j < posed.face.count; j++) {
      double *row = rows[corner_node(&posed, j)];
      vec3_store(row, vec3_axpy(weight, corner_force(&posed, j), vec3_load(row)));
    }
  }
}

/* ---- Members ---- */

/* Gives how many of `ends` it has filled: none unless the batch may have following loads. */
static int find_ends(const Structure *structure, Loading loading, const Batch *batch,
                     FollowingEnds *ends) {
  if (!batch->plan->kind.span_loads)
    return 0;
  const LoadTask task = {.pose = last_pose(structure), .loads = member_loads_of(loading)};
  if (!task.loads.following[0] && !task.loads.following[1])
    return 0;
  structure->assembly->kernel->following(batch, &task, ends);
  return batch->count;
}

/* A change dc of the chord turns a force F by (n x dc) x F / L. */
static void add_member_blocks(const int nodes[2], const FollowingEnds *ends, NodeBlocks *blocks) {
  const Vec3 chord = vec3_load(ends->chord);
  const Mat3 spin = mat3_skew(vec3_scale(1 / vec3_dot(chord, chord), chord));
  for (int k = 0; k < 4; k++) {
    const Mat3 stiffness = mat3_multiply(mat3_skew(vec3_load(ends->force[k / 2])), spin);
    blocks->items[blocks->count++] =
        (NodeBlock){{nodes[k / 2], nodes[k % 2]}, 0, false, mat3_scale(k % 2 ? 1 : -1, stiffness)};
  }
}

void following_add_blocks(const Structure *structure, Loading loading, NodeBlocks *blocks) {
  const Assembly *assembly = structure->assembly;
  FollowingEnds ends[MAX_LANES];
  for (int f = 0; f < pressed_faces(structure, loading); f++) {
    const PosedFace posed = posed_face(structure, loading, f);
    for (int k = 0; k < posed.face.count * posed.face.count; k++)
      blocks->items[blocks->count++] =
          corner_block(&posed, k / posed.face.count, k % posed.face.count);
  }
  for (int b = 0; b < assembly->batch_count; b++) {
    const Batch *batch = &assembly->batches[b];
    for (int l = find_ends(structure, loading, batch, ends) - 1; l >= 0; l--)
      add_member_blocks(structure->layout->member_nodes[batch->member[l]], &ends[l], blocks);
  }
}

Vec3 following_total(const Structure *structure, Loading loading, double *size) {
  const Assembly *assembly = structure->assembly;
  FollowingEnds ends[MAX_LANES];
  Vec3 total = vec3_zero();
  for (int f = 0; f < pressed_faces(structure, loading); f++) {
    const PosedFace posed = posed_face(structure, loading, f);
    for (int j = 0; j < posed.face.count; j++) {
      const Vec3 force = corner_force(&posed, j);
      total = vec3_add(total, force);
      *size += vec3_norm(force);
    }
  }
  for (int b = 0; b < assembly->batch_count; b++)
    for (int l = find_ends(structure, loading, &assembly->batches[b], ends) - 1; l >= 0; l--)
      total = vec3_add(total, vec3_add(vec3_load(ends[l].force[0]), vec3_load(ends[l].force[1])));
  return total;
}

/* ---- Solving ---- */

/* GMRES on  (I - K^-1 E) x = K^-1 b,  where K - E is the true derivative. E is small beside K but
   in a few soft modes, so few iterations are needed. */
struct FollowingSolver {
  Structure *structure;
  SymmetricSolve *solve;
  Mat shell;
  KSP ksp;
  Vec given, found;
  double *forces; /* a full vector */
};

/* forces = E move */
static Status multiply_left_out(Structure *structure, const double *move, double *forces) {
  const Assembly *assembly = structure->assembly;
  Motion turn;
  TRY(motion_of_move(structure, move, assembly->rows[0], &turn));
  vector_zero(structure, forces);
  const Motion into = motion_for_forces(structure, forces, assembly->rows[1]);
  const LoadTask task = {last_pose(structure), member_loads_of(assembly->last.loading), true,
                         &turn};
  for (int b = 0; b < assembly->batch_count; b++)
    if (assembly->batches[b].plan->kind.span_loads)
      assembly->kernel->load(&assembly->batches[b], &task, &into);
  for (int k = 0; k < assembly->blocks.count; k++) {
    const NodeBlock *block = &assembly->blocks.items[k];
    if (block->first == 0)
      node_block_multiply(block, (double[]){block->pressure ? -0.5 : 0.5, 0.5}, turn.nodes,
                          into.nodes);
  }
  TRY(collect_rows(structure, into.nodes));
  store_free_rows(structure, into.nodes, forces);
  return HONE_OK;
}

static Status apply_operator(FollowingSolver *solver, Vec x, Vec y) {
  Structure *structure = solver->structure;
  const double *move = NULL;
  double *result = NULL;
  PETSC_TRY(structure->error, VecGetArrayRead(x, &move));
  PETSC_TRY(structure->error, VecGetArrayWrite(y, &result));
  TRY(multiply_left_out(structure, move, solver->forces));
  const Status status = solver->solve(structure, solver->forces);
  vector_copy(structure, move, result);
  vector_add(structure, status == HONE_OK ? -1 : NAN, solver->forces, result);
  PETSC_TRY(structure->error, VecRestoreArrayWrite(y, &result));
  PETSC_TRY(structure->error, VecRestoreArrayRead(x, &move));
  return status == HONE_FAILED ? HONE_OK : status;
}

static PetscErrorCode on_multiply(Mat shell, Vec x, Vec y) {
  FollowingSolver *solver = NULL;
  const PetscErrorCode code = MatShellGetContext(shell, &solver);
  return code || apply_operator(solver, x, y) == HONE_OK ? code : PETSC_ERR_LIB;
}

static Status create_solver(Structure *structure, SymmetricSolve *solve) {
  Error *error = structure->error;
  MPI_Comm comm = structure->layout->comm;
  const PetscInt size = (PetscInt)structure->size;
  TRY(TAKE(&structure->arena, structure->assembly->following, 1));
  FollowingSolver *solver = structure->assembly->following;
  *solver = (FollowingSolver){.structure = structure, .solve = solve};
  TRY(vector_create(structure, &structure->arena, &solver->forces));
  TRY(gmres_create(comm, size, on_multiply, solver, &solver->shell, &solver->ksp, error));
  PETSC_TRY(error, KSPSetTolerances(solver->ksp, TOLERANCE, 0, PETSC_DEFAULT, MOST_ITERATIONS));
  PETSC_TRY(error, MatCreateVecs(solver->shell, &solver->found, &solver->given));
  return HONE_OK;
}

/* Newton's method takes whatever GMRES reaches, as it judges the outcome by the true residual. */
Status following_correct(Structure *structure, SymmetricSolve *solve, double *move) {
  Error *error = structure->error;
  if (!structure->assembly->following)
    TRY(create_solver(structure, solve));
  const FollowingSolver *solver = structure->assembly->following;
  PETSC_TRY(error, VecPlaceArray(solver->found, move));
  PETSC_TRY(error, VecCopy(solver->found, solver->given));
  PETSC_TRY(error, KSPSolve(solver->ksp, solver->given, solver->found));
  PETSC_TRY(error, VecResetArray(solver->found));
  return HONE_OK;
}

void following_destroy(FollowingSolver *solver) {
  if (!solver)
    return;
  (void)KSPDestroy(&solver->ksp);
  (void)MatDestroy(&solver->shell);
  (void)VecDestroy(&solver->given);
  (void)VecDestroy(&solver->found);
}
