#include "reading.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "output/model_yaml.h"

int reading_setup(void **state) {
  Reading *reading = calloc(1, sizeof *reading);
  if (!reading)
    return -1;
  *state = reading;
  reading->arena.error = &reading->error;
  const char *parent = getenv("TMPDIR");
  (void)snprintf(reading->folder, sizeof reading->folder, "%s/hone-XXXXXX",
                 parent ? parent : "/tmp");
  return mkdtemp(reading->folder) ? 0 : -1;
}

int reading_teardown(void **state) {
  Reading *reading = *state;
  DIR *folder = opendir(reading->folder);
  if (folder) {
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
      (void)unlinkat(dirfd(folder), entry->d_name, 0);
    (void)closedir(folder);
  }
  const int removed = rmdir(reading->folder);
  arena_release(&reading->model.arena);
  arena_release(&reading->arena);
  free(reading);
  return removed;
}

char *reading_text(Reading *reading, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = arena_take(&reading->arena, size, 1);
  assert_non_null(text);
  va_start(arguments, format);
  (void)vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

Status reading_try(Reading *reading, const char *parts) {
  const char *frame = "nodes: [[1, 0, 0, 0], [2, 0, 0, 3], [3, 4, 0, 3]], "
                      "members: [[1, 1, 2], [2, 2, 3]], supports: [{nodes: [1], fix: all}], "
                      "loads: {p: [{nodes: [3], fz: -1}]}";
  const char *text =
      reading_text(reading,
                   "<<: {hone: 1, units: {length: m, force: kN}, member_defaults: {section: rib}, "
                   "materials: {steel: {law: elastic, E: 2e8, nu: 0.25, weight: 80}}, "
                   "sections: {rib: {shape: rect, h: 0.2, b: 0.1, material: steel}, "
                   "rim: {shape: round, d: 0.1, material: steel}}, %s}\n%s\n",
                   strstr(parts, "geometry:") ? "" : frame, parts);
  arena_release(&reading->model.arena);
  return model_read_text(text, reading_text(reading, "%s/m.yaml", reading->folder), &reading->model,
                         &reading->error);
}

const Model *reading_accept(Reading *reading, const char *parts) {
  if (reading_try(reading, parts) != HONE_OK)
    fail_msg("%s\nwas refused: %s", parts, reading->error.message);
  return &reading->model;
}

void reading_refuse(Reading *reading, const char *parts, const char *says) {
  if (reading_try(reading, parts) != HONE_REFUSED)
    fail_msg("%s\nwas not refused with: %s", parts, says);
  if (!strstr(reading->error.message, says))
    fail_msg("%s\ngave: %s\nwanted: %s", parts, reading->error.message, says);
}

void reading_put_bytes(const Reading *reading, const char *name, const char *bytes, size_t size) {
  Error path;
  error_write(&path, "%s/%s", reading->folder, name);
  (void)unlink(path.message); /* cutting a file short waits for the disk */
  FILE *file = fopen(path.message, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

void reading_put(const Reading *reading, const char *name, const char *text) {
  reading_put_bytes(reading, name, text, strlen(text));
}

char *reading_written(Reading *reading, const double *heights, const AnalysisSpec *optimised) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  assert_non_null(out);
  assert_int_equal(model_write_yaml(&reading->model, heights, optimised, out, &reading->error),
                   HONE_OK);
  assert_int_equal(fclose(out), 0);
  char *kept = reading_text(reading, "%s", text);
  free(text);
  return kept;
}

bool has_remark(const Model *model, const char *says) {
  for (int k = 0; k < model->remark_count; k++)
    if (strstr(model->remarks[k], says))
      return true;
  return false;
}
