#include "output/log.h"

#include <math.h>
#include <stdarg.h>

enum { LINE_BYTES = 2048, TERMINAL_COLUMNS = 79, MINUTE = 60, HOUR = 3600 };

static const double TERMINAL_INTERVAL = 0.1, LEAST_LOG_INTERVAL = 2;

Duration duration_text(double seconds) {
  Duration duration;
  const size_t size = sizeof duration.text;
  const long whole = lround(seconds);
  if (whole < MINUTE)
    (void)snprintf(duration.text, size, "%.*f s", whole < 10 ? 2 : 0, seconds);
  else if (whole < HOUR)
    (void)snprintf(duration.text, size, "%ld min %02ld s", whole / MINUTE, whole % MINUTE);
  else
    (void)snprintf(duration.text, size, "%ld h %02ld min", whole / HOUR, whole % HOUR / MINUTE);
  return duration;
}

void log_clear_progress(Log *log) {
  if (!log->line_open)
    return;
  (void)fputs("\r\033[K", log->lines);
  (void)fflush(log->lines);
  log->line_open = false;
}

/* Control characters in a title or name must not drive the terminal. */
static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments) {
  char line[LINE_BYTES];
  (void)vsnprintf(line, sizeof line, format, arguments);
  for (char *letter = line; *letter; letter++)
    if ((unsigned char)*letter < ' ')
      *letter = ' ';
  (void)fprintf(stream, "%s%s\n", prefix, line);
  (void)fflush(stream);
}

void log_line(Log *log, const char *format, ...) {
  if (!log->lines)
    return;
  log_clear_progress(log);
  va_list arguments;
  va_start(arguments, format);
  print_line(log->lines, "", format, arguments);
  va_end(arguments);
}

void log_warning(Log *log, const char *format, ...) {
  if (!log->warnings)
    return;
  log_clear_progress(log);
  va_list arguments;
  va_start(arguments, format);
  print_line(log->warnings, "warning: ", format, arguments);
  va_end(arguments);
}

void log_begin_task(Log *log, double now) {
  log->began = log->shown = now;
  log->first = NAN;
}

void log_progress(Log *log, double now, const char *task, double done, const char *text) {
  done = fmin(fmax(done, 0), 1);
  if (isnan(log->first)) {
    log->first = done;
    log->first_time = now;
  }
  const double log_interval = fmin(fmax(0.1 * (now - log->began), LEAST_LOG_INTERVAL), MINUTE);
  if (!log->lines || now - log->shown < (log->terminal ? TERMINAL_INTERVAL : log_interval))
    return;
  log->shown = now;

  char left[2 * sizeof(Duration)] = "";
  if (done > log->first && done < 1) {
    const double seconds = (now - log->first_time) * (1 - done) / (done - log->first);
    (void)snprintf(left, sizeof left, ", about %s left", duration_text(seconds).text);
  }
  char line[LINE_BYTES];
  (void)snprintf(line, sizeof line, "%s: %3.0f%%%s; %s", task, 100 * done, left, text);
  if (!log->terminal) {
    log_line(log, "%s", line);
    return;
  }
  (void)fprintf(log->lines, "\r%.*s\033[K", TERMINAL_COLUMNS, line);
  (void)fflush(log->lines);
  log->line_open = true;
}
