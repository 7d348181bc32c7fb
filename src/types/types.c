#include "types/types.h"

#include <math.h>

#define LIST_TYPE(type) &type,
const AnalysisType *const ANALYSIS_TYPES[MOST_ANALYSIS_TYPES] = {EACH_ANALYSIS_TYPE(LIST_TYPE)};

/* Shares of the model's size. Codes ask for about 1/300. */
static const double ABSURD_AMPLITUDE = 0.5, DOUBTFUL_AMPLITUDE = 0.05;

Status check_amplitude(Reader *reader, Field field, double amplitude) {
  const double size = model_size(reader->model);
  if (fabs(amplitude) >= ABSURD_AMPLITUDE * size)
    return REFUSE_FIELD(field,
                        "an imperfection of %g is as large as the model, whose longest side is %g. "
                        "The amplitude is a length in the model's units, such as span/300",
                        amplitude, size);
  if (fabs(amplitude) <= DOUBTFUL_AMPLITUDE * size)
    return HONE_OK;
  return reader_warn(reader,
                     "line %d: an imperfection of %g is 1/%.2g of the model's longest side, where "
                     "codes ask for about 1/300",
                     field.line, amplitude, size / fabs(amplitude));
}
