#include "rig.h"

#include <slepcsys.h>

#include "input/input.h"

void rig_open(Rig *rig, const char *text) {
  *rig = (Rig){.arena = {.error = &rig->error}};
  assert_ok(rig, model_read_text(text, "rig.yaml", &rig->model, &rig->error));
  assert_ok(rig, sections_build(&rig->model, &rig->arena, &rig->sections));
  assert_ok(rig, layout_create(&rig->model, PETSC_COMM_WORLD, &rig->layout, &rig->error));
  assert_ok(rig, structure_create(&rig->layout, rig->sections, &rig->structure));
  assert_ok(rig, load_create(&rig->layout, rig->structure.sections, &rig->arena, &rig->load));
  double *weights = NULL;
  assert_ok(rig, TAKE(&rig->arena, weights, rig->model.case_count + 1));
  weights[0] = 1;
  load_set(&rig->layout, rig->sections, weights, &rig->load);
}

void rig_close(Rig *rig) {
  structure_destroy(&rig->structure);
  layout_destroy(&rig->layout);
  arena_release(&rig->model.arena);
  arena_release(&rig->arena);
}

double *rig_vector(Rig *rig) {
  double *vector = NULL;
  assert_ok(rig, vector_create(&rig->structure, &rig->arena, &vector));
  return vector;
}

double *rig_random(Rig *rig, uint64_t seed, double size) {
  double *vector = rig_vector(rig);
  vector_random(&rig->structure, seed, vector);
  vector_scale(&rig->structure, size, vector, vector);
  return vector;
}

double rig_dot(Rig *rig, const double *a, const double *b) {
  double dot = 0;
  assert_ok(rig, vector_dot(&rig->structure, a, b, &dot));
  return dot;
}

double rig_gap(Rig *rig, const double *a, const double *b) {
  double *difference = rig_vector(rig);
  vector_copy(&rig->structure, a, difference);
  vector_add(&rig->structure, -1, b, difference);
  return sqrt(rig_dot(rig, difference, difference) / rig_dot(rig, b, b));
}

double rig_total(Rig *rig, const double *values) {
  double total = 0;
  for (int m = 0; m < rig->layout.member_count; m++)
    total += values[m];
  assert_ok(rig, parallel_combine(rig->layout.comm, MPI_SUM, &total, 1, &rig->error));
  return total;
}

int rig_start_petsc(void **state) {
  (void)state;
  return SlepcInitializeNoArguments();
}

int rig_end_petsc(void **state) {
  (void)state;
  return SlepcFinalize();
}
