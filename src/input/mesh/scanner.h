/* Words and numbers from a mesh file, which may be text or, after a header, binary. */
#ifndef HONE_INPUT_MESH_SCANNER_H
#define HONE_INPUT_MESH_SCANNER_H

#include <stdbool.h>
#include <stdint.h>

#include "input/text_file.h"

typedef struct {
  const TextFile *file;
  Error *error;
  size_t at;
  int line;
  bool binary, big_endian;
  bool free_form;   /* numbers may go on over line ends */
  const char *item; /* what is being read, such as "vertex", for messages; or NULL */
  int64_t item_number;
  char word[256]; /* the last word or line read, cut short if longer */
} Scanner;

typedef enum { INT8, UINT8, INT16, UINT16, INT32, UINT32, FLOAT32, FLOAT64, UINT64 } Scalar;

/* Names the line, or the byte in binary data, and the item. */
void scanner_write_error(const Scanner *scanner, const char *format, ...) PRINTF_LIKE(2);
#define REFUSE_SCAN(scanner, ...) (scanner_write_error(scanner, __VA_ARGS__), HONE_REFUSED)

static inline bool scanner_done(const Scanner *scanner) {
  return scanner->at >= scanner->file->size;
}

/* The line, or 0 in binary data. */
static inline int scanner_line(const Scanner *scanner) {
  return scanner->binary ? 0 : scanner->line;
}

/* The next word on this line into `word`; false if there is none. A line may end in \ to go on. */
bool scan_word(Scanner *scanner);
/* The rest of this line, trimmed, into `word`. Stays on the line. */
void scan_rest(Scanner *scanner);
void scan_next_line(Scanner *scanner);
/* Passes blanks and line ends. */
void scan_space(Scanner *scanner);

/* `word` as a finite number, or as a whole one. */
Status word_number(const Scanner *scanner, double *number);
Status word_integer(const Scanner *scanner, int64_t *integer);

/* The next value: a word in text, or a `type` in binary data. */
Status scan_number(Scanner *scanner, Scalar type, double *number);
Status scan_integer(Scanner *scanner, Scalar type, int64_t *integer);
Status scan_past(Scanner *scanner, Scalar type);

#endif
