/* The text of `hone check`. */
#ifndef HONE_OUTPUT_MODEL_REPORT_H
#define HONE_OUTPUT_MODEL_REPORT_H

#include <stdio.h>

#include "model/model.h"

/* Writes the model's sizes, section properties, load totals, analyses and remarks. */
Status model_report_write(const Model *model, FILE *out, Error *error);

#endif
