#include "structure/joint_pattern.h"

#include "model/faces.h"

static int node_blocks(const Model *model, int row) {
  return row < model->node_count && model->nodes[row].has_rotations ? 2 : 1;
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

/* Counts of blocks for this rank's rows, in its own columns and in others'. */
typedef struct {
  const JointMatrix *matrix;
  const PetscInt *block;
  PetscInt start, *near, *far;
} Pattern;

/* `rows` are the model's, or -1; each couples so many `blocks` unless it may be tied. */
static void count_coupling(const Pattern *pattern, const int rows[2], const int blocks[2]) {
  const Layout *layout = pattern->matrix->layout;
  const Model *model = layout->model;
  int met[2], count[2];
  for (int k = 0; k < 2; k++) {
    const bool tied = rows[k] >= 0 && rows[k] < model->node_count &&
                      (model->nodes[rows[k]].has_arms || model->nodes[rows[k]].restraints);
    met[k] = tied ? node_master(model, rows[k]) : rows[k];
    count[k] = tied ? node_blocks(model, met[k]) : blocks[k];
  }
  if (met[0] < 0 || met[1] < 0 || met[0] == met[1] || layout->node_owner[met[0]] != layout->rank ||
      (pattern->matrix->upper_only && pattern->block[met[1]] < pattern->block[met[0]]))
    return;
  PetscInt *counts = layout->node_owner[met[1]] == layout->rank ? pattern->near : pattern->far;
  for (int b = 0; b < count[0]; b++)
    counts[pattern->block[met[0]] - pattern->start + b] += count[1];
}

static void count_couplings(const Pattern *pattern) {
  const Model *model = pattern->matrix->layout->model;
  for (const Member *member = model->members; member < model->members + model->member_count;
       member++) {
    const int met[4] = {member->node[0], member->node[1], warping_row(model, member, 0),
                        warping_row(model, member, 1)};
    const int blocks[4] = {end_blocks(member, 0), end_blocks(member, 1), 1, 1};
    for (int k = 0; k < 16; k++)
      count_coupling(pattern, (int[]){met[k / 4], met[k % 4]},
                     (int[]){blocks[k / 4], blocks[k % 4]});
  }
  for (int f = model_has_pressure(model) ? model->faces.count - 1 : -1; f >= 0; f--) {
    const Face face = model_face(model, f);
    for (int k = 0; k < face.count * face.count; k++)
      count_coupling(pattern, (int[]){face.corners[k / face.count], face.corners[k % face.count]},
                     (int[]){1, 1});
  }
}

static Status preallocate(JointMatrix *matrix, const PetscInt *first, const PetscInt *block,
                          Arena *scratch) {
  const Layout *layout = matrix->layout;
  const PetscInt start = first[layout->rank], rows = first[layout->rank + 1] - start;
  PetscInt *near = NULL, *far = NULL;
  TRY(TAKE(scratch, near, rows));
  TRY(TAKE(scratch, far, rows));
  count_couplings(&(Pattern){matrix, block, start, near, far});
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

Status joint_pattern_create(JointMatrix *matrix, Arena *scratch) {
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
