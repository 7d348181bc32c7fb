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

/* `, key: number`, unless that is 0 */
void yaml_write_if_given(FILE *out, const char *key, double number);
/* `  "name":` */
void yaml_write_name(FILE *out, const char *name);

/* A flow mapping that is opened only if it gets a key. */
typedef struct {
  FILE *out;
  const char *opening;
  bool open;
} YamlOptions;

void yaml_write_key(YamlOptions *options, const char *key);

/* `faces` where a load needs them, `supports` and `loads`. */
void yaml_write_loading(FILE *out, const Model *model);

void yaml_write_analysis(FILE *out, const Model *model, const AnalysisSpec *spec);
void yaml_write_analyses(FILE *out, const Model *model, const AnalysisSpec *optimised);

#endif
