#include "design/response/modes.h"

#include "design/solver/dense.h"
#include "structure/vector.h"

Status modes_create(const Design *design, int capacity, Modes *modes) {
  modes->count = 0;
  for (int k = 0; k < capacity; k++)
    TRY(vector_create(design->structure, design->job->arena, &modes->vectors[k]));
  return HONE_OK;
}

void modes_copy(const Design *design, const Modes *from, Modes *to) {
  to->count = from->count;
  for (int k = 0; k < from->count; k++)
    vector_copy(design->structure, from->vectors[k], to->vectors[k]);
}

Status modes_products(const Design *design, const Modes *a, const Modes *b,
                      double products[BLOCK_CAPACITY][BLOCK_CAPACITY]) {
  double *all = (double *)products;
  dense_zero(BLOCK_CAPACITY * BLOCK_CAPACITY, all);
  for (int i = 0; i < a->count; i++)
    for (int j = 0; j < b->count; j++)
      products[i][j] = dense_dot((int)design->structure->size, a->vectors[i], b->vectors[j]);
  return design_sum(design, all, BLOCK_CAPACITY * BLOCK_CAPACITY);
}
