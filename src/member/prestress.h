/* Prestress, as the strain that is imposed on a member to give it. */
#ifndef HONE_MEMBER_PRESTRESS_H
#define HONE_MEMBER_PRESTRESS_H

#include "section/section.h"

double prestress_strain(const Member *member, const Section *section);

/* Refuses a prestress that its member cannot hold. */
Status prestress_check(const Model *model, const Section *sections, Error *error);

#endif
