/* A search for the least energy along a correction, from the energy's slope alone.

   Where fibres yield that slope is a broken line. Stopping short of its corner would only lead to
   the same correction again, so a search that has gone too far must end near the least. */
#ifndef HONE_BASE_LINE_SEARCH_H
#define HONE_BASE_LINE_SEARCH_H

#include <math.h>
#include <stdbool.h>

typedef struct {
  double start; /* the slope at 0, which is negative */
  double share; /* of the correction, at which the next slope is wanted */
  double low, low_slope, high, high_slope;
} LineSearch;

static inline LineSearch line_search_start(double start, double share) {
  return (LineSearch){start, share, 0, start, share, NAN};
}

/* Takes the slope at `share`, NaN if there is none. Gives the change of share, or 0 to stay. */
static inline double line_search_next(LineSearch *search, double slope) {
  const double was = search->share;
  if (slope < -0.7 * search->start && (was == search->high || slope > 0.6 * search->start))
    return 0;
  *(slope < 0 ? &search->low : &search->high) = was;
  *(slope < 0 ? &search->low_slope : &search->high_slope) = slope;
  const double secant = search->low_slope / (search->low_slope - search->high_slope);
  const double between = fmin(0.9, fmax(search->low > 0 ? 0.4 : 0.2, secant));
  search->share = search->low + between * (search->high - search->low);
  return search->share - was;
}

#endif
