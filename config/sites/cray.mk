# An HPE Cray system under PrgEnv-gnu with cray-hdf5-parallel loaded, where the wrapper `cc` brings
# MPI, HDF5 and LibSci. PETSC_DIR and SLEPC_DIR name builds made with the same wrapper.
CC := cc
MPI_PACKAGE :=
HDF5_PACKAGE :=
BLAS_PACKAGE :=
LAPACK_PACKAGE :=
PYTHON ?= python3
MPIEXEC ?= srun
WERROR ?=
