#include "member/kernel/bar_law.h"

static const double VIRGIN_FIBRE[MAX_SMOOTH_HISTORY] = {0};

/* Sliders that have never slipped act as those of a reversible law. */
static Response respond_virgin(Law law, double strain) {
  if (!law.smooth)
    law.history_size = 0;
  return law_respond(&law, VIRGIN_FIBRE, strain);
}

void bar_respond(const Batch *batch, unsigned chosen, lane strain, lane *force, lane *rigidity) {
  for (; chosen; chosen &= chosen - 1) {
    const int l = __builtin_ctz(chosen);
    const Section *section = batch->section[l];
    const SectionHistory *history = batch_history(batch, 0, l);
    const Response response = history
                                  ? law_respond(&section->law, history->fibres, LANE_AT(strain, l))
                                  : respond_virgin(section->law, LANE_AT(strain, l));
    const double least = MODULUS_FLOOR * section->law.E;
    LANE_AT(*force, l) = section->A * response.stress;
    LANE_AT(*rigidity, l) =
        section->A * (fabs(response.tangent) < least ? least : response.tangent);
  }
}

/* Unloading starts on the slope E and only grows softer, so Newton's method never overshoots. */
static double unload(const Law *law, const SectionHistory *history) {
  enum { MOST_STEPS = 30 };
  double strain = history->strain[SECTION_AXIAL];
  for (int k = 0; k < MOST_STEPS; k++) {
    const Response response = law_respond(law, history->fibres, strain);
    if (fabs(response.stress) <= 1e-15 * law->E * fabs(strain))
      break;
    strain -= response.stress / (k > 0 && response.tangent > 0 ? response.tangent : law->E);
  }
  return strain;
}

lane bar_stress_free_strain(const Batch *batch) {
  lane strain = lane_all(0);
  for (unsigned left = batch->yielded[0]; left; left &= left - 1) {
    const int l = __builtin_ctz(left);
    if (batch->section[l]->law.history_size > 0)
      LANE_AT(strain, l) = unload(&batch->section[l]->law, batch_history(batch, 0, l));
  }
  return strain;
}
