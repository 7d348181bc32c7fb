#include "member/kernel/fibres.h"

#include <string.h>

#include "member/kernel/fibre_laws.h"

/* Where a fibre starts above this share of its yield strain, it is in a weld, which yields as soon
   as it is loaded. That is not counted as the member's yield. */
static const double WELD_STRAIN = 0.55;

/* A section's strains, with the warping 0 if it has none. */
typedef struct {
  double of[SECTION_STRAINS], twist;
} Strains;

static Strains read_strains(const Batch *batch, int index, int l) {
  const int freedoms = batch->plan->kind.freedoms, count = section_strain_count(freedoms);
  const lane *kept = section_strains(freedoms, batch, index);
  Strains strains = {.twist = LANE_AT(kept[count], l)};
  for (int k = 0; k < count; k++)
    strains.of[k] = LANE_AT(kept[k], l);
  return strains;
}

/* Of the fibres from `first` on. */
INLINE FibreStrain fibre_strain(int count, bool twists, const Section *section,
                                const Strains *strains, int first) {
  lane sum = strains->of[SECTION_AXIAL] + load(section->fibre_residual + first);
  UNROLLED (k, count)
    if (k != SECTION_AXIAL)
      sum += strains->of[k] * load(section->fibre_basis[k] + first);
  return (FibreStrain){sum,
                       twists ? strains->twist * load(section->fibre_shear + first) : lane_all(0)};
}

INLINE Slips slips_at(const Section *section, const double *axial, const double *shear, int first) {
  return (Slips){axial + first, shear ? shear + first : NULL, section->fibre_count};
}

INLINE Slips twisted_slips(const Section *section, const double *history, int first) {
  return slips_at(section, history + section->history.axial, history + section->history.shear,
                  first);
}

INLINE Slips fitted_slips(const Section *section, const double *history, int first) {
  return slips_at(section, history + section->history.fitted, NULL, first);
}

/* The weight of a smooth law's own response, at the rate of twist in `history`. */
INLINE lane smooth_weight(const Section *section, const double *history, int first) {
  const lane shear = history[section->history.twist] * load(section->fibre_shear + first) /
                     section->law.yield_strain;
  return 1.0 / (1.0 + shear * shear);
}

/* As HistoryLayout describes. */
INLINE FibreResponse respond(bool smooth, bool twists, const Section *section,
                             const double *history, int first, FibreStrain strain) {
  const Law *law = &section->law;
  const FibreResponse own =
      smooth ? respond_smooth(law, history + first * law->history_size, strain.axial)
             : (FibreResponse){0};
  if (!twists)
    return smooth ? own
                  : respond_sliders(law, slips_at(section, history, NULL, first), strain.axial);
  FibreResponse response = respond_von_mises(&section->sliders, section->shear_ratio,
                                             twisted_slips(section, history, first), strain);
  if (!smooth)
    return response;
  const FibreResponse fitted =
      respond_sliders(&section->sliders, fitted_slips(section, history, first), strain.axial);
  const lane weight = smooth_weight(section, history, first);
  response.stress +=
      weight * (own.stress - fitted.stress) + load(history + section->history.offset + first);
  response.modulus += weight * (own.modulus - fitted.modulus);
  response.plateau += weight * (own.modulus - fitted.modulus);
  return response;
}

/* Integrates over the fibres of one section, into lane `l` of `response`. `floor` is the least
   modulus. Unless it `twists`, the torque is left elastic. */
INLINE void integrate(int count, bool smooth, bool twists, const Section *section,
                      const double *history, const Strains *strains, double floor, int l,
                      SectionResponse *response) {
  const int size = count + twists;
  lane resultant[MAX_KEPT_STRAINS], tangent[PACKED_SIZE(MAX_KEPT_STRAINS)];
  UNROLLED (k, size)
    resultant[k] = lane_all(0);
  UNROLLED (k, PACKED_SIZE(size))
    tangent[k] = lane_all(0);
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const FibreResponse fibre = respond(smooth, twists, section, history, first,
                                        fibre_strain(count, twists, section, strains, first));
    const lane area = load(section->fibre_area + first);
    const lane extra =
        lane_select(lane_abs(fibre.plateau) < floor, floor - fibre.plateau, lane_all(0));
    const lane force = area * fibre.stress, stiffness = area * (fibre.modulus + extra);
    const lane arm = twists ? load(section->fibre_shear + first) : lane_all(0);
    lane basis[SECTION_STRAINS];
    UNROLLED (k, count) {
      basis[k] = k == SECTION_AXIAL ? lane_all(1) : load(section->fibre_basis[k] + first);
      resultant[k] += force * basis[k];
      UNROLLED (j, k + 1)
        tangent[packed(k, j)] += stiffness * basis[k] * basis[j];
      if (twists)
        tangent[packed(count, k)] += area * arm * fibre.coupling * basis[k];
    }
    if (twists) {
      resultant[count] += area * arm * fibre.shear;
      tangent[packed(count, count)] += area * arm * arm * (fibre.shear_modulus + extra);
    }
  }
  UNROLLED (k, size)
    LANE_AT(response->resultant[k], l) = lane_sum(resultant[k]);
  UNROLLED (k, PACKED_SIZE(size))
    LANE_AT(response->tangent[k], l) = lane_sum(tangent[k]);
  if (!twists)
    LANE_AT(response->resultant[count], l) = section->G * section->J * strains->twist;
  LANE_AT(response->resultant[SECTION_WAGNER], l) -= section->residual_wagner;
  if (count > SECTION_WARP) {
    LANE_AT(response->resultant[SECTION_WARP], l) +=
        section->extra_warping * strains->of[SECTION_WARP];
    LANE_AT(response->tangent[packed(SECTION_WARP, SECTION_WARP)], l) += section->extra_warping;
  }
}

typedef void Integral(const Section *section, const double *history, const Strains *strains,
                      double floor, int l, SectionResponse *response);

#define VARIANT(name, count, smooth, twists)                                                       \
  static void name(const Section *section, const double *history, const Strains *strains,          \
                   double floor, int l, SectionResponse *response) {                               \
    integrate(count, smooth, twists, section, history, strains, floor, l, response);               \
  }

VARIANT(closed_sliders, SECTION_WARP, false, false)
VARIANT(closed_von_mises, SECTION_WARP, false, true)
VARIANT(closed_smooth, SECTION_WARP, true, section->reach_shear > 0)
VARIANT(open_sliders, SECTION_STRAINS, false, false)
VARIANT(open_von_mises, SECTION_STRAINS, false, true)
VARIANT(open_smooth, SECTION_STRAINS, true, section->reach_shear > 0)

static const double *fibre_histories(const Section *section, const SectionHistory *history) {
  return history && section->history.size > 0 ? history->fibres : section->virgin;
}

void fibres_respond(const Batch *batch, int index, unsigned chosen, double least_modulus,
                    SectionResponse *response) {
  static Integral *const INTEGRALS[2][3] = {{closed_sliders, closed_von_mises, closed_smooth},
                                            {open_sliders, open_von_mises, open_smooth}};
  const double share = least_modulus > MODULUS_FLOOR ? least_modulus : MODULUS_FLOOR;
  for (; chosen; chosen &= chosen - 1) {
    const int l = __builtin_ctz(chosen);
    const Section *section = batch->section[l];
    const Strains strains = read_strains(batch, index, l);
    INTEGRALS[batch->plan->kind.freedoms > WARP]
             [section->law.smooth ? 2 : section->reach_shear > 0](
                 section, fibre_histories(section, batch_history(batch, index, l)), &strains,
                 share * section->law.E, l, response);
  }
}

/* A reversible law keeps no slips, and what its sliders took is stored, not lost. */
static void commit_sliders(const Section *section, const Strains *strains,
                           SectionHistory *history) {
  const bool keeps = section->history.size > 0, twists = section->reach_shear > 0;
  const double *fibres = fibre_histories(section, history);
  lane stored = lane_all(0), slid = lane_all(0);
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const Slips slips =
        twists ? twisted_slips(section, fibres, first) : slips_at(section, fibres, NULL, first);
    const SliderEnergy energy =
        move_sliders(&section->law, section->shear_ratio, slips,
                     fibre_strain(SECTION_STRAINS, twists, section, strains, first), keeps);
    stored += load(section->fibre_area + first) * energy.stored;
    slid += load(section->fibre_area + first) * energy.slid;
  }
  history->stored = lane_sum(stored) + (keeps ? 0 : lane_sum(slid)) - section->residual_energy -
                    section->residual_wagner * strains->of[SECTION_WAGNER];
  history->dissipated += keeps ? lane_sum(slid) : 0;
}

static lane slider_work(const Section *section, Slips slips, const FibreStrain path[2]) {
  lane work = lane_all(0);
  for (int end = 0; end < 2; end++) {
    const SliderEnergy energy = move_sliders(&section->sliders, section->shear_ratio, slips,
                                             path[end], end && section->history.size > 0);
    work = energy.stored + energy.slid - work;
  }
  return work;
}

/* Moves a lane of fibres of a smooth law along `path`, and gives the work done. */
static lane move_smooth(const Section *section, double *history, int first,
                        const FibreStrain path[2]) {
  const Law *law = &section->law;
  const lane change = path[1].axial - path[0].axial;
  lane work = lane_all(0);
  for (int l = 0; l < LANES; l++)
    LANE_AT(work, l) = law_commit(law, history + (first + l) * law->history_size,
                                  LANE_AT(path[0].axial, l), LANE_AT(path[1].axial, l));
  if (section->reach_shear == 0)
    return work;
  const Slips fitted = fitted_slips(section, history, first);
  const lane weight = smooth_weight(section, history, first);
  lane *offset = (lane *)(history + section->history.offset + first);
  work = weight * (work - slider_work(section, fitted, path)) + *offset * change +
         slider_work(section, twisted_slips(section, history, first), path);
  if (section->history.size > 0) {
    const lane shear = path[1].shear / law->yield_strain;
    *offset += (weight - 1.0 / (1.0 + shear * shear)) *
               (respond_smooth(law, history + first * law->history_size, path[1].axial).stress -
                respond_sliders(&section->sliders, fitted, path[1].axial).stress);
  }
  return work;
}

/* What is stored is what elastic unloading would give back, or all of it if the law is reversible.
   That has no history to start from, so it starts from the unloaded section. */
static void commit_smooth(const Section *section, const Strains *strains, SectionHistory *history) {
  const bool keeps = section->history.size > 0, twists = section->reach_shear > 0;
  double *fibres = (double *)fibre_histories(section, history);
  Strains from = {.twist = twists ? fibres[section->history.twist] : 0};
  if (keeps)
    memcpy(from.of, history->strain, sizeof from.of);
  lane work = lane_all(0), elastic = lane_all(0);
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const FibreStrain path[2] = {fibre_strain(SECTION_STRAINS, twists, section, &from, first),
                                 fibre_strain(SECTION_STRAINS, twists, section, strains, first)};
    const FibreResponse end = respond(true, twists, section, fibres, first, path[1]);
    const lane area = load(section->fibre_area + first);
    work += area * move_smooth(section, fibres, first, path);
    elastic += area * (end.stress * end.stress + section->shear_ratio * end.shear * end.shear);
  }
  if (keeps && twists)
    fibres[section->history.twist] = strains->twist;
  const double wagner = section->residual_wagner * strains->of[SECTION_WAGNER];
  const double total = lane_sum(work) - wagner +
                       section->residual_wagner * from.of[SECTION_WAGNER] +
                       (keeps ? history->stored + history->dissipated : 0);
  history->stored =
      keeps ? lane_sum(elastic) / (2 * section->law.E) - section->residual_energy - wagner : total;
  history->dissipated = total - history->stored;
}

/* `sizes` gets the largest fibre strain, and the largest that is counted towards yield. */
static void largest_fibre_strains(const Section *section, const Strains *strains, double sizes[2]) {
  const lane zero = lane_all(0);
  lane largest[2] = {zero, zero};
  for (int first = 0; first < section->fibre_count; first += LANES) {
    const FibreStrain strain =
        fibre_strain(SECTION_STRAINS, section->reach_shear > 0, section, strains, first);
    const lane residual = load(section->fibre_residual + first);
    const lane_mask weld = residual > WELD_STRAIN * section->law.yield_strain;
    const lane axial[2] = {strain.axial, strain.axial - lane_select(weld, residual, zero)};
    UNROLLED (k, 2)
      largest[k] = lane_max(largest[k],
                            lane_select(load(section->fibre_area + first) > 0,
                                        axial[k] * axial[k] + strain.shear * strain.shear, zero));
  }
  UNROLLED (k, 2) {
    double square = 0;
    for (int l = 0; l < LANES; l++)
      square = LANE_AT(largest[k], l) > square ? LANE_AT(largest[k], l) : square;
    sizes[k] = sqrt(square);
  }
}

Status fibres_commit(Batch *batch, int index, int l, Arena *histories, double *largest) {
  const Section *section = batch->section[l];
  const Strains strains = read_strains(batch, index, l);
  double sizes[2];
  largest_fibre_strains(section, &strains, sizes);
  *largest = sizes[1];
  SectionHistory *history = batch_history(batch, index, l);
  if (!history && sizes[0] <= section->law.linear_strain)
    return HONE_OK;
  TRY(batch_take_history(batch, index, l, histories, &history));
  (section->law.smooth ? commit_smooth : commit_sliders)(section, &strains, history);
  memcpy(history->strain, strains.of, sizeof strains.of);
  return HONE_OK;
}
