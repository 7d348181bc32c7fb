/* Gauss-Legendre rules on [0, 1]. */
#ifndef HONE_SECTION_GAUSS_H
#define HONE_SECTION_GAUSS_H

enum { MAX_GAUSS_POINTS = 8 };

typedef struct {
  int count;
  double at[MAX_GAUSS_POINTS], weight[MAX_GAUSS_POINTS]; /* ascending; the weights add up to 1 */
} GaussRule;

/* Exact for polynomials of degree below 2 count. */
GaussRule gauss_rule(int count);

#endif
