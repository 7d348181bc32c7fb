#include "structure/gmres.h"

Status gmres_create(MPI_Comm comm, PetscInt size, ShellMultiply *multiply, void *context,
                    Mat *shell, KSP *ksp, Error *error) {
  PC pc = NULL;
  PETSC_TRY(error,
            MatCreateShell(comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, context, shell));
  PETSC_TRY(error, MatShellSetOperation(*shell, MATOP_MULT, (void (*)(void))multiply));
  PETSC_TRY(error, KSPCreate(comm, ksp));
  PETSC_TRY(error, KSPSetOperators(*ksp, *shell, *shell));
  PETSC_TRY(error, KSPGetPC(*ksp, &pc));
  PETSC_TRY(error, PCSetType(pc, PCNONE));
  return HONE_OK;
}
