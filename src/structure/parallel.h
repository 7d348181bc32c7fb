/* Checked calls into MPI and PETSc, and agreement between ranks. */
#ifndef HONE_STRUCTURE_PARALLEL_H
#define HONE_STRUCTURE_PARALLEL_H

#include <mpi.h>

#include "base/error.h"

/* Turns a PETSc or SLEPc error code into a Status. */
Status petsc_status(int code, const char *call, Error *error);
#define PETSC_TRY(error, call) TRY(petsc_status(call, #call, error))

#define MPI_TRY(error, call)                                                                       \
  TRY((call) == MPI_SUCCESS ? HONE_OK : FAIL(error, HONE_SYSTEM, "MPI failed in %s", #call))

/* Collective. If any rank failed, all get the status and message of the lowest one that did. */
Status parallel_agree(MPI_Comm comm, Status status, Error *error);

/* Collective: combines `values` [count] over the ranks, in place. */
Status parallel_combine(MPI_Comm comm, MPI_Op operation, double *values, int count, Error *error);

/* The largest of some values, and whose it is. Laid out as MPI_DOUBLE_INT. */
typedef struct {
  double value;
  int index;
} Extreme;

static inline void extreme_offer(Extreme *extreme, double value, int index) {
  if (value > extreme->value)
    *extreme = (Extreme){value, index};
}

/* Values are rounded to single precision, so that round-off does not choose among the equal members
   of a symmetric structure. */
static inline void extreme_offer_rounded(Extreme *extreme, double value, int index) {
  const double rounded = (float)value;
  if (rounded > extreme->value || (rounded == extreme->value && index < extreme->index))
    *extreme = (Extreme){rounded, index};
}

/* Collective: the largest over the ranks, in place. */
Status parallel_extreme(MPI_Comm comm, Extreme *extreme, Error *error);

/* The same for a struct of `bytes` that has nothing but extremes. */
Status parallel_extremes(MPI_Comm comm, void *extremes, size_t bytes, Error *error);

#endif
