#include "output/folder.h"

#include <errno.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "model/analysis_type.h"

#define LIST_FILE ".hone"

static bool same_file(const struct stat *facts, const char *path) {
  struct stat other;
  return path && stat(path, &other) == 0 && other.st_dev == facts->st_dev &&
         other.st_ino == facts->st_ino;
}

static bool is_input(const Model *model, const char *path) {
  struct stat facts;
  return stat(path, &facts) == 0 &&
         (same_file(&facts, model->path) || same_file(&facts, model->nodes[0].place.file) ||
          same_file(&facts, model->members[0].place.file));
}

static Status protect_inputs(const Folder *folder) {
  static const char *const SUFFIXES[] = {"csv", "forces.csv", "reactions.csv", "model.yaml"};
  for (int a = 0; a < folder->model->analysis_count; a++) {
    const AnalysisSpec *spec = &folder->model->analyses[a];
    const int count = spec->type->write_proofs ? 4 : 3;
    for (int k = 0; k < count; k++) {
      Path path;
      TRY(path_format(&path, folder->error, "%s/%s.%s", folder->directory, spec->name,
                      SUFFIXES[k]));
      if (is_input(folder->model, path.text))
        return REFUSE(folder->error, spec->place,
                      "the results of analysis '%s' would replace the input %s; choose another "
                      "--out or another name",
                      spec->name, path.text);
    }
  }
  return HONE_OK;
}

/* A file system without locks gives another error, and then the run goes on without one. */
static Status lock(const Folder *folder, double patience) {
  const double limit = clock_seconds() + patience;
  while (flock(fileno(folder->list), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    if (clock_seconds() >= limit)
      return REFUSE(folder->error, ((Place){folder->directory, 0}),
                    "the folder is in use by another run; wait for it, or choose another --out");
    (void)nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
  }
  return HONE_OK;
}

static Status remember(Folder *folder, const char *name) {
  return summary_made(json_array_append_new(folder->names, summary_text(name)) == 0, folder->error);
}

/* A line that was cut short, or that leads out of the folder, is passed over. */
static Status read_list(Folder *folder) {
  Path line;
  while (fgets(line.text, sizeof line.text, folder->list)) {
    const size_t length = strcspn(line.text, "/\n");
    const bool whole = line.text[length] == '\n';
    line.text[length] = '\0';
    if (whole && strspn(line.text, ".") < length)
      TRY(remember(folder, line.text));
  }
  return HONE_OK;
}

Status folder_open(Folder *folder, double patience) {
  Path path;
  TRY(protect_inputs(folder));
  TRY(folder_make(folder->directory, folder->error));
  TRY(path_format(&path, folder->error, "%s/" LIST_FILE, folder->directory));
  folder->list = fopen(path.text, "a+e");
  if (!folder->list || access(folder->directory, W_OK) != 0)
    return file_failure("write in", folder->directory, folder->error);
  TRY(lock(folder, patience));
  folder->names = json_array();
  TRY(summary_made(folder->names, folder->error));
  return read_list(folder);
}

void folder_close(Folder *folder) {
  if (folder->list)
    (void)fclose(folder->list);
  json_decref(folder->names);
  folder->list = NULL;
  folder->names = NULL;
}

bool folder_is_unfinished(const Folder *folder) {
  Error ignored;
  json_t *summary = NULL;
  if (summary_read(folder->directory, &summary, &ignored) != HONE_OK) {
    Path path;
    return path_format(&path, &ignored, "%s/" CHECKPOINT_FILE, folder->directory) == HONE_OK &&
           path_exists(path.text);
  }
  const char *status = summary_find_text(summary, "status");
  const bool unfinished = strcmp(status, "running") == 0 || strcmp(status, "stopped") == 0;
  json_decref(summary);
  return unfinished;
}

static Status remove_result(const Folder *folder, const char *name) {
  NewFile file;
  TRY(file_name(&file, folder->directory, name, folder->error));
  TRY(file_remove(file.draft.text, folder->error));
  if (is_input(folder->model, file.path.text))
    return HONE_OK;
  return file_remove(file.path.text, folder->error);
}

Status folder_keep_only(Folder *folder, const json_t *kept) {
  for (size_t k = 0; k < json_array_size(folder->names); k++) {
    const char *name = json_string_value(json_array_get(folder->names, k));
    if (!summary_list_has(kept, name))
      TRY(remove_result(folder, name));
  }
  if (ftruncate(fileno(folder->list), 0) != 0 || json_array_clear(folder->names) != 0)
    return file_failure("write in", folder->directory, folder->error);
  for (size_t k = 0; k < json_array_size(kept); k++)
    TRY(folder_claim(folder, json_string_value(json_array_get(kept, k))));
  return HONE_OK;
}

/* In this order, nothing that is left by a kill points at something that has gone. */
Status folder_clear(Folder *folder) {
  static const char *const FIXED[] = {CHECKPOINT_FILE, SUMMARY_FILE, REPORT_FILE, RESULTS_FILE,
                                      PARTS_FOLDER};
  for (size_t k = 0; k < sizeof FIXED / sizeof *FIXED; k++)
    TRY(remove_result(folder, FIXED[k]));
  return folder_keep_only(folder, NULL);
}

Status folder_tidy(const Folder *folder) {
  TRY(remove_result(folder, CHECKPOINT_FILE DRAFT_SUFFIX));
  return remove_result(folder, PARTS_FOLDER);
}

Status folder_claim(Folder *folder, const char *name) {
  if (summary_list_has(folder->names, name))
    return HONE_OK;
  if (fprintf(folder->list, "%s\n", name) < 0 || fflush(folder->list) != 0)
    return file_failure("write in", folder->directory, folder->error);
  return remember(folder, name);
}

Status folder_begin_file(Folder *folder, const char *analysis, const char *suffix, NewFile *file) {
  Path name;
  TRY(path_format(&name, folder->error, "%s.%s", analysis, suffix));
  TRY(folder_claim(folder, name.text));
  return file_begin(file, folder->directory, name.text, folder->error);
}
