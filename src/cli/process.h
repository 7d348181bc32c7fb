/* What the program, unlike the library, may do to its own process. None of it needs MPI. */
#ifndef HONE_CLI_PROCESS_H
#define HONE_CLI_PROCESS_H

#include <signal.h>
#include <stdbool.h>

/* As the launcher's environment gives them: 0 and 1 without one. */
int process_rank(void);
int process_ranks(void);

/* Whether a person is watching standard output. */
bool process_has_terminal(void);

/* Spares MPI and HDF5 work that this run cannot need. Call it before MPI starts. */
void process_prepare_libraries(void);

/* Gives the flag that SIGUSR1, SIGTERM and Ctrl-C then set. */
const volatile sig_atomic_t *process_catch_signals(void);

#endif
