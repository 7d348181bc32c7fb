#include "structure/joint_system.h"

#include "base/random.h"
#include "base/vec3.h"
#include "structure/gmres.h"
#include "structure/joint_matrix.h"
#include "structure/joint_solver.h"

/* A move this much softer than its nodes is lost in the round-off of the matrix. */
static const double MECHANISM_SOFTNESS = 1e-13;

struct JointSystem {
  Arena arena;
  const Layout *layout;
  JointMatrix matrix;
  JointSolver solver;
  Vec forces, moves, spare;
  double *rows;    /* [node_count][6] */
  double *moments; /* [owned_rows][3] */
  bool skewed;     /* some of those act between two free spins */
  Mat skew_operator;
  KSP skew_ksp;
};

static Status create_parts(JointSystem *system, const NodeBasis *bases) {
  const Layout *layout = system->layout;
  Error *error = layout->error;
  bool upper_only = true;
  TRY(TAKE(&system->arena, system->rows, 6 * (size_t)layout->node_count));
  TRY(TAKE(&system->arena, system->moments, 3 * (size_t)layout->owned_rows));
  TRY(joint_solver_takes_upper(&upper_only, error));
  TRY(joint_matrix_create(layout, bases, upper_only, &system->arena, &system->matrix));
  if (!upper_only)
    TRY(joint_matrix_attach_rigid_modes(&system->matrix, system->rows));
  PETSC_TRY(error, MatCreateVecs(system->matrix.matrix, &system->moves, &system->forces));
  PETSC_TRY(error, VecDuplicate(system->moves, &system->spare));
  return joint_solver_create(system->matrix.matrix, &system->solver, error);
}

Status joint_system_create(const Layout *layout, const NodeBasis *bases, JointSystem **system) {
  Arena arena = {.error = layout->error};
  TRY(TAKE(&arena, *system, 1));
  **system = (JointSystem){.arena = arena, .layout = layout};
  return create_parts(*system, bases);
}

void joint_system_destroy(JointSystem *system) {
  if (!system)
    return;
  joint_solver_destroy(&system->solver);
  (void)KSPDestroy(&system->skew_ksp);
  (void)MatDestroy(&system->skew_operator);
  (void)MatDestroy(&system->matrix.matrix);
  (void)VecDestroy(&system->forces);
  (void)VecDestroy(&system->moves);
  (void)VecDestroy(&system->spare);
  Arena arena = system->arena;
  arena_release(&arena);
}

void joint_system_clear(JointSystem *system) {
  joint_matrix_clear(&system->matrix);
  system->skewed = false;
}

void joint_system_add_member(JointSystem *system, int member, const double *matrix, int stride) {
  joint_matrix_add_member(&system->matrix, member, matrix, stride);
}

void joint_system_add_warping(JointSystem *system, int member, const double *rows, int stride) {
  joint_matrix_add_warping(&system->matrix, member, rows, stride);
}

void joint_system_add_node(JointSystem *system, int node, const double matrix[36]) {
  joint_matrix_add_node(&system->matrix, node, matrix);
}

void joint_system_add_pair(JointSystem *system, const int nodes[2], int first, Mat3 matrix) {
  joint_matrix_add_pair(&system->matrix, nodes, first, matrix);
}

/* NULL unless the node's unknowns are in axes of their own. */
static const NodeBasis *own_axes(const JointSystem *system, int n) {
  const int *carrier = system->layout->carrier;
  return carrier && carrier[n] == n ? &system->matrix.bases[n] : NULL;
}

Status joint_system_add_moments(JointSystem *system, const double *forces) {
  const Layout *layout = system->layout;
  double any = 0;
  for (int n = 0; n < layout->owned_rows; n++)
    for (int axis = 0; axis < 3; axis++) {
      const bool acts = own_axes(system, n) || !(layout->held[n] & 070 & ~(010U << axis));
      system->moments[3 * n + axis] = acts ? forces[6 * n + 3 + axis] / layout->length : 0;
      any += system->moments[3 * n + axis] != 0;
    }
  TRY(parallel_combine(layout->comm, MPI_MAX, &any, 1, layout->error));
  system->skewed = any > 0;
  return HONE_OK;
}

Status joint_system_factor(JointSystem *system, Inertia *inertia) {
  TRY(joint_matrix_assemble(&system->matrix));
  return joint_solver_factor(&system->solver, inertia);
}

bool joint_system_counts_pivots(const JointSystem *system) {
  return system->solver.direct;
}

/* y = x - K^-1 S(m) x / 2 */
static Status apply_skew(JointSystem *system, Vec x, Vec y) {
  TRY(joint_matrix_unpack(&system->matrix, x, system->rows));
  for (int n = 0; n < system->layout->owned_rows; n++) {
    double *row = system->rows + 6 * n;
    const NodeBasis *basis = own_axes(system, n);
    if (basis)
      basis_to_global(basis, row);
    vec3_store(row, vec3_zero());
    vec3_store(row + 3, vec3_cross(vec3_load(system->moments + 3 * n), vec3_load(row + 3)));
    if (basis)
      basis_to_unknowns(basis, row);
  }
  TRY(joint_matrix_pack(&system->matrix, system->rows, system->forces));
  TRY(joint_solver_solve(&system->solver, system->forces, y));
  PETSC_TRY(system->layout->error, VecAYPX(y, -0.5, x));
  return HONE_OK;
}

static PetscErrorCode multiply_skew(Mat shell, Vec x, Vec y) {
  JointSystem *system = NULL;
  const PetscErrorCode code = MatShellGetContext(shell, &system);
  if (code)
    return code;
  const Status status = apply_skew(system, x, y);
  return status == HONE_OK ? 0 : status == HONE_FAILED ? VecSetInf(y) : PETSC_ERR_LIB;
}

static Status create_skew_solver(JointSystem *system) {
  Error *error = system->layout->error;
  PetscInt size = 0;
  PETSC_TRY(error, VecGetLocalSize(system->moves, &size));
  TRY(gmres_create(system->layout->comm, size, multiply_skew, system, &system->skew_operator,
                   &system->skew_ksp, error));
  PETSC_TRY(error, KSPSetTolerances(system->skew_ksp, 1e-12, 0, PETSC_DEFAULT, 60));
  return HONE_OK;
}

/* The skew part has a rank of two for each node that it acts on, so GMRES ends quickly. Newton's
   method takes whatever it reaches, as it judges the outcome by the true residual. */
static Status correct_for_moments(JointSystem *system) {
  if (!system->skew_ksp)
    TRY(create_skew_solver(system));
  PETSC_TRY(system->layout->error, VecCopy(system->moves, system->spare));
  PETSC_TRY(system->layout->error, KSPSolve(system->skew_ksp, system->spare, system->moves));
  return HONE_OK;
}

Status joint_system_solve(JointSystem *system, const double *forces, const double *settlement,
                          double *moves) {
  const Layout *layout = system->layout;
  const size_t owned = 6 * (size_t)layout->owned_rows;
  if (settlement) {
    memset(system->rows, 0, 6 * sizeof(double) * layout->node_count);
    memcpy(system->rows, forces, owned * sizeof(double));
    joint_matrix_settle(&system->matrix, settlement, system->rows);
    TRY(layout_collect(layout, system->rows));
  }
  TRY(joint_matrix_pack(&system->matrix, settlement ? system->rows : forces, system->forces));
  TRY(joint_solver_solve(&system->solver, system->forces, system->moves));
  if (system->skewed)
    TRY(correct_for_moments(system));
  TRY(joint_matrix_unpack(&system->matrix, system->moves, moves));
  for (size_t k = 0; settlement && k < owned; k++)
    moves[k] += settlement[k];
  return HONE_OK;
}

/* `spare` becomes, for each freedom, the largest diagonal entry of its node. */
static Status find_node_stiffness(JointSystem *system) {
  const Layout *layout = system->layout;
  PetscReal overall = 0;
  PETSC_TRY(layout->error, MatGetDiagonal(system->matrix.matrix, system->spare));
  PETSC_TRY(layout->error, VecNorm(system->spare, NORM_INFINITY, &overall));
  PetscScalar *entries = NULL;
  PETSC_TRY(layout->error, VecGetArray(system->spare, &entries));
  for (int n = 0, first = 0; n < layout->owned_rows; first += 3 * system->matrix.block_count[n++]) {
    double largest = overall > 0 ? 1e-6 * overall : 1;
    for (int d = 0; d < 3 * system->matrix.block_count[n]; d++)
      largest = fmax(largest, entries[first + d]);
    for (int d = 0; d < 3 * system->matrix.block_count[n]; d++)
      entries[first + d] = largest;
  }
  PETSC_TRY(layout->error, VecRestoreArray(system->spare, &entries));
  return HONE_OK;
}

static Status locate_largest(const Layout *layout, const double *move, LowestMode *lowest) {
  Extreme largest = {-1, 0};
  for (int k = 0; k < 6 * layout->owned_count; k++)
    extreme_offer(&largest, fabs(move[k]), 6 * layout->nodes[k / 6] + k % 6);
  TRY(parallel_extreme(layout->comm, &largest, layout->error));
  lowest->node = largest.index / 6;
  lowest->freedom = largest.index % 6;
  return HONE_OK;
}

/* One step of inverse iteration is enough: a mechanism outgrows all else by the whole precision. */
static Status iterate_inverse(JointSystem *system, double *move, LowestMode *lowest) {
  const Layout *layout = system->layout;
  Error *error = layout->error;
  for (int k = 0; k < 6 * layout->owned_rows; k++)
    move[k] = random_signed(0, 6 * (uint64_t)layout->nodes[k / 6] + k % 6);
  TRY(joint_matrix_pack(&system->matrix, move, system->forces));
  PETSC_TRY(error, VecPointwiseMult(system->forces, system->forces, system->spare));
  TRY(joint_solver_solve(&system->solver, system->forces, system->moves));
  PetscScalar alone = 0;
  PETSC_TRY(error, VecDot(system->forces, system->moves, &lowest->work));
  PETSC_TRY(error, VecPointwiseMult(system->forces, system->moves, system->spare));
  PETSC_TRY(error, VecDot(system->forces, system->moves, &alone));
  lowest->softness = alone == 0 ? 1 : lowest->work / alone;
  TRY(joint_matrix_unpack(&system->matrix, system->moves, move));
  return locate_largest(layout, move, lowest);
}

Status joint_system_factor_lowest_mode(JointSystem *system, double *move, LowestMode *lowest) {
  Error *error = system->layout->error;
  Inertia inertia, shifted = {0};
  TRY(joint_system_factor(system, &inertia));
  TRY(find_node_stiffness(system));
  if (inertia.singular) {
    PETSC_TRY(error, VecSet(system->forces, 0));
    PETSC_TRY(error, VecAXPY(system->forces, MECHANISM_SOFTNESS, system->spare));
    PETSC_TRY(error, MatDiagonalSet(system->matrix.matrix, system->forces, ADD_VALUES));
    TRY(joint_system_factor(system, &shifted));
  }
  if (shifted.singular)
    return FAIL(error, HONE_FAILED, "the solver could not factor the elastic stiffness");
  TRY(iterate_inverse(system, move, lowest));
  if (inertia.singular || inertia.negative > 0)
    lowest->softness = 0;
  return HONE_OK;
}
