/* The keys of a shape optimisation. */
#include <math.h>

#include "input/reader.h"

enum { MAX_CONTROLS = 1000, DEFAULT_DEGREE = 3, DEFAULT_ITERATIONS = 200 };

static Status read_weights(Reader *reader, Field rows, OptimizeSpec *spec) {
  if (!rows.value)
    return HONE_OK;
  const int *controls = spec->controls;
  bool fits = field_is(rows, VALUE_LIST) && field_count(rows) == controls[0];
  for (int i = 0; fits && i < controls[0]; i++)
    fits = field_is(field_item(rows, i), VALUE_LIST) &&
           field_count(field_item(rows, i)) == controls[1];
  if (!fits)
    return REFUSE_FIELD(rows, "weights must be %d rows of %d numbers, one for each control",
                        controls[0], controls[1]);
  double *weights = NULL;
  TRY(TAKE(&reader->model->arena, weights, (size_t)controls[0] * (size_t)controls[1]));
  spec->weights = weights;
  for (int i = 0; i < controls[0]; i++)
    for (int j = 0; j < controls[1]; j++)
      TRY(read_number(field_item(field_item(rows, i), j), POSITIVE, weights++));
  return HONE_OK;
}

static Status read_surface(Reader *reader, Field surface, OptimizeSpec *spec) {
  Field controls[2];
  Field degree[2];
  TRY(check_present(surface));
  TRY(check_keys(surface, WORDS("controls"), WORDS("degree", "weights")));
  TRY(read_pair(field_get(surface, "controls"), controls));
  TRY(read_pair(field_get(surface, "degree"), degree));
  for (int k = 0; k < 2; k++) {
    TRY(read_integer(controls[k], 1, MAX_CONTROLS, &spec->controls[k]));
    const int highest = spec->controls[k] - 1;
    spec->degree[k] = highest < DEFAULT_DEGREE ? highest : DEFAULT_DEGREE;
    if (highest == 0 && !field_is(field_get(surface, "degree"), VALUE_LIST))
      continue; /* a single row of controls, as for an arch, takes the one degree the other way */
    TRY(read_integer(degree[k], highest > 0, MAX_CONTROLS, &spec->degree[k]));
    if (spec->degree[k] > highest)
      return REFUSE_FIELD(degree[k], "degree %d is too high for %d controls: it needs at least %d",
                          spec->degree[k], spec->controls[k], spec->degree[k] + 1);
  }
  return read_weights(reader, field_get(surface, "weights"), spec);
}

static Status read_allowable(Field field, OptimizeSpec *spec) {
  spec->has_allowable = field.value != NULL;
  TRY(check_keys(field, WORDS("ft", "fc", "fb"), NO_WORDS));
  TRY(read_number(field_get(field, "ft"), POSITIVE, &spec->ft));
  TRY(read_number(field_get(field, "fc"), POSITIVE, &spec->fc));
  return read_number(field_get(field, "fb"), POSITIVE, &spec->fb);
}

Status read_optimize(Reader *reader, Field analysis, OptimizeSpec *spec) {
  const Field symmetry = field_get(analysis, "symmetry");
  int objective = OBJECTIVE_BUCKLING;
  *spec = (OptimizeSpec){
      .z = {-INFINITY, INFINITY}, .max_length = INFINITY, .max_iterations = DEFAULT_ITERATIONS};
  TRY(read_choice(field_get(analysis, "objective"), WORDS_OF(OBJECTIVE_NAMES), &objective));
  spec->objective = (Objective)objective;
  TRY(read_surface(reader, field_get(analysis, "surface"), spec));
  for (int k = 0; k < field_spread_count(symmetry); k++) {
    int axis = 0;
    TRY(read_choice(field_spread_item(symmetry, k), WORDS("x", "y"), &axis));
    spec->mirror[axis] = true;
  }
  TRY(read_interval(field_get(analysis, "z"), spec->z));
  TRY(read_allowable(field_get(analysis, "allowable"), spec));
  TRY(read_number(field_get(analysis, "max_length"), POSITIVE, &spec->max_length));
  return read_integer(field_get(analysis, "max_iterations"), 0, 1000000, &spec->max_iterations);
}
