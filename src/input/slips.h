/* Warnings of what is valid, but is unlikely to be meant. Each kind of slip gets one warning at
   most, which names the first and counts the rest. */
#ifndef HONE_INPUT_SLIPS_H
#define HONE_INPUT_SLIPS_H

#include "input/reader.h"

/* Once the members are read. `root` is the model file. */
Status warn_of_slips(Reader *reader, Field root);

/* A part of that. `shares` [material_count] are the materials' shares of the members' length. */
Status warn_of_material_slips(Reader *reader, const double *shares);

/* " (like 3 more)", or nothing if `count` is 1. */
static inline Phrase like_more(int count) {
  Phrase phrase = {""};
  if (count > 1)
    (void)snprintf(phrase.text, sizeof phrase.text, " (like %d more)", count - 1);
  return phrase;
}

#endif
