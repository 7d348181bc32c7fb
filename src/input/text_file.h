/* Files as people save them, turned into UTF-8 with plain line ends. */
#ifndef HONE_INPUT_TEXT_FILE_H
#define HONE_INPUT_TEXT_FILE_H

#include "base/arena.h"

typedef struct {
  const char *path;
  char *bytes; /* with a zero after the last */
  size_t size;
  const char *guessed_encoding; /* where text_decode had to choose a code page, or NULL */
} TextFile;

/* Reads a whole file, or a pipe. If it cannot, the refusal points at `named_at`. */
Status file_read(const char *path, Place named_at, Arena *arena, TextFile *file);

/* From UTF-8, UTF-16, UTF-32, Shift-JIS or Windows-1252, with LF, CRLF or CR. */
Status text_decode(TextFile *file, Arena *arena);

/* Puts ? for control characters and broken UTF-8, as a message may quote any file, and cut it. */
void text_make_printable(char *text);

#endif
