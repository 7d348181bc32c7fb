#include "member/kernel/fibres.h"

#include <string.h>

INLINE lane load(const double *values) {
  return *(const lane *)values;
}

INLINE lane fibre_strain(int count, const Section *section, const double *strain, int first) {
  lane sum = lane_all(strain[SECTION_AXIAL]);
  UNROLLED (k, count)
    if (k != SECTION_AXIAL)
      sum += strain[k] * load(section->fibre_basis[k] + first);
  return sum;
}

INLINE lane clamp(lane x, double limit) {
  return lane_max(lane_min(x, lane_all(limit)), lane_all(-limit));
}

/* `slips` is NULL for fibres with no history. */
INLINE void respond_sliders(const Section *section, const double *slips, int first, lane strain,
                            lane *stress, lane *modulus) {
  const Law *law = &section->law;
  *stress = law->final_modulus * strain;
  *modulus = lane_all(law->final_modulus);
  for (int k = 0; k < law->slider_count; k++) {
    const lane trial = slips ? strain - load(slips + k * section->fibre_count + first) : strain;
    *stress += law->slider_modulus[k] * clamp(trial, law->slider_limit[k]);
    *modulus += lane_select(lane_abs(trial) < SLIDER_STICKS * law->slider_limit[k],
                            lane_all(law->slider_modulus[k]), lane_all(0));
  }
}

static void respond_smooth(const Law *law, const double *histories, int first, const lane *strain,
                           lane *stress, lane *modulus) {
  for (int l = 0; l < LANES; l++) {
    const double *history = histories ? histories + (first + l) * law->history_size : VIRGIN_FIBRE;
    const Response response = law_respond(law, history, LANE_AT(*strain, l));
    LANE_AT(*stress, l) = response.stress;
    LANE_AT(*modulus, l) = response.tangent;
  }
}

static const double *fibre_histories(const Section *section, const SectionHistory *history) {
  return history && section->law.history_size > 0 ? history->fibres : NULL;
}

/* Integrates over the fibres of one section, into lane `l` of `response`. */
INLINE void integrate(int count, bool smooth, const Section *section, const double *histories,
                      const double *strain, double share, int l, SectionResponse *response) {
  lane resultant[SECTION_STRAINS], tangent[PACKED_SIZE(SECTION_STRAINS)];
  UNROLLED (k, count)
    resultant[k] = lane_all(0);
  UNROLLED (k, PACKED_SIZE(count))
    tangent[k] = lane_all(0);
  const lane least = lane_all(share * section->law.E);
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const lane fibres = fibre_strain(count, section, strain, first);
    lane stress, modulus;
    if (smooth)
      respond_smooth(&section->law, histories, first, &fibres, &stress, &modulus);
    else
      respond_sliders(section, histories, first, fibres, &stress, &modulus);
    const lane area = load(section->fibre_area + first);
    const lane force = area * stress;
    const lane stiffness = area * lane_select(lane_abs(modulus) < least, least, modulus);
    lane basis[SECTION_STRAINS];
    UNROLLED (k, count) {
      basis[k] = k == SECTION_AXIAL ? lane_all(1) : load(section->fibre_basis[k] + first);
      resultant[k] += force * basis[k];
      UNROLLED (j, count)
        if (j <= k)
          tangent[packed(k, j)] += stiffness * basis[k] * basis[j];
    }
  }
  UNROLLED (k, count)
    LANE_AT(response->resultant[k], l) = lane_sum(resultant[k]);
  UNROLLED (k, PACKED_SIZE(count))
    LANE_AT(response->tangent[k], l) = lane_sum(tangent[k]);
  if (count > SECTION_WARP) {
    LANE_AT(response->resultant[SECTION_WARP], l) += section->extra_warping * strain[SECTION_WARP];
    LANE_AT(response->tangent[packed(SECTION_WARP, SECTION_WARP)], l) += section->extra_warping;
  }
}

static int read_strains(const Batch *batch, int index, int l, double strain[SECTION_STRAINS]) {
  const int count = section_strain_count(batch->plan->kind.freedoms);
  for (int k = 0; k < SECTION_STRAINS; k++)
    strain[k] = k < count ? batch->strains[(index * count + k) * LANES + l] : 0;
  return count;
}

void fibres_respond(const Batch *batch, int index, unsigned chosen, double least_modulus,
                    SectionResponse *response) {
  const double share = least_modulus > MODULUS_FLOOR ? least_modulus : MODULUS_FLOOR;
  for (; chosen; chosen &= chosen - 1) {
    const int l = __builtin_ctz(chosen);
    const Section *section = batch->section[l];
    const double *histories = fibre_histories(section, batch_history(batch, index, l));
    double strain[SECTION_STRAINS];
    const int count = read_strains(batch, index, l, strain);
    if (section->law.smooth && count == SECTION_STRAINS)
      integrate(SECTION_STRAINS, true, section, histories, strain, share, l, response);
    else if (section->law.smooth)
      integrate(SECTION_WARP, true, section, histories, strain, share, l, response);
    else if (count == SECTION_STRAINS)
      integrate(SECTION_STRAINS, false, section, histories, strain, share, l, response);
    else
      integrate(SECTION_WARP, false, section, histories, strain, share, l, response);
  }
}

/* A reversible law keeps no slips, and what its sliders took is stored, not lost. */
static void commit_sliders(const Section *section, const double *strain, SectionHistory *history) {
  const Law *law = &section->law;
  const bool reversible = law->history_size == 0;
  lane stored = lane_all(0), slid = lane_all(0);
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const lane fibres = fibre_strain(SECTION_STRAINS, section, strain, first);
    const lane area = load(section->fibre_area + first);
    stored += 0.5 * law->final_modulus * area * fibres * fibres;
    for (int k = 0; k < law->slider_count; k++) {
      lane discarded = lane_all(0);
      lane *slip =
          reversible ? &discarded : (lane *)(history->fibres + k * section->fibre_count + first);
      const lane trial = fibres - *slip, held = clamp(trial, law->slider_limit[k]);
      stored += 0.5 * law->slider_modulus[k] * area * held * held;
      slid += law->slider_modulus[k] * law->slider_limit[k] * area * lane_abs(trial - held);
      *slip += trial - held;
    }
  }
  history->stored = lane_sum(stored) + (reversible ? lane_sum(slid) : 0);
  history->dissipated += reversible ? 0 : lane_sum(slid);
}

/* What is stored is what elastic unloading would give back, or all of it if the law is reversible.
 */
static void commit_smooth(const Section *section, const double *strain, SectionHistory *history) {
  const Law *law = &section->law;
  double work = history->stored + history->dissipated, elastic = 0;
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const lane from = fibre_strain(SECTION_STRAINS, section, history->strain, first);
    const lane to = fibre_strain(SECTION_STRAINS, section, strain, first);
    for (int l = 0; l < LANES; l++) {
      double *fibre = history->fibres + (first + l) * law->history_size;
      const double area = section->fibre_area[first + l];
      const double stress = law_respond(law, fibre, LANE_AT(to, l)).stress;
      work += area * law_commit(law, fibre, LANE_AT(from, l), LANE_AT(to, l));
      elastic += area * stress * stress / (2 * law->E);
    }
  }
  history->stored = law->material->reversible ? work : elastic;
  history->dissipated = work - history->stored;
}

static double largest_fibre_strain(const Section *section, const double *strain) {
  lane largest = lane_all(0);
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const lane size = lane_abs(fibre_strain(SECTION_STRAINS, section, strain, first));
    const lane_mask real = load(section->fibre_area + first) > 0;
    largest = lane_max(largest, lane_select(real, size, lane_all(0)));
  }
  double result = 0;
  for (int l = 0; l < LANES; l++)
    result = LANE_AT(largest, l) > result ? LANE_AT(largest, l) : result;
  return result;
}

Status fibres_commit(Batch *batch, int index, int l, Arena *histories, double *largest) {
  const Section *section = batch->section[l];
  double strain[SECTION_STRAINS];
  read_strains(batch, index, l, strain);
  *largest = largest_fibre_strain(section, strain);
  SectionHistory *history = batch_history(batch, index, l);
  if (!history && *largest <= section->law.linear_strain)
    return HONE_OK;
  TRY(batch_take_history(batch, index, l, histories, &history));
  if (section->law.smooth)
    commit_smooth(section, strain, history);
  else
    commit_sliders(section, strain, history);
  memcpy(history->strain, strain, sizeof strain);
  return HONE_OK;
}
