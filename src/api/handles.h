/* What stands behind the public handles that more than one file needs. */
#ifndef HONE_API_HANDLES_H
#define HONE_API_HANDLES_H

#include <stdlib.h>

#include "hone/hone.h"
#include "output/recorder/recorder.h"

struct hone_model {
  Model model;
  Section *sections; /* in the model's arena */
  double read_seconds;
  Error error; /* the arena's */
};

struct hone_options {
  RunSettings settings; /* with no directory or deadline */
  double walltime;
  bool check_memory;
};

struct hone_session {
  MPI_Comm comm;    /* for the work */
  MPI_Comm meeting; /* for nothing but session_meet */
  int rank, ranks;
  bool started_mpi, started_petsc, started_slepc, stranded;
  double opened, start_seconds;
  double patience; /* seconds that session_meet waits after HONE_SYSTEM */
  Arena arena;     /* PETSc keeps its arguments */
  Error error;
};

hone_options default_options(void);

/* Every rank comes here before any collective clean-up, and leaves with one status. A rank that
   brings HONE_SYSTEM may have left the others in a collective call, so it waits only so long; then
   the session is stranded. */
Status session_meet(hone_session *session, Status status, Error *error);

/* Gives `status`, and hands the message of a failure to the caller. */
static inline Status hand_back(Status status, const Error *cause, hone_error *error) {
  if (status != HONE_OK && error)
    (void)snprintf(error->message, sizeof error->message, "%s", cause->message);
  return status;
}

#define OUT_OF_MEMORY(error) (hand_back(HONE_SYSTEM, &(Error){"out of memory"}, error), HONE_SYSTEM)

/* Points `handle` at a zeroed one, and gives a Status. */
#define NEW_HANDLE(handle, error)                                                                  \
  (((handle) = calloc(1, sizeof *(handle))) ? HONE_OK : OUT_OF_MEMORY(error))

#endif
