/* The catalogue in print, with the properties that hone computes. */
#ifndef HONE_SECTION_LISTING_H
#define HONE_SECTION_LISTING_H

#include <stdio.h>

#include "base/error.h"

/* The sections that match `pattern`, as in catalogue_match; or the families, if it is empty. */
Status listing_write(const char *pattern, FILE *out, Error *error);

#endif
