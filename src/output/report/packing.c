#include "output/report/packing.h"

#include <math.h>

#include "output/summary.h"

/* Items are encoded a block at a time. A multiple of 3, so only the last block needs padding. */
enum { BLOCK_ITEMS = 384, BLOCK_BYTES = 8 * BLOCK_ITEMS };

static void write_block(const Packer *packer, const int64_t *items, int count, int item_bytes) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  uint8_t bytes[BLOCK_BYTES + 2] = {0};
  int size = 0;
  for (int k = 0; k < count; k++)
    for (int byte = 0; byte < item_bytes; byte++)
      bytes[size++] = (uint8_t)((uint64_t)items[k] >> 8 * byte);

  char text[BLOCK_BYTES / 3 * 4 + 1];
  int length = 0;
  for (int k = 0; k < size; k += 3) {
    const int bits = bytes[k] << 16 | bytes[k + 1] << 8 | bytes[k + 2];
    text[length++] = DIGITS[bits >> 18];
    text[length++] = DIGITS[bits >> 12 & 63];
    text[length++] = k + 1 < size ? DIGITS[bits >> 6 & 63] : '=';
    text[length++] = k + 2 < size ? DIGITS[bits & 63] : '=';
  }
  text[length] = '\0';
  fputs(text, packer->stream);
}

static int block_items(int64_t first, int64_t count) {
  return count - first < BLOCK_ITEMS ? (int)(count - first) : BLOCK_ITEMS;
}

static int begin_array(Packer *packer) {
  fprintf(packer->stream, "<script type=\"text/plain\" id=\"array%d\">", packer->slot_count);
  return packer->slot_count++;
}

static void end_element(const Packer *packer) {
  fputs("</script>\n", packer->stream);
}

json_t *pack_reals(Packer *packer, const double *values, int64_t count) {
  double largest = 0;
  for (int64_t k = 0; k < count; k++)
    if (isfinite(values[k]) && fabs(values[k]) > largest)
      largest = fabs(values[k]);
  const double scale = largest / INT16_MAX;

  const int slot = begin_array(packer);
  for (int64_t first = 0; first < count; first += BLOCK_ITEMS) {
    int64_t block[BLOCK_ITEMS];
    const int items = block_items(first, count);
    for (int k = 0; k < items; k++) {
      const double scaled = values[first + k] / scale;
      block[k] = isfinite(scaled) ? lrint(scaled) : 0;
    }
    write_block(packer, block, items, 2);
  }
  end_element(packer);
  return json_pack("{si si sf sf}", "slot", slot, "bytes", 2, "scale", scale, "largest", largest);
}

json_t *pack_integers(Packer *packer, const int64_t *values, int64_t count) {
  int64_t largest = 0;
  for (int64_t k = 0; k < count; k++)
    if (values[k] > largest)
      largest = values[k];
  const int bytes = largest <= INT8_MAX    ? 1
                    : largest <= INT16_MAX ? 2
                    : largest <= INT32_MAX ? 4
                                           : 8;
  const int slot = begin_array(packer);
  for (int64_t first = 0; first < count; first += BLOCK_ITEMS)
    write_block(packer, values + first, block_items(first, count), bytes);
  end_element(packer);
  return json_pack("{si si sI}", "slot", slot, "bytes", bytes, "largest", (json_int_t)largest);
}

Status pack_set(const Packer *packer, json_t *object, const char *key, json_t *value) {
  return summary_made(json_object_set_new(object, key, value) == 0, packer->error);
}

Status pack_append(const Packer *packer, json_t *list, json_t *value) {
  return summary_made(json_array_append_new(list, value) == 0, packer->error);
}

/* A '<' can only stand in a string, where its escape means the same and cannot end the element. */
static int write_json(const char *text, size_t size, void *stream) {
  for (size_t k = 0; k < size; k++) {
    if (text[k] == '<')
      fputs("\\u003c", stream);
    else
      putc(text[k], stream);
  }
  return 0;
}

Status pack_tree(const Packer *packer, const json_t *tree) {
  fputs("<script type=\"application/json\" id=\"data\">", packer->stream);
  const size_t style = JSON_COMPACT | JSON_REAL_PRECISION(12);
  TRY(summary_made(json_dump_callback(tree, write_json, packer->stream, style) == 0,
                   packer->error));
  end_element(packer);
  return HONE_OK;
}

void pack_text(const Packer *packer, const char *text) {
  for (; text && *text; text++) {
    if (*text == '<' || *text == '>' || *text == '&')
      fputs(*text == '<' ? "&lt;" : *text == '>' ? "&gt;" : "&amp;", packer->stream);
    else
      putc(*text, packer->stream);
  }
}
