/* DXF as text: the lines, polylines, polygon and polyface meshes and 3D faces of model space. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/vec3.h"
#include "input/mesh/mesh.h"

/* Bits of a POLYLINE's flags, and of a VERTEX's. */
enum { CLOSED = 1, IN_SPACE = 8, POLYGON_MESH = 16, CLOSED_ACROSS = 32, POLYFACE = 64 };
enum { SPLINE_FRAME = 16, MESH_VERTEX = 64, FACE_RECORD = 128 };

typedef struct {
  char type[32];
  int line;
  Vec3 points[4]; /* groups 10 to 33 */
  unsigned given; /* bit 3 p + k: coordinate k of point p */
  Vec3 normal;    /* of the plane that a flat polyline is drawn in */
  double elevation;
  int64_t numbers[5]; /* groups 70, the flags, to 74 */
  bool curved, on_paper;
  int first_vertex; /* the mesh's count of vertices when the entity began */
} Entity;

typedef struct {
  Mesh *mesh;
  Scanner scanner;
  int64_t code; /* of the group whose value is the scanner's word */
  int skipped;
  Entity first_skipped;
} Dxf;

static Status next_group(Dxf *dxf) {
  Scanner *scanner = &dxf->scanner;
  do {
    if (scanner->at > 0)
      scan_next_line(scanner);
    scan_space(scanner);
    scan_rest(scanner);
    if (scanner_done(scanner))
      return REFUSE_SCAN(scanner, "the file is cut off before the end of its ENTITIES section");
    if (!parse_integer(scanner->word, &dxf->code))
      return REFUSE_SCAN(scanner, "expected a DXF group code, not '%.40s'", scanner->word);
    scan_next_line(scanner);
    scan_rest(scanner);
  } while (dxf->code == 999);
  return HONE_OK;
}

static bool at_group(const Dxf *dxf, int code, const char *value) {
  return dxf->code == code && same_word(dxf->scanner.word, value);
}

/* Reads the drawing's unit on the way, and stops on the first entity. */
static Status find_entities(Dxf *dxf) {
  static const char *const UNITS[] = {NULL, "in", "ft", NULL, "mm", "cm", "m"};
  for (bool found = false; !found;) {
    const bool opens_section = at_group(dxf, 0, "SECTION");
    const bool names_unit = at_group(dxf, 9, "$INSUNITS");
    int64_t unit = 0;
    TRY(next_group(dxf));
    if (names_unit && parse_integer(dxf->scanner.word, &unit) && unit >= 0 && unit <= 6)
      dxf->mesh->unit = UNITS[unit];
    if (at_group(dxf, 0, "EOF"))
      return REFUSE_SCAN(&dxf->scanner, "the drawing has no ENTITIES section");
    found = opens_section && at_group(dxf, 2, "ENTITIES");
  }
  return next_group(dxf);
}

/* A LWPOLYLINE lists its vertices as groups 10 and 20, over and over. */
static Status read_flat_coordinate(Dxf *dxf, const Entity *entity, int axis) {
  Mesh *mesh = dxf->mesh;
  if (axis == 0)
    TRY(mesh_add_vertex(mesh, (Vertex){.line = dxf->scanner.line}));
  if (mesh->vertices.count == entity->first_vertex)
    return REFUSE_SCAN(&dxf->scanner, "a polyline's y comes before any x");
  return word_number(&dxf->scanner, &mesh->vertices.items[mesh->vertices.count - 1].x[axis]);
}

static Status read_group(Dxf *dxf, Entity *entity) {
  const Scanner *scanner = &dxf->scanner;
  const int64_t code = dxf->code;
  double number = 0;
  if ((code == 10 || code == 20) && same_word(entity->type, "LWPOLYLINE"))
    return read_flat_coordinate(dxf, entity, code == 20);
  if (code >= 10 && code <= 33 && code % 10 < 4) {
    entity->given |= 1U << (3 * (code % 10) + code / 10 - 1);
    return word_number(scanner, &entity->points[code % 10].v[code / 10 - 1]);
  }
  if (code == 210 || code == 220 || code == 230)
    return word_number(scanner, &entity->normal.v[code / 10 - 21]);
  if (code >= 70 && code <= 74)
    return word_integer(scanner, &entity->numbers[code - 70]);
  if (code == 38)
    return word_number(scanner, &entity->elevation);
  if (code == 42) {
    TRY(word_number(scanner, &number));
    entity->curved |= fabs(number) > 1e-9;
  }
  return HONE_OK;
}

/* From an entity's group 0 to the next one's. A polyline's parts stay on its layer. */
static Status read_entity(Dxf *dxf, Entity *entity) {
  const Scanner *scanner = &dxf->scanner;
  *entity = (Entity){
      .line = scanner->line, .normal = vec3(0, 0, 1), .first_vertex = dxf->mesh->vertices.count};
  if (dxf->code != 0)
    return REFUSE_SCAN(scanner, "expected an entity, not group %" PRId64, dxf->code);
  (void)snprintf(entity->type, sizeof entity->type, "%.30s", scanner->word);
  const bool drawn =
      words_find(WORDS("LINE", "3DFACE", "LWPOLYLINE", "POLYLINE", "VERTEX"), entity->type) >= 0;
  const bool part = words_find(WORDS("VERTEX", "SEQEND"), entity->type) >= 0;
  if (!part)
    TRY(mesh_set_layer(dxf->mesh, "0"));
  for (;;) {
    TRY(next_group(dxf));
    if (dxf->code == 0)
      return HONE_OK;
    if (dxf->code == 8 && !part)
      TRY(mesh_set_layer(dxf->mesh, scanner->word));
    entity->on_paper |= at_group(dxf, 67, "1");
    if (drawn)
      TRY(read_group(dxf, entity));
  }
}

#define REFUSE_ENTITY(dxf, entity, ...)                                                            \
  REFUSE((dxf)->scanner.error, ((Place){(dxf)->mesh->file.path, (entity)->line}), __VA_ARGS__)

static Status add_point(Dxf *dxf, const Entity *entity, int point) {
  if ((entity->given >> 3 * point & 3) != 3)
    return REFUSE_ENTITY(dxf, entity, "this %s lacks a coordinate", entity->type);
  Vertex vertex = {.line = entity->line};
  vec3_store(vertex.x, entity->points[point]);
  return mesh_add_vertex(dxf->mesh, vertex);
}

/* One piece through all the vertices that the entity has added. */
static Status join_vertices(Dxf *dxf, const Entity *entity, bool face, bool closed) {
  Mesh *mesh = dxf->mesh;
  for (int v = entity->first_vertex; v < mesh->vertices.count; v++)
    TRY(mesh_add_corner(mesh, v));
  if (closed && mesh->vertices.count > entity->first_vertex + 2)
    TRY(mesh_add_corner(mesh, entity->first_vertex));
  return mesh_end_piece(mesh, face, entity->line);
}

/* From the polyline's own axes to the drawing's, by the format's "arbitrary axis" rule. */
static Status lift_vertices(Dxf *dxf, const Entity *polyline, double elevation) {
  if (!(vec3_norm(polyline->normal) > 1e-12))
    return REFUSE_ENTITY(dxf, polyline, "this polyline's plane has no normal");
  const Vec3 z = vec3_unit(polyline->normal);
  const bool polar = fabs(z.v[0]) < 1.0 / 64 && fabs(z.v[1]) < 1.0 / 64;
  const Vec3 x = vec3_unit(vec3_cross(polar ? vec3(0, 1, 0) : vec3(0, 0, 1), z));
  const Mat3 axes = mat3_rows(x, vec3_cross(z, x), z);
  for (int v = polyline->first_vertex; v < dxf->mesh->vertices.count; v++) {
    double *at = dxf->mesh->vertices.items[v].x;
    vec3_store(at, mat3_apply_transposed(axes, vec3(at[0], at[1], elevation)));
  }
  return HONE_OK;
}

/* A negative index only hides the edge. */
static Status add_face_record(Dxf *dxf, const Entity *polyline, const Entity *record) {
  const int count = dxf->mesh->vertices.count - polyline->first_vertex;
  int corners = 0;
  for (; corners < 4 && record->numbers[corners + 1] != 0; corners++) {
    const int64_t index = imaxabs(record->numbers[corners + 1]);
    if (index > count)
      return REFUSE_ENTITY(dxf, record,
                           "vertex index %" PRId64 " is out of range: they run from 1 to %d", index,
                           count);
    TRY(mesh_add_corner(dxf->mesh, polyline->first_vertex + (int)index - 1));
  }
  return mesh_end_piece(dxf->mesh, corners > 2, record->line);
}

static Status add_polygon_mesh(Dxf *dxf, const Entity *polyline) {
  const int64_t flags = polyline->numbers[0];
  const int64_t rows = polyline->numbers[1];
  const int64_t columns = polyline->numbers[2];
  const int count = dxf->mesh->vertices.count - polyline->first_vertex;
  if (rows < 1 || columns < 1 || rows > count || columns > count || rows * columns != count)
    return REFUSE_ENTITY(dxf, polyline, "this mesh's %d vertices do not fill its rows", count);
  for (int i = 0; i < rows - !(flags & CLOSED); i++)
    for (int j = 0; j < columns - !(flags & CLOSED_ACROSS); j++) {
      for (int k = 0; k < 4; k++) {
        const int64_t at = (i + (k == 1 || k == 2)) % rows * columns + (j + k / 2) % columns;
        TRY(mesh_add_corner(dxf->mesh, polyline->first_vertex + (int)at));
      }
      TRY(mesh_end_piece(dxf->mesh, true, polyline->line));
    }
  return HONE_OK;
}

static Status read_vertices(Dxf *dxf, Entity *polyline) {
  while (at_group(dxf, 0, "VERTEX")) {
    Entity vertex;
    TRY(read_entity(dxf, &vertex));
    const int64_t flags = vertex.numbers[0];
    polyline->curved |= vertex.curved;
    if ((flags & FACE_RECORD) && !(flags & MESH_VERTEX))
      TRY(add_face_record(dxf, polyline, &vertex));
    else if (!(flags & SPLINE_FRAME))
      TRY(add_point(dxf, &vertex, 0));
  }
  return HONE_OK;
}

static Status add_polyline(Dxf *dxf, Entity *polyline) {
  const bool light = same_word(polyline->type, "LWPOLYLINE");
  const int64_t flags = light ? polyline->numbers[0] & CLOSED : polyline->numbers[0];
  TRY(read_vertices(dxf, polyline));
  if (polyline->curved)
    return REFUSE_ENTITY(dxf, polyline,
                         "this polyline has an arc, and members are straight: "
                         "divide it, or choose layers that leave it out");
  if (flags & POLYFACE)
    return HONE_OK;
  if (flags & POLYGON_MESH)
    return add_polygon_mesh(dxf, polyline);
  if (!(flags & IN_SPACE))
    TRY(lift_vertices(dxf, polyline, light ? polyline->elevation : polyline->points[0].v[2]));
  return join_vertices(dxf, polyline, false, flags & CLOSED);
}

/* On a layer named like a section, such an entity is surely meant to be structure. */
static Status skip_shape(Dxf *dxf, const Entity *entity) {
  const Mesh *mesh = dxf->mesh;
  const char *layer = mesh->layers.names.items[mesh->layer];
  if (name_table_find(&mesh->reader->shape_names, layer) != NOT_FOUND)
    return REFUSE_ENTITY(dxf, entity,
                         "the %s on layer '%s' cannot become members: explode it into lines",
                         entity->type, layer);
  if (dxf->skipped++ == 0)
    dxf->first_skipped = *entity;
  return HONE_OK;
}

static Status add_entity(Dxf *dxf, Entity *entity) {
  const bool face = same_word(entity->type, "3DFACE");
  if (same_word(entity->type, "LINE") || face) {
    const int count = face ? 3 + (entity->given >> 9 != 0) : 2;
    for (int point = 0; point < count; point++)
      TRY(add_point(dxf, entity, point));
    return join_vertices(dxf, entity, face, false);
  }
  if (same_word(entity->type, "POLYLINE") || same_word(entity->type, "LWPOLYLINE"))
    return add_polyline(dxf, entity);
  const Words shapes = WORDS("ARC", "CIRCLE", "ELLIPSE", "SPLINE", "HELIX", "INSERT", "MESH",
                             "MLINE", "3DSOLID", "BODY", "REGION", "SURFACE");
  return words_find(shapes, entity->type) >= 0 ? skip_shape(dxf, entity) : HONE_OK;
}

Status read_dxf(Mesh *mesh) {
  Dxf dxf = {.mesh = mesh, .code = -1};
  if (strncmp(mesh->file.bytes, "AutoCAD Binary DXF", 18) == 0)
    return REFUSE(mesh->reader->error, ((Place){mesh->file.path, 0}),
                  "this DXF is binary: save it as text (ASCII) DXF");
  TRY(mesh_scanner(mesh, false, &dxf.scanner));
  TRY(find_entities(&dxf));
  while (!at_group(&dxf, 0, "ENDSEC")) {
    Entity entity;
    TRY(read_entity(&dxf, &entity));
    if (!entity.on_paper && mesh_layer_is_wanted(mesh))
      TRY(add_entity(&dxf, &entity));
  }
  if (dxf.skipped == 0)
    return HONE_OK;
  return reader_warn(mesh->reader,
                     "%s: left out curves, blocks or solids, which make no members (%d); the "
                     "first is the %s on line %d",
                     mesh->file.path, dxf.skipped, dxf.first_skipped.type, dxf.first_skipped.line);
}
