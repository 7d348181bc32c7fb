#include "member/kernel/fibres.h"

#include <string.h>

#include "member/kernel/fibre_laws.h"
#include "member/kernel/jacobian.h"

/* Where a fibre starts above this share of its yield strain, it is in a weld, which yields as soon
   as it is loaded. That is not counted as the member's yield. */
static const double WELD_STRAIN = 0.55;

/* A section's strains, with the warping 0 if it has none. */
typedef struct {
  double of[SECTION_STRAINS], twist;
} Strains;

INLINE void read_strains(const Batch *batch, int index, int l, Strains *strains) {
  const int freedoms = batch->plan->kind.freedoms, count = section_strain_count(freedoms);
  const lane *kept = section_strains(freedoms, batch, index);
  UNROLLED (k, SECTION_STRAINS)
    strains->of[k] = k < count ? LANE_AT(kept[k], l) : 0;
  strains->twist = LANE_AT(kept[count], l);
}

INLINE int group_count(const Section *section) {
  return section->fibre_count / LANES;
}

INLINE lane group_of(const double *values, int group) {
  return load(values + group * LANES);
}

/* `fibres` [group_count] gets the effect of the first `count` strains, and of the twist. */
INLINE void strain_fibres(int count, int groups, bool twists, const Section *section,
                          const Strains *strains, FibreStrain *fibres) {
  EACH_GROUP (g, groups) {
    lane sum = strains->of[SECTION_AXIAL] + group_of(section->fibre_residual, g);
    UNROLLED (k, count)
      if (k != SECTION_AXIAL)
        sum += strains->of[k] * group_of(section->fibre_basis[k], g);
    fibres[g] = (FibreStrain){sum, twists ? strains->twist * group_of(section->fibre_shear, g)
                                          : lane_all(0)};
  }
}

INLINE Slips plain_slips(const Section *section, const double *slips) {
  return (Slips){slips, NULL, section->fibre_count};
}

INLINE Slips twisted_slips(const Section *section, const double *history) {
  return (Slips){history + section->history.axial, history + section->history.shear,
                 section->fibre_count};
}

/* The weight of a smooth law's own response, at a rate of twist. */
INLINE lane smooth_weight(const Section *section, double twist, int group) {
  const lane shear = twist * group_of(section->fibre_shear, group) / section->law.yield_strain;
  return 1.0 / (1.0 + shear * shear);
}

/* What a smooth law adds to the sliders that are fitted to it, where there is no shear. */
static FibreResponse smooth_excess(const Section *section, const double *history, int group,
                                   lane strain) {
  const FibreResponse own = respond_smooth(&section->law, history, group, strain);
  const FibreResponse fitted = respond_sliders(
      &section->sliders, plain_slips(section, history + section->history.fitted), group, strain);
  return (FibreResponse){.stress = own.stress - fitted.stress,
                         .modulus = own.modulus - fitted.modulus};
}

/* As HistoryLayout describes. */
INLINE void respond(int groups, bool smooth, bool twists, const Section *section,
                    const double *history, const FibreStrain *strains, FibreResponse *responses) {
  const Law *law = &section->law;
  if (twists)
    respond_von_mises(&section->sliders, section->shear_ratio, twisted_slips(section, history),
                      groups, strains, responses);
  for (int g = 0; g < groups && !twists; g++)
    responses[g] = smooth
                       ? respond_smooth(law, history, g, strains[g].axial)
                       : respond_sliders(law, plain_slips(section, history), g, strains[g].axial);
  for (int g = 0; g < groups && twists && smooth; g++) {
    const FibreResponse excess = smooth_excess(section, history, g, strains[g].axial);
    const lane weight = smooth_weight(section, history[section->history.twist], g);
    responses[g].stress += weight * excess.stress + group_of(history + section->history.offset, g);
    responses[g].modulus += weight * excess.modulus;
    responses[g].plateau += weight * excess.modulus;
  }
}

/* The commonest section of a roof: a thin pipe of a bilinear steel. Its fibres all lie at its polar
   radius, so they have no Wagner strain. */
INLINE bool is_bilinear_ring(const Section *section) {
  return section->reach[SECTION_WAGNER] == 0 && section->fibre_count == RING_FIBRES &&
         section->sliders.slider_count == 1;
}

/* One section's fibres, for lane `l` of `response`. */
typedef struct {
  const Section *section;
  const double *history;
  Strains strains;
  double floor; /* the least modulus */
  int l;
  SectionResponse *response;
} Integral;

/* Of the section's `kept` strains, the first `count` move the fibres. Unless it `twists`, the
   torque is elastic. */
INLINE void integrate(int kept, int count, bool smooth, bool twists, const Integral *integral) {
  const Section *section = integral->section;
  const int groups = count == SECTION_WAGNER ? RING_FIBRES / LANES : group_count(section);
  if (count == SECTION_WAGNER && !is_bilinear_ring(section))
    __builtin_unreachable();
  const double floor = integral->floor;
  FibreStrain strains[MAX_GROUPS];
  FibreResponse fibres[MAX_GROUPS];
  strain_fibres(count, groups, twists, section, &integral->strains, strains);
  respond(groups, smooth, twists, section, integral->history, strains, fibres);
  lane resultant[MAX_KEPT_STRAINS], tangent[PACKED_SIZE(MAX_KEPT_STRAINS)];
  start_sums(resultant, count + 1);
  start_sums(tangent, PACKED_SIZE(count + 1));
  EACH_GROUP (g, groups) {
    const FibreResponse *fibre = &fibres[g];
    const lane area = group_of(section->fibre_area, g);
    const lane extra =
        lane_select(lane_abs(fibre->plateau) < floor, floor - fibre->plateau, lane_all(0));
    const lane force = area * fibre->stress, stiffness = area * (fibre->modulus + extra);
    const lane arm = twists ? group_of(section->fibre_shear, g) : lane_all(0);
    lane basis[SECTION_STRAINS];
    UNROLLED (k, count) {
      basis[k] = k == SECTION_AXIAL ? lane_all(1) : group_of(section->fibre_basis[k], g);
      resultant[k] += force * basis[k];
      UNROLLED (j, k + 1)
        tangent[packed(k, j)] += stiffness * basis[k] * basis[j];
      if (twists)
        tangent[packed(count, k)] += area * arm * fibre->coupling * basis[k];
    }
    if (twists) {
      resultant[count] += area * arm * fibre->shear;
      tangent[packed(count, count)] += area * arm * arm * (fibre->shear_modulus + extra);
    }
  }
  SectionResponse *response = integral->response;
  const int l = integral->l;
  UNROLLED (k, count + 1) {
    if (k == count && !twists)
      continue;
    const int row = k < count ? k : kept;
    LANE_AT(response->resultant[row], l) = lane_sum(resultant[k]);
    UNROLLED (j, k + 1)
      LANE_AT(response->tangent[packed(row, j < count ? j : kept)], l) =
          lane_sum(tangent[packed(k, j)]);
  }
  if (!twists)
    LANE_AT(response->resultant[kept], l) = section->G * section->J * integral->strains.twist;
  if (count > SECTION_WAGNER)
    LANE_AT(response->resultant[SECTION_WAGNER], l) -= section->residual_wagner;
  if (count > SECTION_WARP) {
    LANE_AT(response->resultant[SECTION_WARP], l) +=
        section->extra_warping * integral->strains.of[SECTION_WARP];
    LANE_AT(response->tangent[packed(SECTION_WARP, SECTION_WARP)], l) += section->extra_warping;
  }
}

#define VARIANT(name, kept, count, smooth, twists)                                                 \
  static __attribute__((noinline)) void name(const Integral *integral) {                           \
    integrate(kept, count, smooth, twists, integral);                                              \
  }

VARIANT(ring_von_mises, SECTION_WARP, SECTION_WAGNER, false, true)
VARIANT(closed_von_mises, SECTION_WARP, SECTION_WARP, false, true)
VARIANT(closed_sliders, SECTION_WARP, SECTION_WARP, false, false)
VARIANT(open_sliders, SECTION_STRAINS, SECTION_STRAINS, false, false)
VARIANT(closed_any, SECTION_WARP, SECTION_WARP, integral->section->law.smooth,
        integral->section->reach_shear > 0)
VARIANT(open_any, SECTION_STRAINS, SECTION_STRAINS, integral->section->law.smooth,
        integral->section->reach_shear > 0)

static const double *fibre_histories(const Section *section, const SectionHistory *history) {
  return history && section->history.size > 0 ? history->fibres : section->virgin;
}

void fibres_respond(const Batch *batch, int index, unsigned chosen, double least_modulus,
                    SectionResponse *response) {
  const double share = least_modulus > MODULUS_FLOOR ? least_modulus : MODULUS_FLOOR;
  for (; chosen; chosen &= chosen - 1) {
    const int l = __builtin_ctz(chosen);
    const Section *section = batch->section[l];
    const bool smooth = section->law.smooth, twists = section->reach_shear > 0;
    Integral integral = {section, fibre_histories(section, batch_history(batch, index, l)),
                         .floor = share * section->law.E, l, response};
    read_strains(batch, index, l, &integral.strains);
    if (batch->plan->kind.freedoms > WARP)
      (smooth || twists ? open_any : open_sliders)(&integral);
    else if (smooth || !twists)
      (smooth ? closed_any : closed_sliders)(&integral);
    else
      (is_bilinear_ring(section) ? ring_von_mises : closed_von_mises)(&integral);
  }
}

/* A reversible law keeps no slips, and what its sliders took is stored, not lost. */
static void commit_sliders(const Section *section, const Strains *strains,
                           const FibreStrain *fibres, SectionHistory *history) {
  const bool keeps = section->history.size > 0;
  const double *slips = fibre_histories(section, history);
  SliderEnergy energies[MAX_GROUPS];
  move_sliders(&section->law, section->shear_ratio,
               section->reach_shear > 0 ? twisted_slips(section, slips)
                                        : plain_slips(section, slips),
               group_count(section), fibres, keeps, energies);
  lane stored = lane_all(0), slid = lane_all(0);
  for (int g = 0; g < group_count(section); g++) {
    stored += group_of(section->fibre_area, g) * energies[g].stored;
    slid += group_of(section->fibre_area, g) * energies[g].slid;
  }
  history->stored = lane_sum(stored) + (keeps ? 0 : lane_sum(slid)) - section->residual_energy -
                    section->residual_wagner * strains->of[SECTION_WAGNER];
  history->dissipated += keeps ? lane_sum(slid) : 0;
}

/* Moves fitted sliders along `path`, and adds `sign` times the work done to `work`. */
static void add_slider_work(const Section *section, Slips slips, const FibreStrain *const path[2],
                            double sign, lane *work) {
  SliderEnergy energies[MAX_GROUPS];
  for (int end = 0; end < 2; end++) {
    move_sliders(&section->sliders, section->shear_ratio, slips, group_count(section), path[end],
                 end && section->history.size > 0, energies);
    for (int g = 0; g < group_count(section); g++)
      work[g] += (end ? sign : -sign) * (energies[g].stored + energies[g].slid);
  }
}

/* `work` comes in as that of the smooth law alone, which has moved along `path` already. */
static void move_fitted(const Section *section, double *history, const FibreStrain *const path[2],
                        double twist, lane *work) {
  const HistoryLayout *layout = &section->history;
  add_slider_work(section, plain_slips(section, history + layout->fitted), path, -1, work);
  for (int g = 0; g < group_count(section); g++) {
    const lane weight = smooth_weight(section, history[layout->twist], g);
    lane *offset = (lane *)(history + layout->offset) + g;
    work[g] = weight * work[g] + *offset * (path[1][g].axial - path[0][g].axial);
    if (layout->size > 0)
      *offset += (weight - smooth_weight(section, twist, g)) *
                 smooth_excess(section, history, g, path[1][g].axial).stress;
  }
  add_slider_work(section, twisted_slips(section, history), path, 1, work);
  if (layout->size > 0)
    history[layout->twist] = twist;
}

/* What is stored is what elastic unloading would give back, or all of it if the law is reversible.
   That has no history to start from, so it starts from the unloaded section. */
static void commit_smooth(const Section *section, const Strains *strains, const FibreStrain *to,
                          SectionHistory *history) {
  const Law *law = &section->law;
  const bool keeps = section->history.size > 0, twists = section->reach_shear > 0;
  double *fibres = (double *)fibre_histories(section, history);
  Strains last = {.twist = twists ? fibres[section->history.twist] : 0};
  if (keeps)
    memcpy(last.of, history->strain, sizeof last.of);
  FibreStrain from[MAX_GROUPS];
  FibreResponse ends[MAX_GROUPS];
  lane work[MAX_GROUPS] = {0}, done = lane_all(0), elastic = lane_all(0);
  strain_fibres(SECTION_STRAINS, group_count(section), twists, section, &last, from);
  respond(group_count(section), true, twists, section, fibres, to, ends);
  for (int g = 0; g < group_count(section); g++)
    for (int l = 0; l < LANES; l++)
      LANE_AT(work[g], l) = law_commit(law, fibres + (g * LANES + l) * law->history_size,
                                       LANE_AT(from[g].axial, l), LANE_AT(to[g].axial, l));
  if (twists)
    move_fitted(section, fibres, (const FibreStrain *[]){from, to}, strains->twist, work);
  for (int g = 0; g < group_count(section); g++) {
    const lane area = group_of(section->fibre_area, g);
    done += area * work[g];
    elastic += area * (ends[g].stress * ends[g].stress +
                       section->shear_ratio * ends[g].shear * ends[g].shear);
  }
  const double wagner = section->residual_wagner * strains->of[SECTION_WAGNER];
  const double total = lane_sum(done) - wagner +
                       section->residual_wagner * last.of[SECTION_WAGNER] +
                       (keeps ? history->stored + history->dissipated : 0);
  history->stored =
      keeps ? lane_sum(elastic) / (2 * law->E) - section->residual_energy - wagner : total;
  history->dissipated = total - history->stored;
}

/* `sizes` gets the largest fibre strain, and the largest that is counted towards yield. */
static void largest_strains(const Section *section, const FibreStrain *fibres, double sizes[2]) {
  const lane zero = lane_all(0);
  lane largest[2] = {zero, zero};
  for (int g = 0; g < group_count(section); g++) {
    const lane residual = group_of(section->fibre_residual, g),
               shear2 = fibres[g].shear * fibres[g].shear;
    const lane_mask weld = residual > WELD_STRAIN * section->law.yield_strain;
    const lane axial[2] = {fibres[g].axial, fibres[g].axial - lane_select(weld, residual, zero)};
    UNROLLED (k, 2)
      largest[k] = lane_max(largest[k], lane_select(group_of(section->fibre_area, g) > 0,
                                                    axial[k] * axial[k] + shear2, zero));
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
  Strains strains = {0};
  FibreStrain fibres[MAX_GROUPS];
  double sizes[2];
  read_strains(batch, index, l, &strains);
  strain_fibres(SECTION_STRAINS, group_count(section), section->reach_shear > 0, section, &strains,
                fibres);
  largest_strains(section, fibres, sizes);
  *largest = sizes[1];
  SectionHistory *history = batch_history(batch, index, l);
  if (!history && sizes[0] <= section->law.linear_strain)
    return HONE_OK;
  TRY(batch_take_history(batch, index, l, histories, &history));
  (section->law.smooth ? commit_smooth : commit_sliders)(section, &strains, fibres, history);
  memcpy(history->strain, strains.of, sizeof strains.of);
  return HONE_OK;
}
