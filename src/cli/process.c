#include "cli/process.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/words.h"

static int first_set(Words variables, int otherwise) {
  for (int k = 0; k < variables.count; k++) {
    const char *text = getenv(variables.items[k]);
    int64_t value = 0;
    if (text && parse_integer(text, &value))
      return (int)value;
  }
  return otherwise;
}

/* -1 without a launcher. */
static int launched_rank(void) {
  return first_set(WORDS("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"), -1);
}

int process_rank(void) {
  return launched_rank() > 0 ? launched_rank() : 0;
}

int process_ranks(void) {
  return first_set(WORDS("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"), 1);
}

/* mpiexec gives its ranks a terminal wherever its own output goes, so look at that instead. */
bool process_has_terminal(void) {
  const char *kind = getenv("TERM");
  if (!isatty(STDOUT_FILENO) || (kind && strcmp(kind, "dumb") == 0))
    return false;
  if (launched_rank() < 0)
    return true;
  char link[64];
  char target[64] = "";
  (void)snprintf(link, sizeof link, "/proc/%ld/fd/1", (long)getppid());
  return readlink(link, target, sizeof target - 1) > 0 &&
         (strstr(target, "/dev/pts/") == target || strstr(target, "/dev/tty") == target);
}

static void set_default(const char *variable, const char *value) {
  (void)setenv(variable, value, 0); /* without it the run is only slower */
}

/* The environment outranks a file of parameters, so such a file means hands off. */
static bool user_tunes_mpi(void) {
  const Words variables = WORDS("OMPI_MCA_mtl", "OMPI_MCA_mca_base_param_files",
                                "OMPI_MCA_mca_param_files", "OMPI_MCA_mca_base_envar_file_prefix");
  for (int k = 0; k < variables.count; k++)
    if (getenv(variables.items[k]))
      return true;
  char path[4096];
  const char *home = getenv("HOME");
  (void)snprintf(path, sizeof path, "%s/.openmpi/mca-params.conf", home ? home : "");
  return access(path, F_OK) == 0;
}

/* On one machine Open MPI need not probe for fabrics, and alone it needs no daemon. */
static void prepare_open_mpi(void) {
  const bool alone = launched_rank() < 0 && !getenv("SLURM_STEP_ID");
  const int neighbours = first_set(WORDS("OMPI_COMM_WORLD_LOCAL_SIZE"), 0);
  if (alone)
    set_default("OMPI_MCA_ess_singleton_isolated", "1");
  if (alone || neighbours == process_ranks()) {
    set_default("OMPI_MCA_pml", "ob1");
    set_default("OMPI_MCA_btl", alone ? "self" : "self,vader");
  }
}

/* HDF5 crashes while it shuts down if it once failed to close a file. Started before MPI, and told
   not to, it never shuts down. */
void process_prepare_libraries(void) {
  (void)H5dont_atexit();
  (void)H5open();
  if (!user_tunes_mpi())
    prepare_open_mpi();
}

/* A signal handler can reach nothing but statics. */
static volatile sig_atomic_t stop_requested, first_request_time;

/* A later Ctrl-C ends the program at once. One within a second or two is the same request: some
   tools signal a process and then its group. */
static void request_stop(int signal_number) {
  const sig_atomic_t now = (sig_atomic_t)(time(NULL) % SIG_ATOMIC_MAX);
  if (!stop_requested)
    first_request_time = now;
  stop_requested = 1;
  if (signal_number == SIGINT && now - first_request_time > 1) {
    (void)signal(SIGINT, SIG_DFL);
    (void)raise(SIGINT);
  }
}

/* A file size limit or a closed pipe makes a write fail, in place of killing the run. */
const volatile sig_atomic_t *process_catch_signals(void) {
  struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
  (void)sigfillset(&action.sa_mask);
  (void)sigaction(SIGUSR1, &action, NULL);
  (void)sigaction(SIGTERM, &action, NULL);
  (void)sigaction(SIGINT, &action, NULL);
  (void)signal(SIGXFSZ, SIG_IGN);
  (void)signal(SIGPIPE, SIG_IGN);
  return &stop_requested;
}
