#include "analysis/energy/statics.h"

static bool in_plane(const Statics *statics) {
  return statics->model->plane_normal >= 0;
}

Statics statics_of(const Model *model, const Member *member, const Profile *profile,
                   const double line[3]) {
  Statics statics = {.model = model, .member = member};
  double chord[3];
  double axes[3][3] = {{0}};
  member_chord(model, member, NULL, chord);
  member_axes(member, chord, axes);
  statics.axes = mat3_rows(vec3_load(axes[0]), vec3_load(axes[1]), vec3_load(axes[2]));
  statics.length = vec3_norm(vec3_load(chord));
  if (in_plane(&statics))
    statics.normal = vec3_unit(vec3(0, axes[1][model->plane_normal], axes[2][model->plane_normal]));
  statics.slice = slice_of(profile, member->bar, statics.normal);
  if (!member->bar) {
    statics.bow = vec3_scale(statics.length, vec3(0, member->bow[0], member->bow[1]));
    statics.line = mat3_apply(statics.axes, vec3_load(line));
  }
  return statics;
}

/* Rows: the axes to which the least rotation takes x, y and z as it takes x to `tangent`. */
static Mat3 frame_along(Vec3 tangent) {
  const Vec3 halfway =
      vec3_scale(1 / (1 + tangent.v[0]), vec3(1 + tangent.v[0], tangent.v[1], tangent.v[2]));
  return mat3_rows(tangent, vec3_axpy(-tangent.v[1], halfway, vec3(0, 1, 0)),
                   vec3_axpy(-tangent.v[2], halfway, vec3(0, 0, 1)));
}

static void place_cut(const Statics *statics, double at, bool follow_bow, Cut *cut) {
  const double length = statics->length;
  const double x = (at - 0.5) * length;
  Vec3 swept = vec3(0.5 * x * x, 0, 0); /* the integral of the position from the middle */
  Mat3 frame = mat3_diagonal(1);
  cut->position = vec3(x, 0, 0);
  cut->stretch = length;
  if (vec3_dot(statics->bow, statics->bow) > 0) {
    const double cosine = cos(M_PI * at);
    cut->position = vec3_axpy(sin(M_PI * at), statics->bow, cut->position);
    swept = vec3_axpy(-length / M_PI * cosine, statics->bow, swept);
    const Vec3 tangent = vec3_axpy(M_PI * cosine, statics->bow, vec3(length, 0, 0));
    cut->stretch = vec3_norm(tangent);
    if (follow_bow)
      frame = frame_along(vec3_scale(1 / cut->stretch, tangent));
  }
  cut->load = vec6_join(vec3_scale(-x, statics->line), vec3_cross(statics->line, swept));
  UNROLLED (k, 3) {
    cut->rows.row[k] = vec6_join(frame.row[k], vec3_zero());
    cut->rows.row[3 + k] = vec6_join(vec3_cross(cut->position, frame.row[k]), frame.row[k]);
  }
}

void statics_cut(const Statics *statics, double at, Cut *cut) {
  place_cut(statics, at, true, cut);
}

void statics_chord_cut(const Statics *statics, double at, Cut *cut) {
  place_cut(statics, at, false, cut);
}

Vec6 cut_forces(const Cut *cut, Vec6 wrench) {
  return mat6_apply(&cut->rows, vec6_axpy(1, cut->load, wrench));
}

Mat6 statics_wrenches(const Statics *statics) {
  Mat6 rows = {0};
  rows.row[0].v[FORCE_N] = 1;
  if (statics->member->bar)
    return rows;
  if (!in_plane(statics))
    return mat6_identity();
  rows.row[1] = vec6_join(vec3_cross(statics->normal, vec3(1, 0, 0)), vec3_zero());
  rows.row[2] = vec6_join(vec3_zero(), statics->normal);
  return rows;
}

static Spring spring_at(const Statics *statics, int end, int freedom) {
  const int kind = statics->member->end[end];
  if (kind >= 0)
    return statics->model->joints[kind].springs[freedom];
  return (Spring){.rigid = kind == END_RIGID || freedom < FORCE_T, .yield = INFINITY};
}

/* In a plane frame a joint's axes are square to the plane, so each direction meets one spring. */
int statics_springs(const Statics *statics, EndSpring springs[MAX_END_SPRINGS]) {
  const Mat6 directions = statics_wrenches(statics);
  int count = 0;
  for (int end = 1; end >= 0 && !statics->member->bar; end--) {
    if (statics->member->end[end] == END_RIGID)
      continue;
    Cut cut;
    statics_chord_cut(statics, end, &cut);
    for (int k = 0; k < 6; k++) {
      const Vec6 direction = directions.row[k];
      int freedom = 0;
      for (int d = 1; d < 6; d++)
        if (fabs(direction.v[d]) > fabs(direction.v[freedom]))
          freedom = d;
      const Spring spring = spring_at(statics, end, freedom);
      if (direction.v[freedom] == 0 || spring.rigid)
        continue;
      const Vec6 row = mat6_apply_transposed(&cut.rows, direction);
      springs[count++] =
          (EndSpring){.row = row, .load = vec6_dot(row, cut.load), .spring = spring, .end = end};
    }
  }
  return count;
}
