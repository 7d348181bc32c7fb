#include "base/words.h"

#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_COMPARED = 40, MOST_LISTED = 24 };

bool same_word(const char *a, const char *b) {
  while (*a && ascii_lower(*a) == ascii_lower(*b)) {
    a++;
    b++;
  }
  return !*a && !*b;
}

int words_find(Words words, const char *word) {
  for (int k = 0; k < words.count; k++)
    if (same_word(words.items[k], word))
      return k;
  return -1;
}

static int least(int a, int b) {
  return a < b ? a : b;
}

int word_distance(const char *a, const char *b) {
  const int rows = (int)strnlen(a, LONGEST_COMPARED);
  const int columns = (int)strnlen(b, LONGEST_COMPARED);
  int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
  for (int i = 0; i <= rows; i++)
    for (int j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const int change = cost[i - 1][j - 1] + (ascii_lower(a[i - 1]) != ascii_lower(b[j - 1]));
      cost[i][j] = least(change, 1 + least(cost[i - 1][j], cost[i][j - 1]));
      if (i > 1 && j > 1 && ascii_lower(a[i - 1]) == ascii_lower(b[j - 2]) &&
          ascii_lower(a[i - 2]) == ascii_lower(b[j - 1]))
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

static void phrase_add(Phrase *phrase, const char *text) {
  const size_t used = strlen(phrase->text);
  const size_t bytes = strnlen(text, sizeof phrase->text - 1 - used);
  memcpy(phrase->text + used, text, bytes);
  phrase->text[used + bytes] = '\0';
}

Phrase words_list(Words words) {
  Phrase phrase = {""};
  for (int k = 0; k < least(words.count, MOST_LISTED); k++) {
    if (k > 0)
      phrase_add(&phrase, k + 1 == words.count ? " or " : ", ");
    phrase_add(&phrase, words.items[k]);
  }
  if (words.count > MOST_LISTED)
    phrase_add(&phrase, ", ...");
  return phrase;
}

Phrase words_advice(Words words, const char *word) {
  if (words.count == 0)
    return (Phrase){"there are none"};
  int nearest = 0;
  int distance = INT_MAX;
  int ties = 0;
  for (int k = 0; k < words.count; k++) {
    const int candidate = word_distance(word, words.items[k]);
    ties += candidate == distance;
    if (candidate < distance) {
      nearest = k;
      distance = candidate;
      ties = 0;
    }
  }
  Phrase phrase = {""};
  const bool close = ties == 0 && distance <= 1 + (int)strnlen(word, LONGEST_COMPARED) / 3;
  phrase_add(&phrase, close ? "did you mean '" : "use ");
  phrase_add(&phrase, close ? words.items[nearest] : words_list(words).text);
  phrase_add(&phrase, close ? "'?" : "");
  return phrase;
}

static const char *skip_sign(const char *text) {
  return text + (*text == '-' || *text == '+');
}

bool parse_number(const char *text, double *number) {
  /* strtod alone would also take blanks, hexadecimal, "inf" and "nan". */
  for (const char *c = text; *c; c++)
    if (!ascii_digit(*c) && *c != '.' && *c != '-' && *c != '+' && ascii_lower(*c) != 'e')
      return false;
  char *end = NULL;
  *number = strtod(text, &end);
  return end != text && !*end;
}

bool parse_integer(const char *text, int64_t *integer) {
  const char *digits = skip_sign(text);
  const char *c = digits;
  int64_t sum = 0;
  for (; ascii_digit(*c); c++)
    if (__builtin_mul_overflow(sum, 10, &sum) || __builtin_add_overflow(sum, *c - '0', &sum))
      return false;
  if (c > digits && !*c) {
    *integer = *text == '-' ? -sum : sum;
    return true;
  }
  double number = 0;
  if (!parse_number(text, &number) || number != floor(number) || !(fabs(number) < 0x1p53))
    return false;
  *integer = (int64_t)number;
  return true;
}

NumberText number_text(double number) {
  NumberText out = {""};
  for (int digits = 15; digits <= 17; digits++) {
    (void)snprintf(out.text, sizeof out.text, "%.*g", digits, number + 0.0);
    if (strtod(out.text, NULL) == number)
      break;
  }
  char *exponent = strchr(out.text, 'e');
  if (exponent && !strchr(out.text, '.')) { /* YAML 1.1 takes 1e-05 for a word */
    memmove(exponent + 2, exponent, strlen(exponent) + 1);
    exponent[0] = '.';
    exponent[1] = '0';
  }
  return out;
}

Status with_c_numbers(Status (*work)(void *context), void *context, Error *error) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain)
    return FAIL(error, HONE_SYSTEM, "could not switch to the C locale");
  const locale_t callers = uselocale(plain);
  const Status status = work(context);
  (void)uselocale(callers);
  freelocale(plain);
  return status;
}

Status finish_writing(FILE *out, const char *what, Error *error) {
  if (fflush(out) != 0 || ferror(out))
    return FAIL(error, HONE_SYSTEM, "cannot write %s: %s", what, strerror(errno));
  return HONE_OK;
}
