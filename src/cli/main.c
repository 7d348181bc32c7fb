/* The hone program. */
#include <math.h>
#include <string.h>

#include "cli/arguments.h"
#include "cli/process.h"

static const char USAGE[] =
    "Collapse, buckling and shape optimisation of space frames.\n"
    "\n"
    "usage: hone run MODEL.yaml [options] [PETSc options]   alone, or under mpiexec -n N\n"
    "       hone check MODEL.yaml    validate; print sizes, sections, loads and memory\n"
    "       hone generate KIND ...   write a runnable model to standard output\n"
    "       hone report DIR          write DIR/report.html again from the stored results\n"
    "       hone sections [PATTERN]  list the catalogue's steel sections, such as HEB or 'W14*'\n"
    "       hone --help | --version\n"
    "\n"
    "options of run:\n"
    "  --out DIR                where the results go; default MODEL.out\n"
    "  --resume                 go on from the checkpoint in DIR, if there is one\n"
    "  --overwrite              discard an unfinished run in DIR\n"
    "  --walltime TIME          stop at a checkpoint before TIME is up: 90s, 50m, 1h30m\n"
    "  --checkpoint-every TIME  default 10m; 0s for every step\n"
    "  --quiet                  print only warnings and errors\n"
    "  --no-memory-check        run even if the model is not expected to fit\n"
    "SIGUSR1, SIGTERM and Ctrl-C stop at a checkpoint too.\n"
    "\n"
    "exit: 0 finished, 1 the system failed, 2 input refused, 3 an analysis could not finish,\n"
    "      4 stopped at a checkpoint\n"
    "\n";

typedef enum {
  COMMAND_RUN,
  COMMAND_CHECK,
  COMMAND_GENERATE,
  COMMAND_REPORT,
  COMMAND_SECTIONS
} Command;
static const char *const COMMANDS[] = {"run", "check", "generate", "report", "sections"};

/* Prints the one message of a failure, and gives the status back. */
static Status tell(Status status, const char *message, bool speaks) {
  if (status != HONE_OK && speaks)
    (void)fprintf(stderr, "%s\n", message);
  return status;
}

static Status make_options(const RunArguments *arguments, hone_options **options,
                           hone_error *error) {
  TRY(hone_options_create(options, error));
  if (arguments->resume || arguments->overwrite)
    hone_options_set_start(*options, arguments->resume ? HONE_START_RESUME : HONE_START_OVERWRITE);
  if (!isnan(arguments->walltime))
    hone_options_set_walltime(*options, arguments->walltime);
  if (!isnan(arguments->checkpoint_every))
    hone_options_set_checkpoint_every(*options, arguments->checkpoint_every);
  hone_options_set_memory_check(*options, !arguments->no_memory_check);
  hone_options_set_log(*options, arguments->quiet ? NULL : stdout, stderr, process_has_terminal());
  hone_options_set_stop_flag(*options, process_catch_signals());
  return HONE_OK;
}

/* A launcher ends all ranks when one exits with a failure. So the message goes out before the
   session closes, and with no session to hold them back the other ranks exit with 0. */
static Status run_in_session(const RunArguments *arguments, const hone_options *options) {
  hone_error error;
  hone_session *session = NULL;
  hone_model *model = NULL;
  process_prepare_libraries();
  Status status =
      hone_session_open(MPI_COMM_WORLD, arguments->petsc_count, arguments->petsc, &session, &error);
  if (status == HONE_OK)
    status = hone_session_agree(session, hone_model_read(arguments->model, &model, &error), &error);
  if (status == HONE_OK)
    status = hone_run(session, model, arguments->out, options, &error);
  int rank = process_rank();
  if (session)
    (void)MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  (void)tell(status, error.message, rank == 0 || hone_session_stranded(session));
  if (hone_session_stranded(session))
    (void)MPI_Abort(MPI_COMM_WORLD, HONE_SYSTEM);
  hone_model_free(model);
  const bool leaves_it_to_rank_0 = !session && rank != 0;
  hone_session_close(session);
  return leaves_it_to_rank_0 ? HONE_OK : status;
}

static Status run(Words words) {
  Error cause;
  hone_error error;
  Arena arena = {.error = &cause};
  RunArguments arguments;
  hone_options *options = NULL;
  Status status =
      tell(arguments_parse(words, &arena, &arguments), cause.message, process_rank() == 0);
  if (status != HONE_OK && process_rank() != 0)
    status = HONE_OK; /* or the launcher might end rank 0 before it has spoken */
  else if (status == HONE_OK)
    status = tell(make_options(&arguments, &options, &error), error.message, true);
  if (options)
    status = run_in_session(&arguments, options);
  hone_options_free(options);
  arena_release(&arena);
  return status;
}

static Status check(const char *path, hone_error *error) {
  hone_model *model = NULL;
  TRY(hone_model_read(path, &model, error));
  const Status status = hone_model_describe(model, process_ranks(), stdout, error);
  hone_model_free(model);
  return status;
}

/* The words make one pattern, so that a name with spaces needs no quotes. */
static Status list_sections(Words words, hone_error *error) {
  char pattern[256] = "";
  for (int k = 0; k < words.count; k++) {
    const size_t used = strlen(pattern);
    (void)snprintf(pattern + used, sizeof pattern - used, "%s%s", k > 0 ? " " : "", words.items[k]);
  }
  return hone_sections(pattern, stdout, error);
}

static Status run_without_mpi(Command command, Words words) {
  hone_error error;
  if (command == COMMAND_GENERATE)
    return tell(hone_generate(words.count, words.items, stdout, &error), error.message, true);
  if (command == COMMAND_SECTIONS)
    return tell(list_sections(words, &error), error.message, true);
  if (words.count != 1 || words.items[0][0] == '-')
    return tell(HONE_REFUSED,
                command == COMMAND_CHECK ? "check takes one model: hone check MODEL.yaml"
                                         : "report takes one folder: hone report DIR",
                true);
  return tell(command == COMMAND_CHECK ? check(words.items[0], &error)
                                       : hone_report(words.items[0], &error),
              error.message, true);
}

static Status print(FILE *stream, const char *text, const char *more) {
  return fprintf(stream, "%s%s", text, more) >= 0 && fflush(stream) == 0 ? HONE_OK : HONE_SYSTEM;
}

int main(int argc, char **argv) {
  const Words words = {(const char *const *)argv + 1, argc - 1};
  const bool help = words_find(words, "--help") >= 0 || words_find(words, "-h") >= 0 ||
                    (argc > 1 && same_word(argv[1], "help"));
  const int command = argc > 1 ? words_find(WORDS_OF(COMMANDS), argv[1]) : -1;
  const Words rest = {words.items + 1, words.count - 1};
  if (command == COMMAND_RUN && !help)
    return run(rest);
  if (process_rank() != 0)
    return HONE_OK;
  if (help)
    return print(stdout, USAGE, hone_generate_usage());
  if (command >= 0)
    return run_without_mpi((Command)command, rest);
  if (argc == 2 && same_word(argv[1], "--version"))
    return print(stdout, "hone ", HONE_VERSION "\n");
  if (argc == 1)
    (void)print(stderr, USAGE, hone_generate_usage());
  else
    (void)fprintf(
        stderr, "unknown command '%s'; %s\n", argv[1],
        words_advice(WORDS("run", "check", "generate", "report", "sections", "--help", "--version"),
                     argv[1])
            .text);
  return HONE_REFUSED;
}
