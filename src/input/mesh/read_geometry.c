/* The `geometry` key. */
#include <math.h>
#include <string.h>

#include "input/input_limits.h"
#include "input/mesh/weld.h"

const char *const GEOMETRY_ENDINGS[4] = {".obj", ".ply", ".dxf", ".msh"};

static Status read_wanted_layers(Field layers, Mesh *mesh) {
  if (layers.value && field_spread_count(layers) == 0)
    return REFUSE_FIELD(layers, "the list of layers is empty");
  for (int k = 0; k < field_spread_count(layers); k++) {
    const char *name = "";
    TRY(read_name(field_spread_item(layers, k), &name));
    if (name_table_find(&mesh->wanted, name) == NOT_FOUND)
      TRY(name_table_add(&mesh->wanted, mesh->reader->scratch, name));
  }
  return HONE_OK;
}

static Status check_wanted_layers(Field layers, const Mesh *mesh) {
  const Words found = {mesh->layers.names.items + 1, mesh->layers.names.count - 1};
  for (int k = 0; k < mesh->wanted.names.count; k++) {
    const char *name = mesh->wanted.names.items[k];
    if (name_table_find(&mesh->layers, name) == NOT_FOUND)
      return REFUSE_FIELD(layers, "%s has no layer or group '%s'; %s", mesh->file.path, name,
                          words_advice(found, name).text);
  }
  return HONE_OK;
}

static Status read_mesh_file(Field file, Mesh *mesh) {
  static Status (*const READERS[])(Mesh *) = {read_obj, read_ply, read_dxf, read_gmsh};
  const Words endings = WORDS_OF(GEOMETRY_ENDINGS);
  const char *name = "";
  TRY(read_text(file, &name));
  const char *ending = strrchr(name, '.');
  const int format = ending ? words_find(endings, ending) : -1;
  if (format < 0)
    return REFUSE_FIELD(file, "cannot tell the format of '%.200s': its name must end in %s", name,
                        words_list(endings).text);
  TRY(reader_open(mesh->reader, file, &mesh->file));
  return READERS[format](mesh);
}

/* Scales the vertices, and stands a file whose y is up on its feet by a quarter turn about x. */
static Status place_vertices(Field geometry, Mesh *mesh) {
  const Field scale_field = field_get(geometry, "scale");
  const char *unit = mesh->reader->model->length_unit;
  double scale = 1;
  int y_is_up = 0;
  TRY(read_number(scale_field, POSITIVE, &scale));
  TRY(read_choice(field_get(geometry, "up"), WORDS("z", "y"), &y_is_up));
  for (int v = 0; v < mesh->vertices.count; v++) {
    double *x = mesh->vertices.items[v].x;
    const double turned[3] = {x[0], y_is_up ? 0 - x[2] : x[1], y_is_up ? x[1] : x[2]};
    for (int k = 0; k < 3; k++) {
      x[k] = scale * turned[k];
      if (!(fabs(x[k]) <= MAX_MAGNITUDE))
        return REFUSE_FIELD(scale_field, "a scaled coordinate is above 1e50");
    }
  }
  if (scale_field.value || !mesh->unit || !*unit || strcmp(unit, mesh->unit) == 0)
    return HONE_OK;
  return reader_warn(mesh->reader,
                     "%s: the drawing says it is in %s, and the model is in %s; it was "
                     "not converted, so give geometry a scale",
                     mesh->file.path, mesh->unit, unit);
}

Status read_geometry(Frame *frame, Field geometry) {
  Mesh mesh = {.reader = frame->reader};
  const Field layers = field_get(geometry, "layers");
  double tolerance = -1;
  TRY(check_keys(geometry, WORDS("file"), WORDS("scale", "tolerance", "layers", "up")));
  TRY(read_number(field_get(geometry, "tolerance"), NOT_NEGATIVE, &tolerance));
  TRY(read_wanted_layers(layers, &mesh));
  TRY(read_mesh_file(field_get(geometry, "file"), &mesh));
  TRY(check_wanted_layers(layers, &mesh));
  if (mesh.pieces.count == 0)
    return REFUSE(frame->reader->error, ((Place){mesh.file.path, 0}),
                  "it has no lines or faces to make members from: is it empty or cut off?");
  TRY(place_vertices(geometry, &mesh));
  TRY(weld_nodes(frame, &mesh, tolerance));
  TRY(weld_members(frame, &mesh));
  TRY(frame_finish(frame));
  return remark_on_near_misses(&mesh);
}
