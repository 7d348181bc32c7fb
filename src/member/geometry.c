#include "member/geometry.h"

#include "member/lane_data.h"
#include "member/mesh.h"
#include "member/stiff_parts.h"

int member_plane_axis(const Model *model, const Member *member) {
  const Vec3 normal = mat3_column(member_frame(model, member), model->plane_normal);
  return fabs(normal.v[1]) >= fabs(normal.v[2]) ? 1 : 2;
}

/* The basis is the member's axes. In a plane frame it is rolled until one axis is the plane's
   normal, so that the plane holds whole freedoms. */
static void set_basis(const Model *model, const Member *member, double axes[3][3],
                      MemberLanes *lanes) {
  const Vec3 y = vec3_load(axes[1]), z = vec3_load(axes[2]);
  lanes->basis = mat3_rows(vec3_load(axes[0]), y, z);
  lanes->roll = quat_identity();
  if (model->plane_normal < 0 || member->bar)
    return;
  const double along_y = y.v[model->plane_normal], along_z = z.v[model->plane_normal];
  const double angle =
      member_plane_axis(model, member) == 1 ? -atan(along_z / along_y) : atan(along_y / along_z);
  lanes->basis.row[1] = vec3_axpy(cos(angle), y, vec3_scale(-sin(angle), z));
  lanes->basis.row[2] = vec3_axpy(cos(angle), z, vec3_scale(sin(angle), y));
  lanes->roll = quat_from_vector(vec3(angle, 0, 0));
}

/* The sections of an element whose law softens would part ways, so they keep its own strains. */
static SectionLanes section_lanes(const Model *model, const Member *member,
                                  const Section *section) {
  const double linear = section->law.linear_strain, shear = section->reach_shear;
  SectionLanes lanes = {.torsion = kept_stiffness(member) * section->G * section->J,
                        .polar_radius2 = section->polar_radius2,
                        .shear_centre = {section->shear_centre[0], section->shear_centre[1]},
                        .wave_share = member_wave_share(model, member, section),
                        .reach_radius = section->reach_radius,
                        .reach_shear = shear,
                        .reach_residual = member->bar ? 0 : section->reach_residual,
                        .shear_cost = shear * shear / fmax(linear, 1e-30),
                        .yield_strain = section->law.yield_strain,
                        .mixed = !model->legacy && !law_softens(&section->law)};
  lanes.linear_strain = linear - lanes.reach_residual;
  for (int k = 0; k < SECTION_STRAINS; k++) {
    lanes.reach[k] = section->reach[k];
    for (int j = 0; j <= k; j++)
      lanes.elastic[packed(k, j)] = kept_stiffness(member) * section->elastic[k][j];
  }
  member_shear_lengths(model, member, section, lanes.shear_length2);
  lanes.elastic[0] *= !member->rigid; /* a constraint keeps its length */
  return lanes;
}

static void set_noise(const Member *member, const MemberMesh *mesh, MemberLanes *lanes) {
  const SectionLanes *section = &lanes->section;
  for (int k = 0; k < mesh->count; k++) {
    const double length = lanes->length * (mesh->at[k + 1] - mesh->at[k]);
    double stiffness = section->elastic[0];
    for (int axis = 0; axis < 2 && !member->bar; axis++)
      stiffness = fmax(stiffness,
                       12 * section->elastic[packed(SECTION_BEND_Y + axis, SECTION_BEND_Y + axis)] /
                           (length * length + section->shear_length2[axis]));
    const double square = stiffness * stiffness * (mesh->count + 1) / mesh->count;
    lanes->noise[0] += square;
    lanes->noise[1] += square / (length * length);
  }
}

/* The station `at` that share of the bowed member: where it lies off its chord, and its section.
   `tilt` takes the basis's x to that chord. */
static Station bowed_station(const Member *member, const MemberLanes *lanes, Quat tilt, double at) {
  Station station = {.q = lanes->roll};
  if (member->bow[0] != 0 || member->bow[1] != 0) {
    const double phase = M_PI * at;
    const Vec3 bow = quat_rotate(lanes->roll, vec3(0, member->bow[0], member->bow[1]));
    const Vec3 tangent = vec3_unit(vec3_axpy(M_PI * cos(phase), bow, vec3(1, 0, 0)));
    station.q = quat_multiply(quat_between(vec3(1, 0, 0), tangent), lanes->roll);
    station.u = vec3_scale(at < 1 ? lanes->length * sin(phase) : 0, bow);
  }
  station.u = vec3_add(station.u, quat_rotate(station.q, shear_centre_arm(&lanes->section)));
  return (Station){.u = quat_rotate(tilt, station.u), .q = quat_multiply(tilt, station.q)};
}

static void shape_elements(Batch *batch, int l, const Member *member, const MemberMesh *mesh,
                           bool legacy, MemberLanes *lanes, double *reference) {
  const int freedoms = batch->plan->kind.freedoms;
  const Quat tilt = quat_between(vec3(1, 0, 0), vec3_unit(lanes->chord));
  Vec3 previous = vec3_zero();
  for (int k = 0; k <= mesh->count; k++) {
    const Station station = bowed_station(member, lanes, tilt, mesh->at[k]);
    if (k == 0) {
      lanes->origin = vec3_add(lanes->origin, station.u);
    } else {
      ElementLanes element = {.share = mesh->at[k] - mesh->at[k - 1], .lean = mesh->lean[k - 1]};
      element.beside[0] =
          k > 1 && !legacy ? (mesh->at[k - 1] - mesh->at[k - 2]) / element.share : 0;
      element.beside[1] =
          k < mesh->count && !legacy ? (mesh->at[k + 1] - mesh->at[k]) / element.share : 0;
      element.chord = vec3_axpy(element.share, lanes->chord, vec3_sub(station.u, previous));
      batch_weave(batch, l, &element, element_stride(freedoms),
                  batch->elements + (k - 1) * element_stride(freedoms) * batch->width);
    }
    previous = station.u;
    const bool is_end = k == 0 || k == mesh->count;
    if (is_end)
      lanes->end_section[k > 0] = station.q;
    const Station stored = {.q = is_end ? quat_identity() : station.q};
    batch_weave(batch, l, &stored, (size_t)freedoms + 1,
                reference + batch->pose_at + (size_t)k * (freedoms + 1) * batch->width);
  }
}

static void set_springs(Batch *batch, int l) {
  const BatchPlan *plan = batch->plan;
  for (int p = 0; p < plan->private_count; p++) {
    const Joint *joint = batch->joint[plan->end[p]][l];
    const double stiffness = joint && plan->slot[p] != WARP ? joint->springs[plan->slot[p]].k : 0;
    batch_weave(batch, l, &stiffness, 1, batch->springs + p * LANES_IN(SpringLanes) * batch->width);
  }
}

bool batch_shape_lane(Batch *batch, int l, const Model *model, const Member *member,
                      const double chord[3], const Vec3 offsets[2], double *reference) {
  double axes[3][3];
  const Member unoriented = {0};
  if (!member_axes(member->bar ? &unoriented : member, chord, axes))
    return false;
  MemberLanes lanes = {.length = vec3_norm(vec3_load(chord)), .real = l < batch->count};
  set_basis(model, member, axes, &lanes);
  lanes.origin = mat3_apply(lanes.basis, offsets[0]);
  lanes.chord =
      vec3_add(vec3(lanes.length, 0, 0), mat3_apply(lanes.basis, vec3_sub(offsets[1], offsets[0])));

  const Section *section = batch->section[l];
  const MemberMesh mesh = member_mesh(model, member, section);
  lanes.section = section_lanes(model, member, section);
  lanes.middle = mesh.at[mesh.middle];
  set_noise(member, &mesh, &lanes);
  if (!member->bar) {
    shape_elements(batch, l, member, &mesh, model->legacy, &lanes, reference);
    set_springs(batch, l);
  }
  for (int k = 0; k < batch->plan->kind.parts; k++)
    batch->elements[k * batch->width + l] = mesh.at[k + 1] - mesh.at[k];
  batch_weave(batch, l, &lanes, LANES_IN(MemberLanes), batch->constants);
  return true;
}
