#include "structure/joint_solver.h"

enum { FIRST_HEADROOM = 30, LAST_HEADROOM = 2000 };

/* MUMPS's controls and reports, by their numbers in its manual. */
enum { MATCHING = 6, SCALING = 8, INDEFINITE_ORDERING = 12, SERIAL_ROOT = 13, HEADROOM = 14 };
enum { OUTCOME = 1, NEGATIVE_PIVOTS = 12 };
enum { STRUCTURALLY_SINGULAR = -6, NUMERICALLY_SINGULAR = -10, OUT_OF_MEMORY = -13 };

static Status option_is(const char *name, const char *usual, bool *same, Error *error) {
  char value[64] = "";
  PetscBool given = PETSC_FALSE;
  PETSC_TRY(error, PetscOptionsGetString(NULL, NULL, name, value, sizeof value, &given));
  *same = !given || strcmp(value, usual) == 0;
  return HONE_OK;
}

Status joint_solver_takes_upper(bool *upper_only, Error *error) {
  bool cholesky = false, mumps = false;
  TRY(option_is("-pc_type", PCCHOLESKY, &cholesky, error));
  TRY(option_is("-pc_factor_mat_solver_type", MATSOLVERMUMPS, &mumps, error));
  *upper_only = cholesky && mumps;
  return HONE_OK;
}

static Status configure_mumps(JointSolver *solver, PC pc) {
  Error *error = solver->error;
  PETSC_TRY(error, PCFactorSetUpMatSolverType(pc));
  PETSC_TRY(error, PCFactorGetMatrix(pc, &solver->mumps));
  /* ScaLAPACK's root block counts no negative pivots. The ordering must not depend on values. */
  PETSC_TRY(error, MatMumpsSetIcntl(solver->mumps, SERIAL_ROOT, 1));
  PETSC_TRY(error, MatMumpsSetIcntl(solver->mumps, MATCHING, 0));
  PETSC_TRY(error, MatMumpsSetIcntl(solver->mumps, INDEFINITE_ORDERING, 1));
  PETSC_TRY(error, MatMumpsSetIcntl(solver->mumps, SCALING, 0));
  PETSC_TRY(error, MatMumpsSetIcntl(solver->mumps, HEADROOM, solver->headroom));
  return HONE_OK;
}

static Status build(JointSolver *solver) {
  Error *error = solver->error;
  PC pc = NULL;
  PETSC_TRY(error, KSPDestroy(&solver->ksp));
  solver->mumps = NULL;
  PETSC_TRY(error, KSPCreate(PetscObjectComm((PetscObject)solver->matrix), &solver->ksp));
  PETSC_TRY(error, KSPSetOperators(solver->ksp, solver->matrix, solver->matrix));
  PETSC_TRY(error, KSPGetPC(solver->ksp, &pc));
  bool cholesky = false, lu = false;
  TRY(option_is("-pc_type", PCCHOLESKY, &cholesky, error));
  TRY(option_is("-pc_type", PCLU, &lu, error));
  const bool complete = cholesky || lu;
  PETSC_TRY(error, KSPSetType(solver->ksp, complete ? KSPPREONLY : KSPGMRES));
  PETSC_TRY(error, KSPSetTolerances(solver->ksp, 1e-10, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  if (complete) {
    PETSC_TRY(error, PCSetType(pc, cholesky ? PCCHOLESKY : PCLU));
    PETSC_TRY(error, PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  }
  PETSC_TRY(error, KSPSetFromOptions(solver->ksp));
  bool mumps = false;
  TRY(option_is("-pc_factor_mat_solver_type", MATSOLVERMUMPS, &mumps, error));
  solver->direct = cholesky && mumps;
  return complete && mumps ? configure_mumps(solver, pc) : HONE_OK;
}

Status joint_solver_create(Mat matrix, JointSolver *solver, Error *error) {
  *solver = (JointSolver){.error = error, .matrix = matrix, .headroom = FIRST_HEADROOM};
  return build(solver);
}

void joint_solver_destroy(JointSolver *solver) {
  if (solver->ksp)
    (void)KSPDestroy(&solver->ksp);
}

static bool needs_headroom(PetscInt outcome) {
  return outcome == -8 || outcome == -9 || outcome == -14 || outcome == -15 || outcome == -17 ||
         outcome == -20;
}

/* A failed factorisation returns success, and PETSc skips every later one: so ask, and rebuild. */
static Status try_factor(JointSolver *solver, bool *failed, PetscInt *outcome) {
  Error *error = solver->error;
  PC pc = NULL;
  PCFailedReason reason = PC_NOERROR;
  PETSC_TRY(error, KSPGetPC(solver->ksp, &pc));
  /* KSPSetUp would leave the new factor until the first solve. */
  PETSC_TRY(error, PCSetUp(pc));
  PETSC_TRY(error, PCGetFailedReasonRank(pc, &reason));
  *outcome = 0;
  if (solver->mumps)
    PETSC_TRY(error, MatMumpsGetInfog(solver->mumps, OUTCOME, outcome));
  double any = reason != PC_NOERROR || *outcome < 0;
  if (!solver->mumps)
    TRY(parallel_combine(PetscObjectComm((PetscObject)pc), MPI_MAX, &any, 1, error));
  *failed = any > 0;
  if (needs_headroom(*outcome))
    solver->headroom *= 3;
  return *failed ? build(solver) : HONE_OK;
}

Status joint_solver_factor(JointSolver *solver, Inertia *inertia) {
  Error *error = solver->error;
  *inertia = (Inertia){0};
  PetscInt outcome = 0;
  do
    TRY(try_factor(solver, &inertia->singular, &outcome));
  while (needs_headroom(outcome) && solver->headroom < LAST_HEADROOM);
  if (outcome == OUT_OF_MEMORY || needs_headroom(outcome))
    return FAIL(error, HONE_SYSTEM,
                "out of memory for the factor of the joints' matrix: use more nodes, or the "
                "iterative solver preset");
  if (outcome < 0 && outcome != NUMERICALLY_SINGULAR && outcome != STRUCTURALLY_SINGULAR)
    return FAIL(error, HONE_SYSTEM, "MUMPS failed with INFOG(1) = %d", (int)outcome);
  inertia->counted = solver->direct;
  if (inertia->singular || !solver->direct)
    return HONE_OK;
  PetscInt negative = 0;
  PETSC_TRY(error, MatMumpsGetInfog(solver->mumps, NEGATIVE_PIVOTS, &negative));
  inertia->negative = (int)negative;
  return HONE_OK;
}

Status joint_solver_solve(JointSolver *solver, Vec forces, Vec moves) {
  KSPConvergedReason reason = KSP_CONVERGED_ITS;
  PETSC_TRY(solver->error, KSPSolve(solver->ksp, forces, moves));
  PETSC_TRY(solver->error, KSPGetConvergedReason(solver->ksp, &reason));
  if (reason >= 0)
    return HONE_OK;
  return FAIL(solver->error, HONE_FAILED,
              "the linear solver did not converge (%s). A mechanism or an unstable state does "
              "this to an iterative solver; the default direct one tells which",
              KSPConvergedReasons[reason]);
}
