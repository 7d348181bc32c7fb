/* Taking a converged state into the members' history, and summing up each member. */
#include "member/kernel/fibres.h"
#include "member/kernel/link.h"
#include "member/kernel/operations.h"
#include "member/spring.h"

/* Sums over a member's sections. */
typedef struct {
  lane stored, dissipated, largest_strain, curvature2;
} Totals;

static Status commit_section(Batch *batch, int index, Arena *histories, Totals *totals) {
  const int freedoms = batch->plan->kind.freedoms, count = section_strain_count(freedoms);
  const SectionLanes *section = &member_lanes(batch)->section;
  const lane *kept = section_strains(freedoms, batch, index);
  lane strain[MAX_KEPT_STRAINS], resultant[MAX_KEPT_STRAINS], flat, round2;
  UNROLLED (k, SECTION_STRAINS)
    strain[k] = k < count ? kept[k] : lane_all(0);
  const lane twist = strain[SECTION_STRAINS] = kept[count], shear = section->reach_shear * twist;
  section_respond_elastic(SECTION_STRAINS, section, strain, resultant);
  section_reach(SECTION_STRAINS, section, strain, &flat, &round2);
  const lane axial = flat + lane_sqrt(round2);
  lane stored = lane_all(0), dissipated = lane_all(0);
  lane largest = lane_sqrt(axial * axial + shear * shear);
  UNROLLED (k, MAX_KEPT_STRAINS)
    stored += 0.5 * resultant[k] * strain[k];

  /* The bound would add the largest residual strain to another fibre's own. */
  unsigned chosen = sections_needing_fibres(freedoms, batch, index) |
                    lane_bits(section->reach_residual * member_lanes(batch)->real > 0);
  for (; chosen; chosen &= chosen - 1) {
    const int l = __builtin_ctz(chosen);
    double fibre = 0;
    TRY(fibres_commit(batch, index, l, histories, &fibre));
    LANE_AT(largest, l) = fibre;
    const SectionHistory *history = batch_history(batch, index, l);
    if (!history)
      continue;
    const Section *own = batch->section[l];
    const double torsion = own->reach_shear > 0 ? 0 : own->G * own->J;
    LANE_AT(stored, l) =
        history->stored + 0.5 * (own->extra_warping * pow(history->strain[SECTION_WARP], 2) +
                                 torsion * pow(LANE_AT(twist, l), 2));
    LANE_AT(dissipated, l) = history->dissipated;
  }
  const ElementLanes *element = element_lanes(batch, index / 2);
  const lane weight = section_weight(element->lean, index % 2) * element->length;
  totals->stored += weight * stored;
  totals->dissipated += weight * dissipated;
  totals->largest_strain = lane_max(totals->largest_strain, largest);
  totals->curvature2 += weight * (strain[SECTION_BEND_Y] * strain[SECTION_BEND_Y] +
                                  strain[SECTION_BEND_Z] * strain[SECTION_BEND_Z]);
  return HONE_OK;
}

static void commit_springs(Batch *batch, const Pose *pose, MemberState *states) {
  for (int p = 0; p < batch->plan->private_count; p++)
    for (int l = 0; l < batch->count; l++) {
      const Spring *law = spring_with_history(batch, p, l);
      if (!law)
        continue;
      SpringLanes *spring = &spring_lanes(batch)[p];
      const SpringResponse response =
          spring_respond(law, LANE_AT(spring->slip, l), LANE_AT(*link_travel(batch, pose, p), l));
      LANE_AT(spring->slip, l) = response.slip;
      LANE_AT(spring->dissipated, l) += response.dissipated;
      states[l].dissipated += LANE_AT(spring->dissipated, l);
      const double excess = response.dissipated > 0 ? 1e-9 : 0;
      states[l].utilisation =
          fmax(states[l].utilisation, fabs(response.force) / law->yield + excess);
    }
}

static Status commit_beams(Batch *batch, const Pose *pose, Arena *histories, MemberState *states) {
  const MemberLanes *member = member_lanes(batch);
  Totals totals = {.stored = outcome_lanes(batch)->energy};
  for (int index = 0; index < batch_section_count(batch->plan); index++)
    TRY(commit_section(batch, index, histories, &totals));
  const lane utilisation = totals.largest_strain / member->section.yield_strain;
  const lane curvature = lane_sqrt(totals.curvature2 / member->length);
  for (int l = 0; l < batch->count; l++) {
    states[l].stored = LANE_AT(totals.stored, l);
    states[l].dissipated = LANE_AT(totals.dissipated, l);
    states[l].utilisation = LANE_AT(utilisation, l);
    states[l].curvature = LANE_AT(curvature, l);
  }
  if (batch->plan->kind.sprung)
    commit_springs(batch, pose, states);
  return HONE_OK;
}

Status member_commit(Batch *batch, const Pose *pose, Arena *histories, MemberState *states) {
  const Vec3 unloaded = member_lanes(batch)->chord;
  const Vec3 moved = vec3_sub(node_displacement(batch, pose, 1), node_displacement(batch, pose, 0));
  const Vec3 chord = vec3_add(unloaded, moved);
  const lane length = vec3_norm(chord);
  const OutcomeLanes *outcome = outcome_lanes(batch);
  const Vec3 pull = vec3_sub(vec3_load(outcome->action[2]), vec3_load(outcome->action[0]));
  const lane force = 0.5 * vec3_dot(pull, chord) / length;
  lane shortening = -vec3_dot(moved, vec3_add(unloaded, chord)) / (length + vec3_norm(unloaded));
  if (batch->plan->kind.strained && !is_bar(batch))
    shortening += imposed_lanes(batch)->strain * member_lanes(batch)->length;
  for (int l = 0; l < batch->count; l++)
    states[l] =
        (MemberState){.axial_force = LANE_AT(force, l), .shortening = LANE_AT(shortening, l)};
  return is_bar(batch) ? bar_commit(batch, histories, states)
                       : commit_beams(batch, pose, histories, states);
}
