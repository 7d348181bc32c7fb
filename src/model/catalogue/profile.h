/* A steel section as its standard gives it, and as hone models it. */
#ifndef HONE_MODEL_CATALOGUE_PROFILE_H
#define HONE_MODEL_CATALOGUE_PROFILE_H

#include "model/catalogue/designation.h"
#include "model/catalogue/tables.h"

typedef struct {
  FamilyId family;
  DesignationText name; /* as the catalogue writes it */
  double unit;          /* of the sizes, in mm */
  NominalSizes sizes;
} Profile;

/* Sets the kind and sizes of `shape`, in a unit of `millimetres`. An outline has parallel flanges
   and square toes, so a section with others gets the plates that act as its own do. */
void profile_shape(const Profile *profile, double millimetres, Shape *shape);

#endif
