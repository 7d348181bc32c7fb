/* Keywords and numbers in text, whatever the caller's locale. */
#ifndef HONE_BASE_WORDS_H
#define HONE_BASE_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
  const char *const *items;
  int count;
} Words;

#define WORDS_IN(array)                                                                            \
  { array, (int)(sizeof(array) / sizeof *(array)) } /* as an initialiser */
#define WORDS_OF(array) ((Words)WORDS_IN(array))
#define WORDS(...) WORDS_OF(((const char *const[]){__VA_ARGS__}))
#define NO_WORDS ((Words){NULL, 0})

static inline char ascii_lower(char c) {
  return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline char ascii_upper(char c) {
  return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

static inline bool ascii_digit(char c) {
  return c >= '0' && c <= '9';
}

/* Equal but for the case of ASCII letters. */
bool same_word(const char *a, const char *b);
/* The index of the same word, or -1. */
int words_find(Words words, const char *word);
/* Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
int word_distance(const char *a, const char *b);

typedef struct {
  char text[400];
} Phrase;

/* "a, b or c", cut short if long. */
Phrase words_list(Words words);
/* What to tell one who wrote `word`: "did you mean 'x'?" if one is close, or else the choices. */
Phrase words_advice(Words words, const char *word);

/* A whole text as a decimal number, such as -2, 1e-3 or .5. It may overflow to infinity.
   This and number_text need the C locale for numbers: see with_c_numbers. */
bool parse_number(const char *text, double *number);
/* A whole text as an integer. 7.0 and 1e3 count, as spreadsheets and JSON write them. */
bool parse_integer(const char *text, int64_t *integer);

typedef struct {
  char text[32];
} NumberText;

/* The shortest text that reads back as the same number, in a form every YAML reader takes. */
NumberText number_text(double number);

/* Calls `work` with this thread reading and writing numbers with a decimal point. */
Status with_c_numbers(Status (*work)(void *context), void *context, Error *error);

/* Flushes `out`, and fails if any write to it did. `what` names the text in the message. */
Status finish_writing(FILE *out, const char *what, Error *error);

#endif
