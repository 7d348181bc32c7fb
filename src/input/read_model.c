/* The top of a model file, and the order in which its parts are read. */
#include <string.h>

#include "input/input.h"
#include "input/reader.h"
#include "input/slips.h"
#include "model/checks.h"

typedef struct {
  Reader reader;
  const char *text; /* or NULL to read the model's path */
} Request;

/* Before the keys are checked, as a newer format may have others. */
static Status check_version(Field root) {
  if (!field_is(root, VALUE_MAP))
    return REFUSE_FIELD(root, "%s: a model is a YAML mapping that starts with 'hone: %d'",
                        field_is(root, VALUE_NULL) ? "the file is empty" : "this is not a model",
                        MODEL_FORMAT);
  const Field field = field_get(root, "hone");
  int version = MODEL_FORMAT;
  TRY(read_integer(field, 1, 1000000, &version));
  if (version > MODEL_FORMAT)
    return REFUSE_FIELD(field, "the model has format version %d, and this hone reads up to %d",
                        version, MODEL_FORMAT);
  return HONE_OK;
}

static Status read_unit(Field field, Words units, const char **unit) {
  /* Letter case is free elsewhere, but mN is not MN. */
  if (field_is(field, VALUE_TEXT) && strcmp(field.value->text, "mN") == 0)
    return REFUSE_FIELD(field, "unknown force 'mN'; use %s", words_list(units).text);
  int index = -1;
  TRY(read_choice(field, units, &index));
  *unit = index < 0 ? "" : units.items[index];
  return HONE_OK;
}

static Status read_heading(Reader *reader, Field root) {
  Model *model = reader->model;
  const Field title = field_get(root, "title");
  const char *text = "";
  if (!field_is(title, VALUE_NULL))
    TRY(read_text(title, &text));
  TRY(reader_keep_text(reader, text, &model->title));
  TRY(read_choice(field_get(root, "plane"), WORDS_OF(PLANE_NAMES), &model->plane_normal));

  const Field units = field_get(root, "units");
  source_about(root.source, "units", NULL);
  TRY(check_keys(units, NO_WORDS, WORDS("length", "force")));
  TRY(read_unit(field_get(units, "length"), WORDS_OF(LENGTH_UNIT_NAMES), &model->length_unit));
  return read_unit(field_get(units, "force"), WORDS_OF(FORCE_UNIT_NAMES), &model->force_unit);
}

/* The title may change between a checkpoint and its resume, and so may the order of the parts. */
static uint64_t fingerprint_of(Field root) {
  const Words parts =
      WORDS("units", "plane", "materials", "sections", "joints", "member_defaults", "nodes",
            "members", "faces", "geometry", "supports", "loads", "combinations", "analyses");
  uint64_t hash = HASH_START;
  for (int k = 0; k < parts.count; k++) {
    const Field part = field_get(root, parts.items[k]);
    if (part.value)
      hash = tree_hash(hash_bytes(hash, part.key, strlen(part.key)), part.value);
  }
  return hash;
}

static Status keep_remarks(Reader *reader) {
  Model *model = reader->model;
  model->warning_count = reader->warnings.count;
  for (int k = 0; k < reader->remarks.count; k++)
    TRY(APPEND(reader->scratch, reader->warnings, reader->remarks.items[k]));
  model->remark_count = reader->warnings.count;
  return KEEP(&model->arena, model->remarks, reader->warnings);
}

static Status read_parts(Reader *reader, Field root) {
  TRY(check_version(root));
  TRY(check_keys(root, WORDS("hone", "materials", "sections"),
                 WORDS("title", "units", "plane", "joints", "member_defaults", "nodes", "members",
                       "faces", "geometry", "supports", "loads", "combinations", "analyses",
                       "$schema")));
  reader->model->fingerprint = fingerprint_of(root);
  TRY(read_heading(reader, root));
  TRY(read_materials(reader, field_get(root, "materials")));
  TRY(read_sections(reader, field_get(root, "sections")));
  TRY(read_joints(reader, field_get(root, "joints")));
  TRY(read_frame(reader, root));
  TRY(read_faces(reader, root));
  TRY(read_supports(reader, field_get(root, "supports")));
  TRY(read_loads(reader, field_get(root, "loads")));
  TRY(model_connect_members(reader->model, reader->scratch));
  TRY(model_find_load_points(reader->model, reader->scratch));
  TRY(read_combinations(reader, field_get(root, "combinations")));
  TRY(read_analyses(reader, field_get(root, "analyses")));
  TRY(warn_of_slips(reader, root));
  return keep_remarks(reader);
}

static Status check_not_geometry(const char *path, Error *error) {
  const char *ending = strrchr(path, '.');
  if (!ending || words_find(WORDS_OF(GEOMETRY_ENDINGS), ending) < 0)
    return HONE_OK;
  return REFUSE(error, ((Place){path, 0}),
                "this is geometry, not a model: name it in a model file, as geometry: {file: ...}");
}

static Status read_request(void *context) {
  Request *request = context;
  Reader *reader = &request->reader;
  const char *path = reader->model->path;
  TextFile file = {.path = path};
  if (request->text) {
    file.size = strlen(request->text);
    file.bytes = arena_copy_text(reader->scratch, request->text);
    TRY(file.bytes ? HONE_OK : HONE_SYSTEM);
  } else {
    TRY(check_not_geometry(path, reader->error));
    TRY(file_read(path, (Place){path, 0}, reader->scratch, &file));
  }
  TRY(reader_decode(reader, &file));
  Value root;
  TRY(tree_parse(&file, reader->scratch, &root));
  Source source = {.error = reader->error, .file = path, .id = -1};
  return read_parts(reader, (Field){&source, "the model", &root, root.line});
}

Status model_read_text(const char *text, const char *path, Model *model, Error *error) {
  *model = (Model){.arena = {.error = error}, .plane_normal = -1};
  Arena scratch = {.error = error};
  Request request = {{.model = model, .scratch = &scratch, .error = error}, text};
  TRY(reader_keep_text(&request.reader, path, &model->path));
  const Status status = with_c_numbers(read_request, &request, error);
  arena_release(&scratch);
  if (status != HONE_OK)
    text_make_printable(error->message);
  return status;
}

Status model_read_file(const char *path, Model *model, Error *error) {
  return model_read_text(NULL, path, model, error);
}
