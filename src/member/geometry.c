#include "member/geometry.h"

#include "member/lane_data.h"

int member_plane_axis(const Model *model, const Member *member) {
  double chord[3], axes[3][3] = {{0}};
  member_chord(model, member, NULL, chord);
  (void)member_axes(member, chord, axes);
  return fabs(axes[1][model->plane_normal]) >= fabs(axes[2][model->plane_normal]) ? 1 : 2;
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

static SectionLanes section_lanes(const Section *section, double element_length) {
  SectionLanes lanes = {.torsion = section->G * section->J,
                        .polar_radius2 = section->polar_radius2,
                        .shear_centre = {section->shear_centre[0], section->shear_centre[1]},
                        .reach_radius = section->reach_radius,
                        .linear_strain = section->law.linear_strain,
                        .yield_strain = section->law.yield_strain};
  for (int k = 0; k < SECTION_STRAINS; k++) {
    lanes.reach[k] = section->reach[k];
    for (int j = 0; j <= k; j++)
      lanes.elastic[packed(k, j)] = section->elastic[k][j];
  }
  const double shear_area[2] = {section->Asz, section->Asy};
  for (int axis = 0; axis < 2; axis++) {
    const int k = SECTION_BEND_Y + axis;
    const double bending = 12 * section->elastic[k][k] / element_length;
    const double ratio =
        shear_area[axis] > 0 ? bending / (section->G * shear_area[axis] * element_length) : 0;
    lanes.bending_share[axis] = 1 / (1 + ratio);
    lanes.shear_stiffness[axis] = bending * ratio;
  }
  return lanes;
}

/* The least rotation that takes x to the unit vector `direction`. */
static Quat swing_to(Vec3 direction) {
  return quat_unit((Quat){1 + direction.v[0], vec3(0, -direction.v[2], direction.v[1])});
}

/* Station `k` of the bowed member: where it lies off its chord, and its section. `tilt` takes the
   basis's x to that chord. */
static Station bowed_station(const Member *member, const MemberLanes *lanes, Quat tilt, int k) {
  const int divisions = member->divisions;
  Station station = {.q = lanes->roll};
  if (member->bow[0] != 0 || member->bow[1] != 0) {
    const double phase = M_PI * k / divisions;
    const Vec3 bow = quat_rotate(lanes->roll, vec3(0, member->bow[0], member->bow[1]));
    const Vec3 tangent = vec3_unit(vec3_axpy(M_PI * cos(phase), bow, vec3(1, 0, 0)));
    station.q = quat_multiply(swing_to(tangent), lanes->roll);
    station.u = vec3_scale(k < divisions ? lanes->length * sin(phase) : 0, bow);
  }
  station.u = vec3_add(station.u, quat_rotate(station.q, shear_centre_arm(&lanes->section)));
  return (Station){.u = quat_rotate(tilt, station.u), .q = quat_multiply(tilt, station.q)};
}

static void shape_elements(Batch *batch, int l, const Member *member, MemberLanes *lanes,
                           double *reference) {
  const int divisions = member->divisions, freedoms = batch->plan->kind.freedoms;
  const Vec3 straight = vec3(lanes->chord.v[0] / divisions, lanes->chord.v[1] / divisions,
                             lanes->chord.v[2] / divisions);
  const Quat tilt = swing_to(vec3_unit(lanes->chord));
  Vec3 previous = vec3_zero();
  for (int k = 0; k <= divisions; k++) {
    const Station station = bowed_station(member, lanes, tilt, k);
    if (k == 0) {
      lanes->origin = vec3_add(lanes->origin, station.u);
    } else {
      const Vec3 chord = vec3_add(straight, vec3_sub(station.u, previous));
      batch_weave(batch, l, &chord, 3,
                  batch->elements + (k - 1) * element_stride(freedoms) * batch->width);
    }
    previous = station.u;
    const bool is_end = k == 0 || k == divisions;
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
  const double element_length = lanes.length / (member->bar ? 1 : member->divisions);
  lanes.section = section_lanes(section, element_length);
  const double bending = member->bar ? 0 : 12 * section->law.E * fmax(section->Iy, section->Iz);
  lanes.stiffness = fmax(section->law.E * section->A, bending / (element_length * element_length));
  if (!member->bar) {
    shape_elements(batch, l, member, &lanes, reference);
    set_springs(batch, l);
  }
  batch_weave(batch, l, &lanes, LANES_IN(MemberLanes), batch->constants);
  return true;
}
