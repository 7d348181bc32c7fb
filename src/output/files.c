#include "output/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FILE_MODE = 0666, FOLDER_MODE = 0777, COPY_BYTES = 1 << 17 };

Status path_format(Path *path, Error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(path->text, sizeof path->text, format, arguments);
  va_end(arguments);
  if (length < 0 || (size_t)length >= sizeof path->text)
    return FAIL(error, HONE_SYSTEM, "the path %.200s... is too long", path->text);
  return HONE_OK;
}

bool path_exists(const char *path) {
  return file_size(path) >= 0;
}

int64_t file_size(const char *path) {
  struct stat facts;
  return stat(path, &facts) == 0 ? facts.st_size : -1;
}

Status file_failure(const char *action, const char *path, Error *error) {
  return FAIL(error, HONE_SYSTEM, "cannot %s %s: %s", action, path, strerror(errno));
}

Status file_name(NewFile *file, const char *directory, const char *name, Error *error) {
  *file = (NewFile){.error = error};
  TRY(path_format(&file->path, error, "%s/%s", directory, name));
  return path_format(&file->draft, error, "%s" DRAFT_SUFFIX, file->path.text);
}

Status file_begin(NewFile *file, const char *directory, const char *name, Error *error) {
  TRY(file_name(file, directory, name, error));
  file->stream = fopen(file->draft.text, "we");
  return file->stream ? HONE_OK : file_failure("write", file->path.text, error);
}

static Status sync_parent(Path path, Error *error) {
  char *slash = strrchr(path.text, '/');
  if (slash)
    slash[1] = '\0';
  return file_sync(path.text, error);
}

static Status take_name(const NewFile *file) {
  if (file->durable)
    TRY(file_sync(file->draft.text, file->error));
  if (rename(file->draft.text, file->path.text) != 0)
    return file_failure("write", file->path.text, file->error);
  return file->durable ? sync_parent(file->path, file->error) : HONE_OK;
}

Status file_finish(NewFile *file, Status status) {
  if (file->stream) {
    const bool written = !ferror(file->stream);
    const bool closed = fclose(file->stream) == 0;
    file->stream = NULL;
    if (status == HONE_OK && !(written && closed))
      status = file_failure("write", file->path.text, file->error);
  }
  if (status == HONE_OK)
    status = take_name(file);
  if (status != HONE_OK)
    (void)unlink(file->draft.text);
  return status;
}

static int open_to_write(const char *path) {
  return open(path, O_WRONLY | O_CREAT | O_CLOEXEC, FILE_MODE);
}

/* Closes `descriptor`, which may be -1, and keeps the errno of the first failure. */
static bool close_after(int descriptor, bool good) {
  const int cause = errno;
  const bool closed = descriptor >= 0 && close(descriptor) == 0;
  if (!good)
    errno = cause;
  return good && closed;
}

static bool write_all(int descriptor, int64_t offset, const char *data, size_t bytes) {
  for (size_t done = 0; done < bytes;) {
    const ssize_t count = pwrite(descriptor, data + done, bytes - done, offset + (int64_t)done);
    if (count < 0 && errno != EINTR)
      return false;
    done += count > 0 ? (size_t)count : 0;
  }
  return true;
}

static bool read_all(int descriptor, int64_t offset, char *data, size_t bytes) {
  for (size_t done = 0; done < bytes;) {
    const ssize_t count = pread(descriptor, data + done, bytes - done, offset + (int64_t)done);
    if (count == 0)
      errno = ENODATA;
    if (count <= 0 && errno != EINTR)
      return false;
    done += count > 0 ? (size_t)count : 0;
  }
  return true;
}

Status file_write_at(FileAt to, const void *data, size_t bytes, Error *error) {
  const int file = open_to_write(to.path);
  if (!close_after(file, file >= 0 && write_all(file, to.offset, data, bytes)))
    return file_failure("write", to.path, error);
  return HONE_OK;
}

Status file_read_at(FileAt from, void *data, size_t bytes, Error *error) {
  const int file = open(from.path, O_RDONLY | O_CLOEXEC);
  if (!close_after(file, file >= 0 && read_all(file, from.offset, data, bytes)))
    return file_failure("read", from.path, error);
  return HONE_OK;
}

Status file_copy(FileAt from, FileAt to, int64_t bytes, Error *error) {
  const int source = open(from.path, O_RDONLY | O_CLOEXEC);
  if (source < 0)
    return file_failure("read", from.path, error);
  const int target = open_to_write(to.path);
  char buffer[COPY_BYTES];
  bool readable = true;
  bool good = target >= 0;
  for (int64_t done = 0; good && done < bytes; done += COPY_BYTES) {
    const size_t count = bytes - done < COPY_BYTES ? (size_t)(bytes - done) : COPY_BYTES;
    readable = read_all(source, from.offset + done, buffer, count);
    good = readable && write_all(target, to.offset + done, buffer, count);
  }
  if (close_after(source, close_after(target, good)))
    return HONE_OK;
  return readable ? file_failure("write", to.path, error) : file_failure("read", from.path, error);
}

Status file_reserve(const char *path, int64_t bytes, Error *error) {
  const int file = open_to_write(path);
  if (file >= 0)
    errno = posix_fallocate(file, 0, bytes);
  if (!close_after(file, file >= 0 && errno != ENOSPC && errno != EDQUOT && errno != EFBIG))
    return file_failure("write", path, error);
  return HONE_OK;
}

Status file_sync(const char *path, Error *error) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (!close_after(file, file >= 0 && (fsync(file) == 0 || errno == EINVAL)))
    return file_failure("write", path, error);
  return HONE_OK;
}

static bool make_one_folder(const char *path) {
  struct stat facts;
  if (stat(path, &facts) != 0)
    return mkdir(path, FOLDER_MODE) == 0 || errno == EEXIST;
  errno = ENOTDIR;
  return S_ISDIR(facts.st_mode);
}

Status folder_make(const char *path, Error *error) {
  Path parents;
  TRY(path_format(&parents, error, "%s/", path));
  for (char *slash = strchr(parents.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (!make_one_folder(parents.text))
      return file_failure("make the folder", parents.text, error);
    *slash = '/';
  }
  return HONE_OK;
}

static bool remove_folder(const char *path) {
  DIR *folder = opendir(path);
  if (!folder)
    return false;
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
    (void)unlinkat(dirfd(folder), entry->d_name, 0); /* rmdir tells of any that stay */
  return closedir(folder) == 0 && rmdir(path) == 0;
}

Status file_remove(const char *path, Error *error) {
  struct stat facts;
  if (lstat(path, &facts) != 0)
    return HONE_OK;
  if (S_ISDIR(facts.st_mode) ? remove_folder(path) : unlink(path) == 0)
    return HONE_OK;
  return file_failure("remove", path, error);
}
