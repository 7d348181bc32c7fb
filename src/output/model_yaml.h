/* A model written back as a model file. */
#ifndef HONE_OUTPUT_MODEL_YAML_H
#define HONE_OUTPUT_MODEL_YAML_H

#include <stdio.h>

#include "model/model.h"

/* Writes a runnable model that needs no other file, at full precision. `heights` [node_count]
   replaces the nodes' z unless it is NULL. If `optimised` is not NULL, the model's analyses give
   way to ones that reproduce its objective, one for each of its loads; the first takes its name. */
Status model_write_yaml(const Model *model, const double *heights, const AnalysisSpec *optimised,
                        FILE *out, Error *error);

#endif
