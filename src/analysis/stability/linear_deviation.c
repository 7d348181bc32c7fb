#include "analysis/stability/linear_deviation.h"

#include <math.h>

#include "structure/vector.h"

/* Only their shapes are used. That of `actual` includes the bow, which is `unloaded`'s. */
typedef struct {
  Fields unloaded, linear, actual;
} Shapes;

static Status linear_shape(Structure *structure, Loading loading, Arena *arena, Shapes *shapes) {
  double *u = NULL, *u_constant = NULL;
  TRY(vector_create(structure, arena, &u));
  TRY(vector_create(structure, arena, &u_constant));
  TRY(structure_factor_elastic(structure));
  TRY(structure_solve_load(structure, loading.variable, u));
  if (loading.constant)
    TRY(structure_solve_load(structure, loading.constant, u_constant));
  vector_add(structure, loading.factor, u, u_constant);
  TRY(structure_evaluate(structure, &(Evaluation){.theory = THEORY_ELASTIC}, NULL));
  TRY(structure_fields(structure, true, &shapes->unloaded));
  return structure_mode_fields(structure, u_constant, &shapes->linear);
}

static Status compare(const Layout *layout, const Shapes *shapes, double *deviation) {
  const int stations = shapes->actual.shape_start[layout->member_count];
  double sums[2] = {0, 0}, largest[2] = {0, 0};
  for (int station = 0; station < stations; station++)
    for (int axis = 0; axis < 3; axis++) {
      const double linear = shapes->linear.shape[station][axis];
      shapes->actual.shape[station][axis] -= shapes->unloaded.shape[station][axis];
      sums[0] += linear * shapes->actual.shape[station][axis];
      sums[1] += linear * linear;
    }
  TRY(parallel_combine(layout->comm, MPI_SUM, sums, 2, layout->error));
  const double multiple = sums[0] > 0 ? sums[0] / sums[1] : 0;
  for (int station = 0; station < stations; station++)
    for (int axis = 0; axis < 3; axis++) {
      const double actual = shapes->actual.shape[station][axis];
      largest[0] = fmax(largest[0], fabs(actual - multiple * shapes->linear.shape[station][axis]));
      largest[1] = fmax(largest[1], fabs(actual));
    }
  TRY(parallel_combine(layout->comm, MPI_MAX, largest, 2, layout->error));
  *deviation = largest[0] / largest[1];
  return HONE_OK;
}

static Status measure(Structure *structure, Loading loading, Arena *arena, double *deviation) {
  Shapes shapes;
  TRY(fields_create(structure->layout, arena, &shapes.unloaded));
  TRY(fields_create(structure->layout, arena, &shapes.linear));
  TRY(fields_create(structure->layout, arena, &shapes.actual));
  TRY(linear_shape(structure, loading, arena, &shapes));
  TRY(structure_evaluate(structure, &(Evaluation){.loading = loading}, NULL));
  TRY(structure_fields(structure, true, &shapes.actual));
  return compare(structure->layout, &shapes, deviation);
}

Status deviation_from_linear(Structure *structure, Loading loading, double *deviation) {
  Arena arena = {.error = structure->error};
  const Status status = measure(structure, loading, &arena, deviation);
  arena_release(&arena);
  return status;
}
