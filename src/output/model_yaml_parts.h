/* What the parts of the model writer share. */
#ifndef HONE_OUTPUT_MODEL_YAML_PARTS_H
#define HONE_OUTPUT_MODEL_YAML_PARTS_H

#include <stdio.h>

#include "model/model.h"

/* In double quotes, with escapes, so that any name stays text. */
void yaml_write_text(FILE *out, const char *text);
/* `, key: number` and `, key: [numbers]` */
void yaml_write_number(FILE *out, const char *key, double number);
void yaml_write_numbers(FILE *out, const char *key, int count, const double *numbers);
/* `[numbers]` */
void yaml_write_list(FILE *out, int count, const double *numbers);

void yaml_write_analysis(FILE *out, const Model *model, const AnalysisSpec *spec);
void yaml_write_analyses(FILE *out, const Model *model, const AnalysisSpec *optimised);

#endif
