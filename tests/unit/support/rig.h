/* A model's text turned into a structure on all ranks, for the tests of the core. */
#ifndef HONE_TESTS_RIG_H
#define HONE_TESTS_RIG_H

#include "materials.h"
#include "structure/vector.h"

typedef struct {
  Error error;
  Arena arena;
  Model model;
  Section *sections;
  Layout layout;
  Structure structure;
  Load load; /* the model's first case */
} Rig;

#define assert_ok(rig, call)                                                                       \
  do {                                                                                             \
    if ((call) != HONE_OK)                                                                         \
      fail_msg("%s: %s", #call, (rig)->error.message);                                             \
  } while (0)

void rig_open(Rig *rig, const char *text);
void rig_close(Rig *rig);

/* A full vector: zero, or random with entries up to `size`. */
double *rig_vector(Rig *rig);
double *rig_random(Rig *rig, uint64_t seed, double size);

double rig_dot(Rig *rig, const double *a, const double *b);

/* The norm of a - b over that of b. */
double rig_gap(Rig *rig, const double *a, const double *b);

/* The sum of `values` [member_count] over all ranks. */
double rig_total(Rig *rig, const double *values);

/* A cmocka group's setup and teardown, which start and end PETSc and SLEPc. */
int rig_start_petsc(void **state);
int rig_end_petsc(void **state);

#endif
