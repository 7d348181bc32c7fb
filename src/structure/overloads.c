#include "structure/overloads.h"

#include "member/stiff_parts.h"
#include "member/strains.h"
#include "section/slenderness.h"
#include "structure/assembly.h"
#include "structure/vector.h"

/* The outermost fibre lies inside the surface, by less than this ratio. */
static const double SURFACE_BY_FIBRE = 1.2;

static bool may_buckle_locally(const Section *section, double utilisation) {
  return SURFACE_BY_FIBRE * utilisation * section->law.yield_strain + section->reach_residual >
         section->slender_strain;
}

Status structure_overloads(const Structure *structure, const Fields *fields, Overloads *overloads) {
  *overloads = (Overloads){0};
  for (int b = 0; b < structure->assembly->batch_count; b++) {
    const Batch *batch = &structure->assembly->batches[b];
    for (int l = 0; l < batch->count; l++) {
      const int m = batch->member[l], index = structure->layout->members[m];
      extreme_offer_rounded(&overloads->shear, batch_shear_ratio(batch, l, fields->force[m]),
                            index);
      if (may_buckle_locally(batch->section[l], fields->utilisation[m]))
        extreme_offer_rounded(&overloads->slender, batch_slenderness_ratio(batch, l), index);
    }
  }
  return parallel_extremes(structure->layout->comm, overloads, sizeof *overloads, structure->error);
}

/* The elastic strains of `forces`. Where those reach yield, they are scaled up to the member's
   largest. */
static double slenderness_of_forces(const Section *section, const double forces[6],
                                    double utilisation) {
  const double(*k)[SECTION_STRAINS] = section->elastic;
  const Mat3 stiffness = mat3_rows(vec3_load(k[0]), vec3_load(k[1]), vec3_load(k[2]));
  const Vec3 e = mat3_apply(mat3_inverse(stiffness), vec3(forces[0], forces[4], forces[5]));
  const double surface = outline_surface_strain(&section->outline, e.v[0], e.v[1], e.v[2]);
  const double scale = surface >= 0.999 * section->fy / section->law.E
                           ? fmax(1, utilisation * section->law.yield_strain / surface)
                           : 1;
  return scale * slenderness_ratio(section, e.v[0], e.v[1], e.v[2]);
}

Status fields_overloads(const Structure *structure, const Fields *fields, Overloads *overloads) {
  const Layout *layout = structure->layout;
  *overloads = (Overloads){0};
  for (int m = 0; m < layout->member_count; m++) {
    const Section *section =
        &structure->sections[structure->model->members[layout->members[m]].shape];
    for (int point = 0; point < 3; point++) {
      const double *f = fields->force[m][point], *centre = section->shear_centre;
      const double torque = fabs(f[3] - centre[0] * f[2] + centre[1] * f[1]);
      extreme_offer_rounded(&overloads->shear, section_shear_ratio(section, f + 1, torque),
                            layout->members[m]);
      if (may_buckle_locally(section, fields->utilisation[m]))
        extreme_offer_rounded(&overloads->slender,
                              slenderness_of_forces(section, f, fields->utilisation[m]),
                              layout->members[m]);
    }
  }
  return parallel_extremes(layout->comm, overloads, sizeof *overloads, layout->error);
}

/* `share` comes in with this rank's largest part of `sums[0]`, and goes out over `sums[1]`. */
static Status finish_share(const Layout *layout, double sums[2], Extreme *share) {
  TRY(parallel_combine(layout->comm, MPI_SUM, sums, 2, layout->error));
  TRY(parallel_extreme(layout->comm, share, layout->error));
  share->value = sums[1] > 0 ? sums[0] / sums[1] : 0;
  return HONE_OK;
}

/* Against the square of the largest move times a member's axial stiffness: less energy than this is
   the round-off of a rigid movement. */
static const double NO_ENERGY = 1e-15;

static Status sum_energies(Structure *structure, const double *move, Arena *scratch,
                           EnergyShares *shares) {
  const Layout *layout = structure->layout;
  double *work = NULL, shear[2] = {0, 0}, softened[2] = {0, 0}, largest = 0;
  TRY(TAKE(scratch, work, layout->member_count));
  TRY(vector_largest(structure, move, &largest));
  const Evaluation evaluation = {
      .theory = THEORY_ELASTIC, .u = move, .probe = move, .member_work = work};
  TRY(structure_evaluate(structure, &evaluation, NULL));
  structure->assembly->last = (Evaluation){0};
  *shares = (EnergyShares){0};
  for (int b = 0; b < structure->assembly->batch_count; b++) {
    const Batch *batch = &structure->assembly->batches[b];
    for (int l = 0; l < batch->count; l++) {
      const int m = batch->member[l], index = layout->members[m];
      const Member *member = &structure->model->members[index];
      const double noise = NO_ENERGY * largest * largest * kept_stiffness(member) *
                           batch->section[l]->elastic[0][0] / layout->length;
      const bool is_softened = member->kept_stiffness > 0;
      const double energy = is_softened ? work[m] / 2 : batch_omitted_shear_energy(batch, l);
      extreme_offer_rounded(is_softened ? &shares->softened : &shares->shear, energy, index);
      (is_softened ? softened : shear)[0] += energy > noise ? energy : 0;
      softened[1] = shear[1] += work[m] / 2;
    }
  }
  TRY(finish_share(layout, shear, &shares->shear));
  return finish_share(layout, softened, &shares->softened);
}

Status structure_energy_shares(Structure *structure, const double *move, EnergyShares *shares) {
  Arena scratch = {.error = structure->error};
  const Status status = sum_energies(structure, move, &scratch, shares);
  arena_release(&scratch);
  return status;
}

/* By Simpson's rule, which is exact for a uniform load. */
Status fields_omitted_shear(const Structure *structure, const Fields *fields, double energy,
                            Extreme *share) {
  const Layout *layout = structure->layout;
  double sums[2] = {0, energy / layout->ranks};
  *share = (Extreme){0};
  for (int m = 0; m < layout->member_count; m++) {
    const Member *member = &structure->model->members[layout->members[m]];
    const Section *section = &structure->sections[member->shape];
    double own = 0;
    for (int k = 0; k < 6 && section_omits_shear(section); k++)
      own += (k / 2 == 1 ? 4 : 1) * pow(fields->force[m][k / 2][1 + k % 2], 2) /
             section->shear_area[k % 2];
    own *= member_length(structure->model, member) / (12 * section->G);
    extreme_offer_rounded(share, own, layout->members[m]);
    sums[0] += own;
  }
  return finish_share(layout, sums, share);
}
