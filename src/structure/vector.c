#include "structure/vector.h"

#include <string.h>

#include "base/random.h"
#include "structure/assembly.h"

/* The most entries that a member can have, so that an entry's place in the model is one number. */
enum { ENTRIES_A_MEMBER = 512 };

Status vector_create(const Structure *structure, Arena *arena, double **vector) {
  return TAKE(arena, *vector, structure->size);
}

void vector_zero(const Structure *structure, double *y) {
  memset(y, 0, structure->size * sizeof *y);
}

void vector_copy(const Structure *structure, const double *x, double *y) {
  memmove(y, x, structure->size * sizeof *y);
}

/* A full vector is a whole number of the widest lanes, so these loops go in blocks that the
   compiler can turn into vector code. */
void vector_scale(const Structure *structure, double a, const double *x, double *y) {
  for (size_t k = 0, size = structure->size; k < size; k += MAX_LANES) {
    double block[MAX_LANES];
    UNROLLED (i, MAX_LANES)
      block[i] = a * x[k + i];
    memcpy(y + k, block, sizeof block);
  }
}

void vector_add(const Structure *structure, double a, const double *x, double *y) {
  for (size_t k = 0, size = structure->size; k < size; k += MAX_LANES) {
    double block[MAX_LANES];
    UNROLLED (i, MAX_LANES)
      block[i] = y[k + i] + a * x[k + i];
    memcpy(y + k, block, sizeof block);
  }
}

Status vector_dot(const Structure *structure, const double *x, const double *y, double *dot) {
  double sums[MAX_LANES] = {0};
  for (size_t k = 0; k < structure->size; k += MAX_LANES)
    UNROLLED (i, MAX_LANES)
      sums[i] += x[k + i] * y[k + i];
  *dot = 0;
  for (int i = 0; i < MAX_LANES; i++)
    *dot += sums[i];
  return parallel_combine(structure->layout->comm, MPI_SUM, dot, 1, structure->error);
}

Status vector_norm(const Structure *structure, const double *x, double *norm) {
  TRY(vector_dot(structure, x, x, norm));
  *norm = sqrt(*norm);
  return HONE_OK;
}

Status vector_largest(const Structure *structure, const double *x, double *largest) {
  double sizes[MAX_LANES] = {0};
  for (size_t k = 0; k < structure->size; k += MAX_LANES)
    UNROLLED (i, MAX_LANES)
      sizes[i] = lane_max(fabs(x[k + i]), sizes[i]);
  *largest = 0;
  for (int i = 0; i < MAX_LANES; i++)
    *largest = lane_max(sizes[i], *largest);
  return parallel_combine(structure->layout->comm, MPI_MAX, largest, 1, structure->error);
}

ptrdiff_t vector_locate(const Structure *structure, Freedom freedom) {
  const Layout *layout = structure->layout;
  const Assembly *assembly = structure->assembly;
  if (freedom.node >= 0)
    return layout->node_owner[freedom.node] == layout->rank
               ? 6 * (ptrdiff_t)layout->local_node[freedom.node] + freedom.entry
               : -1;
  const int member = layout->local_member[freedom.member];
  if (member < 0)
    return -1;
  if (freedom.entry < 0)
    return 6 * (ptrdiff_t)layout->member_warping[member][-1 - freedom.entry];
  const Batch *batch = &assembly->batches[assembly->slot[member] / structure->lanes];
  return (ptrdiff_t)(assembly->vector_members_at + batch->vector_at) +
         freedom.entry * structure->lanes + assembly->slot[member] % structure->lanes;
}

/* An entry's place in the model: the nodes' entries, then the members'. */
static int64_t node_place(const Structure *structure, size_t k) {
  return 6 * (int64_t)structure->layout->nodes[k / 6] + (int64_t)(k % 6);
}

static int64_t member_place(const Structure *structure, const Batch *batch, int l, size_t entry) {
  return 6 * (int64_t)model_row_count(structure->model) +
         ENTRIES_A_MEMBER * (int64_t)structure->layout->members[batch->member[l]] + (int64_t)entry;
}

static double first_place_reaching(const Structure *structure, const double *x, double size) {
  const Assembly *assembly = structure->assembly;
  double first = INFINITY;
  for (size_t k = 0; k < 6 * (size_t)structure->layout->owned_rows; k++)
    if (fabs(x[k]) >= size)
      first = fmin(first, (double)node_place(structure, k));
  for (int b = 0; b < assembly->batch_count; b++) {
    const Batch *batch = &assembly->batches[b];
    const double *entries = x + assembly->vector_members_at + batch->vector_at;
    const size_t width = batch->width;
    for (size_t k = 0; k < batch->plan->vector_size * width; k++)
      if (fabs(entries[k]) >= size)
        first = fmin(first, (double)member_place(structure, batch, (int)(k % width), k / width));
  }
  return first;
}

Status vector_find_largest(const Structure *structure, const double *x, Freedom *freedom,
                           double *value) {
  const Layout *layout = structure->layout;
  TRY(vector_largest(structure, x, value));
  double first = first_place_reaching(structure, x, (1 - 1e-6) * *value);
  TRY(parallel_combine(layout->comm, MPI_MIN, &first, 1, layout->error));
  const int64_t place = isfinite(first) ? (int64_t)first : 0;
  const int64_t beyond = place - 6 * (int64_t)model_row_count(structure->model);
  *freedom = beyond < 0 ? (Freedom){(int)(place / 6), -1, (int)(place % 6)}
                        : (Freedom){-1, (int)(beyond / ENTRIES_A_MEMBER),
                                    (int)(beyond % ENTRIES_A_MEMBER)};
  if (freedom->node >= structure->model->node_count) {
    const WarpingJoint *joint =
        &structure->model->warping_joints[freedom->node - structure->model->node_count];
    *freedom = (Freedom){-1, joint->member[0], -1 - joint->end[0]};
  }
  const ptrdiff_t at = vector_locate(structure, *freedom);
  *value = at < 0 ? 0 : x[at];
  return parallel_combine(layout->comm, MPI_SUM, value, 1, layout->error);
}

void vector_random(const Structure *structure, uint64_t seed, double *y) {
  const Assembly *assembly = structure->assembly;
  vector_zero(structure, y);
  for (size_t k = 0; k < 6 * (size_t)structure->layout->owned_rows; k++)
    if (!(structure->layout->held[k / 6] >> k % 6 & 1U))
      y[k] = random_signed(seed, node_place(structure, k));
  for (int b = 0; b < assembly->batch_count; b++) {
    const Batch *batch = &assembly->batches[b];
    double *entries = y + assembly->vector_members_at + batch->vector_at;
    for (size_t k = 0; k < batch->plan->vector_size; k++)
      for (int l = 0; batch_entry_is_free(batch->plan, k) && l < batch->count; l++)
        entries[k * batch->width + l] = random_signed(seed, member_place(structure, batch, l, k));
  }
}
