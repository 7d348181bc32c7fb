/* The limits on a design, each met where its value is at most 0:

     a timber check      its utilisation less 1
     the total length    its share of the most allowed, less 1
     a bound on a node   how far the node is past it, in mean member lengths

   Every function that returns a Status is collective. */
#ifndef HONE_DESIGN_RESPONSE_LIMITS_H
#define HONE_DESIGN_RESPONSE_LIMITS_H

#include "design/response/stress.h"
#include "design/solver/problem.h"

typedef struct {
  Design *design;
  int stress_count; /* one for each load, or 0 with no allowable stresses */
  Stress *stresses;
  double violation;   /* the largest value, or 0 */
  double utilisation; /* the largest of any member */

  Governing *predicted; /* [model's member_count] */
  double *moves;        /* [model's node_count] */
  double *slopes;       /* [local members] */
  int broken_count;
  struct Broken *broken;
} Limits;

Status limits_create(Design *design, Limits *limits);

/* At the design's present shape, to which the calls below then refer. */
Status limits_evaluate(Limits *limits);

/* As the calls of the same names in Problem. */
Status limits_screen(Limits *limits, const double *step, double level, LimitList *list);
Status limits_values(Limits *limits, const LimitId *ids, int count, double *values,
                     double *gradients);

/* Names the limits that are broken by more than `tolerance`, the worst first, in `text` [size]. */
void limits_describe(Limits *limits, double tolerance, char *text, size_t size);

#endif
