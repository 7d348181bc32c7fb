/* The laws of a section's fibres. A group is a lane of them.

   Shear is measured so that von Mises's condition is a circle: its stress is sqrt(3) times the true
   one, and is E times its strain while elastic. With the section's ratio = 3 G / E, a slider of
   modulus E then holds the energy  E (axial^2 + shear^2 / ratio) / 2. */
#ifndef HONE_MEMBER_KERNEL_FIBRE_LAWS_H
#define HONE_MEMBER_KERNEL_FIBRE_LAWS_H

#include "member/kernel/access.h"
#include "section/fibres.h"

enum { MAX_GROUPS = MAX_FIBRES / LANES };

/* A thin pipe has six groups, whose work then runs as straight code. */
#define EACH_GROUP(g, groups) _Pragma("GCC unroll 6") for (int g = 0; g < (groups); g++)

typedef struct {
  lane axial, shear;
} FibreStrain;

/* The gradient and the Hessian of the energy. `plateau` is the modulus of what is not yielding. */
typedef struct {
  lane stress, shear;
  lane modulus, coupling, shear_modulus;
  lane plateau;
} FibreResponse;

/* [slider][stride] each. `shear` is NULL where there is none. */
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

INLINE FibreStrain trial_strain(FibreStrain strain, Slips slips, int k, int group) {
  const int at = k * slips.stride + group * LANES;
  return (FibreStrain){strain.axial - load(slips.axial + at),
                       slips.shear ? strain.shear - load(slips.shear + at) : lane_all(0)};
}

/* The elastic strains that a slider keeps of `trial` are the nearest on its circle, by the energy.
   They are p and q times the trial, with p = 1 / (1 + m) and q = 1 / (1 + ratio m). */
typedef struct {
  FibreStrain trial;
  lane p, q;
  lane slides; /* 1 or 0 */
  lane flow;   /* near 1 / (p axial^2 + ratio q shear^2) of the kept strains, if it slides */
} Return;

/* One step of Newton's method on 1 / size = 1 / limit, which is nearly linear in m. */
INLINE void correct_return(double inverse, double ratio, Return *to) {
  const lane a = to->p * to->trial.axial, s = to->q * to->trial.shear, size2 = a * a + s * s;
  const lane slope = to->p * a * a + ratio * to->q * s * s + (1.0 - to->slides);
  const lane change = to->slides * (lane_sqrt(size2) * inverse - 1.0) * size2;
  const lane by_p = slope + to->p * change, by_q = slope + ratio * to->q * change;
  const lane both = slope / (by_p * by_q);
  to->p *= both * by_q;
  to->q *= both * by_p;
}

/* The same near the circle, by series. Gives the lanes that were not near enough for that. */
INLINE lane_mask polish_return(double inverse, double ratio, double nearness, Return *to) {
  const lane a = to->p * to->trial.axial, s = to->q * to->trial.shear, size2 = a * a + s * s;
  const lane excess = to->slides * (size2 * (inverse * inverse) - 1.0);
  const lane_mask far = lane_abs(excess) > nearness;
  to->flow = to->slides / (to->p * a * a + ratio * to->q * s * s + (1.0 - to->slides));
  const lane change =
      lane_select(far, lane_all(0), excess * (0.5 - 0.125 * excess) * size2 * to->flow);
  const lane by_p = to->p * change, by_q = ratio * to->q * change;
  to->p *= 1.0 - by_p * (1.0 - by_p);
  to->q *= 1.0 - by_q * (1.0 - by_q);
  return far;
}

/* One step of each kind is the rule. Each is a loop of its own, so that the divisions of several
   groups overlap. */
INLINE void return_to_circle(int groups, double limit, double ratio, Return *returns) {
  const double inverse = 1 / limit, sticks = SLIDER_STICKS * limit;
  const double nearness = 2e-4 / (1 + 20 * (ratio - 1) * (ratio - 1));
  lane sliding = lane_all(0);
  EACH_GROUP (g, groups) {
    Return *to = &returns[g];
    const lane size2 = to->trial.axial * to->trial.axial + to->trial.shear * to->trial.shear;
    to->slides = lane_select(size2 >= sticks * sticks, lane_all(1), lane_all(0));
    to->p = to->q = lane_all(1);
    to->flow = lane_all(0);
    sliding += to->slides;
  }
  if (!lane_bits(sliding > 0))
    return;
  EACH_GROUP (g, groups)
    correct_return(inverse, ratio, &returns[g]);
  for (int iteration = 0; iteration < 50; iteration++) {
    lane_mask far = lane_all(0) > 0;
    EACH_GROUP (g, groups)
      far |= polish_return(inverse, ratio, nearness, &returns[g]);
    if (!lane_bits(far))
      return;
    for (Return *to = returns; to < returns + groups; to++)
      correct_return(inverse, ratio, to);
  }
}

INLINE FibreResponse respond_sliders(const Law *law, Slips slips, int group, lane strain) {
  FibreResponse response = {.stress = law->final_modulus * strain,
                            .modulus = lane_all(law->final_modulus)};
  for (int k = 0; k < law->slider_count; k++) {
    const lane trial = trial_strain((FibreStrain){.axial = strain}, slips, k, group).axial;
    response.stress += law->slider_modulus[k] * clamp(trial, law->slider_limit[k]);
    response.modulus += lane_select(lane_abs(trial) < SLIDER_STICKS * law->slider_limit[k],
                                    lane_all(law->slider_modulus[k]), lane_all(0));
  }
  response.plateau = response.modulus;
  return response;
}

/* `strains` and `responses` are [groups]. */
INLINE void respond_von_mises(const Law *law, double ratio, Slips slips, int groups,
                              const FibreStrain *strains, FibreResponse *responses) {
  const lane last = lane_all(law->final_modulus);
  const double inverse = 1 / ratio;
  Return returns[MAX_GROUPS];
  EACH_GROUP (g, groups)
    responses[g] = (FibreResponse){last * strains[g].axial,
                                   last * inverse * strains[g].shear,
                                   last,
                                   lane_all(0),
                                   last * inverse,
                                   last};
  for (int k = 0; k < law->slider_count; k++) {
    const double E = law->slider_modulus[k];
    EACH_GROUP (g, groups)
      returns[g].trial = trial_strain(strains[g], slips, k, g);
    return_to_circle(groups, law->slider_limit[k], ratio, returns);
    EACH_GROUP (g, groups) {
      const Return *to = &returns[g];
      const lane a = to->p * to->trial.axial, s = to->q * to->trial.shear;
      const lane pa = to->p * a, qs = to->q * s;
      const lane off =
          1.0 - to->flow * (pa * a + ratio * qs * s); /* the series for 1 / (1 - off) */
      const lane flow = to->flow * (1.0 + off * (1.0 + off));
      responses[g].stress += E * a;
      responses[g].shear += E * inverse * s;
      responses[g].modulus += E * (to->p - flow * pa * pa);
      responses[g].coupling -= E * flow * pa * qs;
      responses[g].shear_modulus += E * (inverse * to->q - flow * qs * qs);
      responses[g].plateau += E * (1.0 - to->slides);
    }
  }
}

INLINE FibreResponse respond_smooth(const Law *law, const double *histories, int group,
                                    lane strain) {
  FibreResponse response = {0};
  for (int l = 0; l < LANES; l++) {
    const Response fibre =
        law_respond(law, histories + (group * LANES + l) * law->history_size, LANE_AT(strain, l));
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

/* Into `energies` [groups]. With `keep` the slips move on; they are then the caller's to write. */
INLINE void move_sliders(const Law *law, double ratio, Slips slips, int groups,
                         const FibreStrain *strains, bool keep, SliderEnergy *energies) {
  const double inverse = slips.shear ? 1 / ratio : 0;
  Return returns[MAX_GROUPS];
  for (int g = 0; g < groups; g++)
    energies[g] = (SliderEnergy){
        0.5 * law->final_modulus *
            (strains[g].axial * strains[g].axial + inverse * strains[g].shear * strains[g].shear),
        lane_all(0)};
  for (int k = 0; k < law->slider_count; k++) {
    const double E = law->slider_modulus[k], limit = law->slider_limit[k];
    for (int g = 0; g < groups; g++)
      returns[g].trial = trial_strain(strains[g], slips, k, g);
    if (slips.shear)
      return_to_circle(groups, limit, ratio, returns);
    for (int g = 0; g < groups; g++) {
      const FibreStrain trial = returns[g].trial;
      const FibreStrain held =
          slips.shear ? (FibreStrain){returns[g].p * trial.axial, returns[g].q * trial.shear}
                      : (FibreStrain){clamp(trial.axial, limit), lane_all(0)};
      const FibreStrain slip = {trial.axial - held.axial, trial.shear - held.shear};
      energies[g].stored += 0.5 * E * (held.axial * held.axial + inverse * held.shear * held.shear);
      energies[g].slid += E * (held.axial * slip.axial + inverse * held.shear * slip.shear);
      if (keep)
        ((lane *)(slips.axial + k * slips.stride))[g] += slip.axial;
      if (keep && slips.shear)
        ((lane *)(slips.shear + k * slips.stride))[g] += slip.shear;
    }
  }
}

#endif
