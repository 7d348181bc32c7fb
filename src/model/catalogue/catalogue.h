/* Steel sections by name. These functions need the C locale for numbers: see with_c_numbers. */
#ifndef HONE_MODEL_CATALOGUE_CATALOGUE_H
#define HONE_MODEL_CATALOGUE_CATALOGUE_H

#include "model/catalogue/profile.h"

/* Refuses a name that is not known, with the nearest ones. */
Status catalogue_find(const char *name, Profile *profile, Error *error);

/* The section that `pattern` names; or else those listed whose names start with it, where * stands
   for any text and ? for one character. They are in `arena`. Refuses a pattern that matches none.
 */
Status catalogue_match(const char *pattern, Arena *arena, Profile **profiles, int *count);

#endif
