#include "input/mesh/scanner.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/words.h"
#include "input/input_limits.h"

void scanner_write_error(const Scanner *scanner, const char *format, ...) {
  Error cause;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause.message, sizeof cause.message, format, arguments);
  va_end(arguments);
  if (scanner->item)
    error_write(&cause, "%s %" PRId64 ": %s", scanner->item, scanner->item_number, cause.message);
  if (scanner->binary)
    error_write(&cause, "at byte %zu, %s", scanner->at, cause.message);
  error_write_at(scanner->error, (Place){scanner->file->path, scanner_line(scanner)}, "%s",
                 cause.message);
}

static char peek(const Scanner *scanner) {
  return (char)(scanner_done(scanner) ? '\n' : scanner->file->bytes[scanner->at]);
}

static bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\r';
}

static bool at_continuation(const Scanner *scanner) {
  return peek(scanner) == '\\' && scanner->file->bytes[scanner->at + 1] == '\n';
}

static void keep_word(Scanner *scanner, size_t start, size_t end) {
  const size_t bytes = end - start < sizeof scanner->word ? end - start : sizeof scanner->word - 1;
  memcpy(scanner->word, scanner->file->bytes + start, bytes);
  scanner->word[bytes] = '\0';
}

bool scan_word(Scanner *scanner) {
  while (is_blank(peek(scanner)) || at_continuation(scanner))
    if (at_continuation(scanner))
      scan_next_line(scanner);
    else
      scanner->at++;
  const size_t start = scanner->at;
  while (!is_blank(peek(scanner)) && peek(scanner) != '\n' && !at_continuation(scanner))
    scanner->at++;
  keep_word(scanner, start, scanner->at);
  return scanner->at > start;
}

void scan_rest(Scanner *scanner) {
  while (is_blank(peek(scanner)))
    scanner->at++;
  const size_t start = scanner->at;
  size_t end = start;
  for (; peek(scanner) != '\n'; scanner->at++)
    end = is_blank(peek(scanner)) ? end : scanner->at + 1;
  keep_word(scanner, start, end);
}

void scan_next_line(Scanner *scanner) {
  while (peek(scanner) != '\n')
    scanner->at++;
  if (!scanner_done(scanner)) {
    scanner->at++;
    scanner->line += !scanner_done(scanner);
  }
}

void scan_space(Scanner *scanner) {
  while (!scanner_done(scanner) && (is_blank(peek(scanner)) || peek(scanner) == '\n'))
    if (peek(scanner) == '\n')
      scan_next_line(scanner);
    else
      scanner->at++;
}

static bool word_is_whole(const Scanner *scanner) {
  return strlen(scanner->word) < sizeof scanner->word - 1;
}

Status word_number(const Scanner *scanner, double *number) {
  if (!word_is_whole(scanner) || !parse_number(scanner->word, number) ||
      !(fabs(*number) <= MAX_MAGNITUDE))
    return REFUSE_SCAN(scanner, "expected a finite number%s, not '%.40s'",
                       strchr(scanner->word, ',') ? " with a decimal point" : "", scanner->word);
  return HONE_OK;
}

Status word_integer(const Scanner *scanner, int64_t *integer) {
  if (!word_is_whole(scanner) || !parse_integer(scanner->word, integer))
    return REFUSE_SCAN(scanner, "expected a whole number, not '%.40s'", scanner->word);
  return HONE_OK;
}

static Status need_word(Scanner *scanner) {
  if (scanner->free_form)
    scan_space(scanner);
  if (scan_word(scanner))
    return HONE_OK;
  const bool last = scanner->at + 1 >= scanner->file->size;
  return REFUSE_SCAN(scanner, last ? "the file is cut off" : "the line has too few numbers");
}

static double from_bits(uint64_t bits, Scalar type) {
  const uint32_t low = (uint32_t)bits;
  float single = 0;
  double number = 0;
  switch (type) {
  case INT8:
    return (int8_t)bits;
  case INT16:
    return (int16_t)bits;
  case INT32:
    return (int32_t)bits;
  case FLOAT32:
    memcpy(&single, &low, sizeof single);
    return single;
  case FLOAT64:
    memcpy(&number, &bits, sizeof number);
    return number;
  default:
    return (double)bits;
  }
}

static Status scan_binary(Scanner *scanner, Scalar type, double *number) {
  static const size_t BYTES[] = {1, 1, 2, 2, 4, 4, 4, 8, 8};
  const size_t bytes = BYTES[type];
  if (scanner->at + bytes > scanner->file->size)
    return REFUSE_SCAN(scanner, "the file is cut off");
  const unsigned char *from = (const unsigned char *)scanner->file->bytes + scanner->at;
  uint64_t bits = 0;
  for (size_t k = 0; k < bytes; k++)
    bits = bits << 8 | from[scanner->big_endian ? k : bytes - 1 - k];
  scanner->at += bytes;
  *number = from_bits(bits, type);
  return HONE_OK;
}

Status scan_number(Scanner *scanner, Scalar type, double *number) {
  if (!scanner->binary) {
    TRY(need_word(scanner));
    return word_number(scanner, number);
  }
  TRY(scan_binary(scanner, type, number));
  if (!(fabs(*number) <= MAX_MAGNITUDE))
    return REFUSE_SCAN(scanner, "expected a finite number, not %g", *number);
  return HONE_OK;
}

Status scan_integer(Scanner *scanner, Scalar type, int64_t *integer) {
  if (!scanner->binary) {
    TRY(need_word(scanner));
    return word_integer(scanner, integer);
  }
  double number = 0;
  TRY(scan_binary(scanner, type, &number));
  if (number != floor(number) || !(fabs(number) < 0x1p53))
    return REFUSE_SCAN(scanner, "expected a whole number, not %g", number);
  *integer = (int64_t)number;
  return HONE_OK;
}

Status scan_past(Scanner *scanner, Scalar type) {
  double ignored = 0;
  return scanner->binary ? scan_binary(scanner, type, &ignored) : need_word(scanner);
}
