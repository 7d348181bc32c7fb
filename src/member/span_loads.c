/* Consistent loads: a force does its work through the element's own shape functions, which are
   linear along it, and across it those of a Timoshenko beam. */
#include "member/span_loads.h"

#include "section/gauss.h"

typedef struct {
  const Member *member;
  const Section *section;
  const SpanLoad *load;
  MemberMesh mesh;
  Mat3 axes;
  double shear[2]; /* member_shear_lengths() over the length squared */
  EndLoad *rows;
} Loaded;

/* The share of a force at `x` of the way from one end that goes to that end, and its arm there.
   `bending` is the share of the element's flexibility that is not due to shear. */
static double force_share(double x, double bending) {
  return (1 - x) * (1 + bending * x * (1 - 2 * x));
}
static double force_arm(double x, double bending) {
  return x * (1 - x) * (1 + bending * (1 - 2 * x)) / 2;
}

/* `force` and `moment` act at `at`, which lies in element `k`. */
static void add_to_element(const Loaded *loaded, int k, double at, Vec3 force, Vec3 moment) {
  const Section *section = loaded->section;
  const double height = loaded->load->height, size = loaded->mesh.at[k + 1] - loaded->mesh.at[k];
  const double bends = !loaded->member->bar, warps = bends && section->warps;
  const double bending[3] = {0, bends / (1 + loaded->shear[1] / (size * size)),
                             bends / (1 + loaded->shear[0] / (size * size))};
  const Vec3 local = mat3_apply(loaded->axes, force);
  const double torque =
      vec3_cross(vec3(0, -section->shear_centre[0], height - section->shear_centre[1]), local).v[0];
  for (int end = 0; end < 2; end++) {
    const double x = fabs(at - loaded->mesh.at[k + end]) / size, inwards = end ? -size : size;
    EndLoad *row = &loaded->rows[end_load_row(k, end, loaded->load->concentrated)];
    for (int axis = 0; axis < 3; axis++) {
      const Vec3 part = vec3_scale(local.v[axis], loaded->axes.row[axis]);
      row->force = vec3_axpy(force_share(x, bending[axis]), part, row->force);
      row->along = vec3_axpy(inwards * force_arm(x, axis ? bending[axis] : 1), part, row->along);
      row->above = vec3_axpy(height * force_share(x, axis ? warps : 0), part, row->above);
    }
    row->moment = vec3_axpy(1 - x, moment, row->moment);
    row->bimoment += warps * inwards * force_arm(x, 1) * torque;
  }
}

void span_load_add(const Model *model, const Section *section, const SpanLoad *load, double weight,
                   EndLoad *rows) {
  const Member *member = &model->members[load->member];
  Loaded loaded = {
      member,      section, load, member_mesh(model, member, section), member_frame(model, member),
      .rows = rows};
  member_shear_lengths(model, member, section, loaded.shear);
  for (int axis = 0; axis < 2; axis++)
    loaded.shear[axis] /= pow(member_length(model, member), 2);
  double values[2][3];
  span_load_values(model, load, values);
  const Vec3 first = vec3_scale(weight, vec3_load(values[0]));
  const Vec3 second = vec3_scale(weight, vec3_load(values[1]));
  const double *stations = loaded.mesh.at;
  if (load->concentrated) {
    int k = 0;
    while (k + 1 < loaded.mesh.count && stations[k + 1] <= load->over[0])
      k++;
    add_to_element(&loaded, k, load->over[0], first, second);
    return;
  }
  const GaussRule rule = gauss_rule(3);
  for (int k = 0; k < loaded.mesh.count; k++) {
    const double from = fmax(stations[k], load->over[0]), to = fmin(stations[k + 1], load->over[1]);
    for (int g = 0; g < rule.count && from < to; g++) {
      const double at = from + (to - from) * rule.at[g];
      const double share = (at - load->over[0]) / (load->over[1] - load->over[0]);
      const Vec3 line = vec3_axpy(share, vec3_sub(second, first), first);
      add_to_element(&loaded, k, at, vec3_scale((to - from) * rule.weight[g], line), vec3_zero());
    }
  }
}
