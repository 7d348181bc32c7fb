/* The families of steel sections, and the sizes that the catalogue lists. */
#ifndef HONE_MODEL_CATALOGUE_TABLES_H
#define HONE_MODEL_CATALOGUE_TABLES_H

#include "model/model.h"

typedef enum {
  EN_IPE,
  EN_HEA,
  EN_HEB,
  EN_HEM,
  EN_HD,
  EN_IPN,
  EN_UB,
  EN_UC,
  EN_UPN,
  EN_UPE,
  EN_PFC,
  EN_L,
  EN_CHS,
  EN_SHS,
  EN_RHS,
  EN_CFSHS,
  EN_CFRHS,
  US_W,
  US_HP,
  US_M,
  US_S,
  US_C,
  US_MC,
  US_WT,
  US_MT,
  US_ST,
  US_L,
  US_HSS,
  US_HSS_ROUND,
  US_PIPE,
  JIS_H,
  JIS_BH,
  JIS_C,
  JIS_L,
  JIS_STK,
  JIS_STKR,
  JIS_BCR,
  JIS_BCP,
  FAMILY_COUNT
} FamilyId;

static const double INCH = 25.4; /* mm */

typedef struct {
  const char *letters;
  ShapeKind kind;
  const char *about;
  const char *example; /* NULL unless its names spell their sizes, and so may have any */
} Family;

/* In inches for an American family, and otherwise in mm. */
typedef struct {
  double h, b;   /* both are a round tube's diameter */
  double tw, tf; /* both are the wall of a tube or an angle */
  double r;      /* at the root, or outside a tube's corner */
  double toe;    /* the radius at a flange's tip */
  double slope;  /* of a flange's inner face */
  double gauge;  /* from the tip to where the flange is tf thick; 0 for halfway to the web */
} NominalSizes;

typedef struct {
  FamilyId family;
  const char *name;
  NominalSizes sizes; /* all 0 where the name says them all */
} CatalogueRow;

extern const Family FAMILIES[FAMILY_COUNT];
extern const CatalogueRow CATALOGUE_ROWS[];
extern const int CATALOGUE_ROW_COUNT;

static inline bool family_is_american(FamilyId family) {
  return family >= US_W && family < JIS_H;
}

static inline bool family_is_japanese(FamilyId family) {
  return family >= JIS_H;
}

#endif
