/* The arguments of `hone run`. */
#ifndef HONE_CLI_ARGUMENTS_H
#define HONE_CLI_ARGUMENTS_H

#include "base/arena.h"
#include "base/words.h"
#include "hone/hone.h"

typedef struct {
  const char *model, *out;
  bool resume, overwrite, quiet, no_memory_check;
  double walltime, checkpoint_every; /* seconds; NaN where not given */
  int petsc_count;
  const char **petsc; /* [petsc_count] */
} RunArguments;

/* `words` follow "run". Gives HONE_REFUSED in the arena's error if they are wrong. */
Status arguments_parse(Words words, Arena *arena, RunArguments *arguments);

#endif
