#include "analysis/stability/jobs.h"
#include "types/types.h"

static int mode_count(const AnalysisSpec *spec) {
  return spec->load_count;
}

static Workspace workspace(const AnalysisSpec *spec) {
  (void)spec;
  return (Workspace){.vectors = KRYLOV_VECTORS, .tangents = 2};
}

static const char *const KEYS[] = {"loads"};

const AnalysisType CRITICAL_TYPE = {.name = "critical",
                                    .keys = WORDS_IN(KEYS),
                                    .run = critical_run,
                                    .mode_count = mode_count,
                                    .workspace = workspace};
