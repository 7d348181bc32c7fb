#include <errno.h>
#include <math.h>
#include <slepcsys.h>
#include <time.h>
#include <unistd.h>

#include "api/handles.h"
#include "base/words.h"

/* Seconds that a failed rank waits for the others. Higher ranks wait longer, so that the lowest
   gives its message and ends the job first. */
static const double MEETING_PATIENCE = 5, PATIENCE_BY_RANK = 2;

static Status start_mpi(hone_session *session, MPI_Comm comm) {
  Error *error = &session->error;
  int running = 0;
  int ended = 0;
  MPI_TRY(error, MPI_Initialized(&running));
  MPI_TRY(error, MPI_Finalized(&ended));
  if (ended)
    return FAIL(error, HONE_SYSTEM, "MPI has been finalised, and cannot start again");
  if (comm == MPI_COMM_NULL)
    return FAIL(error, HONE_REFUSED, "the communicator is MPI_COMM_NULL");
  if (!running) {
    int threads = 0;
    MPI_TRY(error, MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threads));
    session->started_mpi = true;
  }
  MPI_TRY(error, MPI_Comm_dup(comm, &session->comm));
  MPI_TRY(error, MPI_Comm_dup(comm, &session->meeting));
  MPI_TRY(error, MPI_Comm_rank(comm, &session->rank));
  MPI_TRY(error, MPI_Comm_size(comm, &session->ranks));
  session->patience = MEETING_PATIENCE + PATIENCE_BY_RANK * log2(1 + session->rank);
  return HONE_OK;
}

/* PETSc would take SIGTERM for a crash, so its signal handler stays off. */
static Status start_petsc(hone_session *session, int count, char **arguments) {
  Error *error = &session->error;
  PetscBool running = PETSC_FALSE;
  PETSC_TRY(error, PetscInitialized(&running));
  if (running) {
    PETSC_TRY(error, PetscOptionsInsertArgs(NULL, count - 1, arguments + 1));
  } else {
    PETSC_COMM_WORLD = session->comm;
    PETSC_TRY(error, PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
    PETSC_TRY(error, PetscInitialize(&count, &arguments, NULL, NULL));
    session->started_petsc = true;
  }
  PETSC_TRY(error, SlepcInitialized(&running));
  if (!running) {
    PETSC_TRY(error, SlepcInitializeNoArguments());
    session->started_slepc = true;
  }
  return HONE_OK;
}

/* PETSc reads such a file on rank 0 alone, and if it cannot, leaves the others waiting. */
static Status check_option_files(int count, const char *const *options, Error *error) {
  for (int k = 0; k + 1 < count; k++)
    if (words_find(WORDS("-options_file", "-options_file_yaml"), options[k]) >= 0 &&
        access(options[k + 1], R_OK) != 0)
      return REFUSE(error, ((Place){options[k + 1], 0}), "cannot read the PETSc options: %s",
                    strerror(errno));
  return HONE_OK;
}

static Status start(hone_session *session, MPI_Comm comm, int count, const char *const *options) {
  char **arguments = NULL;
  TRY(TAKE(&session->arena, arguments, count + 2));
  for (int k = 0; k <= count; k++) {
    arguments[k] = arena_copy_text(&session->arena, k > 0 ? options[k - 1] : "hone");
    if (!arguments[k])
      return HONE_SYSTEM;
  }
  TRY(start_mpi(session, comm));
  TRY(parallel_agree(session->comm,
                     session->rank == 0 ? check_option_files(count, options, &session->error)
                                        : HONE_OK,
                     &session->error));
  PETSC_TRY(&session->error, PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  const Status status = start_petsc(session, count + 1, arguments);
  (void)PetscPopErrorHandler();
  return session_meet(session, status, &session->error);
}

hone_status hone_session_open(MPI_Comm comm, int count, const char *const *petsc_options,
                              hone_session **session, hone_error *error) {
  TRY(NEW_HANDLE(*session, error));
  hone_session *opened = *session;
  opened->comm = opened->meeting = MPI_COMM_NULL;
  opened->arena.error = &opened->error;
  opened->opened = clock_seconds();
  const Status status = hand_back(start(opened, comm, count, petsc_options), &opened->error, error);
  opened->start_seconds = clock_seconds() - opened->opened;
  if (status != HONE_OK && !opened->stranded) {
    hone_session_close(opened);
    *session = NULL;
  }
  return status;
}

/* The results are on the disk by now, so a failure here has no one to tell. */
static void end_libraries(hone_session *session) {
  if (session->started_slepc)
    (void)SlepcFinalize();
  if (session->started_petsc)
    (void)PetscFinalize();
  if (PETSC_COMM_WORLD == session->comm)
    PETSC_COMM_WORLD = MPI_COMM_NULL;
  if (session->comm != MPI_COMM_NULL)
    (void)MPI_Comm_free(&session->comm);
  if (session->meeting != MPI_COMM_NULL)
    (void)MPI_Comm_free(&session->meeting);
  if (session->started_mpi)
    (void)MPI_Finalize();
}

void hone_session_close(hone_session *session) {
  if (!session)
    return;
  if (!session->stranded)
    end_libraries(session);
  arena_release(&session->arena);
  free(session);
}

hone_status hone_session_agree(hone_session *session, hone_status status, hone_error *error) {
  Error cause = {""};
  if (status != HONE_OK && error)
    error_write(&cause, "%s", error->message);
  return hand_back(parallel_agree(session->comm, status, &cause), &cause, error);
}

int hone_session_stranded(const hone_session *session) {
  return session && session->stranded;
}

static bool all_arrive(const hone_session *session, double patience) {
  const double limit = clock_seconds() + patience;
  MPI_Request barrier = MPI_REQUEST_NULL;
  if (MPI_Ibarrier(session->meeting, &barrier) != MPI_SUCCESS)
    return false;
  int arrived = 0;
  while (MPI_Test(&barrier, &arrived, MPI_STATUS_IGNORE) == MPI_SUCCESS && !arrived &&
         clock_seconds() < limit)
    (void)nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
  return arrived;
}

Status session_meet(hone_session *session, Status status, Error *error) {
  if (all_arrive(session, status == HONE_SYSTEM ? session->patience : INFINITY))
    return parallel_agree(session->meeting, status, error);
  session->stranded = true;
  return FAIL(error, HONE_SYSTEM, "on rank %d: %s", session->rank,
              status == HONE_SYSTEM ? error->message : "MPI failed");
}
