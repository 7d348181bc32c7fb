/* What every hone call returns. The values are also the program's exit codes. */
#ifndef HONE_STATUS_H
#define HONE_STATUS_H

typedef enum {
  HONE_OK = 0,
  HONE_SYSTEM = 1,  /* disk, memory or a library failed */
  HONE_REFUSED = 2, /* the input was refused */
  HONE_FAILED = 3,  /* an analysis could not finish */
  HONE_STOPPED = 4  /* stopped at a checkpoint */
} hone_status;

#endif
