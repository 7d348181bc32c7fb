#include "structure/joint_matrix.h"

#include "base/vec3.h"
#include "model/faces.h"
#include "structure/joint_pattern.h"

Status joint_matrix_create(const Layout *layout, const NodeBasis *bases, bool upper_only,
                           Arena *arena, JointMatrix *matrix) {
  *matrix = (JointMatrix){.layout = layout,
                          .upper_only = upper_only,
                          .assembled = true,
                          .bases = bases,
                          .arena = arena};
  TRY(TAKE(arena, matrix->block, layout->node_count));
  TRY(TAKE(arena, matrix->block_count, layout->node_count));
  TRY(TAKE(arena, matrix->diagonal, layout->node_count));
  for (int c = 0; c < layout->model->case_count; c++)
    matrix->settles |= layout->model->cases[c].settlement_count > 0;
  Arena scratch = {.error = layout->error};
  const Status status = joint_pattern_create(matrix, &scratch);
  arena_release(&scratch);
  return status;
}

static void note_failure(JointMatrix *matrix, PetscErrorCode code) {
  if (!matrix->failure)
    matrix->failure = code;
}

void joint_matrix_clear(JointMatrix *matrix) {
  if (!matrix->assembled && joint_matrix_assemble(matrix) != HONE_OK)
    note_failure(matrix, PETSC_ERR_LIB);
  note_failure(matrix, MatZeroEntries(matrix->matrix));
  memset(matrix->diagonal, 0, matrix->layout->node_count * sizeof *matrix->diagonal);
  matrix->settling.count = 0;
  matrix->assembled = false;
}

/* Rows and columns of one node each, in a larger array. */
typedef struct {
  int node[2], blocks[2];
  const double *values;
  int row_stride, column_stride;
} Coupling;

static bool may_settle(const Layout *layout, int node) {
  const Model *model = layout->model;
  const int row = layout->nodes[node];
  return row < model->node_count && (model->nodes[row].fixed || model->nodes[row].restraints);
}

static void keep_settling(JointMatrix *matrix, Coupling from, const double values[36]) {
  SettlingEntries entries = {
      {from.node[0], from.node[1]}, {3 * from.blocks[0], 3 * from.blocks[1]}, {0}};
  memcpy(entries.values, values, sizeof(double) * entries.size[0] * entries.size[1]);
  if (APPEND(matrix->arena, matrix->settling, entries) != HONE_OK)
    note_failure(matrix, PETSC_ERR_MEM);
}

static void add_coupling(JointMatrix *matrix, Coupling from, double held_diagonal) {
  const uint8_t *held = matrix->layout->held;
  const int rows = 3 * from.blocks[0], columns = 3 * from.blocks[1];
  const unsigned held_rows = held[from.node[0]], held_columns = held[from.node[1]];
  double values[36];
  for (int r = 0; r < rows; r++)
    for (int c = 0; c < columns; c++)
      values[r * columns + c] = from.values[r * from.row_stride + c * from.column_stride];
  if (matrix->settles &&
      (may_settle(matrix->layout, from.node[0]) || may_settle(matrix->layout, from.node[1])))
    keep_settling(matrix, from, values);
  for (int r = 0; (held_rows | held_columns) & ~(~0U << PetscMax(rows, columns)) && r < rows; r++)
    for (int c = 0; c < columns; c++)
      if ((held_rows >> r | held_columns >> c) & 1U)
        values[r * columns + c] = r == c ? held_diagonal : 0;
  const PetscInt row = matrix->block[from.node[0]], column = matrix->block[from.node[1]];
  note_failure(matrix, MatSetValuesBlocked(matrix->matrix, from.blocks[0],
                                           (PetscInt[]){row, row + 1}, from.blocks[1],
                                           (PetscInt[]){column, column + 1}, values, ADD_VALUES));
}

static Coupling transposed(Coupling from) {
  return (Coupling){{from.node[1], from.node[0]},
                    {from.blocks[1], from.blocks[0]},
                    from.values,
                    from.column_stride,
                    from.row_stride};
}

/* The same with its rows on the unknowns of their node's carrier, in `values`. */
static Coupling carry_rows(const JointMatrix *matrix, Coupling from, double values[36]) {
  if (!layout_is_tied(matrix->layout, from.node[0]))
    return from;
  const int carrier = matrix->layout->carrier[from.node[0]];
  const NodeBasis *basis = &matrix->bases[from.node[0]];
  memset(values, 0, 36 * sizeof *values);
  for (int k = 0; k < 3 * from.blocks[0]; k++)
    for (int r = 0; r < 6; r++)
      for (int c = 0; c < 3 * from.blocks[1] && basis->move[r][k] != 0; c++)
        values[6 * r + c] +=
            basis->move[r][k] * from.values[k * from.row_stride + c * from.column_stride];
  return (Coupling){
      {carrier, from.node[1]}, {matrix->block_count[carrier], from.blocks[1]}, values, 6, 1};
}

/* Adds `weight` times the lower triangle of a coupling of a node with itself. */
INLINE void add_to_diagonal(JointMatrix *matrix, Coupling from, double weight) {
  double *diagonal = matrix->diagonal[from.node[0]];
  for (int r = 0; r < 3 * from.blocks[0]; r++)
    for (int c = 0; c <= r && c < 3 * from.blocks[1]; c++)
      diagonal[6 * r + c] += weight * from.values[r * from.row_stride + c * from.column_stride];
}

INLINE void add_untied(JointMatrix *matrix, Coupling from, double weight) {
  UNROLLED (k, 2) {
    if (from.node[0] == from.node[1])
      add_to_diagonal(matrix, from, weight);
    else if (!matrix->upper_only || matrix->block[from.node[0]] < matrix->block[from.node[1]])
      add_coupling(matrix, from, 0);
    from = transposed(from);
  }
}

static void add_tied(JointMatrix *matrix, Coupling from, double weight) {
  double rows[36], columns[36];
  add_untied(matrix, carry_rows(matrix, transposed(carry_rows(matrix, from, rows)), columns),
             weight);
}

/* Adds the coupling and its transpose. On the diagonal, both have that `weight`. */
INLINE void add_both_ways(JointMatrix *matrix, Coupling from, double weight) {
  if (matrix->layout->carrier)
    add_tied(matrix, from, weight);
  else
    add_untied(matrix, from, weight);
}

INLINE void add_symmetric(JointMatrix *matrix, Coupling from) {
  if (layout_is_tied(matrix->layout, from.node[0]))
    add_tied(matrix, from, 0.5);
  else
    add_to_diagonal(matrix, from, 1);
}

void joint_matrix_add_member(JointMatrix *matrix, int member, const double *values, int stride) {
  const Layout *layout = matrix->layout;
  const Member *source = &layout->model->members[layout->members[member]];
  const int *nodes = layout->member_nodes[member];
  const int blocks[2] = {end_blocks(source, 0), end_blocks(source, 1)};
  for (int end = 0; end < 2; end++)
    add_symmetric(matrix, (Coupling){{nodes[end], nodes[end]},
                                     {blocks[end], blocks[end]},
                                     values + (6 * 12 + 6) * end * stride,
                                     12 * stride,
                                     stride});
  add_both_ways(
      matrix,
      (Coupling){
          {nodes[0], nodes[1]}, {blocks[0], blocks[1]}, values + 6 * stride, 12 * stride, stride},
      1);
}

void joint_matrix_add_warping(JointMatrix *matrix, int member, const double *rows, int stride) {
  const Layout *layout = matrix->layout;
  const Member *source = &layout->model->members[layout->members[member]];
  const int *joints = layout->member_warping[member];
  for (int end = 0; end < 2; end++) {
    if (joints[end] < 0)
      continue;
    const double *row = rows + 14 * end * stride;
    for (int other = 0; other < 2; other++) {
      double values[18] = {0}; /* [3][6], with the warping's row first */
      for (int d = 0; d < 6; d++)
        values[d] = row[(6 * other + d) * stride];
      add_both_ways(matrix,
                    (Coupling){{joints[end], layout->member_nodes[member][other]},
                               {1, end_blocks(source, other)},
                               values,
                               6,
                               1},
                    1);
    }
    matrix->diagonal[joints[end]][0] += row[(12 + end) * stride];
    if (end == 1 && joints[0] >= 0)
      add_both_ways(matrix,
                    (Coupling){{joints[1], joints[0]}, {1, 1}, (double[9]){row[12 * stride]}, 3, 1},
                    1);
  }
}

void joint_matrix_add_node(JointMatrix *matrix, int node, const double values[36]) {
  add_symmetric(matrix, (Coupling){{node, node}, {2, 2}, values, 6, 1});
}

void joint_matrix_add_pair(JointMatrix *matrix, const int nodes[2], int first, Mat3 values) {
  double entries[36] = {0};
  for (int r = 0; r < 3; r++)
    vec3_store(entries + 6 * (first + r) + first, values.row[r]);
  add_both_ways(matrix,
                (Coupling){{nodes[0], nodes[1]}, {1 + first / 3, 1 + first / 3}, entries, 6, 1}, 1);
}

/* A pressure may come only later, and by then the pattern is closed. */
static void reserve_faces(JointMatrix *matrix) {
  const Layout *layout = matrix->layout;
  for (int f = 0; f < layout->face_count; f++) {
    const Face face = model_face(layout->model, layout->faces[f]);
    for (int a = 0; a < face.count; a++)
      for (int b = 0; b < a; b++)
        joint_matrix_add_pair(
            matrix,
            (int[]){layout->local_node[face.corners[a]], layout->local_node[face.corners[b]]}, 0,
            mat3_diagonal(0));
  }
}

/* A held freedom's diagonal is as large as its node's others, so that it upsets no pivoting. */
static void add_diagonal(JointMatrix *matrix, int node) {
  double *diagonal = matrix->diagonal[node], largest = 0;
  for (int r = 0; r < 6; r++) {
    largest = PetscMax(largest, fabs(diagonal[7 * r]));
    for (int c = 0; c < r; c++)
      diagonal[6 * c + r] = diagonal[6 * r + c];
  }
  const int blocks = matrix->block_count[node];
  const bool bare = largest == 0 && node < matrix->layout->owned_rows;
  add_coupling(matrix, (Coupling){{node, node}, {blocks, blocks}, diagonal, 6, 1},
               bare ? 1e-30 : largest);
}

Status joint_matrix_assemble(JointMatrix *matrix) {
  Error *error = matrix->layout->error;
  if (matrix->assembled)
    return HONE_OK;
  if (!matrix->has_pattern)
    reserve_faces(matrix);
  for (int n = 0; n < matrix->layout->shared_count; n++)
    add_diagonal(matrix, n);
  matrix->assembled = matrix->has_pattern = true;
  TRY(petsc_status(matrix->failure, "MatSetValuesBlocked", error));
  PETSC_TRY(error, MatAssemblyBegin(matrix->matrix, MAT_FINAL_ASSEMBLY));
  PETSC_TRY(error, MatAssemblyEnd(matrix->matrix, MAT_FINAL_ASSEMBLY));
  return HONE_OK;
}

Status joint_matrix_pack(const JointMatrix *matrix, const double *rows, Vec vector) {
  const Layout *layout = matrix->layout;
  PetscScalar *entries = NULL;
  PETSC_TRY(layout->error, VecGetArrayWrite(vector, &entries));
  for (int n = 0, k = 0; n < layout->owned_rows; n++)
    for (int d = 0; d < 3 * matrix->block_count[n]; d++)
      entries[k++] = layout->held[n] >> d & 1U ? 0 : rows[6 * n + d];
  PETSC_TRY(layout->error, VecRestoreArrayWrite(vector, &entries));
  return HONE_OK;
}

Status joint_matrix_unpack(const JointMatrix *matrix, Vec vector, double *rows) {
  const Layout *layout = matrix->layout;
  const PetscScalar *entries = NULL;
  PETSC_TRY(layout->error, VecGetArrayRead(vector, &entries));
  for (int n = 0, first = 0; n < layout->owned_rows; first += 3 * matrix->block_count[n++])
    for (int d = 0; d < 6; d++)
      rows[6 * n + d] = layout->held[n] >> d & 1U ? 0 : entries[first + d];
  PETSC_TRY(layout->error, VecRestoreArrayRead(vector, &entries));
  return HONE_OK;
}

void joint_matrix_settle(const JointMatrix *matrix, const double *settlement, double *forces) {
  for (int k = 0; k < matrix->settling.count; k++) {
    const SettlingEntries *entries = &matrix->settling.items[k];
    const int row = 6 * entries->node[0], column = 6 * entries->node[1];
    for (int r = 0; r < entries->size[0]; r++)
      for (int c = 0; c < entries->size[1]; c++) {
        const double value = entries->values[r * entries->size[1] + c];
        forces[row + r] -= value * settlement[column + c];
        if (matrix->upper_only && row != column)
          forces[column + c] -= value * settlement[row + r];
      }
  }
}

static void fill_rigid_mode(const Layout *layout, int mode, double *rows) {
  const Node *nodes = layout->model->nodes;
  Vec3 axis = vec3_zero();
  axis.v[mode % 3] = 1;
  memset(rows, 0, 6 * sizeof *rows * layout->owned_rows);
  for (int n = 0; n < layout->owned_count; n++) {
    const Vec3 arm = vec3_sub(vec3_load(nodes[layout->nodes[n]].x), vec3_load(nodes[0].x));
    vec3_store(rows + 6 * n, mode < 3 ? axis : vec3_cross(axis, arm));
    vec3_store(rows + 6 * n + 3, vec3_scale(mode < 3 ? 0 : layout->length, axis));
  }
}

/* Supports and planes can leave fewer than six that are independent. */
static Status orthonormalise(Vec *modes, int *count, Error *error) {
  PetscReal before = 0, after = 0;
  PETSC_TRY(error, VecNorm(modes[*count], NORM_2, &before));
  for (int k = 0; k < *count; k++) {
    PetscScalar overlap = 0;
    PETSC_TRY(error, VecDot(modes[*count], modes[k], &overlap));
    PETSC_TRY(error, VecAXPY(modes[*count], -overlap, modes[k]));
  }
  PETSC_TRY(error, VecNorm(modes[*count], NORM_2, &after));
  if (after > 1e-6 * before)
    PETSC_TRY(error, VecScale(modes[(*count)++], 1 / after));
  return HONE_OK;
}

Status joint_matrix_attach_rigid_modes(const JointMatrix *matrix, double *scratch_rows) {
  const Layout *layout = matrix->layout;
  Error *error = layout->error;
  Vec modes[6] = {0};
  int count = 0;
  for (int mode = 0; mode < 6; mode++) {
    PETSC_TRY(error, MatCreateVecs(matrix->matrix, &modes[mode], NULL));
    fill_rigid_mode(layout, mode, scratch_rows);
    TRY(joint_matrix_pack(matrix, scratch_rows, modes[count]));
    TRY(orthonormalise(modes, &count, error));
  }
  MatNullSpace space = NULL;
  PETSC_TRY(error, MatNullSpaceCreate(layout->comm, PETSC_FALSE, count, modes, &space));
  PETSC_TRY(error, MatSetNearNullSpace(matrix->matrix, space));
  PETSC_TRY(error, MatNullSpaceDestroy(&space));
  for (int mode = 0; mode < 6; mode++)
    PETSC_TRY(error, VecDestroy(&modes[mode]));
  return HONE_OK;
}
