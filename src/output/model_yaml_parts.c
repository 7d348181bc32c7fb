#include "output/model_yaml_parts.h"

#include <math.h>

#include "base/words.h"

void yaml_write_text(FILE *out, const char *text) {
  fputc('"', out);
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    if (*c == 0xc2 && c[1] >= 0x80 && c[1] <= 0xa0) /* controls, and the no-break space */
      fprintf(out, "\\x%02x", *++c);
    else if (*c < ' ' || *c == 0x7f)
      fprintf(out, "\\x%02x", *c);
    else if ((*c == 0xe2 || *c == 0xef) && c[1] && c[2]) {
      /* These two ranges hold line separators and marks that a reader would not keep. */
      fprintf(out, "\\u%04x", (*c & 0xf) << 12 | (c[1] & 0x3f) << 6 | (c[2] & 0x3f));
      c += 2;
    } else
      fprintf(out, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
  }
  fputc('"', out);
}

void yaml_write_number(FILE *out, const char *key, double number) {
  fprintf(out, ", %s: %s", key, number_text(number).text);
}

void yaml_write_list(FILE *out, int count, const double *numbers) {
  for (int k = 0; k < count; k++)
    fprintf(out, "%s%s", k ? ", " : "[", isinf(numbers[k]) ? "null" : number_text(numbers[k]).text);
  fputc(']', out);
}

void yaml_write_numbers(FILE *out, const char *key, int count, const double *numbers) {
  fprintf(out, ", %s: ", key);
  yaml_write_list(out, count, numbers);
}

void yaml_write_if_given(FILE *out, const char *key, double number) {
  if (number != 0)
    yaml_write_number(out, key, number);
}

void yaml_write_name(FILE *out, const char *name) {
  fputs("  ", out);
  yaml_write_text(out, name);
  fputs(":", out);
}

void yaml_write_key(YamlOptions *options, const char *key) {
  fprintf(options->out, "%s%s: ", options->open ? ", " : options->opening, key);
  options->open = true;
}
