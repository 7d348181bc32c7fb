#include "analysis/linear.h"
#include "types/types.h"

static const char *const KEYS[] = {"loads"};

const AnalysisType LINEAR_TYPE = {
    .name = "linear", .keys = WORDS_IN(KEYS), .run = linear_run, .envelope = true};
