#include "structure/joint_matrix.h"

#include "base/vec3.h"

static int node_blocks(const Model *model, int row) {
  return row < model->node_count && model->nodes[row].has_rotations ? 2 : 1;
}

static int end_blocks(const Member *member, int end) {
  return member->end[end] == END_PINNED ? 1 : 2;
}

/* Blocks go by rank, then by the model's order. `first` [ranks + 1] gets where each rank starts. */
static void number_blocks(const Layout *layout, PetscInt *first, PetscInt *block) {
  const Model *model = layout->model;
  for (int n = 0; n < model_row_count(model); n++) {
    block[n] = first[layout->node_owner[n] + 1];
    first[layout->node_owner[n] + 1] += node_blocks(model, n);
  }
  for (int r = 0; r < layout->ranks; r++)
    first[r + 1] += first[r];
  for (int n = 0; n < model_row_count(model); n++)
    block[n] += first[layout->node_owner[n]];
}

static Status preallocate(JointMatrix *matrix, const PetscInt *first, const PetscInt *block,
                          Arena *scratch) {
  const Layout *layout = matrix->layout;
  const Model *model = layout->model;
  const PetscInt start = first[layout->rank], rows = first[layout->rank + 1] - start;
  PetscInt *near = NULL, *far = NULL;
  TRY(TAKE(scratch, near, rows));
  TRY(TAKE(scratch, far, rows));
  for (const Member *member = model->members; member < model->members + model->member_count;
       member++) {
    const int met[4] = {member->node[0], member->node[1], warping_row(model, member, 0),
                        warping_row(model, member, 1)};
    const int blocks[4] = {end_blocks(member, 0), end_blocks(member, 1), 1, 1};
    for (int k = 0; k < 16; k++) {
      const int node = met[k / 4], other = met[k % 4];
      if (node < 0 || other < 0 || node == other || layout->node_owner[node] != layout->rank ||
          (matrix->upper_only && block[other] < block[node]))
        continue;
      PetscInt *counts = layout->node_owner[other] == layout->rank ? near : far;
      for (int b = 0; b < blocks[k / 4]; b++)
        counts[block[node] - start + b] += blocks[k % 4];
    }
  }
  for (PetscInt r = 0; r < rows; r++) {
    near[r] = PetscMin(near[r] + 2, rows);
    far[r] = PetscMin(far[r], first[layout->ranks] - rows);
  }
  Error *error = layout->error;
  PETSC_TRY(error, MatCreate(layout->comm, &matrix->matrix));
  PETSC_TRY(error,
            MatSetSizes(matrix->matrix, 3 * rows, 3 * rows, PETSC_DETERMINE, PETSC_DETERMINE));
  PETSC_TRY(error, MatSetType(matrix->matrix, matrix->upper_only ? MATSBAIJ : MATAIJ));
  PETSC_TRY(error, MatXAIJSetPreallocation(matrix->matrix, 3, near, far, near, far));
  PETSC_TRY(error, MatSetOption(matrix->matrix, MAT_SYMMETRIC, PETSC_TRUE));
  PETSC_TRY(error, MatSetOption(matrix->matrix, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  if (matrix->upper_only)
    PETSC_TRY(error, MatSetOption(matrix->matrix, MAT_IGNORE_LOWER_TRIANGULAR, PETSC_TRUE));
  return HONE_OK;
}

static Status lay_out(JointMatrix *matrix, Arena *scratch) {
  const Layout *layout = matrix->layout;
  PetscInt *first = NULL, *block = NULL;
  TRY(TAKE(scratch, first, layout->ranks + 1));
  TRY(TAKE(scratch, block, model_row_count(layout->model)));
  number_blocks(layout, first, block);
  for (int n = 0; n < layout->node_count; n++) {
    matrix->block[n] = block[layout->nodes[n]];
    matrix->block_count[n] = (uint8_t)node_blocks(layout->model, layout->nodes[n]);
  }
  return preallocate(matrix, first, block, scratch);
}

static Status list_settling_members(JointMatrix *matrix, Arena *arena) {
  const Layout *layout = matrix->layout;
  const Model *model = layout->model;
  bool settles = false;
  for (int c = 0; c < model->case_count; c++)
    settles |= model->cases[c].settlement_count > 0;
  if (!settles)
    return HONE_OK;
  TRY(TAKE(arena, matrix->member_row, layout->member_count));
  int count = 0;
  for (int m = 0; m < layout->member_count; m++) {
    const int *nodes = model->members[layout->members[m]].node;
    matrix->member_row[m] =
        model->nodes[nodes[0]].fixed || model->nodes[nodes[1]].fixed ? count++ : -1;
  }
  return TAKE(arena, matrix->member_rows, count);
}

Status joint_matrix_create(const Layout *layout, bool upper_only, Arena *arena,
                           JointMatrix *matrix) {
  *matrix = (JointMatrix){.layout = layout, .upper_only = upper_only, .assembled = true};
  TRY(TAKE(arena, matrix->block, layout->node_count));
  TRY(TAKE(arena, matrix->block_count, layout->node_count));
  TRY(TAKE(arena, matrix->diagonal, layout->node_count));
  TRY(list_settling_members(matrix, arena));
  Arena scratch = {.error = layout->error};
  const Status status = lay_out(matrix, &scratch);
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
  matrix->assembled = false;
}

/* Rows and columns of one node each, in a larger array. */
typedef struct {
  int node[2], blocks[2];
  const double *values;
  int row_stride, column_stride;
} Coupling;

static void add_coupling(JointMatrix *matrix, Coupling from, double held_diagonal) {
  const uint8_t *held = matrix->layout->held;
  const int rows = 3 * from.blocks[0], columns = 3 * from.blocks[1];
  const unsigned held_rows = held[from.node[0]], held_columns = held[from.node[1]];
  double values[36];
  for (int r = 0; r < rows; r++)
    for (int c = 0; c < columns; c++)
      values[r * columns + c] = from.values[r * from.row_stride + c * from.column_stride];
  for (int r = 0; (held_rows | held_columns) & ~(~0U << PetscMax(rows, columns)) && r < rows; r++)
    for (int c = 0; c < columns; c++)
      if ((held_rows >> r | held_columns >> c) & 1U)
        values[r * columns + c] = r == c ? held_diagonal : 0;
  const PetscInt row = matrix->block[from.node[0]], column = matrix->block[from.node[1]];
  note_failure(matrix, MatSetValuesBlocked(matrix->matrix, from.blocks[0],
                                           (PetscInt[]){row, row + 1}, from.blocks[1],
                                           (PetscInt[]){column, column + 1}, values, ADD_VALUES));
}

void joint_matrix_add_member(JointMatrix *matrix, int member, const double *values, int stride) {
  const Layout *layout = matrix->layout;
  const Member *source = &layout->model->members[layout->members[member]];
  const int *nodes = layout->member_nodes[member];
  const int blocks[2] = {end_blocks(source, 0), end_blocks(source, 1)};
  for (int end = 0; end < 2; end++) {
    const int other = 1 - end;
    double *diagonal = matrix->diagonal[nodes[end]];
    const double *own = values + (6 * 12 + 6) * end * stride;
    for (int r = 0; r < 3 * blocks[end]; r++)
      for (int c = 0; c <= r; c++)
        diagonal[6 * r + c] += own[(12 * r + c) * stride];
    if (!matrix->upper_only || matrix->block[nodes[end]] < matrix->block[nodes[other]])
      add_coupling(matrix,
                   (Coupling){{nodes[end], nodes[other]},
                              {blocks[end], blocks[other]},
                              values + (6 * 12 * end + 6 * other) * stride,
                              12 * stride,
                              stride},
                   0);
  }
  if (matrix->member_row && matrix->member_row[member] >= 0)
    for (int k = 0; k < 144; k++)
      matrix->member_rows[matrix->member_row[member]][k / 12][k % 12] = values[k * stride];
}

/* `values` [3][6] has the warping's row first. */
static void add_warping_coupling(JointMatrix *matrix, int joint, int node, int blocks,
                                 const double *values) {
  const bool upper = matrix->block[joint] < matrix->block[node];
  if (upper || !matrix->upper_only)
    add_coupling(matrix, (Coupling){{joint, node}, {1, blocks}, values, 6, 1}, 0);
  if (!upper || !matrix->upper_only)
    add_coupling(matrix, (Coupling){{node, joint}, {blocks, 1}, values, 1, 6}, 0);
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
      double values[18] = {0};
      for (int d = 0; d < 6; d++)
        values[d] = row[(6 * other + d) * stride];
      add_warping_coupling(matrix, joints[end], layout->member_nodes[member][other],
                           end_blocks(source, other), values);
    }
    matrix->diagonal[joints[end]][0] += row[(12 + end) * stride];
    if (end == 1 && joints[0] >= 0)
      add_warping_coupling(matrix, joints[1], joints[0], 1, (double[18]){row[12 * stride]});
    for (int k = 0; k < 12 && matrix->member_row && matrix->member_row[member] >= 0; k++)
      matrix->member_rows[matrix->member_row[member]][12 + end][k] = row[k * stride];
  }
}

void joint_matrix_add_node(JointMatrix *matrix, int node, const double values[36]) {
  for (int k = 0; k < 36; k++)
    matrix->diagonal[node][k] += values[k];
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
  for (int n = 0; n < matrix->layout->node_count; n++)
    add_diagonal(matrix, n);
  matrix->assembled = true;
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
  const Layout *layout = matrix->layout;
  for (int m = 0; matrix->member_row && m < layout->member_count; m++) {
    if (matrix->member_row[m] < 0)
      continue;
    const int *nodes = layout->member_nodes[m];
    for (int r = 0; r < 14; r++) {
      const int at = r < 12 ? 6 * nodes[r / 6] + r % 6 : 6 * layout->member_warping[m][r - 12];
      for (int c = 0; c < 12 && at >= 0; c++)
        forces[at] -=
            matrix->member_rows[matrix->member_row[m]][r][c] * settlement[6 * nodes[c / 6] + c % 6];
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
