#include "input/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

Status reader_keep_text(Reader *reader, const char *text, const char **kept) {
  *kept = arena_copy_text(&reader->model->arena, text);
  return *kept ? HONE_OK : HONE_SYSTEM;
}

Status reader_tell(Reader *reader, bool warning, const char *format, ...) {
  Error remark;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(remark.message, sizeof remark.message, format, arguments);
  va_end(arguments);
  text_make_printable(remark.message);
  const char *kept = NULL;
  TRY(reader_keep_text(reader, remark.message, &kept));
  if (warning)
    return APPEND(reader->scratch, reader->warnings, kept);
  return APPEND(reader->scratch, reader->remarks, kept);
}

Status reader_open(Reader *reader, Field field, TextFile *file) {
  Model *model = reader->model;
  const char *name = "";
  TRY(read_text(field, &name));
  const char *slash = strrchr(model->path, '/');
  const size_t folder = slash && name[0] != '/' ? (size_t)(slash + 1 - model->path) : 0;
  char *path = NULL;
  TRY(TAKE(&model->arena, path, folder + strlen(name) + 1));
  memcpy(path, model->path, folder);
  for (size_t k = 0; name[k]; k++) /* a model written on Windows */
    path[folder + k] = (char)(name[k] == '\\' ? '/' : name[k]);
  struct stat facts;
  if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))
    return REFUSE_FIELD(field, "%s is a folder, pipe or device, not a file", path);
  TRY(file_read(path, field_place(field), reader->scratch, file));
  model->fingerprint = hash_bytes(model->fingerprint, file->bytes, file->size);
  return HONE_OK;
}

Status reader_decode(Reader *reader, TextFile *file) {
  TRY(text_decode(file, reader->scratch));
  if (!file->guessed_encoding)
    return HONE_OK;
  return reader_remark(reader, "%s is not Unicode, and was read as %s", file->path,
                       file->guessed_encoding);
}
