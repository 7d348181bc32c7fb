/* When to bring the files up to date, when to write a checkpoint, and when to stop. Times are those
   of clock_seconds. No MPI. */
#ifndef HONE_OUTPUT_PACING_H
#define HONE_OUTPUT_PACING_H

#include <stdbool.h>

/* Each includes those before it. */
typedef enum { DUE_NOTHING, DUE_RESULTS, DUE_CHECKPOINT, DUE_DEADLINE, DUE_INTERRUPT } Due;

typedef struct {
  double deadline, checkpoint_interval;
  double last_pause, last_results, last_checkpoint;
  double longest_step, results_cost, checkpoint_cost;
  bool may_stop; /* false until this attempt is sure to have got further than the last */
} Pacing;

Pacing pacing_start(double now, double deadline, double checkpoint_interval, bool resumed);

/* At a pause: what to do there. Then pacing_did says when that was done. */
Due pacing_due(Pacing *pacing, double now);
void pacing_did(Pacing *pacing, Due due, double now);

#endif
