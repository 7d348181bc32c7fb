/* The energy is a chain of maps: stations, deforming move, deflection, deformations, section
   strains. The gradient and the Hessian are pulled back along it, and each map that is not linear
   adds its geometric term. */
#include "member/kernel/element.h"

#include "member/kernel/fibres.h"
#include "member/kernel/mixed.h"

INLINE const SectionLanes *section_of(const Batch *batch) {
  return &member_lanes(batch)->section;
}

INLINE void strain_section(int freedoms, Batch *batch, const KernelTask *task,
                           const Deformation *deformation, const lane *change, int element, int g) {
  const int count = section_strain_count(freedoms), size = deformation_count(freedoms);
  Jacobian jacobian, twist;
  section_jacobian(freedoms, section_of(batch), deformation, g, &jacobian);
  twist_jacobian(freedoms, deformation, g, &twist);
  lane *strain = section_strains(freedoms, batch, 2 * element + g), twisted;
  jacobian_push(&jacobian, count, size, change, strain);
  jacobian_push(&twist, 1, size, change, &twisted);
  /* The Wagner strain is quadratic, and its slope was taken at the end of the change. */
  strain[SECTION_WAGNER] -= (task->linear ? 0 : 0.5) * twisted * twisted;
  strain[count] = twisted;
}

INLINE void add_elastic_section(int freedoms, const Batch *batch, const KernelTask *task,
                                const Deformation *deformation, int index, int g, bool with_tangent,
                                LocalResponse *local) {
  const int count = section_strain_count(freedoms), size = deformation_count(freedoms);
  const SectionLanes *section = section_of(batch);
  const lane *strain = section_strains(freedoms, batch, 2 * index + g);
  const lane weight = deformation->weight[g] * deformation->length;
  Jacobian jacobian, twist;
  section_jacobian(freedoms, section, deformation, g, &jacobian);
  twist_jacobian(freedoms, deformation, g, &twist);
  lane resultant[MAX_KEPT_STRAINS], tangent[PACKED_SIZE(SECTION_STRAINS)];
  section_respond_elastic(count, section, strain, resultant);
  UNROLLED (k, count + 1)
    resultant[k] *= weight;
  jacobian_pull(&jacobian, count, size, resultant, local->gradient);
  jacobian_pull(&twist, 1, size, resultant + count, local->gradient);
  if (!with_tangent)
    return;
  const lane stiffness = (task->material + task->damping) * weight;
  UNROLLED (k, PACKED_SIZE(count))
    tangent[k] = stiffness * section->elastic[k];
  jacobian_pull_hessian(&jacobian, count, size, tangent, local->hessian);
  const lane torsion = stiffness * section->torsion + task->geometric * resultant[SECTION_WAGNER];
  jacobian_pull_hessian(&twist, 1, size, &torsion, local->hessian);
}

/* For a section whose resultants are uncoupled, and has no warping: the diagonal of the Hessian.
   Both sections have the same twist, and their spreads have a mean of 0 and a mean square of 12. */
INLINE void respond_uncoupled(const Batch *batch, const KernelTask *task,
                              const Deformation *deformation, const lane *change, Element *element,
                              lane *gradient, lane *diagonal) {
  const SectionLanes *section = section_of(batch);
  const lane inverse = deformation->inverse_length, twist = deformation->value[MEAN_X] * inverse;
  const lane wagner = section->elastic[packed(SECTION_WAGNER, SECTION_WAGNER)];
  const lane resultant = wagner * section_strains(6, batch, 2 * element->index)[SECTION_WAGNER];
  const double weight = task->material + task->damping;
  Jacobian shear;
  elastic_diagonal(6, section, deformation, &shear);
  diagonal[EXTENSION] = section->elastic[0] * inverse;
  diagonal[MEAN_X] = section->torsion * inverse;
  UNROLLED (axis, 2) {
    const int k = GRADIENT_Y + axis;
    diagonal[MEAN_Y + axis] =
        section->elastic[packed(SECTION_BEND_Y + axis, SECTION_BEND_Y + axis)] * inverse;
    diagonal[k] = 12.0 * diagonal[MEAN_Y + axis] + shear.entry[k][k];
    element->energy += 0.5 * shear.entry[k][k] * change[k] * change[k];
  }
  UNROLLED (i, 6) {
    gradient[i] = diagonal[i] * change[i];
    diagonal[i] *= weight;
  }
  gradient[MEAN_X] += resultant * twist;
  diagonal[MEAN_X] += (weight * wagner * twist * twist + task->geometric * resultant) * inverse;
}

/* Copies keep the common, elastic case in registers. */
INLINE void add_yielded_sections(int freedoms, Batch *batch, const KernelTask *task,
                                 const Deformation *deformation, bool with_tangent,
                                 Element *element, LocalResponse *local) {
  const int size = deformation_count(freedoms);
  Deformation copy;
  copy.length = deformation->length;
  copy.inverse_length = deformation->inverse_length;
  UNROLLED (g, 2) {
    copy.spread[g] = deformation->spread[g];
    copy.weight[g] = deformation->weight[g];
  }
  UNROLLED (i, size)
    copy.value[i] = deformation->value[i];
  LocalResponse sections;
  mixed_respond(batch, task, &copy, element, &sections);
  UNROLLED (i, size)
    local->gradient[i] += sections.gradient[i];
  UNROLLED (k, with_tangent ? PACKED_SIZE(size) : 0)
    local->hessian[k] += sections.hessian[k];
}

INLINE void respond(int freedoms, Batch *batch, const KernelTask *task,
                    const Deformation *deformation, const lane *change, bool with_tangent,
                    Element *element, LocalResponse *local) {
  const int size = deformation_count(freedoms);
  Jacobian diagonal;
  elastic_diagonal(freedoms, section_of(batch), deformation, &diagonal);
  jacobian_push(&diagonal, size, size, change, local->gradient);
  start_sums(local->hessian, PACKED_SIZE(size));
  UNROLLED (i, size)
    if (jacobian_has(&diagonal, i, i)) {
      element->energy += 0.5 * local->gradient[i] * change[i];
      local->hessian[packed(i, i)] = (task->material + task->damping) * diagonal.entry[i][i];
    }
  if (element->chosen) {
    UNROLLED (i, size)
      element->change[i] = change[i];
    add_yielded_sections(freedoms, batch, task, deformation, with_tangent, element, local);
    return;
  }
  UNROLLED (g, 2)
    add_elastic_section(freedoms, batch, task, deformation, element->index, g, with_tangent, local);
}

INLINE void scale_all(int count, double scale, lane *values) {
  UNROLLED (i, count)
    values[i] *= scale;
}

/* From the deformations to the deflection. Where the Hessian is `uncoupled`, `local` has just its
   diagonal. */
INLINE void pull_to_deflection(int freedoms, bool with_tangent, bool uncoupled,
                               const KernelTask *task, const Deformation *deformation,
                               LocalResponse *local, LocalResponse *by_deflection) {
  const int size = deformation_count(freedoms);
  start_sums(by_deflection->gradient, size);
  jacobian_pull(&deformation->jacobian, size, size, local->gradient, by_deflection->gradient);
  if (!with_tangent)
    return;
  scale_all(size, task->geometric, local->gradient);
  start_sums(by_deflection->hessian, PACKED_SIZE(size));
  deformation_add_geometric(freedoms, deformation, local->gradient, by_deflection->hessian);
  if (uncoupled)
    jacobian_pull_diagonal(&deformation->jacobian, size, local->hessian, by_deflection->hessian);
  else
    jacobian_pull_hessian(&deformation->jacobian, size, size, local->hessian,
                          by_deflection->hessian);
}

INLINE void keep_axial_response(int freedoms, bool with_tangent, bool uncoupled, const Batch *batch,
                                const KernelTask *task, const Element *element,
                                const LocalResponse *local) {
  if (!batch->plan->kind.strained)
    return;
  ImposedLanes *imposed = imposed_lanes(batch);
  imposed->integral += local->gradient[EXTENSION] * element_lanes(batch, element->index)->length;
  UNROLLED (i, deformation_count(freedoms))
    if (with_tangent && task->condense)
      imposed->column[element->index][i] =
          uncoupled && i != EXTENSION ? lane_all(0) : local->hessian[packed(i, EXTENSION)];
}

/* Stores the sections' strains, and gives the response to the deflection. */
INLINE void respond_to_change(int freedoms, bool with_tangent, Batch *batch, const KernelTask *task,
                              const Deformation *deformation, const lane *change, Element *element,
                              LocalResponse *by_deflection) {
  unsigned chosen = 0;
  UNROLLED (g, 2) {
    strain_section(freedoms, batch, task, deformation, change, element->index, g);
    if (!task->elastic)
      chosen |= sections_needing_fibres(freedoms, batch, 2 * element->index + g);
  }
  element->chosen = chosen;
  element->nonlinear |= chosen;
  if (freedoms <= WARP && batch->plan->kind.uncoupled && !chosen) {
    LocalResponse local;
    respond_uncoupled(batch, task, deformation, change, element, local.gradient, local.hessian);
    keep_axial_response(freedoms, with_tangent, true, batch, task, element, &local);
    pull_to_deflection(freedoms, with_tangent, true, task, deformation, &local, by_deflection);
  } else {
    LocalResponse local;
    respond(freedoms, batch, task, deformation, change, with_tangent, element, &local);
    keep_axial_response(freedoms, with_tangent, false, batch, task, element, &local);
    pull_to_deflection(freedoms, with_tangent, false, task, deformation, &local, by_deflection);
  }
}

INLINE void evaluate(int freedoms, bool with_tangent, Batch *batch, const KernelTask *task,
                     Element *element) {
  const int size = deformation_count(freedoms);
  const SectionLanes *section = section_of(batch);
  const ElementLanes *unloaded = element_lanes(batch, element->index);
  Corotation frame;
  Jacobian deflecting;
  Deformation deformation;
  corotate(freedoms, unloaded, section, element->station[0], element->station[1], &frame);
  element->overbent |= corotation_overbent(&frame);
  deform(freedoms, unloaded, section, &frame, &deformation);

  lane change[MAX_DEFORMATIONS];
  if (task->linear) {
    lane deforming[MAX_DEFORMATIONS], deflection[MAX_DEFORMATIONS];
    corotation_jacobian(freedoms, unloaded, &frame, &deflecting);
    corotation_deforming(freedoms, &frame, element->move[0], element->move[1], deforming);
    jacobian_push(&deflecting, size, size, deforming, deflection);
    jacobian_push(&deformation.jacobian, size, size, deflection, change);
  } else {
    UNROLLED (i, size)
      change[i] = deformation.value[i] - unloaded->deformation[i];
  }
  change[EXTENSION] -= element->imposed * unloaded->length;

  LocalResponse by_deflection, by_move;
  respond_to_change(freedoms, with_tangent, batch, task, &deformation, change, element,
                    &by_deflection);
  corotation_jacobian(freedoms, unloaded, &frame, &deflecting);
  start_sums(by_move.gradient, size);
  jacobian_pull(&deflecting, size, size, by_deflection.gradient, by_move.gradient);
  corotation_forces(freedoms, &frame, by_move.gradient, element->force[0], element->force[1]);
  if (!with_tangent)
    return;

  scale_all(size, task->geometric, by_deflection.gradient);
  scale_all(size, task->geometric, by_move.gradient);
  start_sums(by_move.hessian, PACKED_SIZE(size));
  corotation_add_geometric(freedoms, &frame, by_deflection.gradient, by_move.hessian);
  jacobian_pull_hessian(&deflecting, size, size, by_deflection.hessian, by_move.hessian);
  corotation_matrix(freedoms, &frame, by_move.hessian, vec3_load(by_move.gradient + X_CHORD),
                    vec3_load(by_move.gradient + X_SPIN), element->matrix);
}

/* One function for each case, so that each has its own registers and stack. */
#define VARIANT(name, freedoms, with_tangent)                                                      \
  static __attribute__((noinline)) void name(Batch *batch, const KernelTask *task,                 \
                                             Element *element) {                                   \
    evaluate(freedoms, with_tangent, batch, task, element);                                        \
  }

VARIANT(closed_forces, 6, false)
VARIANT(closed_tangent, 6, true)
VARIANT(open_forces, 7, false)
VARIANT(open_tangent, 7, true)

void element_evaluate(Batch *batch, const KernelTask *task, Element *element) {
  if (batch->plan->kind.freedoms > WARP)
    (element->matrix ? open_tangent : open_forces)(batch, task, element);
  else
    (element->matrix ? closed_tangent : closed_forces)(batch, task, element);
}

INLINE void add_imposed(int freedoms, const Batch *batch, Element *element) {
  const int size = deformation_count(freedoms);
  const ElementLanes *unloaded = element_lanes(batch, element->index);
  Corotation frame;
  Deformation deformation;
  Jacobian deflecting;
  corotate(freedoms, unloaded, section_of(batch), element->station[0], element->station[1], &frame);
  deform(freedoms, unloaded, section_of(batch), &frame, &deformation);
  corotation_jacobian(freedoms, unloaded, &frame, &deflecting);
  lane by_deflection[MAX_DEFORMATIONS] = {0}, by_move[MAX_DEFORMATIONS] = {0};
  lane forces[2][MAX_FREEDOMS];
  jacobian_pull(&deformation.jacobian, size, size, imposed_lanes(batch)->column[element->index],
                by_deflection);
  jacobian_pull(&deflecting, size, size, by_deflection, by_move);
  corotation_forces(freedoms, &frame, by_move, forces[0], forces[1]);
  UNROLLED (end, 2)
    UNROLLED (d, freedoms)
      element->force[end][d] -= element->imposed * unloaded->length * forces[end][d];
}

void element_add_imposed(const Batch *batch, Element *element) {
  if (batch->plan->kind.freedoms > WARP)
    add_imposed(7, batch, element);
  else
    add_imposed(6, batch, element);
}

INLINE void prepare(int freedoms, Batch *batch, int index, const Station *a, const Station *b) {
  ElementLanes *element = element_lanes(batch, index);
  element->length = vec3_norm(element->chord);
  Corotation frame;
  Deformation deformation;
  corotate(freedoms, element, section_of(batch), a, b, &frame);
  deform(freedoms, element, section_of(batch), &frame, &deformation);
  UNROLLED (i, deformation_count(freedoms))
    element->deformation[i] = deformation.value[i];
}

void element_prepare(Batch *batch, int index, const Station *a, const Station *b) {
  if (batch->plan->kind.freedoms > WARP)
    prepare(7, batch, index, a, b);
  else
    prepare(6, batch, index, a, b);
}
