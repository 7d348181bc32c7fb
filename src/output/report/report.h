/* report.html: one page that works offline, made from the stored results alone. */
#ifndef HONE_OUTPUT_REPORT_REPORT_H
#define HONE_OUTPUT_REPORT_REPORT_H

#include "base/error.h"

/* Reads summary.json, the CSV tables and results.h5 in `directory`, and replaces report.html there
   in one step. Not collective, and needs neither MPI nor PETSc to have been started. Gives
   HONE_REFUSED if summary.json is missing or damaged; the page says what else it could not read. */
Status report_write(const char *directory, Error *error);

#endif
