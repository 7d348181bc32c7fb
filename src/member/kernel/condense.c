/* The link's factor follows the stations': its columns, then for each private freedom a row over
   the link freedoms and the chord's three, with 1 / pivot on the diagonal and multipliers after. */
#include "member/kernel/condense.h"

#include "member/kernel/chain.h"
#include "member/kernel/operations.h"

enum { MAX_LINKED = MAX_LINK_FREEDOMS + 3 };

INLINE LinkColumn *factor_columns(const Batch *batch) {
  const MemberKind kind = batch->plan->kind;
  return (LinkColumn *)((lane *)batch->factor +
                        (kind.elements - 1) * station_factor_size(kind.freedoms));
}

INLINE lane *factor_row(const Batch *batch, int p) {
  return (lane *)(factor_columns(batch) + batch->plan->count) + p * (batch->plan->count + 3);
}

/* Link freedom `v` times `values`, which are over the chain's freedoms. */
INLINE lane along_column(const BatchPlan *plan, const LinkColumn *columns, int v,
                         const lane *values) {
  const lane *turns = values + (plan->end[v] ? 3 : plan->kind.freedoms);
  if (plan->slot[v] == WARP)
    return turns[3];
  const lane moved = vec3_dot(columns[v].move, vec3_load(values));
  return vec3_dot(columns[v].spin, vec3_load(turns)) + (plan->end[v] ? moved : -moved);
}

static void transform(const BatchPlan *plan, const LinkColumn *columns, const lane *own,
                      const lane *line, lane *matrix) {
  const int size = element_size(plan->kind.freedoms), count = plan->count;
  lane full[MAX_ELEMENT_SIZE][MAX_ELEMENT_SIZE];
  for (int r = 0; r < size; r++)
    for (int c = 0; c <= r; c++)
      full[r][c] = full[c][r] = line[packed(r, c)];
  for (int v = 0; v < count; v++) {
    lane product[MAX_ELEMENT_SIZE] = {0};
    for (int r = 0; r < size; r++)
      product[r] = along_column(plan, columns, v, full[r]);
    for (int w = 0; w <= v; w++)
      matrix[packed(v, w)] = own[packed(v, w)] + along_column(plan, columns, w, product);
    UNROLLED (i, 3)
      matrix[PACKED_SIZE(count + i) + v] = product[i];
  }
  packed_set_block(matrix, count, count, packed_block(line, 0, 0));
}

static void eliminate(const Batch *batch, lane *matrix, lane *negative) {
  const int size = batch->plan->count + 3;
  lane diagonal[MAX_LINK_FREEDOMS];
  for (int p = 0; p < batch->plan->private_count; p++)
    diagonal[p] = matrix[packed(p, p)];
  for (int p = 0; p < batch->plan->private_count; p++) {
    lane *row = factor_row(batch, p);
    row[p] = invert_pivot(matrix[packed(p, p)], diagonal[p], negative);
    for (int i = p + 1; i < size; i++) {
      lane *target = matrix + PACKED_SIZE(i);
      const lane coupling = target[p];
      row[i] = coupling * row[p];
      for (int j = p + 1; j <= i; j++)
        target[j] -= coupling * row[j];
    }
  }
}

/* `first` is where the chord, j's spin and i's spin start in `matrix`, as in condense_link. */
static void put_warping_rows(const Batch *batch, const lane *matrix, const int first[3],
                             double length, lane *rows) {
  enum { ROW = 14 };
  const BatchPlan *plan = batch->plan;
  const double scale = batch->warping_scale;
  for (int v = plan->spins_end; v < plan->count; v++) {
    lane *row = rows + ROW * plan->end[v];
    Vec3 blocks[3];
    for (int b = 0; b < 3; b++) {
      UNROLLED (i, 3)
        blocks[b].v[i] = first[b] < 0 ? lane_all(0) : matrix[packed(v, first[b] + i)];
      blocks[b] = vec3_scale(lane_all(b > 0 ? scale / length : scale),
                             mat3_apply_transposed(member_lanes(batch)->basis, blocks[b]));
    }
    vec3_store(row, vec3_scale(lane_all(-1), blocks[0]));
    vec3_store(row + 3, blocks[2]);
    vec3_store(row + 6, blocks[0]);
    vec3_store(row + 9, blocks[1]);
    row[12] = row[13] = lane_all(0);
    for (int w = plan->spins_end; w < plan->count; w++)
      row[12 + plan->end[w]] = scale * scale * matrix[packed(v, w)];
  }
}

void condense_link(const Batch *batch, const LinkColumn *columns, const lane *own, lane *line,
                   lane *negative, double length, lane *warping) {
  const BatchPlan *plan = batch->plan;
  lane matrix[PACKED_SIZE(MAX_LINKED)];
  transform(plan, columns, own, line, matrix);
  eliminate(batch, matrix, negative);
  for (int v = 0; v < plan->count; v++)
    factor_columns(batch)[v] = columns[v];

  const int first[3] = {plan->count, plan->kind.turns[1] ? plan->spins_end - 3 : -1,
                        plan->kind.turns[0] ? plan->private_count : -1};
  put_warping_rows(batch, matrix, first, length, warping);
  for (int r = 0; r < 9; r++)
    for (int c = 0; c <= r && first[r / 3] >= 0; c++)
      if (first[c / 3] >= 0)
        line[packed(r, c)] = matrix[packed(first[r / 3] + r % 3, first[c / 3] + c % 3)];
}

INLINE void put_block(lane *matrix, int row, int column, double sign, Mat3 block) {
  UNROLLED (i, 3)
    UNROLLED (j, 3)
      matrix[12 * (row + i) + column + j] = matrix[12 * (column + j) + row + i] =
          sign * block.row[i].v[j];
}

/* Block (r, c) of `line`, in global axes and scaled. Blocks are: the chord, j's spin, i's spin. */
INLINE Mat3 global_block(const Batch *batch, const lane *line, int r, int c, double length) {
  const uint8_t *turns = batch->plan->kind.turns;
  const Mat3 zero = mat3_diagonal(lane_all(0));
  if ((r > 0 && !turns[2 - r]) || (c > 0 && !turns[2 - c]))
    return zero;
  const Mat3 basis = member_lanes(batch)->basis;
  const double scale = (r > 0 ? 1 / length : 1) * (c > 0 ? 1 / length : 1);
  const Mat3 turned = mat3_multiply(packed_block(line, 3 * r, 3 * c), basis);
  return mat3_scale(lane_all(scale), mat3_multiply(mat3_transpose(basis), turned));
}

void condense_to_global(const Batch *batch, const lane *line, double length, KernelResult *result) {
  enum { MOVE_I = 0, SPIN_I = 3, MOVE_J = 6, SPIN_J = 9 };
  lane *matrix = (lane *)result->matrix;
  const Mat3 chord = global_block(batch, line, 0, 0, length);
  put_block(matrix, MOVE_I, MOVE_I, 1, chord);
  put_block(matrix, MOVE_J, MOVE_I, -1, chord);
  put_block(matrix, MOVE_J, MOVE_J, 1, chord);
  UNROLLED (end, 2) {
    const int spin = end ? SPIN_J : SPIN_I;
    const Mat3 coupling = global_block(batch, line, 2 - end, 0, length);
    put_block(matrix, spin, MOVE_I, -1, coupling);
    put_block(matrix, spin, MOVE_J, 1, coupling);
    put_block(matrix, spin, spin, 1, global_block(batch, line, 2 - end, 2 - end, length));
  }
  put_block(matrix, SPIN_I, SPIN_J, 1, global_block(batch, line, 2, 1, length));
}

void member_reduce(const Batch *batch, const Motion *vector) {
  const BatchPlan *plan = batch->plan;
  if (plan->vector_size == 0)
    return;
  lane ends[2][MAX_FREEDOMS];
  LinkValues forces;
  chain_reduce(batch, vector, ends);
  link_contract(batch, factor_columns(batch), ends, &forces);
  lane *entries = private_links(batch, vector);
  for (int p = 0; p < plan->private_count; p++) {
    const lane *row = factor_row(batch, p);
    const lane given = lane_select(member_lanes(batch)->real > 0, entries[p], lane_all(0));
    const lane force = forces.value[p] + given * (1 / freedom_scale(vector, plan->slot[p]));
    for (int v = p + 1; v < plan->count; v++)
      forces.value[v] -= row[v] * force;
    forces.node[0] = vec3_axpy(force, vec3_load(row + plan->count), forces.node[0]);
    forces.node[1] = vec3_axpy(-force, vec3_load(row + plan->count), forces.node[1]);
    entries[p] = force * row[p] * (1 / freedom_scale(vector, plan->slot[p]));
  }
  link_write(batch, &forces, &(Motion){vector->nodes, NULL, vector->length});
}

void member_substitute(const Batch *batch, const Motion *vector) {
  const BatchPlan *plan = batch->plan;
  if (plan->vector_size == 0)
    return;
  lane ends[2][MAX_FREEDOMS];
  LinkValues moves;
  link_read(batch, vector, &moves);
  const Vec3 chord = vec3_sub(moves.node[1], moves.node[0]);
  for (int p = plan->private_count - 1; p >= 0; p--) {
    const lane *row = factor_row(batch, p);
    lane move = moves.value[p] - vec3_dot(vec3_load(row + plan->count), chord);
    for (int v = plan->count - 1; v > p; v--)
      move -= row[v] * moves.value[v];
    moves.value[p] = move;
    private_links(batch, vector)[p] = move * (1 / freedom_scale(vector, plan->slot[p]));
  }
  link_expand(batch, factor_columns(batch), &moves, ends);
  chain_substitute(batch, vector, ends);
}
