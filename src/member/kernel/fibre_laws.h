/* The laws of a section's fibres, a lane of them at a time.

   Shear is measured so that von Mises's condition is a circle: its stress is sqrt(3) times the true
   one, and is E times its strain while elastic. With the section's ratio = 3 G / E, a slider of
   modulus E then holds the energy  E (axial^2 + shear^2 / ratio) / 2. */
#ifndef HONE_MEMBER_KERNEL_FIBRE_LAWS_H
#define HONE_MEMBER_KERNEL_FIBRE_LAWS_H

#include "member/kernel/access.h"

typedef struct {
  lane axial, shear;
} FibreStrain;

/* The gradient and the Hessian of the energy. `plateau` is the modulus of what is not yielding. */
typedef struct {
  lane stress, shear;
  lane modulus, coupling, shear_modulus;
  lane plateau;
} FibreResponse;

/* A lane of slips: slider k's are `stride` k further on. `shear` is NULL where there is none. */
typedef struct {
  const double *axial, *shear;
  int stride;
} Slips;

INLINE lane load(const double *values) {
  return *(const lane *)values;
}

INLINE lane clamp(lane x, double limit) {
  return lane_max(lane_min(x, lane_all(limit)), lane_all(-limit));
}

/* The elastic strains that a slider keeps of `trial`: the nearest on its circle, by the energy.
   They are p and q times the trial, with p = 1 / (1 + m) and q = 1 / (1 + ratio m). */
typedef struct {
  FibreStrain held;
  lane p, q;
  lane flow; /* 1 / (p axial^2 + ratio q shear^2) of `held`; 0 where it sticks */
} Return;

/* Newton's method on 1 / size = 1 / limit, which is nearly linear in m. */
INLINE Return return_to_circle(FibreStrain trial, double limit, double ratio) {
  const lane zero = lane_all(0), one = lane_all(1);
  const double inverse = 1 / limit, sticks = SLIDER_STICKS * limit;
  const lane axial2 = trial.axial * trial.axial, shear2 = trial.shear * trial.shear;
  const lane_mask slides = axial2 + shear2 >= sticks * sticks;
  Return result = {trial, one, one, zero};
  if (!lane_bits(slides))
    return result;
  lane m =
      (lane_sqrt(axial2 + shear2) * inverse - 1.0) * (axial2 + shear2) / (axial2 + ratio * shear2);
  m = lane_select(slides, m, zero);
  for (int iteration = 0;; iteration++) {
    const lane both = 1.0 / ((1.0 + m) * (1.0 + ratio * m));
    result.p = both * (1.0 + ratio * m);
    result.q = both * (1.0 + m);
    const lane a2 = result.p * result.p * axial2, s2 = result.q * result.q * shear2;
    result.flow = lane_select(slides, 1.0 / (result.p * a2 + ratio * result.q * s2), zero);
    const lane excess = lane_select(slides, lane_sqrt(a2 + s2) * inverse - 1.0, zero);
    const lane change = excess * (a2 + s2) * result.flow;
    m += change;
    if (lane_bits(lane_abs(excess) > 1e-6) && iteration < 50)
      continue;
    result.p -= result.p * result.p * change;
    result.q -= ratio * result.q * result.q * change;
    result.held = (FibreStrain){result.p * trial.axial, result.q * trial.shear};
    return result;
  }
}

INLINE FibreStrain trial_strain(FibreStrain strain, Slips slips, int k) {
  return (FibreStrain){strain.axial - load(slips.axial + k * slips.stride),
                       slips.shear ? strain.shear - load(slips.shear + k * slips.stride)
                                   : lane_all(0)};
}

INLINE FibreResponse respond_sliders(const Law *law, Slips slips, lane strain) {
  FibreResponse response = {.stress = law->final_modulus * strain,
                            .modulus = lane_all(law->final_modulus)};
  for (int k = 0; k < law->slider_count; k++) {
    const lane trial = strain - load(slips.axial + k * slips.stride);
    response.stress += law->slider_modulus[k] * clamp(trial, law->slider_limit[k]);
    response.modulus += lane_select(lane_abs(trial) < SLIDER_STICKS * law->slider_limit[k],
                                    lane_all(law->slider_modulus[k]), lane_all(0));
  }
  response.plateau = response.modulus;
  return response;
}

INLINE FibreResponse respond_von_mises(const Law *law, double ratio, Slips slips,
                                       FibreStrain strain) {
  const lane last = lane_all(law->final_modulus);
  const double inverse = 1 / ratio;
  FibreResponse response = {
      last * strain.axial, last * inverse * strain.shear, last, lane_all(0), last * inverse, last};
  for (int k = 0; k < law->slider_count; k++) {
    const double E = law->slider_modulus[k];
    const Return to = return_to_circle(trial_strain(strain, slips, k), law->slider_limit[k], ratio);
    const lane axial = to.p * to.held.axial, shear = to.q * to.held.shear;
    response.stress += E * to.held.axial;
    response.shear += E * inverse * to.held.shear;
    response.modulus += E * (to.p - to.flow * axial * axial);
    response.coupling -= E * to.flow * axial * shear;
    response.shear_modulus += E * (inverse * to.q - to.flow * shear * shear);
    response.plateau += lane_select(to.flow > 0, lane_all(0), lane_all(E));
  }
  return response;
}

/* `histories` are those of the lane's fibres. */
INLINE FibreResponse respond_smooth(const Law *law, const double *histories, lane strain) {
  FibreResponse response = {0};
  for (int l = 0; l < LANES; l++) {
    const Response fibre = law_respond(law, histories + l * law->history_size, LANE_AT(strain, l));
    LANE_AT(response.stress, l) = fibre.stress;
    LANE_AT(response.modulus, l) = fibre.tangent;
  }
  response.plateau = response.modulus;
  return response;
}

/* What sliders hold at `strain`, and what they lose in slipping to it. */
typedef struct {
  lane stored, slid;
} SliderEnergy;

/* With `keep`, the slips move on; they are then the caller's own to write. */
INLINE SliderEnergy move_sliders(const Law *law, double ratio, Slips slips, FibreStrain strain,
                                 bool keep) {
  const double inverse = slips.shear ? 1 / ratio : 0;
  SliderEnergy energy = {0.5 * law->final_modulus *
                             (strain.axial * strain.axial + inverse * strain.shear * strain.shear),
                         lane_all(0)};
  for (int k = 0; k < law->slider_count; k++) {
    const double E = law->slider_modulus[k], limit = law->slider_limit[k];
    const FibreStrain trial = trial_strain(strain, slips, k);
    const FibreStrain held = slips.shear ? return_to_circle(trial, limit, ratio).held
                                         : (FibreStrain){clamp(trial.axial, limit), lane_all(0)};
    const FibreStrain slip = {trial.axial - held.axial, trial.shear - held.shear};
    energy.stored += 0.5 * E * (held.axial * held.axial + inverse * held.shear * held.shear);
    energy.slid += E * (held.axial * slip.axial + inverse * held.shear * slip.shear);
    if (keep)
      *(lane *)(slips.axial + k * slips.stride) += slip.axial;
    if (keep && slips.shear)
      *(lane *)(slips.shear + k * slips.stride) += slip.shear;
  }
  return energy;
}

#endif
