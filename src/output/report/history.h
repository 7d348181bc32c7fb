/* An analysis's NAME.csv, for the page's charts. It is there even if the run was killed. */
#ifndef HONE_OUTPUT_REPORT_HISTORY_H
#define HONE_OUTPUT_REPORT_HISTORY_H

#include "output/report/packing.h"

/* Adds `table: {text, row_count}` to the page's entry for an analysis, if it has the file. A long
   table keeps its ends, and from each stretch the rows where the second column is least and
   greatest, so that no peak is lost. */
Status history_pack(const char *directory, const Packer *packer, json_t *analysis);

#endif
