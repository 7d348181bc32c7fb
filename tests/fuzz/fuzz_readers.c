/* A libFuzzer target for the readers; tests/fuzz/run builds and runs it. Each input becomes the
   file that FUZZ_FILE names, in the current folder. Besides not crashing, a model must either be
   refused with its place, or read back unchanged once it has been written out. */
#include <stdlib.h>
#include <string.h>

#include "input/input.h"
#include "output/model_yaml.h"

#define HEAD                                                                                       \
  "hone: 1\nunits: {length: m}\nmaterials: {m: {law: elastic, E: 1, nu: 0}}\n"                     \
  "sections: {rim: {shape: round, d: 1, material: m}, rib: {shape: round, d: 1, material: m}}\n"   \
  "joints: {hinge: {ry: 0}}\nmember_defaults: {section: rib}\n"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition, const char *message) {
  if (condition)
    return;
  fprintf(stderr, "%s\n", message);
  abort();
}

static Status read_around(const char *name, size_t size, Model *model, Error *error) {
  char text[1024];
  if (strstr(name, ".yaml"))
    return model_read_file(name, model, error);
  if (strcmp(name, "nodes.csv") == 0)
    (void)snprintf(text, sizeof text, HEAD "nodes: %s\nmembers: [[1, 1, 2]]\n", name);
  else if (strcmp(name, "members.csv") == 0)
    (void)snprintf(text, sizeof text,
                   HEAD "nodes: [[1, 0, 0, 0], [2, 1, 0, 0], [3, 1, 1, 0], [4, 0, 1, 0],"
                        " [1005, 0, 0, 1]]\nmembers: %s\n",
                   name);
  else
    (void)snprintf(text, sizeof text, HEAD "geometry: {file: %s}\n%s", name,
                   size % 2 ? "supports: [{nodes: boundary, fix: all}]\n"
                              "loads: {snow: [{faces: all, pz: -1.0e-90}]}\n"
                            : "");
  return model_read_text(text, "model.yaml", model, error);
}

static char *written(const Model *model) {
  char *text = NULL;
  size_t size = 0;
  Error error;
  FILE *out = open_memstream(&text, &size);
  require(out && model_write_yaml(model, NULL, NULL, out, &error) == HONE_OK, "cannot write");
  require(fclose(out) == 0, "cannot write");
  return text;
}

static void check_round_trip(const Model *model) {
  Model again;
  Error error;
  char *first = written(model);
  if (model_read_text(first, "again.yaml", &again, &error) == HONE_OK) {
    char *second = written(&again);
    require(strcmp(first, second) == 0, "the model changed on being written and read");
    free(second);
  } else { /* a computed value, such as G, may pass the limit on numbers as written */
    require(strstr(error.message, "1e50") != NULL, error.message);
  }
  free(first);
  arena_release(&again.arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *name = getenv("FUZZ_FILE");
  name = name ? name : "model.yaml";
  if (strstr(name, ".yaml") && (memchr(data, '/', size) || memchr(data, '\\', size)))
    return 0;         /* a model must not name files outside this folder */
  (void)remove(name); /* cutting a file short waits for the disk */
  FILE *file = fopen(name, "wb");
  require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "cannot write");
  Model model;
  Error error;
  const Status status = read_around(name, size, &model, &error);
  if (status == HONE_OK)
    check_round_trip(&model);
  else
    require(status == HONE_REFUSED && strchr(error.message, ':'), error.message);
  arena_release(&model.arena);
  return 0;
}
