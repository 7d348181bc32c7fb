/* Materials, shapes and a comparison, for the tests of laws, sections and their integrals. */
#ifndef HONE_TESTS_MATERIALS_H
#define HONE_TESTS_MATERIALS_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "section/section.h"

#define assert_within(value, expected, tolerance)                                                  \
  do {                                                                                             \
    const double found_value = (value);                                                            \
    const double wanted_value = (expected);                                                        \
    if (!(fabs(found_value - wanted_value) <= (tolerance)))                                        \
      fail_msg("%s is %.15g, not %.15g", #value, found_value, wanted_value);                       \
  } while (0)

#define assert_relative(value, expected, tolerance)                                                \
  assert_within(value, expected, (tolerance)*fabs((double)(expected)))

/* In N and mm, with E = 200000 and, where there is one, fy = 400. */
Material sample_material(LawKind law);

/* With equal flanges and sharp corners. */
Shape flanged_shape(ShapeKind kind, double h, double b, double tw, double tf);

enum { SAMPLE_SHAPES = 13 };

/* Every kind but general, thin and thick, symmetric and not. */
Shape sample_shape(int index);

/* A cmocka group's setup and teardown: each test's state is then an Arena. */
int sample_arena_create(void **state);
int sample_arena_release(void **state);

#endif
