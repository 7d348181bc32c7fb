#include "analysis/stability/knockdown.h"

#include <math.h>

static const double RIGID_ALPHA = 0.7;

static double mean_length(const Model *model, const double *heights) {
  double sum = 0;
  for (int m = 0; m < model->member_count; m++) {
    double chord[3];
    member_chord(model, &model->members[m], heights, chord);
    sum += hypot(hypot(chord[0], chord[1]), chord[2]);
  }
  return sum / model->member_count;
}

/* The stiffness of a member's end against bending out of the shell's surface. */
static double end_stiffness(const Model *model, int end) {
  if (end == END_PINNED)
    return 0;
  if (end == END_RIGID || model->joints[end].springs[4].rigid)
    return INFINITY;
  return model->joints[end].springs[4].k;
}

/* xi = slope log10(kappa) + intercept (eq. 2.10). */
static void apply_formula(KnockdownFit *fit) {
  fit->in_range = fit->kappa >= 1;
  if (!fit->in_range) {
    fit->alpha = fit->alpha_slope = NAN;
  } else if (fit->kappa >= 100) {
    fit->alpha = RIGID_ALPHA;
  } else {
    const double slope = fit->kappa < 10 ? 0.47 : 0.19;
    const double intercept = fit->kappa < 10 ? 0.34 : 0.62;
    fit->alpha = RIGID_ALPHA * (slope * log10(fit->kappa) + intercept);
    fit->alpha_slope = RIGID_ALPHA * slope / (M_LN10 * fit->mean_length);
  }
}

KnockdownFit knockdown_fit(const Model *model, const Section *sections, const double *heights) {
  KnockdownFit fit = {.mean_length = mean_length(model, heights), .kappa = INFINITY};
  double stiffest = 0;
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    const double bending = sections[member->shape].elastic[SECTION_BEND_Y][SECTION_BEND_Y];
    for (int side = 0; side < 2; side++) {
      const double stiffness = end_stiffness(model, member->end[side]);
      const bool supported = model->nodes[member->node[side]].fixed & (1U << 2);
      if (stiffness == 0 && supported && !member->bar)
        continue; /* a hinge on a support is a bearing, not one of the shell's joints */
      const double kappa = stiffness > 0 ? stiffness * fit.mean_length / bending : 0;
      fit.kappa = fmin(fit.kappa, kappa);
      stiffest = fmax(stiffest, kappa);
    }
  }
  fit.uniform = stiffest <= fit.kappa * (1 + 1e-9);
  apply_formula(&fit);
  return fit;
}
