/* Runnable models of common structures, for examples, tests and benchmarks. */
#ifndef HONE_MODEL_GENERATORS_GENERATE_H
#define HONE_MODEL_GENERATORS_GENERATE_H

#include <stdio.h>

#include "base/error.h"

/* The kinds and their flags, ending in a line break. */
extern const char GENERATE_USAGE[];

/* Writes a model to `out`. argv[0] is the kind and the rest are its flags; bad ones are refused
   before anything is written. */
Status generate_model(int argc, const char *const *argv, FILE *out, Error *error);

#endif
