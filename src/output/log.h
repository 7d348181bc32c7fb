/* What a run tells its user. A terminal gets one line that changes; a job's log gets plain lines,
   further apart as the run goes on. A failure to print never ends a run. */
#ifndef HONE_OUTPUT_LOG_H
#define HONE_OUTPUT_LOG_H

#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
  FILE *lines, *warnings; /* NULL for silence */
  bool terminal;

  bool line_open;           /* the terminal shows a line of progress */
  double began, shown;      /* clock times: the task's start, and its last line of progress */
  double first_time, first; /* the task's first report, from which its pace is measured */
} Log;

typedef struct {
  char text[32];
} Duration;

/* "0.42 s", "3 min 20 s" or "2 h 05 min". */
Duration duration_text(double seconds);

void log_line(Log *log, const char *format, ...) PRINTF_LIKE(2);
void log_warning(Log *log, const char *format, ...) PRINTF_LIKE(2);

void log_begin_task(Log *log, double now);
void log_progress(Log *log, double now, const char *task, double done, const char *text);
void log_clear_progress(Log *log);

#endif
