/* Sections beyond their linear range. Few are, so each is taken alone with its fibres across the
   lanes, and only those that have yielded hold a history. */
#ifndef HONE_MEMBER_KERNEL_FIBRES_H
#define HONE_MEMBER_KERNEL_FIBRES_H

#include "member/kernel/access.h"

#define fibres_respond LANE_SYMBOL(fibres_respond)
#define fibres_commit LANE_SYMBOL(fibres_commit)

/* Where a law has no stiffness, the tangent keeps at least this share of E, to stay regular. */
static const double MODULUS_FLOOR = 1e-7;

/* Over the kept strains, so the St Venant torque comes last. */
typedef struct {
  lane resultant[MAX_KEPT_STRAINS];
  lane tangent[PACKED_SIZE(MAX_KEPT_STRAINS)];
} SectionResponse;

/* The closed form, for `count` strains and the twist. The axial strain is coupled to no other. */
INLINE void section_respond_elastic(int count, const SectionLanes *section, const lane *strain,
                                    lane *resultant) {
  UNROLLED (k, count) {
    resultant[k] = EMPTY_SUM;
    UNROLLED (j, count)
      if ((k == SECTION_AXIAL) == (j == SECTION_AXIAL))
        resultant[k] += section->elastic[packed(k, j)] * strain[j];
  }
  resultant[count] = section->torsion * strain[count];
}

/* The two parts of the bound on any fibre's strain: `flat` plus the root of `round2`. */
INLINE void section_reach(int count, const SectionLanes *section, const lane *strain, lane *flat,
                          lane *round2) {
  *flat = EMPTY_SUM;
  UNROLLED (k, count)
    *flat += section->reach[k] * lane_abs(strain[k]);
  const lane y = section->reach_radius * strain[SECTION_BEND_Y];
  const lane z = section->reach_radius * strain[SECTION_BEND_Z];
  *round2 = y * y + z * z;
}

/* Bit l: lane l of section `index` has a history or may be past its linear range. */
INLINE unsigned sections_needing_fibres(int freedoms, const Batch *batch, int index) {
  const SectionLanes *section = &member_lanes(batch)->section;
  const int count = section_strain_count(freedoms);
  const lane *strain = section_strains(freedoms, batch, index);
  lane flat, round2;
  section_reach(count, section, strain, &flat, &round2);
  const lane room =
      section->linear_strain - section->shear_cost * strain[count] * strain[count] - flat;
  return lane_bits(room * lane_abs(room) < round2) | batch->yielded[index];
}

/* Replaces the lanes `chosen` of `response` for section `index`, at its stored strains. */
void fibres_respond(const Batch *batch, int index, unsigned chosen, double least_modulus,
                    SectionResponse *response);

/* Takes lane `l` of section `index` to its stored strains, giving it a history if it needs one.
   `largest` is the size of its largest fibre strain, with shear by von Mises. */
Status fibres_commit(Batch *batch, int index, int l, Arena *histories, double *largest);

#endif
