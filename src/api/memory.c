#include "api/memory.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "structure/footprint.h"

typedef struct {
  char text[32];
} Amount;

static Amount amount(double bytes) {
  Amount result;
  if (bytes < 1e9)
    (void)snprintf(result.text, sizeof result.text, "%.0f MB", bytes / 1e6);
  else
    (void)snprintf(result.text, sizeof result.text, "%.1f GB", bytes / 1e9);
  return result;
}

/* INFINITY where the file is missing or says "max". */
static double read_limit(const char *root, const char *group, const char *name) {
  Path path;
  Error ignored;
  if (path_format(&path, &ignored, "%s%s/%s", root, group, name) != HONE_OK)
    return INFINITY;
  FILE *file = fopen(path.text, "re");
  if (!file)
    return INFINITY;
  char line[32];
  const double limit = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
  (void)fclose(file);
  return limit > 0 ? limit : INFINITY;
}

/* `line` is "NUMBER:CONTROLLERS:GROUP"; the second version of control groups has no controllers. */
static double group_limit(char *line, const char *root) {
  line[strcspn(line, "\n")] = '\0';
  char *unified = strstr(line, "::");
  char *separate = strstr(line, ":memory:");
  Path mount;
  Error ignored;
  if ((!unified && !separate) ||
      path_format(&mount, &ignored, "%s%s", root, unified ? "" : "/memory") != HONE_OK)
    return INFINITY;
  char *group = unified ? unified + strlen("::") : separate + strlen(":memory:");
  double limit = INFINITY;
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = '\0';
    limit = fmin(limit,
                 read_limit(mount.text, group, unified ? "memory.max" : "memory.limit_in_bytes"));
  }
  return limit;
}

double memory_group_limit(const char *groups, const char *root) {
  FILE *file = fopen(groups, "re");
  if (!file)
    return INFINITY;
  double limit = INFINITY;
  for (Path line; fgets(line.text, sizeof line.text, file);)
    limit = fmin(limit, group_limit(line.text, root));
  (void)fclose(file);
  return limit;
}

static double machine_bytes(void) {
  const long pages = sysconf(_SC_PHYS_PAGES);
  return fmin(pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY,
              memory_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
}

static double resource_limit(int resource) {
  struct rlimit limit;
  const bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return limited ? (double)limit.rlim_cur : INFINITY;
}

void memory_describe(const hone_model *model, int ranks, FILE *out) {
  (void)fprintf(out, "\nmemory: about %s on %d rank%s; this machine allows %s\n",
                amount(footprint_bytes(&model->model, model->sections, ranks)).text, ranks,
                ranks == 1 ? "" : "s", amount(machine_bytes()).text);
}

static Status check_room(double needed, double allowed, const char *where, Error *error) {
  if (needed <= allowed)
    return HONE_OK;
  return FAIL(error, HONE_SYSTEM,
              "the model will not fit in memory: it needs about %s %s, and may have %s. Use more "
              "machines or fewer divisions, or try anyway with --no-memory-check",
              amount(needed).text, where, amount(allowed).text);
}

Status memory_check(const hone_session *session, const hone_model *model, Error *error) {
  MPI_Comm machine = MPI_COMM_NULL;
  int neighbours = 0;
  MPI_TRY(error,
          MPI_Comm_split_type(session->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  MPI_TRY(error, MPI_Comm_size(machine, &neighbours));
  MPI_TRY(error, MPI_Comm_free(&machine));
  const double each =
      footprint_bytes(&model->model, model->sections, session->ranks) / session->ranks;
  Status status = check_room(each * neighbours, machine_bytes(), "on this machine", error);
  if (status == HONE_OK)
    status = check_room(each, fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA)),
                        "for each rank", error);
  return parallel_agree(session->comm, status, error);
}
