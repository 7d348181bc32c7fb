/* Grades of structural steel, in MPa and mm. */
#ifndef HONE_MODEL_CATALOGUE_GRADES_H
#define HONE_MODEL_CATALOGUE_GRADES_H

#include "base/error.h"

enum { MAX_GRADE_STEPS = 8 };

/* The same for every grade: Poisson's ratio, the tangent after yield over E, and N/mm^3. */
static const double STEEL_POISSON = 0.3, STEEL_HARDENING = 0.01, STEEL_WEIGHT = 77e-6;

typedef struct {
  double E, alpha; /* alpha is for a degree Celsius */
  double unit;     /* of its grades' strengths, in MPa */
} SteelStandard;

typedef struct {
  const char *name;
  const SteelStandard *standard;
  const char *suffixes; /* that may follow the name, each between spaces */
  const double *limits; /* the thickness up to which each strength holds; NULL for any */
  double strengths[MAX_GRADE_STEPS];
} Grade;

/* Refuses a name that is not known, with the nearest ones. */
Status grade_find(const char *name, const Grade **grade, Error *error);

/* The yield strength of a plate; 0 beyond the thicknesses that the grade covers. */
double grade_strength(const Grade *grade, double thickness);

#endif
