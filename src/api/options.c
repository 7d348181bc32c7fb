#include <math.h>

#include "api/handles.h"

static const double DEFAULT_CHECKPOINT_SECONDS = 600;

hone_options default_options(void) {
  return (hone_options){.settings.checkpoint_interval = DEFAULT_CHECKPOINT_SECONDS,
                        .walltime = INFINITY,
                        .check_memory = true};
}

hone_status hone_options_create(hone_options **options, hone_error *error) {
  TRY(NEW_HANDLE(*options, error));
  **options = default_options();
  return HONE_OK;
}

void hone_options_free(hone_options *options) {
  free(options);
}

void hone_options_set_start(hone_options *options, hone_start start) {
  options->settings.resume = start == HONE_START_RESUME;
  options->settings.overwrite = start == HONE_START_OVERWRITE;
}

void hone_options_set_walltime(hone_options *options, double seconds) {
  options->walltime = seconds;
}

void hone_options_set_checkpoint_every(hone_options *options, double seconds) {
  options->settings.checkpoint_interval = seconds;
}

void hone_options_set_stop_flag(hone_options *options, const volatile sig_atomic_t *flag) {
  options->settings.stop = flag;
}

void hone_options_set_log(hone_options *options, FILE *progress, FILE *warnings, int terminal) {
  options->settings.log = (Log){.lines = progress, .warnings = warnings, .terminal = terminal != 0};
}

void hone_options_set_memory_check(hone_options *options, int check) {
  options->check_memory = check != 0;
}
