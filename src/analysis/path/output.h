/* Handing a path's states to the observer. All collective, but for output_create. */
#ifndef HONE_ANALYSIS_PATH_OUTPUT_H
#define HONE_ANALYSIS_PATH_OUTPUT_H

#include "analysis/path/load_path.h"

/* The table's first columns; the watch items follow. */
enum { COLUMN_STEP, COLUMN_FACTOR, COLUMN_ITERATIONS, COLUMN_PIVOTS, FIXED_COLUMNS };

enum { MOST_EXTRA_COLUMNS = 4 };

Status output_create(LoadPath *path);

/* Once the variable load has begun. */
Status output_choose_columns(LoadPath *path);

/* Reads the fields of the last evaluation, with the shape if a frame of it is to be stored. */
Status output_read_fields(LoadPath *path, bool landmark);

/* Of the committed state, whose fields have been read. */
Status output_row(LoadPath *path, int iterations);
Status output_frame(LoadPath *path, bool landmark);

/* Puts the last row's watch items in the summary. */
Status output_watches(const LoadPath *path);

#endif
