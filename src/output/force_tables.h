/* NAME.forces.csv and NAME.reactions.csv, from the stored steps. */
#ifndef HONE_OUTPUT_FORCE_TABLES_H
#define HONE_OUTPUT_FORCE_TABLES_H

#include "output/store.h"

/* Collective. A path gives its peak and its last step; other analyses give every stored state. */
Status force_tables_write(Store *store, int analysis, Arena *arena);

#endif
