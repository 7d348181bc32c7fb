/* checkpoint.h5: all that a run needs to go on, in the order of the model, so that any number of
   ranks can read it. Collective, and a failure to read or write comes back on every rank. */
#ifndef HONE_OUTPUT_CHECKPOINT_CHECKPOINT_H
#define HONE_OUTPUT_CHECKPOINT_CHECKPOINT_H

#include "analysis/observer.h"
#include "output/store.h"
#include "structure/structure.h"

typedef struct {
  int analysis;     /* the first that has not ended; the model's count if the run has finished */
  bool under_way;   /* it has paused, and the structure's state is its own */
  int legacy_count; /* so many analyses, from the first, have the members of release 0.1.0 */
} Position;

/* What a run holds in memory, besides the store. */
typedef struct {
  Position position;
  Structure *structure;
  double *const *imperfections; /* as in Job */
  const Saved *items;
  int item_count;
} Snapshot;

/* Replaces the last checkpoint, which stays whole until then. */
Status checkpoint_write(Store *store, const Snapshot *snapshot, bool durable);

typedef struct {
  Store *store;
  Path path;
  H5File file;
  int format;
  json_t *index; /* NULL unless open */
  Position position;
} Checkpoint;

/* Checks all of the file, and that it belongs to the store's model; gives HONE_REFUSED if not.
   Then takes the store's summary and streams from it. Call checkpoint_close whatever the status. */
Status checkpoint_open(Store *store, Checkpoint *checkpoint);
void checkpoint_close(Checkpoint *checkpoint);

/* The names that the folder listed. */
const json_t *checkpoint_files(const Checkpoint *checkpoint);

/* Fills the snapshot's items that are numbers. */
Status checkpoint_read_numbers(Checkpoint *checkpoint, const Snapshot *snapshot);

/* Loads the structure's state, the imperfections, and the snapshot's items that are vectors. */
Status checkpoint_read_state(Checkpoint *checkpoint, const Snapshot *snapshot);

/* Loads the imperfections alone, and resets the structure. */
Status checkpoint_read_imperfections(Checkpoint *checkpoint, const Snapshot *snapshot);

#endif
