#include "section/section.h"

#include "base/lanes.h"
#include "section/fibres.h"
#include "section/residual.h"
#include "section/shear.h"
#include "section/slenderness.h"
#include "section/torsion.h"

enum { Y, Z };

/* What symmetry makes 0 is set to 0, so that round-off couples nothing. */
static double unless_noise(double value, double scale) {
  return fabs(value) < 1e-13 * scale ? 0 : value;
}

static void integrate_moments(const Fibres *fibres, Section *section) {
  for (int f = 0; f < fibres->count; f++) {
    const Fibre *fibre = &fibres->fibre[f];
    section->A += fibre->area;
    section->Iy += fibre->area * fibre->at[Z] * fibre->at[Z];
    section->Iz += fibre->area * fibre->at[Y] * fibre->at[Y];
    section->Iyz += fibre->area * fibre->at[Y] * fibre->at[Z];
  }
  section->Iyz = unless_noise(section->Iyz, sqrt(section->Iy * section->Iz));
}

/* Moving the pole to (ys, zs) adds ys z - zs y to omega. The shear centre is the pole at which
   omega causes no bending. */
static void move_omega_to_shear_centre(Fibres *fibres, Section *section) {
  double mean = 0;
  double with[2] = {0, 0};
  for (int f = 0; f < fibres->count; f++) {
    const Fibre *fibre = &fibres->fibre[f];
    mean += fibre->area * fibre->omega / section->A;
    with[Y] += fibre->area * fibre->omega * fibre->at[Y];
    with[Z] += fibre->area * fibre->omega * fibre->at[Z];
  }
  const double determinant = section->Iy * section->Iz - section->Iyz * section->Iyz;
  double *pole = section->shear_centre;
  pole[Y] = (section->Iyz * with[Y] - section->Iz * with[Z]) / determinant;
  pole[Z] = (section->Iy * with[Y] - section->Iyz * with[Z]) / determinant;
  for (int f = 0; f < fibres->count; f++) {
    Fibre *fibre = &fibres->fibre[f];
    fibre->omega += pole[Y] * fibre->at[Z] - pole[Z] * fibre->at[Y] - mean;
    section->Cw += fibre->area * fibre->omega * fibre->omega;
  }
}

static void describe_outline(Fibres *fibres, Section *section) {
  const Shape *shape = section->shape;
  const Outline *outline = &section->outline;
  integrate_moments(fibres, section);
  section->depth = outline->plate_count == 0
                       ? shape->d
                       : fmax(shape->h, fmax(shape->b, fmax(shape->b_top, shape->b_bottom)));
  section->J = torsion_constant(outline, shape);
  section->Sy = section->Iy / outline_extent(outline, Z);
  section->Sz = section->Iz / outline_extent(outline, Y);
  section->Zy = outline_plastic_modulus(outline, Z);
  section->Zz = outline_plastic_modulus(outline, Y);
  if (shape_is_open(shape))
    move_omega_to_shear_centre(fibres, section);
  if (shape->kind == SHAPE_BOX)
    section->shear_centre[Z] = box_shear_centre(outline, shape);
  for (int axis = Y; axis <= Z; axis++) {
    section->shear_centre[axis] = unless_noise(section->shear_centre[axis], shape->h + shape->b);
    section->shear_area[axis] = elastic_shear_area(outline, shape, axis);
  }
  section->Asy = shape->shear ? section->shear_area[Y] : 0;
  section->Asz = shape->shear ? section->shear_area[Z] : 0;
  residual_apply(outline, shape, fibres);
}

static void describe_general(Section *section) {
  const Shape *shape = section->shape;
  section->A = shape->A;
  section->Iy = shape->Iy;
  section->Iz = shape->Iz;
  section->J = shape->J;
  section->Asy = shape->Asy;
  section->Asz = shape->Asz;
}

static void apply_overrides(Fibres *fibres, Section *section) {
  const Shape *shape = section->shape;
  if (shape->has_J)
    section->J = shape->J;
  if (!shape->has_Cw)
    return;
  if (section->Cw > 0)
    for (int f = 0; f < fibres->count; f++)
      fibres->fibre[f].omega *= sqrt(shape->Cw / section->Cw);
  else
    section->extra_warping = section->law.E * shape->Cw;
  section->Cw = shape->Cw;
}

static Status tabulate_fibres(const Fibres *fibres, Arena *arena, Section *section) {
  const int count = (fibres->count + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
  double *area = NULL;
  double *basis[SECTION_STRAINS];
  TRY(TAKE(arena, area, count));
  for (int k = 0; k < SECTION_STRAINS; k++) {
    TRY(TAKE(arena, basis[k], count));
    section->fibre_basis[k] = basis[k];
  }
  section->fibre_count = count;
  section->fibre_area = area;
  for (int f = 0; f < fibres->count; f++) {
    const Fibre *fibre = &fibres->fibre[f];
    const double r =
        hypot(fibre->at[Y] - section->shear_centre[Y], fibre->at[Z] - section->shear_centre[Z]);
    area[f] = fibre->area;
    basis[SECTION_AXIAL][f] = 1;
    basis[SECTION_BEND_Y][f] = fibre->at[Z];
    basis[SECTION_BEND_Z][f] = -fibre->at[Y];
    basis[SECTION_WAGNER][f] = unless_noise(r * r - section->polar_radius2, r * r);
    basis[SECTION_WARP][f] = fibre->omega;
  }
  return HONE_OK;
}

static double fibre_product(const Section *section, int k, int l) {
  double sum = 0;
  for (int f = 0; f < section->fibre_count; f++)
    sum += section->fibre_area[f] * (section->fibre_basis[k][f] * section->fibre_basis[l][f]);
  return section->law.E * sum;
}

static void fill_elastic(Section *section) {
  const double E = section->law.E;
  double(*elastic)[SECTION_STRAINS] = section->elastic;
  elastic[SECTION_AXIAL][SECTION_AXIAL] = E * section->A;
  elastic[SECTION_BEND_Y][SECTION_BEND_Y] = E * section->Iy;
  elastic[SECTION_BEND_Z][SECTION_BEND_Z] = E * section->Iz;
  elastic[SECTION_WAGNER][SECTION_WAGNER] = fibre_product(section, SECTION_WAGNER, SECTION_WAGNER);
  elastic[SECTION_WARP][SECTION_WARP] = E * section->Cw;
  elastic[SECTION_BEND_Y][SECTION_BEND_Z] = -E * section->Iyz;
  elastic[SECTION_BEND_Z][SECTION_BEND_Y] = -E * section->Iyz;
  for (int k = SECTION_BEND_Y; k < SECTION_STRAINS; k++)
    if (k != SECTION_WAGNER)
      elastic[k][SECTION_WAGNER] = elastic[SECTION_WAGNER][k] =
          unless_noise(fibre_product(section, k, SECTION_WAGNER),
                       sqrt(elastic[k][k] * elastic[SECTION_WAGNER][SECTION_WAGNER]));
}

static void fill_reach(Section *section) {
  const bool circular = section->outline.outer_radius > 0;
  const double *const *basis = section->fibre_basis;
  section->reach[SECTION_AXIAL] = 1;
  for (int f = 0; f < section->fibre_count; f++) {
    for (int k = circular ? SECTION_WAGNER : SECTION_BEND_Y; k < SECTION_STRAINS; k++)
      section->reach[k] = fmax(section->reach[k], fabs(basis[k][f]));
    if (circular)
      section->reach_radius =
          fmax(section->reach_radius, hypot(basis[SECTION_BEND_Y][f], basis[SECTION_BEND_Z][f]));
  }
}

/* By von Mises, steel yields in shear at fy / sqrt(3). */
static void fill_resistances(Section *section) {
  const Shape *shape = section->shape;
  const double stress = section->fy / sqrt(3);
  const bool limited = shape->kind != SHAPE_GENERAL && isfinite(stress);
  for (int axis = Y; axis <= Z; axis++)
    section->shear_resistance[axis] =
        limited ? stress * plastic_shear_area(&section->outline, shape, axis) : INFINITY;
  section->torsion_resistance =
      limited ? stress * plastic_torsion_modulus(&section->outline, shape) : INFINITY;
}

static Status tabulate_shear(const Fibres *fibres, Arena *arena, Section *section) {
  double *shear = NULL, inertia = 0;
  TRY(TAKE(arena, shear, section->fibre_count));
  torsion_arms(&section->outline, section->shape, fibres, shear);
  for (int f = 0; f < fibres->count; f++)
    inertia += fibres->fibre[f].area * shear[f] * shear[f];
  section->shear_ratio = 3 * section->G * section->J / (inertia * section->law.E);
  for (int f = 0; f < fibres->count; f++) {
    shear[f] *= section->shear_ratio / sqrt(3);
    section->reach_shear = fmax(section->reach_shear, shear[f]);
  }
  section->fibre_shear = shear;
  return law_as_sliders(&section->law, arena, &section->sliders);
}

static Status tabulate_residual(const Fibres *fibres, Arena *arena, Section *section) {
  double *strain = NULL;
  TRY(TAKE(arena, strain, section->fibre_count));
  section->fibre_residual = strain;
  for (int f = 0; f < fibres->count && section->shape->residual != RESIDUAL_NONE; f++) {
    const double stress = isfinite(section->fy) ? fibres->fibre[f].residual * section->fy : 0;
    const double force = stress * fibres->fibre[f].area;
    strain[f] = law_strain_at(&section->law, stress);
    section->reach_residual = fmax(section->reach_residual, fabs(strain[f]));
    section->residual_wagner += force * section->fibre_basis[SECTION_WAGNER][f];
    section->residual_energy += force * stress / (2 * section->law.E);
  }
  return HONE_OK;
}

/* Gives where a part of `size` starts, at the end of the history so far. */
static size_t add_part(HistoryLayout *history, size_t size) {
  history->size += size;
  return history->size - size;
}

static Status lay_out_history(Arena *arena, Section *section) {
  const Law *law = &section->law;
  const size_t fibres = section->fibre_count, slips = fibres * section->sliders.slider_count;
  const bool twists = section->reach_shear > 0;
  HistoryLayout *history = &section->history;
  double *virgin = NULL;
  history->law = add_part(history, fibres * (law->smooth ? law->history_size : law->slider_count));
  history->axial = twists && law->smooth ? add_part(history, slips) : history->law;
  history->shear = add_part(history, slips);
  if (twists && law->smooth) {
    history->fitted = add_part(history, slips);
    history->offset = add_part(history, fibres);
    history->twist = add_part(history, 1);
  }
  TRY(TAKE(arena, virgin, history->size));
  section->virgin = virgin;
  if (law->history_size == 0)
    history->size = 0;
  for (size_t f = 0; f < fibres && law->smooth && history->size > 0; f++)
    if (section->fibre_residual[f] != 0)
      law_commit(law, virgin + f * law->history_size, 0, section->fibre_residual[f]);
  return HONE_OK;
}

static Status build_fibres(const Fibres *fibres, bool twists, Arena *arena, Section *section) {
  TRY(tabulate_fibres(fibres, arena, section));
  if (twists && isfinite(section->fy) && !shape_is_open(section->shape))
    TRY(tabulate_shear(fibres, arena, section));
  TRY(tabulate_residual(fibres, arena, section));
  return lay_out_history(arena, section);
}

Status section_build(const Shape *shape, const Material *material, bool twists, Arena *arena,
                     Section *section) {
  *section = (Section){
      .shape = shape, .outline = outline_of(shape), .G = material->G, .warps = shape_warps(shape)};
  TRY(law_build(material, arena, &section->law));
  section->fy = section->law.smooth ? material->fy : material->E * section->law.yield_strain;
  Fibres fibres;
  fibres_lay(&section->outline, shape, &fibres);
  if (shape->kind == SHAPE_GENERAL)
    describe_general(section);
  else
    describe_outline(&fibres, section);
  apply_overrides(&fibres, section);
  section->weight_per_length = material->weight * section->A;
  section->polar_radius2 = (section->Iy + section->Iz) / section->A +
                           pow(hypot(section->shear_centre[Y], section->shear_centre[Z]), 2);
  if (fibres.count > 0)
    TRY(build_fibres(&fibres, twists, arena, section));
  fill_elastic(section);
  fill_reach(section);
  fill_resistances(section);
  section->slender_strain = 1 / slenderness_ratio(section, -1, 0, 0);
  return HONE_OK;
}

Status sections_build(const Model *model, Arena *arena, Section **sections) {
  TRY(TAKE(arena, *sections, model->shape_count));
  for (int s = 0; s < model->shape_count; s++) {
    const Shape *shape = &model->shapes[s];
    TRY(section_build(shape, &model->materials[shape->material],
                      model->plane_normal < 0 && !model->legacy && !shape->elastic_torsion, arena,
                      &(*sections)[s]));
  }
  return HONE_OK;
}
