/* Errors travel as a status, with their one message in an Error that the caller owns. */
#ifndef HONE_BASE_ERROR_H
#define HONE_BASE_ERROR_H

#include "hone/status.h"

typedef hone_status Status;

typedef struct {
  char message[1024];
} Error;

/* Where an item was written. `file` belongs to the model; line 0 means the whole file. */
typedef struct {
  const char *file;
  int line;
} Place;

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, format_index + 1)))

void error_write(Error *error, const char *format, ...) PRINTF_LIKE(2);
void error_write_at(Error *error, Place place, const char *format, ...) PRINTF_LIKE(3);

/* Both record a message and give a status: `return FAIL(error, HONE_FAILED, "...")`. */
#define FAIL(error, status, ...) (error_write(error, __VA_ARGS__), (status))
#define REFUSE(error, place, ...) (error_write_at(error, place, __VA_ARGS__), HONE_REFUSED)

#define TRY(call)                                                                                  \
  do {                                                                                             \
    const Status try_status = (call);                                                              \
    if (try_status != HONE_OK)                                                                     \
      return try_status;                                                                           \
  } while (0)

#endif
