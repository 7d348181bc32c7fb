#include "model/catalogue/tables.h"

/* A row leaves out the fields that are 0. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

const Family FAMILIES[FAMILY_COUNT] = {
#include "model/catalogue/families.inc"
};

const CatalogueRow CATALOGUE_ROWS[] = {
#include "model/catalogue/imported.inc"
#include "model/catalogue/supplement.inc"
};

const int CATALOGUE_ROW_COUNT = sizeof CATALOGUE_ROWS / sizeof *CATALOGUE_ROWS;
