#include "model/faces.h"

static Vec3 corner_of(Face face, int k) {
  return vec3_load(face.model->nodes[face.corners[k % face.count]].x);
}

/* Summed from the first corner, as site coordinates are large. */
Vec3 face_middle(Face face) {
  Vec3 sum = vec3_zero();
  for (int k = 1; k < face.count; k++)
    sum = vec3_add(sum, vec3_sub(corner_of(face, k), corner_of(face, 0)));
  return vec3_axpy(1.0 / face.count, sum, corner_of(face, 0));
}

bool face_in_box(Face face, const Box *box) {
  return box_holds(box, face_middle(face).v);
}

Vec3 face_slice(Face face, Vec3 middle, int k) {
  return vec3_scale(0.5, vec3_cross(vec3_sub(corner_of(face, k), middle),
                                    vec3_sub(corner_of(face, k + 1), middle)));
}

Vec3 face_area(Face face) {
  const Vec3 middle = face_middle(face);
  Vec3 area = vec3_zero();
  for (int k = 0; k < face.count; k++)
    area = vec3_add(area, face_slice(face, middle, k));
  return area;
}

/* The integral over a triangle of unit area of max(d, 0) times each corner's shape function, where
   d is linear and has the values `d` at the corners. */
static Vec3 integrate_ramp(Vec3 d) {
  const int above = (d.v[0] > 0) + (d.v[1] > 0) + (d.v[2] > 0);
  const double sum = d.v[0] + d.v[1] + d.v[2];
  const Vec3 whole = vec3_scale(1.0 / 12, vec3_add(d, vec3(sum, sum, sum)));
  if (above == 0 || above == 3)
    return above ? whole : vec3_zero();
  /* One corner is alone on its side, in a triangle that takes these shares of its two edges. */
  int tip = 0;
  while ((d.v[tip] > 0) != (above == 1))
    tip++;
  const int next = (tip + 1) % 3, last = (tip + 2) % 3;
  const double s = d.v[tip] / (d.v[tip] - d.v[next]), t = d.v[tip] / (d.v[tip] - d.v[last]);
  Vec3 part;
  part.v[tip] = 4 - s - t;
  part.v[next] = s;
  part.v[last] = t;
  part = vec3_scale(s * t * d.v[tip] / 12, part);
  return above == 1 ? part : vec3_sub(whole, part);
}

/* A graded load is its first value, plus a ramp from each point by the change of slope there. */
Vec3 face_slice_shares(Face face, Vec3 middle, int k, const Grading *load) {
  const Vec3 at = vec3(corner_of(face, k).v[load->axis], corner_of(face, k + 1).v[load->axis],
                       middle.v[load->axis]);
  Vec3 shares = vec3_scale(load->points[0][1] / 3, vec3(1, 1, 1));
  double before = 0;
  for (int p = 0; p < load->count && load->count > 1; p++) {
    const double *from = load->points[p], *to = load->points[p + 1 < load->count ? p + 1 : p];
    const double slope = to == from ? 0 : (to[1] - from[1]) / (to[0] - from[0]);
    shares = vec3_axpy(slope - before,
                       integrate_ramp(vec3_sub(at, vec3(from[0], from[0], from[0]))), shares);
    before = slope;
  }
  return shares;
}

/* A slice that faces backwards, in a concave face, counts as negative. */
static void spread_face(const Model *model, int f, const Grading *parts, bool projected,
                        Vec3 *forces) {
  const Face face = model_face(model, f);
  const Vec3 middle = face_middle(face), normal = face_area(face);
  Vec3 at_middle = vec3_zero();
  for (int k = 0; k < face.count; k++) {
    const Vec3 slice = face_slice(face, middle, k);
    const double area = projected ? slice.v[2] * copysign(1, normal.v[2])
                                  : copysign(vec3_norm(slice), vec3_dot(slice, normal));
    Vec3 *const takers[3] = {&forces[face.corners[k]], &forces[face.corners[(k + 1) % face.count]],
                             &at_middle};
    for (int c = 0; c < FACE_COMPONENTS; c++) {
      if (parts[c].count == 0)
        continue;
      const Vec3 shares = face_slice_shares(face, middle, k, &parts[c]);
      const Vec3 unit =
          c == FACE_NORMAL ? vec3_scale(model->faces.sense[f], slice) : mat3_diagonal(area).row[c];
      for (int t = 0; t < 3; t++)
        *takers[t] = vec3_axpy(shares.v[t], unit, *takers[t]);
    }
  }
  for (int k = 0; k < face.count; k++)
    forces[face.corners[k]] = vec3_axpy(1.0 / face.count, at_middle, forces[face.corners[k]]);
}

void faces_spread(const Model *model, const Box *box, const Grading parts[FACE_COMPONENTS],
                  bool projected, Vec3 *forces) {
  for (int f = 0; f < model->faces.count; f++)
    if (face_in_box(model_face(model, f), box))
      spread_face(model, f, parts, projected, forces);
}

void faces_spread_pressures(const Model *model, const LoadCase *load, Vec3 *forces) {
  for (int k = 0; k < load->pressure_count; k++) {
    const Grading parts[FACE_COMPONENTS] = {[FACE_NORMAL] = load->pressures[k].pressure};
    faces_spread(model, &load->pressures[k].box, parts, false, forces);
  }
}
