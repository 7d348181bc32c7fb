/* GMRES with no preconditioner, on an operator that is only a function. */
#ifndef HONE_STRUCTURE_GMRES_H
#define HONE_STRUCTURE_GMRES_H

#include <petscksp.h>

#include "structure/parallel.h"

typedef PetscErrorCode ShellMultiply(Mat shell, Vec x, Vec y);

/* Collective. `size` is this rank's, and `context` the shell's. The caller destroys both results.
 */
Status gmres_create(MPI_Comm comm, PetscInt size, ShellMultiply *multiply, void *context,
                    Mat *shell, KSP *ksp, Error *error);

#endif
