#include "input/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/words.h"
#include "input/input_limits.h"

static Status refuse_size(const TextFile *file, Error *error) {
  return REFUSE(error, ((Place){file->path, 0}), "the file is above the limit of %d MiB",
                MAX_FILE_BYTES >> 20);
}

static Status read_stream(FILE *stream, size_t expected, Arena *arena, TextFile *file) {
  for (size_t capacity = expected + 1;; capacity *= 2) {
    if (capacity > (size_t)MAX_FILE_BYTES + 1)
      capacity = (size_t)MAX_FILE_BYTES + 1;
    char *bytes = NULL;
    TRY(TAKE(arena, bytes, capacity + 1));
    if (file->size > 0)
      memcpy(bytes, file->bytes, file->size);
    file->bytes = bytes;
    file->size += fread(bytes + file->size, 1, capacity - file->size, stream);
    if (ferror(stream))
      return FAIL(arena->error, HONE_SYSTEM, "%s: cannot read: %s", file->path, strerror(errno));
    if (file->size > MAX_FILE_BYTES)
      return refuse_size(file, arena->error);
    if (file->size < capacity)
      return HONE_OK;
  }
}

Status file_read(const char *path, Place named_at, Arena *arena, TextFile *file) {
  *file = (TextFile){.path = path};
  struct stat facts;
  FILE *stream = stat(path, &facts) == 0 ? fopen(path, "rb") : NULL;
  if (!stream)
    return REFUSE(arena->error, named_at, "cannot open %s: %s", path, strerror(errno));
  Status status = HONE_OK;
  if (S_ISDIR(facts.st_mode))
    status = REFUSE(arena->error, named_at, "%s is a folder, not a file", path);
  else if (facts.st_size > MAX_FILE_BYTES)
    status = refuse_size(file, arena->error);
  else
    status = read_stream(stream, facts.st_size > 0 ? (size_t)facts.st_size : BUFSIZ, arena, file);
  (void)fclose(stream);
  return status;
}

static bool starts_with(const TextFile *file, const char *mark, size_t bytes) {
  return file->size >= bytes && memcmp(file->bytes, mark, bytes) == 0;
}

/* Text with no mark is UTF-16 if the zero halves of its ASCII characters show. */
static const char *wide_encoding(const TextFile *file) {
  if (starts_with(file, "\xff\xfe\0\0", 4) || starts_with(file, "\0\0\xfe\xff", 4))
    return "UTF-32";
  if (starts_with(file, "\xff\xfe", 2) || starts_with(file, "\xfe\xff", 2))
    return "UTF-16";
  const size_t sample = file->size < 4096 ? file->size : 4096;
  size_t zeros[2] = {0, 0};
  for (size_t k = 0; k < sample; k++)
    zeros[k % 2] += file->bytes[k] == 0;
  if (zeros[1] > sample / 4 && zeros[0] < zeros[1] / 8 + 1)
    return "UTF-16LE";
  if (zeros[0] > sample / 4 && zeros[1] < zeros[0] / 8 + 1)
    return "UTF-16BE";
  return NULL;
}

static bool is_ascii(const TextFile *file) {
  unsigned char seen = 0;
  for (size_t k = 0; k < file->size; k++)
    seen |= (unsigned char)file->bytes[k];
  return seen < 0x80;
}

static bool is_letter(unsigned char c) {
  return ascii_lower((char)c) >= 'a' && ascii_lower((char)c) <= 'z';
}

static bool is_lead_byte(unsigned char c) {
  return (c >= 0x81 && c <= 0x9f) || (c >= 0xe0 && c <= 0xfc);
}

/* Some Windows-1252 text is valid Shift-JIS too. Its accents and quotes then touch ASCII letters or
   fall among the rare kanji, where Japanese has runs of kana and common kanji. */
static bool looks_japanese(const TextFile *file) {
  const unsigned char *bytes = (const unsigned char *)file->bytes;
  long votes = 0;
  for (size_t k = 0; k < file->size; k++) {
    if (bytes[k] < 0x80)
      continue;
    const size_t start = k;
    int common = 0;
    int half_width = 0;
    for (; k < file->size && bytes[k] >= 0x80; k++) {
      common += bytes[k] <= 0x9f;
      half_width += !is_lead_byte(bytes[k]);
      k += is_lead_byte(bytes[k]) && k + 1 < file->size;
    }
    const bool in_word = (start > 0 && is_letter(bytes[start - 1])) || is_letter(bytes[k]);
    votes += common > 1 || half_width > 2 || (common == 1 && !in_word) ? 2 : -1;
  }
  return votes > 0;
}

/* Leaves the file as it was, and `valid` false, unless all of it is text in that encoding. */
static Status convert(TextFile *file, const char *encoding, Arena *arena, bool *valid) {
  size_t room = 3 * file->size;
  char *converted = NULL;
  TRY(TAKE(arena, converted, room + 1));
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return FAIL(arena->error, HONE_SYSTEM, "%s: this system cannot convert %s text: save as UTF-8",
                file->path, encoding);
  char *from = file->bytes;
  char *to = converted;
  size_t left = file->size;
  *valid = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
  (void)iconv_close(converter);
  if (*valid) {
    file->bytes = converted;
    file->size = (size_t)(to - converted);
  }
  return HONE_OK;
}

static Status convert_to_utf8(TextFile *file, Arena *arena) {
  const Place whole = {file->path, 0};
  const char *marked = starts_with(file, "\xef\xbb\xbf", 3) ? "UTF-8" : wide_encoding(file);
  bool valid = false;
  if (marked) {
    TRY(convert(file, marked, arena, &valid));
    return valid ? HONE_OK : REFUSE(arena->error, whole, "damaged or cut-off %s text", marked);
  }
  if (memchr(file->bytes, 0, file->size) || is_ascii(file))
    return HONE_OK;
  TRY(convert(file, "UTF-8", arena, &valid));
  if (!valid && looks_japanese(file)) {
    TRY(convert(file, "CP932", arena, &valid));
    file->guessed_encoding = "Shift-JIS";
  }
  if (!valid) {
    TRY(convert(file, "CP1252", arena, &valid));
    file->guessed_encoding = "Windows-1252";
  }
  if (!valid)
    return REFUSE(arena->error, whole,
                  "the text is not UTF-8, UTF-16, Windows-1252 or Shift-JIS: save it as UTF-8");
  return HONE_OK;
}

/* What word processors and spreadsheets put in place of plain characters. */
static const struct {
  const char *written, *meant;
} STAND_INS[] = {
    {"\r\r\n", "\n"},      {"\r\n", "\n"}, {"\r", "\n"}, {"\x1a", ""}, /* the end mark of DOS */
    {"\xef\xbb\xbf", ""},                                              /* a byte-order mark */
    {"\xe2\x80\x8b", ""},                                              /* a space of no width */
    {"\xc2\xa0", " "},                                                 /* a no-break space */
    {"\xe2\x80\xaf", " "},                                             /* a narrow one */
    {"\xe2\x88\x92", "-"},                                             /* a minus sign */
};

static void replace_stand_ins(TextFile *file) {
  const size_t count = sizeof STAND_INS / sizeof *STAND_INS;
  char *to = file->bytes;
  for (const char *from = file->bytes; *from;) {
    size_t k = *from >= ' ' || *from == '\n' ? count : 0;
    while (k < count && strncmp(from, STAND_INS[k].written, strlen(STAND_INS[k].written)) != 0)
      k++;
    if (k == count) {
      *to++ = *from++;
      continue;
    }
    from += strlen(STAND_INS[k].written);
    if (*STAND_INS[k].meant)
      *to++ = *STAND_INS[k].meant;
  }
  *to = '\0';
  file->size = (size_t)(to - file->bytes);
}

Status text_decode(TextFile *file, Arena *arena) {
  const Place whole = {file->path, 0};
  if (starts_with(file, "PK\3\4", 4) || starts_with(file, "\xd0\xcf\x11\xe0", 4))
    return REFUSE(arena->error, whole, "this is a workbook or an archive: save it as CSV or text");
  TRY(convert_to_utf8(file, arena));
  if (strlen(file->bytes) != file->size)
    return REFUSE(arena->error, whole, "this is not a text file: it holds zero bytes");
  replace_stand_ins(file);
  return HONE_OK;
}

/* The bytes in the printable UTF-8 character at `text`, or 0 if there is none. */
static int printable_bytes(const unsigned char *text) {
  static const unsigned LEAST[] = {0, 0, 0xa0, 0x800, 0x10000};
  if (*text < 0x80)
    return *text >= ' ' && *text != 0x7f;
  const int bytes = 1 + (*text >= 0xc0) + (*text >= 0xe0) + (*text >= 0xf0);
  unsigned code = *text & 0xffU >> bytes;
  for (int k = 1; k < bytes; k++) {
    if ((text[k] & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (text[k] & 0x3fU);
  }
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  return bytes > 1 && code >= LEAST[bytes] && code <= 0x10ffff && !surrogate ? bytes : 0;
}

void text_make_printable(char *text) {
  while (*text) {
    const int bytes = printable_bytes((const unsigned char *)text);
    if (bytes == 0)
      *text++ = '?';
    text += bytes;
  }
}
