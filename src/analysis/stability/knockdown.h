/* Kumakawa's knockdown factor for two-way grid domes with semi-rigid joints (eq. 2.9 to 2.12). */
#ifndef HONE_ANALYSIS_STABILITY_KNOCKDOWN_H
#define HONE_ANALYSIS_STABILITY_KNOCKDOWN_H

#include "section/section.h"

typedef struct {
  double mean_length; /* L0, over all members */
  double kappa;       /* K L0 / (E Iy) of the softest joint; INFINITY if all are rigid */
  bool uniform;       /* all joints have that kappa */
  bool in_range;      /* kappa >= 1. The fit has no value below, and the next two are then NaN */
  double alpha;       /* elastic buckling load over linear buckling load */
  double alpha_slope; /* d(alpha) / d(mean_length) */
} KnockdownFit;

/* `heights` [node_count] replaces the nodes' z unless it is NULL. Not collective. */
KnockdownFit knockdown_fit(const Model *model, const Section *sections, const double *heights);

#endif
