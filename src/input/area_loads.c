/* The share of a mesh's faces that each node carries. */
#include <math.h>

#include "base/vec3.h"
#include "input/reader.h"

typedef struct {
  const Reader *reader;
  const int *corners;
  int count;
} Face;

static int node_of(Face face, int corner) {
  return face.reader->node_index[face.corners[corner % face.count]];
}

/* From the face's first corner, as site coordinates are large. */
static Vec3 corner_of(Face face, int corner) {
  const Node *nodes = face.reader->model->nodes;
  return vec3_sub(vec3_load(nodes[node_of(face, corner)].x), vec3_load(nodes[node_of(face, 0)].x));
}

static Vec3 middle_of(Face face) {
  Vec3 middle = vec3_zero();
  for (int k = 0; k < face.count; k++)
    middle = vec3_axpy(1.0 / face.count, corner_of(face, k), middle);
  return middle;
}

/* The vector area of the triangle between the middle and the side from corner k. */
static Vec3 slice_of(Face face, Vec3 middle, int k) {
  return vec3_scale(0.5, vec3_cross(vec3_sub(corner_of(face, k), middle),
                                    vec3_sub(corner_of(face, k + 1), middle)));
}

/* Each slice gives a third of its area to its two corners and to the middle, whose share goes to
   all corners alike. So the nodal forces have the load's own resultant and line of action. A slice
   that faces backwards, in a concave face, counts as negative. */
static void spread_face(Face face, bool projected, double *areas) {
  const Vec3 middle = middle_of(face);
  Vec3 normal = vec3_zero();
  for (int k = 0; k < face.count; k++)
    normal = vec3_add(normal, slice_of(face, middle, k));
  double total = 0;
  for (int k = 0; k < face.count; k++) {
    const Vec3 slice = slice_of(face, middle, k);
    const double area = projected ? slice.v[2] * copysign(1, normal.v[2])
                                  : copysign(vec3_norm(slice), vec3_dot(slice, normal));
    areas[node_of(face, k)] += area / 3;
    areas[node_of(face, k + 1)] += area / 3;
    total += area;
  }
  for (int k = 0; k < face.count; k++)
    areas[node_of(face, k)] += total / (3.0 * face.count);
}

static bool in_box(Face face, const Box *box) {
  double x[3];
  const Node *first = &face.reader->model->nodes[node_of(face, 0)];
  vec3_store(x, vec3_add(vec3_load(first->x), middle_of(face)));
  return box_holds(box, x);
}

Status tributary_areas(Reader *reader, Field selection, bool projected, double **areas) {
  const Faces *faces = &reader->faces;
  if (faces->count == 0)
    return REFUSE_FIELD(selection, "a load on faces needs geometry from a mesh with faces");
  const bool boxed = field_is(selection, VALUE_MAP);
  Box box;
  int all = 0;
  TRY(boxed ? read_box(reader, selection, &box) : read_choice(selection, WORDS("all"), &all));
  TRY(TAKE(reader->scratch, *areas, reader->model->node_count));
  bool any = false;
  for (int f = 0; f < faces->count; f++) {
    const Face face = {reader, &faces->corners[faces->start[f]],
                       faces->start[f + 1] - faces->start[f]};
    if (boxed && !in_box(face, &box))
      continue;
    spread_face(face, projected, *areas);
    any = true;
  }
  return any ? HONE_OK : REFUSE_FIELD(selection, "the box holds the middle of no face");
}
