/* A section's name, taken apart so that the ways of writing it compare equal. */
#ifndef HONE_MODEL_CATALOGUE_DESIGNATION_H
#define HONE_MODEL_CATALOGUE_DESIGNATION_H

#include <stdbool.h>

enum { MAX_DESIGNATION = 64, MAX_DESIGNATION_SIZES = 4 };

typedef struct {
  char text[MAX_DESIGNATION];
} DesignationText;

/* "Pipe3-1/2XS" has the letters PIPE, the size 3.5 and the suffix XS. */
typedef struct {
  DesignationText letters, suffix; /* in capitals */
  bool japanese;                   /* it began with JIS */
  int count;
  double size[MAX_DESIGNATION_SIZES];
} Designation;

/* False unless the name is letters, sizes with an x between them, and letters again. Other forms of
   a family's letters become the catalogue's: HE 200 B gives HEB. */
bool designation_parse(const char *name, Designation *designation);

/* In capitals, with X for the sign of multiplication, and no spaces or hyphens. A * stays. */
DesignationText designation_key(const char *name);

#endif
