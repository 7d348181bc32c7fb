/* Tables that grow a row at a time: a stream for results.h5, and a CSV file beside it. */
#ifndef HONE_OUTPUT_TABLES_H
#define HONE_OUTPUT_TABLES_H

#include "analysis/observer.h"
#include "output/store.h"

/* Collective. */
Status tables_add_row(Store *store, int analysis, const Row *row);

/* Collective. As Observer.column. */
Status tables_read_column(const Store *store, int analysis, const char *name, int column,
                          Arena *arena, double **values, int *count);

/* Rank 0. Writes every CSV file again from its stream, which drops rows that came after the
   checkpoint. */
Status tables_rewrite(Store *store);

#endif
