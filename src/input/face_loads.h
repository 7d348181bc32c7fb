/* Loads on faces. */
#ifndef HONE_INPUT_FACE_LOADS_H
#define HONE_INPUT_FACE_LOADS_H

#include "input/reader.h"

#define FACE_LOAD_KEYS "px", "py", "pz", "pn", "projected", "follow"

/* What one item gives: a pressure that follows, or else forces on the nodes. */
typedef struct {
  bool normal, follows;
  FollowingPressure pressure;
  Vec3 *forces; /* [node_count] in the scratch arena */
} FaceLoad;

/* `name` is its case's. */
Status read_face_load(Reader *reader, Field item, const char *name, FaceLoad *load);

/* Sets FaceList.sense: outwards, or upwards on an open roof, however the faces are wound. */
Status orient_faces(Model *model, Arena *scratch);

#endif
