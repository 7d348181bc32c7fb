/* The laws with no sliders, behind law.h. Each `build` completes a Law whose material is set. */
#ifndef HONE_SECTION_SMOOTH_LAWS_H
#define HONE_SECTION_SMOOTH_LAWS_H

#include "section/law.h"

/* A smooth curve counts as straight while it is within this fraction of its first tangent. */
static const double STRAIGHT_ENOUGH = 1e-10;

void ramberg_osgood_build(Law *law);
Response ramberg_osgood_respond(const Law *law, const double *history, double strain);
double ramberg_osgood_commit(const Law *law, double *history, double from, double to);

void menegotto_pinto_build(Law *law);
Response menegotto_pinto_respond(const Law *law, const double *history, double strain);
double menegotto_pinto_commit(const Law *law, double *history, double from, double to);

#endif
