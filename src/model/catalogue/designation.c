#include "model/catalogue/designation.h"

#include <stdio.h>
#include <string.h>

#include "base/words.h"

typedef struct {
  const char *written, *meant;
} Synonym;

static const Synonym SIGNS[] = {{"-", " "},      {"_", " "},   {"\t", " "},  {"\u00a0", " "},
                                {"\u3000", " "}, {"–", " "},   {"×", "X"},   {"□", "STKR"},
                                {"○", "STK"},    {"φ", "STK"}, {"Φ", "STK"}, {"Ø", "CHS"},
                                {"ø", "CHS"},    {"[", "C"}};

static const Synonym LETTERS[] = {
    {"UKB", "UB"},    {"UKC", "UC"},      {"UKPFC", "PFC"},   {"UKA", "L"},     {"UNP", "UPN"},
    {"INP", "IPN"},   {"HFCHS", "CHS"},   {"CFCHS", "CHS"},   {"CHSCF", "CHS"}, {"HFSHS", "SHS"},
    {"HFRHS", "RHS"}, {"SHSCF", "CFSHS"}, {"RHSCF", "CFRHS"}, {"P", "STK"}};

static void append(DesignationText *to, const char *text) {
  const size_t used = strlen(to->text);
  const size_t bytes = strnlen(text, sizeof to->text - 1 - used);
  memcpy(to->text + used, text, bytes);
  to->text[used + bytes] = '\0';
}

static const Synonym *sign_at(const char *text) {
  for (size_t k = 0; k < sizeof SIGNS / sizeof *SIGNS; k++)
    if (*text == *SIGNS[k].written && !strncmp(text, SIGNS[k].written, strlen(SIGNS[k].written)))
      return &SIGNS[k];
  return NULL;
}

/* In capitals, with each sign replaced, and `space` for each space. */
static DesignationText plain_text(const char *name, const char *space) {
  DesignationText plain = {""};
  while (*name) {
    const Synonym *sign = sign_at(name);
    const char own[2] = {ascii_upper(*name), '\0'};
    const char *meant = sign ? sign->meant : own;
    append(&plain, *meant == ' ' ? space : meant);
    name += sign ? strlen(sign->written) : 1;
  }
  return plain;
}

DesignationText designation_key(const char *name) {
  return plain_text(name, "");
}

static const char *skip_spaces(const char *text) {
  return text + strspn(text, " ");
}

static DesignationText take_letters(const char **text) {
  DesignationText letters = {""};
  for (int count = 0; **text == ' ' || (**text >= 'A' && **text <= 'Z'); ++*text)
    if (**text != ' ')
      letters.text[count++] = **text;
  return letters;
}

/* `scale` is multiplied by ten for each digit. */
static double take_digits(const char **text, double value, double *scale) {
  for (; ascii_digit(**text); ++*text) {
    value = 10 * value + (**text - '0');
    *scale *= 10;
  }
  return value;
}

static bool starts_fraction(const char *text) {
  const size_t digits = strspn(text, "0123456789");
  return digits > 0 && text[digits] == '/';
}

/* A fraction is below 1, so the digits that it cannot use are a whole number: 31/2 is 3 1/2. */
static double take_fraction(const char **text) {
  const char *slash = strchr(*text, '/'), *end = slash + 1;
  double unused = 1, whole = 0;
  const double denominator = take_digits(&end, 0, &unused);
  for (const char *from = *text; from < slash; from++) {
    const char *rest = from;
    const double numerator = take_digits(&rest, 0, &unused);
    if (numerator < denominator && *from != '0') {
      *text = end;
      return whole + numerator / denominator;
    }
    whole = 10 * whole + (*from - '0');
  }
  return 0;
}

/* Such as 200, 114.3, .25, 1/4 or 3 1/2. Gives 0 if there is none. */
static double take_size(const char **text) {
  if (starts_fraction(*text))
    return take_fraction(text);
  double unused = 1, scale = 1;
  const double whole = take_digits(text, 0, &unused);
  if (**text == '.') {
    ++*text;
    const double digits = take_digits(text, whole, &scale);
    return digits / scale;
  }
  *text = skip_spaces(*text);
  return starts_fraction(*text) ? whole + take_fraction(text) : whole;
}

static bool starts_size(const char *text) {
  return ascii_digit(text[*text == '.']);
}

static void use_catalogue_letters(Designation *designation) {
  char *letters = designation->letters.text;
  designation->japanese = strncmp(letters, "JIS", 3) == 0;
  if (designation->japanese)
    memmove(letters, letters + 3, MAX_DESIGNATION - 3);
  if (strcmp(letters, "PIPE") != 0) { /* only a pipe's suffix is not part of its family's name */
    append(&designation->letters, designation->suffix.text);
    designation->suffix.text[0] = '\0';
  }
  for (size_t k = 0; k < sizeof LETTERS / sizeof *LETTERS; k++)
    if (strcmp(letters, LETTERS[k].written) == 0)
      (void)snprintf(letters, MAX_DESIGNATION, "%s", LETTERS[k].meant);
}

bool designation_parse(const char *name, Designation *designation) {
  const DesignationText plain = plain_text(name, " ");
  const char *text = plain.text;
  *designation = (Designation){.letters = take_letters(&text)};
  while (starts_size(text) && designation->count < MAX_DESIGNATION_SIZES) {
    designation->size[designation->count++] = take_size(&text);
    text = skip_spaces(text);
    if ((*text != 'X' && *text != '*') || !starts_size(skip_spaces(text + 1)) ||
        designation->count == MAX_DESIGNATION_SIZES)
      break;
    text = skip_spaces(text + 1);
  }
  designation->suffix = take_letters(&text);
  use_catalogue_letters(designation);
  return !*text && strlen(plain.text) + 1 < MAX_DESIGNATION;
}
