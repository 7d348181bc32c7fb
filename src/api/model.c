#include "api/handles.h"
#include "api/memory.h"
#include "base/words.h"
#include "input/input.h"
#include "input/text_file.h"
#include "member/prestress.h"
#include "member/stiff_parts.h"
#include "model/generators/generate.h"
#include "output/model_report.h"
#include "section/listing.h"

const char *hone_version(void) {
  return HONE_VERSION;
}

/* All that can refuse a model happens here, before a run has touched its folder. */
static Status load(const char *text, const char *path, hone_model *loaded) {
  Model *model = &loaded->model;
  const double began = clock_seconds();
  TRY(text ? model_read_text(text, path, model, &loaded->error)
           : model_read_file(path, model, &loaded->error));
  TRY(sections_build(model, &model->arena, &loaded->sections));
  TRY(prestress_check(model, loaded->sections, &loaded->error));
  TRY(stiff_parts_soften(model, loaded->sections, &loaded->error));
  loaded->read_seconds = clock_seconds() - began;
  return HONE_OK;
}

static Status create(const char *text, const char *path, hone_model **model, hone_error *error) {
  TRY(NEW_HANDLE(*model, error));
  const Status status = hand_back(load(text, path, *model), &(*model)->error, error);
  if (status != HONE_OK) {
    hone_model_free(*model);
    *model = NULL;
  }
  return status;
}

hone_status hone_model_read(const char *path, hone_model **model, hone_error *error) {
  return create(NULL, path, model, error);
}

hone_status hone_model_parse(const char *text, const char *name, hone_model **model,
                             hone_error *error) {
  return create(text ? text : "", name ? name : "model", model, error);
}

void hone_model_free(hone_model *model) {
  if (model)
    arena_release(&model->model.arena);
  free(model);
}

static Status flushed(FILE *out, Error *error) {
  return fflush(out) == 0 && !ferror(out) ? HONE_OK : file_failure("write", "the output", error);
}

typedef struct {
  const hone_model *model;
  int ranks;
  FILE *out;
  Error error;
} Description;

static Status describe(void *context) {
  Description *description = context;
  const hone_model *model = description->model;
  TRY(model_report_write(&model->model, description->out, &description->error));
  memory_describe(model, description->ranks, description->out);
  return flushed(description->out, &description->error);
}

hone_status hone_model_describe(const hone_model *model, int ranks, FILE *out, hone_error *error) {
  Description description = {.model = model, .ranks = ranks > 1 ? ranks : 1, .out = out};
  return hand_back(with_c_numbers(describe, &description, &description.error), &description.error,
                   error);
}

hone_status hone_generate(int count, const char *const *arguments, FILE *out, hone_error *error) {
  Error cause;
  TRY(hand_back(generate_model(count, arguments, out, &cause), &cause, error));
  return hand_back(flushed(out, &cause), &cause, error);
}

hone_status hone_sections(const char *pattern, FILE *out, hone_error *error) {
  Error cause;
  const Status status = listing_write(pattern ? pattern : "", out, &cause);
  if (status != HONE_OK)
    text_make_printable(cause.message);
  return hand_back(status, &cause, error);
}

const char *hone_generate_usage(void) {
  return GENERATE_USAGE;
}
