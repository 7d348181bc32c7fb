#include "structure/parallel.h"

#include <limits.h>
#include <petscsys.h>

Status petsc_status(int code, const char *call, Error *error) {
  if (code == 0)
    return HONE_OK;
  const char *kind = NULL;
  char *detail = NULL;
  (void)PetscErrorMessage(code, &kind, &detail);
  return FAIL(error, HONE_SYSTEM, "PETSc failed in %.*s: %s. %s", (int)strcspn(call, "("), call,
              kind ? kind : "unknown error", detail ? detail : "");
}

Status parallel_agree(MPI_Comm comm, Status status, Error *error) {
  int rank = 0;
  MPI_TRY(error, MPI_Comm_rank(comm, &rank));
  int first = status == HONE_OK ? INT_MAX : rank;
  MPI_TRY(error, MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first == INT_MAX)
    return HONE_OK;
  int code = (int)status;
  MPI_TRY(error, MPI_Bcast(&code, 1, MPI_INT, first, comm));
  MPI_TRY(error, MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, first, comm));
  return (Status)code;
}

Status parallel_combine(MPI_Comm comm, MPI_Op operation, double *values, int count, Error *error) {
  MPI_TRY(error, MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, comm));
  return HONE_OK;
}

Status parallel_extremes(MPI_Comm comm, void *extremes, size_t bytes, Error *error) {
  MPI_TRY(error, MPI_Allreduce(MPI_IN_PLACE, extremes, (int)(bytes / sizeof(Extreme)),
                               MPI_DOUBLE_INT, MPI_MAXLOC, comm));
  return HONE_OK;
}

Status parallel_extreme(MPI_Comm comm, Extreme *extreme, Error *error) {
  return parallel_extremes(comm, extreme, sizeof *extreme, error);
}
