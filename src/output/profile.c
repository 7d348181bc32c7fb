#include "output/profile.h"

#include <petscsys.h>
#include <sys/resource.h>

enum { KIBIBYTE = 1024 };

static const char *const PHASES[] = {"start",  "read",  "partition", "members", "assembly",
                                     "factor", "solve", "output",    "total"};
static const char *const COUNTS[] = {"members", "nodes", "ghosts", "bytes_sent", "peak_bytes"};
enum {
  PHASE_NAMES = sizeof PHASES / sizeof *PHASES,
  COUNT_NAMES = sizeof COUNTS / sizeof *COUNTS,
  PEAK_BYTES = COUNT_NAMES - 1
};

static int64_t bytes_sent(void) {
#ifdef PETSC_USE_LOG
  return (int64_t)(petsc_send_len + petsc_isend_len);
#else
  return 0;
#endif
}

static int64_t peak_bytes(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? (int64_t)usage.ru_maxrss * KIBIBYTE : 0;
}

static Status add_seconds(json_t *profile, const Structure *structure, const Timings *timings) {
  const double *effort = structure->effort.seconds;
  double seconds[PHASE_NAMES] = {
      timings->start,        timings->read,          timings->partition,
      effort[PHASE_MEMBERS], effort[PHASE_ASSEMBLY], effort[PHASE_FACTOR],
      effort[PHASE_SOLVE],   timings->output,        timings->total};
  TRY(parallel_combine(structure->layout->comm, MPI_MAX, seconds, PHASE_NAMES, structure->error));
  for (int k = 0; k < PHASE_NAMES; k++)
    TRY(summary_set(json_object_get(profile, "seconds"), PHASES[k], summary_number(seconds[k]),
                    structure->error));
  return HONE_OK;
}

static Status add_ranks(json_t *profile, const Layout *layout, Arena *arena) {
  const int64_t own[COUNT_NAMES] = {layout->member_count, layout->owned_count,
                                    layout->node_count - layout->owned_count, bytes_sent(),
                                    peak_bytes()};
  const int ranks = layout->rank == 0 ? layout->ranks : 0;
  int64_t(*all)[COUNT_NAMES] = NULL;
  TRY(TAKE(arena, all, ranks));
  MPI_TRY(layout->error, MPI_Gather(own, COUNT_NAMES, MPI_INT64_T, all, COUNT_NAMES, MPI_INT64_T, 0,
                                    layout->comm));
  int64_t total = 0;
  for (int r = 0; r < ranks; r++) {
    json_t *entry = json_object();
    TRY(summary_made(json_array_append_new(json_object_get(profile, "ranks"), entry) == 0,
                     layout->error));
    for (int k = 0; k < COUNT_NAMES; k++)
      TRY(summary_set(entry, COUNTS[k], json_integer(all[r][k]), layout->error));
    total += all[r][PEAK_BYTES];
  }
  return summary_set(profile, "peak_bytes", json_integer(total), layout->error);
}

Status profile_add(json_t *summary, const Structure *structure, const Timings *timings) {
  const Effort *effort = &structure->effort;
  json_t *profile = json_pack(
      "{s:{}, s:I, s:I, s:I, s:I, s:i, s:[]}", "seconds", "evaluations",
      (json_int_t)effort->evaluations, "factorisations", (json_int_t)effort->factorisations,
      "solves", (json_int_t)effort->solves, "freedoms", (json_int_t)structure->freedom_count,
      "lanes", structure->lanes, "ranks");
  TRY(summary_set(summary, "profile", profile, structure->error));
  TRY(add_seconds(profile, structure, timings));
  Arena arena = {.error = structure->error};
  const Status status = add_ranks(profile, structure->layout, &arena);
  arena_release(&arena);
  return status;
}
