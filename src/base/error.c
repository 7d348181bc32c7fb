#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

/* Formats into a copy, so that a new message may quote the old one. */
void error_write(Error *error, const char *format, ...) {
  Error written;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(written.message, sizeof written.message, format, arguments);
  va_end(arguments);
  *error = written;
}

void error_write_at(Error *error, Place place, const char *format, ...) {
  Error cause;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause.message, sizeof cause.message, format, arguments);
  va_end(arguments);
  if (place.line > 0)
    error_write(error, "%s:%d: %s", place.file, place.line, cause.message);
  else
    error_write(error, "%s: %s", place.file, cause.message);
}
