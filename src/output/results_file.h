/* results.h5. HDF5 does not survive a kill while it changes a file, so this one is never changed:
   it is written anew from the spool, and renamed. */
#ifndef HONE_OUTPUT_RESULTS_FILE_H
#define HONE_OUTPUT_RESULTS_FILE_H

#include "output/store.h"

#define RESULTS_FORMAT "hone results"
enum { RESULTS_VERSION = 1 };

/* Collective; writes summary.json too. Until the run has `finished`, large results are not copied:
   their datasets refer to the spool's files. */
Status results_publish(Store *store, bool finished, bool durable);

#endif
