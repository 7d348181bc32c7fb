/* The files in page/, joined into one text by embed.sh when hone is built. */
#ifndef HONE_OUTPUT_REPORT_PAGE_H
#define HONE_OUTPUT_REPORT_PAGE_H

extern const unsigned char REPORT_PAGE[];

#endif
