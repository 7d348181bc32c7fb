# A cluster whose modules give an MPI compiler wrapper, PETSc and SLEPc. Load them, then
#   make SITE=modules
# The modules must set PETSC_DIR and SLEPC_DIR, and put hdf5.pc (the parallel build), yaml-0.1.pc,
# jansson.pc and openblas.pc on PKG_CONFIG_PATH. Copy this file for a site that differs.
CC := mpicc
MPI_PACKAGE :=
HDF5_PACKAGE ?= hdf5
# OpenBLAS built from source includes LAPACKE.
LAPACK_PACKAGE ?= openblas
PYTHON ?= python3
MPIEXEC ?= mpiexec
# A newer compiler may have new warnings.
WERROR ?=
