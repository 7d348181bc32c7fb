/* The types of analysis. Each file here joins one type's keys, checks and method. */
#ifndef HONE_TYPES_TYPES_H
#define HONE_TYPES_TYPES_H

#include "input/reader.h"
#include "model/analysis_type.h"
#include "output/model_yaml_parts.h"

/* The table, in the order in which messages list the types. */
#define EACH_ANALYSIS_TYPE(X)                                                                      \
  X(LINEAR_TYPE)                                                                                   \
  X(NONLINEAR_TYPE)                                                                                \
  X(BUCKLING_TYPE)                                                                                 \
  X(CRITICAL_TYPE)                                                                                 \
  X(ENERGY_TYPE)                                                                                   \
  X(OPTIMIZE_TYPE)                                                                                 \
  X(COLLAPSE_TYPE)

#define DECLARE_TYPE(type) extern const AnalysisType type;
EACH_ANALYSIS_TYPE(DECLARE_TYPE)

/* What SLEPc's Krylov-Schur method holds, in full vectors. */
enum { KRYLOV_VECTORS = 22 };

/* Refuses an imperfection as large as the model, and warns of one that is a good part of it. */
Status check_amplitude(Reader *reader, Field field, double amplitude);

#endif
