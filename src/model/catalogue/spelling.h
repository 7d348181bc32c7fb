/* Sections whose names spell their own sizes, such as CHS 114.3x5. */
#ifndef HONE_MODEL_CATALOGUE_SPELLING_H
#define HONE_MODEL_CATALOGUE_SPELLING_H

#include "model/catalogue/profile.h"

/* Writes out the second side of a square tube or an equal angle: SHS 100x5 is SHS 100x100x5. */
void spelling_complete(Designation *designation);

/* Whether the family takes any size, and in as many numbers as these. Letters are not compared. */
bool spelling_suits(FamilyId family, const Designation *designation);

/* For a designation that suits the family. Gives NULL, or why its sizes make no section. */
const char *spelling_read(FamilyId family, const Designation *designation, Profile *profile);

#endif
