#include "analysis/stability/lanczos.h"

#include <math.h>
#include <slepceps.h>

#include "structure/vector.h"

enum { SPARE_BASIS = 8 };

/* One run, and the SLEPc objects that last as long as it does. */
typedef struct {
  const Lanczos *lanczos;
  const LanczosRun *run;
  RitzHints *hints;
  Error *error;
  Status failure; /* from inside a callback */
  Mat operator_matrix, metric;
  EPS solver;
  Vec vector;
  Vec *known;
} Session;

Status lanczos_create(Structure *structure, Arena *arena, Lanczos *lanczos) {
  *lanczos = (Lanczos){.structure = structure};
  TRY(vector_create(structure, arena, &lanczos->in));
  TRY(vector_create(structure, arena, &lanczos->out));
  TRY(TAKE(arena, lanczos->unknowns, structure->size));
  vector_random(structure, 1, lanczos->out);
  for (size_t entry = 0; entry < structure->size; entry++)
    if (lanczos->out[entry] != 0)
      lanczos->unknowns[lanczos->unknown_count++] = entry;
  return HONE_OK;
}

static Status pack(const Session *session, const double *full, Vec packed) {
  double *values = NULL;
  PETSC_TRY(session->error, VecGetArrayWrite(packed, &values));
  for (int k = 0; k < session->lanczos->unknown_count; k++)
    values[k] = full[session->lanczos->unknowns[k]];
  PETSC_TRY(session->error, VecRestoreArrayWrite(packed, &values));
  return HONE_OK;
}

/* Into lanczos->in, whose other entries stay 0. */
static Status unpack(const Session *session, Vec packed) {
  const double *values = NULL;
  PETSC_TRY(session->error, VecGetArrayRead(packed, &values));
  for (int k = 0; k < session->lanczos->unknown_count; k++)
    session->lanczos->in[session->lanczos->unknowns[k]] = values[k];
  PETSC_TRY(session->error, VecRestoreArrayRead(packed, &values));
  return HONE_OK;
}

static Status multiply_metric(const Session *session, Vec x, Vec y) {
  const Lanczos *lanczos = session->lanczos;
  TRY(unpack(session, x));
  TRY(structure_multiply(lanczos->structure, session->run->metric, lanczos->in, lanczos->out));
  return pack(session, lanczos->out, y);
}

static Status apply_operator(const Session *session, Vec x, Vec y) {
  const Lanczos *lanczos = session->lanczos;
  TRY(unpack(session, x));
  TRY(structure_multiply(lanczos->structure, session->run->driver, lanczos->in, lanczos->out));
  TRY(structure_solve(lanczos->structure, lanczos->out, lanczos->out));
  TRY(pack(session, lanczos->out, y));
  PETSC_TRY(session->error, VecScale(y, session->run->sign));
  return HONE_OK;
}

static PetscErrorCode on_multiply(Mat matrix, Vec x, Vec y) {
  Session *session = NULL;
  if (MatShellGetContext(matrix, (void *)&session))
    return PETSC_ERR_USER;
  session->failure =
      matrix == session->metric ? multiply_metric(session, x, y) : apply_operator(session, x, y);
  return session->failure == HONE_OK ? 0 : PETSC_ERR_USER;
}

/* SLEPc fixes the arguments of the next two. */
// NOLINTBEGIN(readability-non-const-parameter,readability-function-size)
static PetscErrorCode on_cycle(EPS solver, PetscInt cycle, PetscInt converged, PetscScalar *values,
                               PetscScalar *imaginary, PetscReal *errors, PetscInt count,
                               void *context) {
  (void)solver, (void)cycle, (void)imaginary, (void)errors;
  RitzHints *hints = ((Session *)context)->hints;
  hints->next = converged < count ? values[converged] : 0;
  for (PetscInt k = 0; k < count; k++)
    hints->largest = fmax(hints->largest, fabs(values[k]));
  return 0;
}

static PetscErrorCode on_stop(EPS solver, PetscInt cycle, PetscInt most_cycles, PetscInt converged,
                              PetscInt wanted, EPSConvergedReason *reason, void *context) {
  if (converged > 0 && cycle >= ((Session *)context)->run->cycles)
    wanted = converged;
  return EPSStoppingBasic(solver, cycle, most_cycles, converged, wanted, reason, NULL);
}
// NOLINTEND(readability-non-const-parameter,readability-function-size)

static Status create_shell(Session *session, Mat *shell) {
  const PetscInt rows = session->lanczos->unknown_count;
  PETSC_TRY(session->error, MatCreateShell(session->lanczos->structure->layout->comm, rows, rows,
                                           PETSC_DETERMINE, PETSC_DETERMINE, session, shell));
  PETSC_TRY(session->error, MatShellSetOperation(*shell, MATOP_MULT, (void (*)(void))on_multiply));
  return HONE_OK;
}

/* SLEPc would follow the first matrix by a solve with the second. The first is the whole operator
   here, so that solve is made the identity, and the second only gives the inner product. */
static Status create_solver(Session *session) {
  Error *error = session->error;
  TRY(create_shell(session, &session->operator_matrix));
  TRY(create_shell(session, &session->metric));
  PETSC_TRY(error, MatCreateVecs(session->metric, &session->vector, NULL));
  PETSC_TRY(error, EPSCreate(session->lanczos->structure->layout->comm, &session->solver));
  PETSC_TRY(error, EPSSetOperators(session->solver, session->operator_matrix, session->metric));
  PETSC_TRY(error, EPSSetProblemType(session->solver, EPS_GHEP));
  PETSC_TRY(error, EPSSetType(session->solver, EPSKRYLOVSCHUR));
  PETSC_TRY(error, EPSSetPurify(session->solver, PETSC_FALSE));
  BV basis = NULL;
  PETSC_TRY(error, EPSGetBV(session->solver, &basis));
  PETSC_TRY(error, BVSetType(basis, BVVECS)); /* grows for the known vectors without a copy */
  ST transform = NULL;
  KSP solve = NULL;
  PC inverse = NULL;
  PETSC_TRY(error, EPSGetST(session->solver, &transform));
  PETSC_TRY(error, STSetType(transform, STSHIFT));
  PETSC_TRY(error, STGetKSP(transform, &solve));
  PETSC_TRY(error, KSPSetType(solve, KSPPREONLY));
  PETSC_TRY(error, KSPGetPC(solve, &inverse));
  PETSC_TRY(error, PCSetType(inverse, PCNONE));
  return HONE_OK;
}

static Status set_goal(Session *session) {
  static const EPSWhich ENDS[] = {EPS_LARGEST_REAL, EPS_SMALLEST_REAL, EPS_LARGEST_MAGNITUDE};
  Error *error = session->error;
  const LanczosRun *run = session->run;
  PetscInt size = 0;
  PETSC_TRY(error, VecGetSize(session->vector, &size));
  const PetscInt left = size - run->known_count;
  const PetscInt wanted = PetscMin(run->wanted, left);
  const PetscInt basis = PetscMin(2 * wanted + SPARE_BASIS, PetscMin(left + 1, size));
  PETSC_TRY(error, EPSSetDimensions(session->solver, wanted, basis, basis));
  PETSC_TRY(error, EPSSetWhichEigenpairs(session->solver, ENDS[run->end]));
  PETSC_TRY(error, EPSSetTolerances(session->solver, run->tolerance, run->most_cycles));
  PETSC_TRY(error, EPSSetStoppingTestFunction(session->solver, on_stop, session, NULL));
  PETSC_TRY(error, EPSMonitorSet(session->solver, on_cycle, session, NULL));
  return HONE_OK;
}

static Status set_spaces(Session *session) {
  Error *error = session->error;
  const LanczosRun *run = session->run;
  TRY(pack(session, run->start, session->vector));
  PETSC_TRY(error, EPSSetInitialSpace(session->solver, 1, &session->vector));
  if (run->known_count == 0)
    return HONE_OK;
  PETSC_TRY(error, VecDuplicateVecs(session->vector, run->known_count, &session->known));
  for (int k = 0; k < run->known_count; k++)
    TRY(pack(session, run->known[k], session->known[k]));
  PETSC_TRY(error, EPSSetDeflationSpace(session->solver, run->known_count, session->known));
  return HONE_OK;
}

static Status hand_over(Session *session) {
  PetscInt converged = 0;
  PETSC_TRY(session->error, EPSGetConverged(session->solver, &converged));
  for (PetscInt k = 0; k < converged; k++) {
    double value = 0;
    PETSC_TRY(session->error,
              EPSGetEigenpair(session->solver, k, &value, NULL, session->vector, NULL));
    TRY(unpack(session, session->vector));
    TRY(session->run->take(session->run->context, value, session->lanczos->in));
  }
  return HONE_OK;
}

static Status solve(Session *session) {
  TRY(create_solver(session));
  TRY(set_goal(session));
  TRY(set_spaces(session));
  const PetscErrorCode code = EPSSolve(session->solver);
  TRY(session->failure);
  TRY(petsc_status(code, "EPSSolve", session->error));
  return hand_over(session);
}

static PetscErrorCode release(Session *session) {
  PetscErrorCode code = EPSDestroy(&session->solver);
  if (session->known)
    code |= VecDestroyVecs(session->run->known_count, &session->known);
  return code | VecDestroy(&session->vector) | MatDestroy(&session->metric) |
         MatDestroy(&session->operator_matrix);
}

Status lanczos_run(const Lanczos *lanczos, const LanczosRun *run, RitzHints *hints) {
  *hints = (RitzHints){0};
  if (run->known_count >= lanczos->structure->freedom_count)
    return HONE_OK;
  Session session = {
      .lanczos = lanczos, .run = run, .hints = hints, .error = lanczos->structure->error};
  const Status status = solve(&session);
  const PetscErrorCode code = release(&session);
  TRY(status);
  return petsc_status(code, "EPSDestroy", session.error);
}
