#include "output/csv.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS = 10, LARGEST_EXACT_POWER = 22 };

void csv_print_text(FILE *stream, const char *text) {
  const bool quoted = strpbrk(text, ",;\"\t\r\n");
  const bool formula = *text && strchr("=+-@\t\r", *text);
  (void)fprintf(stream, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
  for (; *text; text++)
    (void)fprintf(stream, *text == '"' ? "\"%c" : "%c", *text);
  (void)fputs(quoted ? "\"" : "", stream);
}

char *csv_put_integer(char *to, uint64_t integer) {
  char backwards[CSV_CELL_BYTES];
  int count = 0;
  do {
    backwards[count++] = (char)('0' + integer % 10);
    integer /= 10;
  } while (integer > 0);
  while (count > 0)
    *to++ = backwards[--count];
  return to;
}

static double times_power_of_ten(double number, int power) {
  static const double POWERS[LARGEST_EXACT_POWER + 1] = {
      1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
      1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  for (; power > LARGEST_EXACT_POWER; power -= LARGEST_EXACT_POWER)
    number *= POWERS[LARGEST_EXACT_POWER];
  for (; power < -LARGEST_EXACT_POWER; power += LARGEST_EXACT_POWER)
    number /= POWERS[LARGEST_EXACT_POWER];
  return power >= 0 ? number * POWERS[power] : number / POWERS[-power];
}

/* Puts the DIGITS leading digits of `size`, and gives the power of ten of the first. */
static int leading_digits(double size, char digits[CSV_CELL_BYTES]) {
  int power = (int)floor(M_LN2 / M_LN10 * ilogb(size)); /* right, or too low by one */
  double scaled = rint(times_power_of_ten(size, DIGITS - 1 - power));
  if (scaled >= times_power_of_ten(1, DIGITS))
    scaled = rint(times_power_of_ten(size, DIGITS - 1 - ++power));
  (void)csv_put_integer(digits, (uint64_t)scaled);
  return power;
}

/* Puts the digits with a point after `whole` of them, and drops the zeros that end a fraction. */
static char *put_decimal(char *to, const char *digits, int whole) {
  int count = DIGITS;
  while (count > whole && digits[count - 1] == '0')
    count--;
  if (whole <= 0)
    *to++ = '0';
  for (int k = whole < 0 ? whole : 0; k < count; k++) {
    if (k == whole)
      *to++ = '.';
    *to++ = (char)(k < 0 ? '0' : digits[k]);
  }
  return to;
}

char *csv_put_number(char *to, double number) {
  if (number == 0)
    return csv_put_integer(to, 0);
  if (!isfinite(number))
    return to;
  if (number < 0)
    *to++ = '-';
  char digits[CSV_CELL_BYTES] = "";
  const int power = leading_digits(fabs(number), digits);
  if (power >= -4 && power < DIGITS)
    return put_decimal(to, digits, power + 1);
  to = put_decimal(to, digits, 1);
  *to++ = 'e';
  *to++ = power < 0 ? '-' : '+';
  return csv_put_integer(to, (uint64_t)abs(power));
}
