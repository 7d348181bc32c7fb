/* The timber checks of Kumakawa's appendix D, for a member under axial force and bending:

     tension       N / (A ft) + M / (Z fb) <= 1
     compression  -N / (A eta fc) + M / (Z fb) <= 1

   eta falls with the slenderness, the member's length over its least radius of gyration. M / Z is
   the stress at a corner, or that of the resultant moment in a round section. A member's
   utilisation is the largest of many smooth checks: one for each place and choice of signs. */
#ifndef HONE_DESIGN_RESPONSE_TIMBER_H
#define HONE_DESIGN_RESPONSE_TIMBER_H

#include "section/section.h"

enum { TIMBER_PLACES = 17, TIMBER_SIGNS = 8, TIMBER_CHECKS = TIMBER_PLACES * TIMBER_SIGNS };

typedef struct {
  const OptimizeSpec *allowable;
  const Section *section;
  bool bar;
  double length;
  const double *forces; /* [3][6], as in Fields.force */
} TimberMember;

typedef struct {
  double value;
  double by_force[3][6], by_length; /* its derivatives */
} TimberCheck;

/* Why the checks cannot be made on a member of this section, or NULL if they can. A beam's section
   must have section moduli. */
const char *timber_obstacle(const Section *section);

/* eta, and its `slope`. */
double timber_buckling_factor(double slenderness, double *slope);

/* `check` is below TIMBER_CHECKS. */
TimberCheck timber_check(const TimberMember *member, int check);

/* The largest value, and the `check` that has it. */
double timber_utilisation(const TimberMember *member, int *check);

#endif
