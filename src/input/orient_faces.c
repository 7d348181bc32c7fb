/* Faces that meet two to an edge make a surface. Its faces are first wound alike, and then all
   turned to its outside. */
#include "input/face_loads.h"
#include "model/faces.h"

/* A surface whose plan is more than this share of its area is a roof, and faces upwards. */
static const double ROOF_SHARE = 0.25;

/* As a share of what it could be, a volume or an area this small tells no side from the other. */
static const double UNCLEAR = 1e-6;

enum { NO_NEIGHBOUR = -1, CROWDED = -2 };

/* Side k of a face runs from its corner k to the next, and has that corner's index. */
typedef struct {
  Model *model;
  int *face_of, *across; /* [sides] */
  int *queue;            /* [faces] one surface's */
} Surfaces;

static Status pair_sides(Surfaces *surfaces, Arena *scratch) {
  const FaceList *faces = &surfaces->model->faces;
  int *across = surfaces->across;
  IdTable edges = {0};
  for (int f = 0; f < faces->count; f++)
    for (int side = faces->start[f]; side < faces->start[f + 1]; side++) {
      const int next = side + 1 < faces->start[f + 1] ? side + 1 : faces->start[f];
      const uint64_t key = pair_key(faces->corners[side], faces->corners[next]);
      const int first = id_table_find(&edges, key);
      surfaces->face_of[side] = f;
      across[side] = NO_NEIGHBOUR;
      if (first == NOT_FOUND) {
        TRY(id_table_set(&edges, scratch, key, side));
      } else if (across[first] == NO_NEIGHBOUR) {
        across[first] = side;
        across[side] = first;
      } else if (across[first] != CROWDED) {
        across[across[first]] = CROWDED;
        across[first] = CROWDED;
      }
    }
  return HONE_OK;
}

/* Neighbours that are wound alike run along their edge in opposite ways. Gives the surface's number
   of faces. `two_sided` is false if they cannot all be wound alike. */
static int wind_alike(const Surfaces *surfaces, int seed, bool *two_sided) {
  const FaceList *faces = &surfaces->model->faces;
  int count = 1;
  *two_sided = true;
  faces->sense[surfaces->queue[0] = seed] = 1;
  for (int k = 0; k < count; k++) {
    const int f = surfaces->queue[k];
    for (int side = faces->start[f]; side < faces->start[f + 1]; side++) {
      const int other = surfaces->across[side];
      if (other < 0)
        continue;
      const int neighbour = surfaces->face_of[other];
      const int sense =
          faces->corners[side] == faces->corners[other] ? -faces->sense[f] : faces->sense[f];
      if (faces->sense[neighbour] == 0)
        faces->sense[surfaces->queue[count++] = neighbour] = (int8_t)sense;
      *two_sided &= faces->sense[neighbour] == sense;
    }
  }
  return count;
}

/* 1 or -1. What is no roof faces away from its own middle, or if flat, from the model's. */
static int outward_sign(const Surfaces *surfaces, int count, Vec3 centre, double size) {
  const Model *model = surfaces->model;
  Vec3 net = vec3_zero(), moment = vec3_zero();
  double total = 0, volume = 0;
  for (int k = 0; k < count; k++) {
    const Face face = model_face(model, surfaces->queue[k]);
    const Vec3 area = vec3_scale(model->faces.sense[surfaces->queue[k]], face_area(face));
    const Vec3 middle = vec3_sub(face_middle(face), centre);
    net = vec3_add(net, area);
    moment = vec3_axpy(vec3_norm(area), middle, moment);
    total += vec3_norm(area);
    volume += vec3_dot(area, middle);
  }
  const double enclosed = volume - vec3_dot(net, moment) / total;
  const double signs[] = {fabs(net.v[2]) > ROOF_SHARE * total ? net.v[2] : 0,
                          enclosed / (1e3 * size), volume / size, net.v[2]};
  for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
    if (fabs(signs[k]) > UNCLEAR * total)
      return signs[k] > 0 ? 1 : -1;
  return 0;
}

Status orient_faces(Model *model, Arena *scratch) {
  FaceList *faces = &model->faces;
  Surfaces surfaces = {.model = model};
  bool *done = NULL;
  TRY(TAKE(&model->arena, faces->sense, faces->count));
  TRY(TAKE(scratch, surfaces.face_of, faces->start[faces->count]));
  TRY(TAKE(scratch, surfaces.across, faces->start[faces->count]));
  TRY(TAKE(scratch, surfaces.queue, faces->count));
  TRY(TAKE(scratch, done, faces->count));
  TRY(pair_sides(&surfaces, scratch));
  const Vec3 centre = model_middle(model);
  const double size = model_size(model);
  for (int seed = 0; seed < faces->count; seed++) {
    bool two_sided = true;
    const int count = done[seed] ? 0 : wind_alike(&surfaces, seed, &two_sided);
    const int sign = count > 0 && two_sided ? outward_sign(&surfaces, count, centre, size) : 0;
    for (int k = 0; k < count; k++) {
      faces->sense[surfaces.queue[k]] = (int8_t)(sign * faces->sense[surfaces.queue[k]]);
      done[surfaces.queue[k]] = true;
    }
  }
  return HONE_OK;
}
