/* Parts that are far stiffer than what holds them, such as links that are meant to be rigid.

   A part's forces are its stiffness times differences of its movements, so round-off in those grows
   with the stiffness, and soon swamps them. Such a part, if elastic, is therefore made
   less stiff, all by one ratio, so long as it still adds no more than STIFF_PART_ERROR to the
   flexibility of the members round it. */
#ifndef HONE_MEMBER_STIFF_PARTS_H
#define HONE_MEMBER_STIFF_PARTS_H

#include "section/section.h"

static const double STIFF_PART_ERROR = 1e-4;

/* Sets Member.kept_stiffness, and then Model.contrast. */
Status stiff_parts_soften(Model *model, const Section *sections, Error *error);

static inline double kept_stiffness(const Member *member) {
  return member->kept_stiffness > 0 ? member->kept_stiffness : 1;
}

#endif
