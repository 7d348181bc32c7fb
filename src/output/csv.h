/* Cells of the CSV files that hone writes. */
#ifndef HONE_OUTPUT_CSV_H
#define HONE_OUTPUT_CSV_H

#include <stdint.h>
#include <stdio.h>

/* Quoted where need be, and never taken for a formula by a spreadsheet. */
void csv_print_text(FILE *stream, const char *text);

/* For tables of millions of cells, where printf would be slower than the analysis. Each puts at
   most CSV_CELL_BYTES at `to`, with no final zero, and gives the end. A number has ten significant
   digits. */
enum { CSV_CELL_BYTES = 24 };
char *csv_put_number(char *to, double number);
char *csv_put_integer(char *to, uint64_t integer);

#endif
