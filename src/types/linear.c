#include "analysis/linear.h"
#include "types/types.h"

const AnalysisType LINEAR_TYPE = {.name = "linear", .run = linear_run};
