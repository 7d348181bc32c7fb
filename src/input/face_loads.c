#include "input/face_loads.h"

#include <inttypes.h>

#include "model/faces.h"

enum { MAX_GRADING_POINTS = 1000 };

static const char *const COMPONENT_NAMES[FACE_COMPONENTS] = {"px", "py", "pz", "pn"};

static Status read_points(Reader *reader, Field points, Grading *grading) {
  grading->count = field_count(points);
  if (!field_is(points, VALUE_LIST) || grading->count < 2 || grading->count > MAX_GRADING_POINTS)
    return REFUSE_FIELD(points, "a graded load has from 2 to %d points, each [%s, value]",
                        MAX_GRADING_POINTS, points.key);
  TRY(TAKE(&reader->model->arena, grading->points, grading->count));
  for (int k = 0; k < grading->count; k++) {
    Field point = field_item(points, k);
    point.key = "a point, [coordinate, value],";
    TRY(read_numbers(point, 2, grading->points[k]));
    if (k > 0 && !(grading->points[k][0] - grading->points[k - 1][0] > 1e-9 * reader->size))
      return REFUSE_FIELD(point, "the %s of a graded load must rise, but %g follows %g", points.key,
                          grading->points[k][0], grading->points[k - 1][0]);
  }
  return HONE_OK;
}

/* A number, or {x: [[coordinate, value], ...]}. An absent one gets a count of 0. */
static Status read_grading(Reader *reader, Field field, Grading *grading) {
  *grading = (Grading){.count = field.value != NULL};
  if (!field.value)
    return HONE_OK;
  if (!field_is(field, VALUE_MAP)) {
    TRY(TAKE(&reader->model->arena, grading->points, 1));
    return read_number(field, ANY_NUMBER, &grading->points[0][1]);
  }
  TRY(check_keys(field, NO_WORDS, WORDS_OF(AXIS_NAMES)));
  if (field_count(field) != 1)
    return REFUSE_FIELD(field, "%s is graded along one of x, y and z", field.key);
  while (!field_get(field, AXIS_NAMES[grading->axis]).value)
    grading->axis++;
  return read_points(reader, field_get(field, AXIS_NAMES[grading->axis]), grading);
}

static bool acts(const Grading *grading) {
  for (int k = 0; k < grading->count; k++)
    if (grading->points[k][1] != 0)
      return true;
  return false;
}

/* The model takes the faces when the first load needs them. */
static Status keep_faces(Reader *reader, Field selection) {
  const Faces *faces = &reader->faces;
  FaceList *kept = &reader->model->faces;
  if (faces->count == 0)
    return REFUSE_FIELD(
        selection, "a load on faces needs geometry from a mesh with faces, or the key `faces`");
  if (kept->count > 0)
    return HONE_OK;
  kept->count = faces->count;
  TRY(TAKE(&reader->model->arena, kept->start, faces->count + 1));
  TRY(TAKE(&reader->model->arena, kept->corners, faces->start[faces->count]));
  for (int f = 0; f <= faces->count; f++)
    kept->start[f] = faces->start[f];
  for (int k = 0; k < faces->start[faces->count]; k++)
    kept->corners[k] = reader->node_index[faces->corners[k]];
  return HONE_OK;
}

static Status select_faces(Reader *reader, Field selection, bool normal, Box *box) {
  Model *model = reader->model;
  int all = 0;
  bool any = false;
  TRY(keep_faces(reader, selection));
  *box = (Box){{{-INFINITY, INFINITY}, {-INFINITY, INFINITY}, {-INFINITY, INFINITY}}, 0};
  TRY(field_is(selection, VALUE_MAP) ? read_box(reader, selection, box)
                                     : read_choice(selection, WORDS("all"), &all));
  if (normal && !model->faces.sense)
    TRY(orient_faces(model, reader->scratch));
  for (int f = 0; f < model->faces.count; f++) {
    const Face face = model_face(model, f);
    if (!face_in_box(face, box))
      continue;
    any = true;
    if (normal && model->faces.sense[f] == 0)
      return REFUSE_FIELD(selection,
                          "pn has no direction on the face at node %" PRId64
                          ": its surface has no clear outside or upper side. Use px, py and pz",
                          model->nodes[*face.corners].id);
  }
  return any ? HONE_OK : REFUSE_FIELD(selection, "the box holds the middle of no face");
}

static Status check_components(Reader *reader, Field item, const Grading *parts, bool projected,
                               bool follows) {
  const int normal = reader->model->plane_normal;
  const bool global = parts[0].count + parts[1].count + parts[2].count > 0;
  if (!global && parts[FACE_NORMAL].count == 0)
    return REFUSE_FIELD(item, "this load needs %s", words_list(WORDS_OF(COMPONENT_NAMES)).text);
  if (normal >= 0 && (acts(&parts[normal]) || acts(&parts[FACE_NORMAL])))
    return REFUSE_FIELD(item, "a load along %s is out of the plane %s", AXIS_NAMES[normal],
                        PLANE_NAMES[normal]);
  if (follows && global)
    return REFUSE_FIELD(item, "follow is for pn alone: px, py and pz keep their directions");
  if (projected && parts[FACE_NORMAL].count > 0)
    return REFUSE_FIELD(item, "projected is not for pn, which acts on the true area");
  return HONE_OK;
}

Status read_face_load(Reader *reader, Field item, const char *name, FaceLoad *load) {
  const Model *model = reader->model;
  Grading parts[FACE_COMPONENTS];
  bool projected = false;
  *load = (FaceLoad){0};
  TRY(check_keys(item, WORDS("faces"), WORDS(FACE_LOAD_KEYS)));
  for (int c = 0; c < FACE_COMPONENTS; c++)
    TRY(read_grading(reader, field_get(item, COMPONENT_NAMES[c]), &parts[c]));
  TRY(read_flag(field_get(item, "projected"), &projected));
  TRY(read_flag(field_get(item, "follow"), &load->follows));
  TRY(check_components(reader, item, parts, projected, load->follows));
  load->normal = parts[FACE_NORMAL].count > 0;
  load->pressure.pressure = parts[FACE_NORMAL];
  TRY(select_faces(reader, field_get(item, "faces"), load->normal, &load->pressure.box));
  if (projected && (acts(&parts[0]) || acts(&parts[1])))
    TRY(reader_warn(reader,
                    "load '%s' has `projected` on a horizontal load (line %d). That uses the area "
                    "in plan, so a wall takes none of it: for wind, use `pn` or leave it out",
                    name, item.line));
  if (load->follows)
    return HONE_OK;
  TRY(TAKE(reader->scratch, load->forces, model->node_count));
  faces_spread(model, &load->pressure.box, parts, projected, load->forces);
  return HONE_OK;
}
