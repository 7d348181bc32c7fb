/* NAME.envelope-forces.csv, -reactions.csv and -displacements.csv: the least and the most of each
   value over an analysis's loads, with the load that gives it. */
#ifndef HONE_OUTPUT_ENVELOPE_TABLES_H
#define HONE_OUTPUT_ENVELOPE_TABLES_H

#include "output/store.h"

/* Collective. Writes nothing unless the analysis has an envelope, and stored a frame for every one
   of several loads. */
Status envelope_tables_write(Store *store, int analysis, Arena *arena);

#endif
