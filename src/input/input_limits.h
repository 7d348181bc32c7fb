/* What the readers refuse at once. docs/model.md states the same figures. */
#ifndef HONE_INPUT_INPUT_LIMITS_H
#define HONE_INPUT_INPUT_LIMITS_H

enum {
  MAX_FILE_BYTES = 1 << 30,
  MAX_NESTING = 32,
  MAX_ALIASED_VALUES = 50000000, /* that aliases stand for, in one file */
  MAX_LOAD_ENTRIES = 50000000,   /* loaded nodes and members, over all cases */
  MAX_NAME_BYTES = 200
};

/* Products of a few such numbers stay finite. */
#define MAX_MAGNITUDE 1e50

#endif
