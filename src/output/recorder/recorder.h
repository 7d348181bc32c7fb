/* Takes a run from an empty or unfinished folder to its last file, and is the observer of its
   analyses. All collective, but for recorder_warn, recorder_abandon and recorder_close. */
#ifndef HONE_OUTPUT_RECORDER_H
#define HONE_OUTPUT_RECORDER_H

#include <signal.h>

#include "base/clock.h"
#include "output/checkpoint/checkpoint.h"
#include "output/frames.h"
#include "output/log.h"
#include "output/profile.h"
#include "output/recorder/pacing.h"

typedef struct {
  const char *directory;
  bool resume, overwrite;
  double deadline;                   /* by clock_seconds; INFINITY for none */
  double checkpoint_interval;        /* seconds */
  const volatile sig_atomic_t *stop; /* may be NULL */
  Log log;
} RunSettings;

/* Start it zeroed, and do not move it once it is open. */
typedef struct {
  RunSettings settings;
  Store store;
  Frames frames;
  Pacing pacing;
  Checkpoint checkpoint; /* open until the analysis that it belongs to has read it */
  Snapshot snapshot;     /* with no items; its position is where the run has got to */
  Arena arena;
  json_t *entry;         /* the current analysis's, in the summary */
  double analysis_began; /* as if all attempts had been one */
  double opened, output_seconds;
  bool has_published, has_checkpoint, was_finished;
} Recorder;

/* Locks the folder, and finds the position of its checkpoint if the run is to be resumed. Call
   recorder_close whatever the status. */
Status recorder_open(Recorder *recorder, const RunSettings *settings, Structure *structure,
                     double *const *imperfections);
void recorder_close(Recorder *recorder);

/* Clears the folder, or goes back to its checkpoint, which the structure must by now fit. After a
   refusal the folder is as it was. */
Status recorder_start(Recorder *recorder);

/* Starts the analysis at the recorder's position. */
Status recorder_begin_analysis(Recorder *recorder, Observer *observer);

/* Takes the method's status, and moves on unless the run has to end. A failed analysis does not
   end it. */
Status recorder_end_analysis(Recorder *recorder, Status status);

/* Whether an earlier analysis failed. */
bool recorder_failed(const Recorder *recorder, int analysis);

/* A point from which the run can go on: in an analysis, or between two with the structure reset.
   May write a checkpoint, and may give HONE_STOPPED. */
Status recorder_pause(Recorder *recorder, const Saved *items, int count);

/* A warning about the whole run. */
Status recorder_warn(Recorder *recorder, const char *text);

/* Writes the last files of a run that has done all its analyses or has `stopped`, and gives the
   run's status. `timings` lacks the output, and its total runs up to this call. */
Status recorder_finish(Recorder *recorder, bool stopped, Timings timings);

/* After HONE_SYSTEM: puts the message in the summary and the report as they stand, if it can. */
void recorder_abandon(const Recorder *recorder);

#endif
