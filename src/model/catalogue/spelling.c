#include "model/catalogue/spelling.h"

#include <stdio.h>
#include <string.h>

#include "base/words.h"

/* A name gives no unit. Above these first sizes, an angle or an HSS is in mm. */
static const double LARGEST_INCH_ANGLE = 14, LARGEST_INCH_HSS = 36;
/* In mm: what lies outside was written in another unit. */
static const double LEAST_SIDE = 5, GREATEST_SIDE = 1e4, LEAST_WALL = 0.1;
/* The design wall of an HSS over its nominal one (AISC 360, B4.2). */
static const double HSS_WALL = 0.93;

void spelling_complete(Designation *designation) {
  const Words square = WORDS("L", "SHS", "CFSHS", "STKR", "BCR", "BCP");
  if (designation->count != 2 || words_find(square, designation->letters.text) < 0)
    return;
  designation->size[designation->count++] = designation->size[1];
  designation->size[1] = designation->size[0];
}

bool spelling_suits(FamilyId family, const Designation *designation) {
  const ShapeKind kind = FAMILIES[family].kind;
  const int count = kind == SHAPE_PIPE ? 2 : kind == SHAPE_BOX || kind == SHAPE_ANGLE ? 3 : 4;
  if (!FAMILIES[family].example || designation->count != count)
    return false;
  return kind != SHAPE_ANGLE || (family == US_L) == (designation->size[0] <= LARGEST_INCH_ANGLE);
}

/* The outer radius that each standard takes for its tables, in walls. */
static double corner_radius(FamilyId family, double wall) {
  switch (family) {
  case EN_SHS:
  case EN_RHS:
    return 1.5;
  case EN_CFSHS:
  case EN_CFRHS:
    return wall <= 6 ? 2 : wall <= 10 ? 2.5 : 3;
  case JIS_BCR:
    return 2.5;
  case JIS_BCP:
    return 3.5;
  default:
    return 2;
  }
}

/* From the listed section of the nearest size, and in proportion if this one is smaller. */
static void borrow_radii(FamilyId family, NominalSizes *sizes) {
  double least = INFINITY;
  for (const CatalogueRow *row = CATALOGUE_ROWS; row < CATALOGUE_ROWS + CATALOGUE_ROW_COUNT;
       row++) {
    const NominalSizes *listed = &row->sizes;
    if (row->family != family)
      continue;
    const double distance = fabs(log(listed->h / sizes->h)) + fabs(log(listed->b / sizes->b)) +
                            fabs(log(listed->tf / sizes->tf)) / 10;
    if (distance >= least)
      continue;
    least = distance;
    const double share = fmin(1, fmin(sizes->h / listed->h, sizes->b / listed->b));
    sizes->r = share * listed->r;
    sizes->toe = fmin(share * listed->toe, sizes->tf);
    sizes->slope = listed->slope;
  }
}

/* The limits on thickness also tell a name that lacks its last size, such as HSS8X4 or L 100x50. */
static const char *fault_of(const Profile *profile) {
  const NominalSizes *sizes = &profile->sizes;
  const FamilyId family = profile->family;
  const double side = fmin(sizes->h, sizes->b), thickest = fmax(sizes->tw, sizes->tf);
  const double walls = family == US_HSS_ROUND ? 4 : FAMILIES[family].kind == SHAPE_PIPE ? 2 : 3;
  if (!(side * profile->unit >= LEAST_SIDE &&
        fmax(sizes->h, sizes->b) * profile->unit <= GREATEST_SIDE &&
        fmin(sizes->tw, sizes->tf) * profile->unit >= LEAST_WALL))
    return "a name's sizes are in mm or inches, whatever the model's units";
  if ((family == EN_SHS || family == EN_CFSHS) && sizes->h != sizes->b)
    return "its sides differ, so it is an RHS";
  if (family == JIS_C && sizes->tw > 2 * sizes->tf)
    return "it reads as a lipped channel, which hone lacks";
  if (!(walls * thickest < side && 2 * sizes->r < side) ||
      (family_is_american(family) && thickest * profile->unit > 2 * INCH))
    return "its plates are too thick for its size";
  if (sizes->slope * (sizes->b - sizes->tw) / 2 + sizes->toe / 4 >= sizes->tf)
    return "its flanges are too thin for their taper";
  return NULL;
}

/* In the style of the family's example. */
static DesignationText name_of(FamilyId family, const Designation *designation) {
  const char *example = FAMILIES[family].example;
  DesignationText name = {""};
  memcpy(name.text, example, strcspn(example, "0123456789"));
  for (int k = 0; k < designation->count; k++) {
    const size_t used = strlen(name.text);
    (void)snprintf(name.text + used, sizeof name.text - used, "%s%.7g",
                   k == 0                       ? ""
                   : family_is_american(family) ? "X"
                                                : "x",
                   designation->size[k]);
  }
  return name;
}

const char *spelling_read(FamilyId family, const Designation *designation, Profile *profile) {
  const ShapeKind kind = FAMILIES[family].kind;
  const double *size = designation->size;
  const int last = designation->count - 1;
  const bool inches = family_is_american(family) && size[0] <= LARGEST_INCH_HSS;
  const double share = family == US_HSS || family == US_HSS_ROUND ? HSS_WALL : 1;
  NominalSizes sizes = {.h = size[0],
                        .b = size[kind == SHAPE_PIPE ? 0 : 1],
                        .tw = share * size[last == 3 ? 2 : last],
                        .tf = share * size[last]};
  if (kind == SHAPE_BOX)
    sizes.r = corner_radius(family, sizes.tw) * sizes.tw;
  else if (kind != SHAPE_PIPE && sizes.h * sizes.b * sizes.tf > 0)
    borrow_radii(family, &sizes);
  *profile = (Profile){family, name_of(family, designation), inches ? INCH : 1, sizes};
  return fault_of(profile);
}
