/* Reads models from text and from files in a folder of their own, for the readers' tests. */
#ifndef HONE_TESTS_READING_H
#define HONE_TESTS_READING_H

#include "input/input.h"
#include "materials.h"

#define INPUT_FIXTURES "tests/fixtures/input/"

typedef struct {
  char folder[256];
  Model model;
  Error error;
  Arena arena; /* the test's own */
} Reading;

int reading_setup(void **state);
int reading_teardown(void **state);
#define READING_TEST(test) cmocka_unit_test_setup_teardown(test, reading_setup, reading_teardown)

/* The model file for an L-shaped cantilever in the plane xz: nodes 1 to 3, members 1 and 2 of
   section `rib` (there is a `rim` too), material `steel`, load case `p`. Top-level keys in `parts`
   replace or add to its own, and start on line 2. With `geometry` it has no frame or loads. */
Status reading_try(Reading *reading, const char *parts);
const Model *reading_accept(Reading *reading, const char *parts);
/* The message must hold `says`. */
void reading_refuse(Reading *reading, const char *parts, const char *says);

typedef struct {
  const char *input, *says;
} Refusal;

#define reading_refuse_each(reading, refusals)                                                     \
  for (size_t each = 0; each < sizeof(refusals) / sizeof *(refusals); each++)                      \
  reading_refuse(reading, (refusals)[each].input, (refusals)[each].says)

void reading_put_bytes(const Reading *reading, const char *name, const char *bytes, size_t size);
void reading_put(const Reading *reading, const char *name, const char *text);
/* Formatted into the test's arena. */
char *reading_text(Reading *reading, const char *format, ...) PRINTF_LIKE(2);
/* The last model as model_write_yaml writes it, which is the same for equal models. */
char *reading_written(Reading *reading, const double *heights, const AnalysisSpec *optimised);

bool has_remark(const Model *model, const char *says);

#endif
