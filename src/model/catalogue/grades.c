#include "model/catalogue/grades.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/words.h"
#include "model/catalogue/designation.h"

#define KSI 6.894757293168361

static const SteelStandard EN = {210e3, 12e-6, 1}, ASTM = {29e3 * KSI, 11.7e-6, KSI};
static const SteelStandard JIS = {205e3, 12e-6, 1}, GB = {206e3, 12e-6, 1};

/* Toughness, delivery condition and product. None of them changes the strength of a thin plate. */
static const char EN_SUFFIXES[] =
    " JR J0 JO J2 K2 J2G3 JRG2 N NL M ML Q QL QL1 W J0W J2W K2W H JRH "
    "J0H JOH J2H K2H NH NLH MH MLH ";
static const char JIS_SUFFIXES[] = " A B C W ";
static const char GB_SUFFIXES[] = " A B C D E F AF BF NB NC ND NE NF MB MC MD ME MF ";

static const double EN_STEPS[] = {16, 40, 63, 80, 100, 150, 200, 250};
static const double JIS_STEPS[] = {16, 40, 75, 100, INFINITY};
static const double A36_STEPS[] = {203.2, INFINITY}, A588_STEPS[] = {101.6, 127, 203.2};

static const Grade GRADES[] = {
#include "model/catalogue/grades.inc"
};

enum { GRADE_COUNT = sizeof GRADES / sizeof *GRADES, SUGGESTIONS = 6 };

/* "ASTM A572 Gr. 50" gives A57250, and "S355J2+N" gives S355J2. */
static DesignationText key_of(const char *name) {
  static const char *const IDLE[] = {"ASTM", "GRADE", "GR", ".", "+AR", "+N", "+M"};
  DesignationText key = designation_key(name);
  for (size_t k = 0; k < sizeof IDLE / sizeof *IDLE; k++) {
    char *word = strstr(key.text, IDLE[k]);
    if (word)
      memmove(word, word + strlen(IDLE[k]), strlen(word) - strlen(IDLE[k]) + 1);
  }
  return key;
}

static bool is_named(const Grade *grade, const char *key) {
  const DesignationText own = key_of(grade->name);
  const size_t length = strlen(own.text);
  if (strncmp(key, own.text, length) != 0)
    return false;
  char suffix[MAX_DESIGNATION + 2];
  (void)snprintf(suffix, sizeof suffix, " %s ", key + length);
  return !key[length] || strstr(grade->suffixes, suffix);
}

/* What follows the grade's name in the key may be a suffix, so it counts for less. */
static int distance_to(const Grade *grade, DesignationText key) {
  const DesignationText own = key_of(grade->name);
  const int whole = word_distance(key.text, own.text);
  if (strncmp(own.text, key.text, strlen(key.text)) == 0)
    return 0;
  key.text[strlen(own.text)] = '\0';
  const int start = word_distance(key.text, own.text);
  return *grade->suffixes && start < whole ? 2 * start + 1 : 2 * whole;
}

Status grade_find(const char *name, const Grade **grade, Error *error) {
  const DesignationText key = key_of(name);
  const char *nearest[SUGGESTIONS];
  int least = INT_MAX, count = 0;
  for (*grade = GRADES; *grade < GRADES + GRADE_COUNT; ++*grade) {
    if (is_named(*grade, key.text))
      return HONE_OK;
    const int distance = distance_to(*grade, key);
    if (distance < least) {
      least = distance;
      count = 0;
    }
    if (distance == least && count < SUGGESTIONS)
      nearest[count++] = (*grade)->name;
  }
  return FAIL(error, HONE_REFUSED, "unknown grade '%.60s'; did you mean %s?", name,
              words_list((Words){nearest, count}).text);
}

double grade_strength(const Grade *grade, double thickness) {
  for (int k = 0; k < MAX_GRADE_STEPS && grade->strengths[k] > 0; k++)
    if (!grade->limits || thickness <= grade->limits[k] * (1 + 1e-9))
      return grade->strengths[k] * grade->standard->unit;
  return 0;
}
