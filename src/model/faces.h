/* How a load on a face reaches its corners.

   A face is a fan of slices: triangles from its middle to each side. A slice gives its load to its
   two corners and to the middle, whose share goes to all corners alike. So the nodal forces have
   the load's own resultant and line of action. */
#ifndef HONE_MODEL_FACES_H
#define HONE_MODEL_FACES_H

#include "model/model.h"

typedef struct {
  const Model *model;
  const int *corners;
  int count;
} Face;

static inline Face model_face(const Model *model, int f) {
  const FaceList *faces = &model->faces;
  return (Face){model, faces->corners + faces->start[f], faces->start[f + 1] - faces->start[f]};
}

/* The mean of its corners. */
Vec3 face_middle(Face face);

bool face_in_box(Face face, const Box *box);

/* The vector area of the slice on the side from corner k, whose face has that `middle`. */
Vec3 face_slice(Face face, Vec3 middle, int k);

/* The vector area of the whole. */
Vec3 face_area(Face face);

/* What that slice gives to corner k, to the next and to the middle, for a unit of its area. */
Vec3 face_slice_shares(Face face, Vec3 middle, int k, const Grading *load);

/* px, py, pz and pn; one that is not given has no points. */
enum { FACE_NORMAL = 3, FACE_COMPONENTS };

/* Add to `forces` [node_count] a load on the faces in `box`, or a case's following pressures, as
   the faces are drawn. */
void faces_spread(const Model *model, const Box *box, const Grading parts[FACE_COMPONENTS],
                  bool projected, Vec3 *forces);
void faces_spread_pressures(const Model *model, const LoadCase *load, Vec3 *forces);

#endif
