/* Handing a path's states to the observer. All collective, but for those that make columns. */
#ifndef HONE_ANALYSIS_PATH_TELLING_H
#define HONE_ANALYSIS_PATH_TELLING_H

#include "analysis/path/run.h"

Status path_columns_create(PathRun *run);

/* A path needs a displacement to be drawn against. Where the user watches none, it gets a column
   for the controlled one, or else for the translation that the load first moves most. */
Status path_choose_followed(PathRun *run);
Status path_add_followed_column(PathRun *run);

/* Reads the fields of the last evaluation, with the shape if a frame of it is to be stored. */
Status path_read_fields(PathRun *run, bool landmark);

/* Tells of the committed state, whose fields have been read, as step `run->step`. */
Status path_tell_step(PathRun *run, int iterations, bool landmark);

/* Sums up a path that has ended at the committed state, whether or not it `finished`. */
Status path_tell_end(PathRun *run, bool finished);

#endif
