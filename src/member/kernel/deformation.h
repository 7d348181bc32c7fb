/* From an element's deflection in its frame to its deformations, to second order.

   The curvature in the sections' own axes is theta' - theta x theta' / 2. At each section that is
   (mean + spread gradient) / l, which holds the twist-bending terms. The extension holds the
   bowing and the mean Wagner strain; taking their mean over the element keeps it from locking. */
#ifndef HONE_MEMBER_KERNEL_DEFORMATION_H
#define HONE_MEMBER_KERNEL_DEFORMATION_H

#include "member/kernel/corotation.h"

/* Each deformation is the deflection of the same index, plus quadratic terms. */
enum { EXTENSION, GRADIENT_Y, GRADIENT_Z, MEAN_X, MEAN_Y, MEAN_Z, GRADIENT_X, TWIST_WAVE };

typedef enum {
  BY_ONE,
  BY_LENGTH,
  BY_POLAR,
  BY_SHARE_Y,
  BY_SHARE_Z,
  BY_KINKS,
  BY_UNEVEN,
  BY_UNEVEN_Y,
  BY_UNEVEN_Z,
  SCALE_COUNT
} TermScale;

typedef struct {
  int deformation, first, second;
  TermScale scale;
  double coefficient;
} QuadraticTerm;

enum { COMMON_TERMS = 7, CLOSED_TERMS = 8, OPEN_TERMS = 10 };

/* The common terms come first, then those of a linear twist, then those of a cubic one.

   A linear twist has kinks where the true one curves under the torque t = My kz - Mz ky. That makes
   it too stiff by  t l1 l2 / 24  times the kink, at each station between elements of lengths l1 and
   l2. Its terms take this off, and with it most of the error in lateral-torsional buckling. An
   element's part is its twist times  (b t_end - a t_start) l / 24,  where a and b are its
   neighbours' lengths over its own. */
static const QuadraticTerm QUADRATIC_TERMS[COMMON_TERMS + CLOSED_TERMS + OPEN_TERMS] = {
    {EXTENSION, PSI_Y, PSI_Y, BY_LENGTH, 1.0 / 24},
    {EXTENSION, PSI_Z, PSI_Z, BY_LENGTH, 1.0 / 24},
    {EXTENSION, BUBBLE_Y, BUBBLE_Y, BY_LENGTH, 0.1},
    {EXTENSION, BUBBLE_Z, BUBBLE_Z, BY_LENGTH, 0.1},
    {EXTENSION, PSI_X, PSI_X, BY_POLAR, 0.5},
    {MEAN_X, BUBBLE_Y, PSI_Z, BY_ONE, -1},
    {MEAN_X, BUBBLE_Z, PSI_Y, BY_ONE, 1},

    {MEAN_Y, BUBBLE_Z, PSI_X, BY_KINKS, -1},
    {MEAN_Z, BUBBLE_Y, PSI_X, BY_KINKS, 1},
    {GRADIENT_Y, PSI_X, PSI_Z, BY_SHARE_Y, 1.0 / 24},
    {GRADIENT_Z, PSI_X, PSI_Y, BY_SHARE_Z, -1.0 / 24},
    {MEAN_Y, PSI_X, PSI_Z, BY_UNEVEN, 1.0 / 24},
    {MEAN_Z, PSI_X, PSI_Y, BY_UNEVEN, -1.0 / 24},
    {GRADIENT_Y, BUBBLE_Z, PSI_X, BY_UNEVEN_Y, 1.0 / 8},
    {GRADIENT_Z, BUBBLE_Y, PSI_X, BY_UNEVEN_Z, -1.0 / 8},

    {MEAN_Y, BUBBLE_Z, PSI_X, BY_ONE, -1},
    {MEAN_Z, BUBBLE_Y, PSI_X, BY_ONE, 1},
    {GRADIENT_Y, PSI_X, PSI_Z, BY_SHARE_Y, 1.0 / 24},
    {GRADIENT_Z, PSI_X, PSI_Y, BY_SHARE_Z, -1.0 / 24},
    {EXTENSION, BUBBLE_X, BUBBLE_X, BY_POLAR, 6},
    {EXTENSION, WAVE_X, WAVE_X, BY_POLAR, 0.1},
    {MEAN_Y, BUBBLE_X, PSI_Z, BY_ONE, 1},
    {MEAN_Z, BUBBLE_X, PSI_Y, BY_ONE, -1},
    {GRADIENT_Y, BUBBLE_X, BUBBLE_Z, BY_SHARE_Y, 0.6},
    {GRADIENT_Z, BUBBLE_X, BUBBLE_Y, BY_SHARE_Z, -0.6},
};

typedef struct {
  lane length, inverse_length;
  lane spread[2], weight[2]; /* of the two sections */
  lane scale[SCALE_COUNT];
  lane value[MAX_DEFORMATIONS];
  Jacobian jacobian; /* by the deflection */
} Deformation;

INLINE int term_count(int freedoms) {
  return COMMON_TERMS + (freedoms > WARP ? OPEN_TERMS : CLOSED_TERMS);
}

INLINE QuadraticTerm quadratic_term(int freedoms, int k) {
  return QUADRATIC_TERMS[k >= COMMON_TERMS && freedoms > WARP ? k + CLOSED_TERMS : k];
}

INLINE void add_slope(Jacobian *jacobian, int r, int c, lane slope) {
  jacobian_set(jacobian, r, c,
               jacobian_has(jacobian, r, c) ? jacobian->entry[r][c] + slope : slope);
}

INLINE void deform(int freedoms, const ElementLanes *element, const SectionLanes *section,
                   const Corotation *frame, Deformation *out) {
  const lane *deflection = frame->deflection;
  UNROLLED (g, 2) {
    out->spread[g] = section_spread(element->lean, g);
    out->weight[g] = section_weight(element->lean, g);
  }
  out->length = element->length;
  out->inverse_length = 1.0 / element->length;
  out->scale[BY_ONE] = lane_all(1);
  out->scale[BY_LENGTH] = element->length;
  out->scale[BY_POLAR] = section->polar_radius2 * out->inverse_length;
  const lane beside =
      freedoms > WARP ? lane_all(0) : 0.5 * (element->beside[0] + element->beside[1]);
  out->scale[BY_KINKS] = 1.0 + 0.5 * beside;
  out->scale[BY_UNEVEN] = element->beside[1] - element->beside[0];
  UNROLLED (axis, 2) {
    out->scale[BY_SHARE_Y + axis] = frame->bending_share[axis] * (1.0 - beside);
    out->scale[BY_UNEVEN_Y + axis] = frame->bending_share[axis] * out->scale[BY_UNEVEN];
  }
  jacobian_start(&out->jacobian);
  UNROLLED (i, deformation_count(freedoms)) {
    out->value[i] = deflection[i];
    jacobian_set(&out->jacobian, i, i, lane_all(1));
  }
  UNROLLED (k, term_count(freedoms)) {
    const QuadraticTerm term = quadratic_term(freedoms, k);
    const lane coefficient = term.coefficient * out->scale[term.scale];
    const lane slope = coefficient * deflection[term.second];
    out->value[term.deformation] += slope * deflection[term.first];
    add_slope(&out->jacobian, term.deformation, term.first, slope);
    add_slope(&out->jacobian, term.deformation, term.second, coefficient * deflection[term.first]);
  }
}

/* Adds the Hessian by the deflection of force . deformation, with `force` held fixed. */
INLINE void deformation_add_geometric(int freedoms, const Deformation *deformation,
                                      const lane *force, lane *hessian) {
  UNROLLED (k, term_count(freedoms)) {
    const QuadraticTerm term = quadratic_term(freedoms, k);
    const double coefficient = term.coefficient * (term.first == term.second ? 2 : 1);
    hessian[packed(term.first, term.second)] +=
        coefficient * deformation->scale[term.scale] * force[term.deformation];
  }
}

/* The derivative of the strains of section `g` by the deformations. */
INLINE void section_jacobian(int freedoms, const SectionLanes *section,
                             const Deformation *deformation, int g, Jacobian *jacobian) {
  const lane spread = deformation->spread[g];
  const lane inverse = deformation->inverse_length;
  lane twist = deformation->value[MEAN_X];
  if (freedoms > WARP)
    twist += spread * deformation->value[GRADIENT_X];
  const lane wagner = twist * inverse * inverse;
  jacobian_start(jacobian);
  jacobian_set(jacobian, SECTION_AXIAL, EXTENSION, inverse);
  jacobian_set(jacobian, SECTION_AXIAL, MEAN_Y, -section->shear_centre[1] * inverse);
  jacobian_set(jacobian, SECTION_AXIAL, MEAN_Z, section->shear_centre[0] * inverse);
  jacobian_set(jacobian, SECTION_BEND_Y, MEAN_Y, inverse);
  jacobian_set(jacobian, SECTION_BEND_Y, GRADIENT_Y, spread * inverse);
  jacobian_set(jacobian, SECTION_BEND_Z, MEAN_Z, inverse);
  jacobian_set(jacobian, SECTION_BEND_Z, GRADIENT_Z, spread * inverse);
  jacobian_set(jacobian, SECTION_WAGNER, MEAN_X, wagner);
  if (freedoms > WARP) {
    jacobian_set(jacobian, SECTION_WAGNER, GRADIENT_X, spread * wagner);
    jacobian_set(jacobian, SECTION_WARP, GRADIENT_X, -12.0 * inverse * inverse);
    jacobian_set(jacobian, SECTION_WARP, TWIST_WAVE,
                 -spread * section->wave_share * inverse * inverse);
  }
}

/* The derivative of the rate of twist at section `g` by the deformations, as one row. */
INLINE void twist_jacobian(int freedoms, const Deformation *deformation, int g, Jacobian *row) {
  jacobian_start(row);
  jacobian_set(row, 0, MEAN_X, deformation->inverse_length);
  if (freedoms > WARP)
    jacobian_set(row, 0, GRADIENT_X, deformation->spread[g] * deformation->inverse_length);
}

/* What no section sees, and stays elastic: shear, and the wave of a cubic twist. It is diagonal. */
INLINE void elastic_diagonal(int freedoms, const SectionLanes *section,
                             const Deformation *deformation, Jacobian *stiffness) {
  const lane inverse = deformation->inverse_length;
  jacobian_start(stiffness);
  UNROLLED (axis, 2)
    jacobian_set(stiffness, GRADIENT_Y + axis, GRADIENT_Y + axis,
                 12.0 * section->elastic[packed(SECTION_BEND_Y + axis, SECTION_BEND_Y + axis)] *
                     section->shear_length2[axis] * (inverse * inverse * inverse));
  if (freedoms > WARP)
    jacobian_set(stiffness, TWIST_WAVE, TWIST_WAVE, 0.2 * section->torsion * inverse);
}

/* What the element gives for its deformations. */
typedef struct {
  lane gradient[MAX_DEFORMATIONS];
  lane hessian[PACKED_SIZE(MAX_DEFORMATIONS)];
} LocalResponse;

#endif
