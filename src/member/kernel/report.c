/* Section forces, as users read them. They come by statics from the elements' end
   forces, so they balance the loads exactly. */
#include "member/kernel/cable.h"
#include "member/kernel/loads.h"
#include "member/kernel/operations.h"
#include "member/kernel/stored.h"

/* Where one of the outcome's three actions is reported. */
typedef struct {
  int element, end; /* the action is on this end of this element */
  double sign;      /* that makes it the action on a face whose normal is +x */
  Quat axes;
  Vec3 arm;      /* from the reported centroid to the action's station */
  bool halfway;  /* the point is in the middle of the element */
  Vec3 load_arm; /* then, from it to the middle of the load between */
} Cut;

static Quat unloaded_section(const Batch *batch, const ReportTask *task, int k) {
  if (k == 0 || k == batch->plan->kind.elements)
    return member_lanes(batch)->end_section[k > 0];
  return stored_station(batch, &task->reference, k)->q;
}

static Quat between(Quat a, Quat b) {
  return quat_unit((Quat){a.w + b.w, vec3_add(a.v, b.v)});
}

static Cut cut_at(const Batch *batch, const ReportTask *task, const Link *link, int point) {
  const MemberKind kind = batch->plan->kind;
  const int k = point == 1 ? kind.middle : point / 2 * kind.elements;
  const MemberLanes *member = member_lanes(batch);
  const Vec3 offset = shear_centre_arm(&member->section);
  const Station *a = station_at(batch, &task->pose, link, k);
  Cut cut = {.element = k - point / 2,
             .end = point / 2,
             .sign = point == 2 ? 1 : -1,
             .arm = quat_rotate(a->q, offset),
             .halfway = point == 1 && kind.halfway};
  Quat section = a->q, unloaded = unloaded_section(batch, task, k);
  if (cut.halfway) {
    const Station *b = station_at(batch, &task->pose, link, k + 1);
    const ElementLanes *element = element_lanes(batch, k);
    const Vec3 eighth = vec3(0.125 * element->length, lane_all(0), lane_all(0));
    const Vec3 chord = vec3_add(element->chord, vec3_sub(b->u, a->u));
    const Vec3 to_middle = vec3_axpy(
        lane_all(0.5), chord, vec3_sub(quat_rotate(a->q, eighth), quat_rotate(b->q, eighth)));
    section = between(a->q, b->q);
    unloaded = between(unloaded, unloaded_section(batch, task, k + 1));
    const Vec3 arm = vec3_sub(quat_rotate(section, offset), to_middle);
    cut.load_arm = vec3_scale(lane_all(0.5), vec3_sub(arm, cut.arm));
    cut.arm = arm;
  }
  cut.axes = quat_multiply(quat_multiply(section, quat_conjugate(unloaded)), member->roll);
  return cut;
}

static void put_forces(const Batch *batch, int point, int first, Vec3 values,
                       double (*forces)[3][6]) {
  for (int l = 0; l < batch->count; l++)
    UNROLLED (i, 3)
      forces[batch->member[l]][point][first + i] = LANE_AT(values.v[i], l);
}

/* A cable that sags has its tension along itself, and not along its chord. */
static void bar_forces(const Batch *batch, const ReportTask *task, double (*forces)[3][6]) {
  const Vec3 n = vec3_unit(posed_chord(batch, &task->pose));
  const Vec3 start = vec3_load(outcome_lanes(batch)->action[0]);
  const Vec3 end = vec3_load(outcome_lanes(batch)->action[2]);
  lane axial[3] = {-vec3_dot(n, start), 0.5 * vec3_dot(n, vec3_sub(end, start)), vec3_dot(n, end)};
  if (cable_hangs(batch)) {
    const lane tension[3] = {vec3_norm(start), cable_middle_force(batch), vec3_norm(end)};
    UNROLLED (point, 3)
      axial[point] = lane_select(cable_lanes(batch)->hangs > 0, tension[point], axial[point]);
  }
  for (int point = 0; point < 3; point++) {
    put_forces(batch, point, 0, vec3(axial[point], lane_all(0), lane_all(0)), forces);
    put_forces(batch, point, 3, vec3_zero(), forces);
  }
}

void member_forces(const Batch *batch, const ReportTask *task, double (*forces)[3][6]) {
  if (is_bar(batch)) {
    bar_forces(batch, task, forces);
    return;
  }
  Link link;
  link_pose(batch, &task->pose, &link);
  for (int point = 0; point < 3; point++) {
    const Cut cut = cut_at(batch, task, &link, point);
    const lane *action = outcome_lanes(batch)->action[point];
    Vec3 force = vec3_load(action);
    Vec3 moment = vec3_add(vec3_load(action + 3), vec3_cross(cut.arm, force));
    if (cut.halfway) {
      const Vec3 load =
          vec3_scale(element_lanes(batch, cut.element)->share, half_line_load(batch, &task->loads));
      force = vec3_add(force, load);
      moment = vec3_add(moment, vec3_cross(cut.load_arm, load));
    }
    const Quat into = quat_conjugate(cut.axes);
    put_forces(batch, point, 0, vec3_scale(lane_all(cut.sign), quat_rotate(into, force)), forces);
    put_forces(batch, point, 3, vec3_scale(lane_all(cut.sign), quat_rotate(into, moment)), forces);
  }
}

static Vec3 weights_at(const Batch *batch, const double *weights, int point, int first) {
  const double *base = weights + 6 * point + first;
  return vec3(gather(base, batch->member, 18), gather(base + 1, batch->member, 18),
              gather(base + 2, batch->member, 18));
}

static void bar_forces_transposed(const Batch *batch, const ReportTask *task, const double *stored,
                                  const double *weights, const Motion *gradient) {
  lane weight = lane_all(0);
  for (int point = 0; point < 3; point++)
    weight += weights_at(batch, weights, point, 0).v[0];
  const Vec3 force = mat3_apply(packed_block((const lane *)(stored + batch->stored_at), 0, 0),
                                vec3_scale(weight, vec3_unit(posed_chord(batch, &task->pose))));
  add_node_force(batch, gradient, 0, 0, vec3_scale(lane_all(-1), force));
  add_node_force(batch, gradient, 1, 0, force);
}

/* A weighted section force is the work of an element's end forces on a virtual move of that end.
   The matrix is symmetric, so the gradient is the element's forces under that move. */
void member_forces_transposed(const Batch *batch, const ReportTask *task, const double *stored,
                              const double *weights, const Motion *gradient) {
  if (is_bar(batch)) {
    bar_forces_transposed(batch, task, stored, weights, gradient);
    return;
  }
  Link link;
  StationValues forces;
  link_pose(batch, &task->pose, &link);
  stations_clear(batch, &forces);
  for (int point = 0; point < 3; point++) {
    const Cut cut = cut_at(batch, task, &link, point);
    const lane sign = lane_all(cut.sign);
    const Vec3 move = vec3_scale(sign, quat_rotate(cut.axes, weights_at(batch, weights, point, 0)));
    const Vec3 spin = vec3_scale(sign, quat_rotate(cut.axes, weights_at(batch, weights, point, 3)));
    lane virtual[2][MAX_FREEDOMS] = {0};
    vec3_store(virtual[cut.end], vec3_add(move, vec3_cross(spin, cut.arm)));
    vec3_store(virtual[cut.end] + 3, spin);
    stored_add_element(batch, stored, cut.element, virtual[0], virtual[1], &forces);
  }
  link_contract(batch, link.column, forces.ends, &forces.link);
  stations_write(batch, &forces, gradient);
}
