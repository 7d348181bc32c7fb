/* Loads on a member other than a uniform one, as what they do at the ends of its elements. */
#ifndef HONE_MEMBER_SPAN_LOADS_H
#define HONE_MEMBER_SPAN_LOADS_H

#include "member/lane_data.h"
#include "member/mesh.h"

/* An element has four EndLoad rows: at each end, one of the point loads, and one of the line loads
   for a member of unit length. They are in global axes, and `along` and `bimoment` have the
   member's length for their unit of arm, so that the rows hold for any length. */
enum { ROWS_AN_ELEMENT = 4 };

static inline int end_load_row(int element, int end, bool concentrated) {
  return ROWS_AN_ELEMENT * element + 2 * end + !concentrated;
}

/* Adds `weight` times `load` to its member's `rows`. For scalar code only. */
void span_load_add(const Model *model, const Section *section, const SpanLoad *load, double weight,
                   EndLoad *rows);

#endif
