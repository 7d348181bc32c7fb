/* PLY, as text or in either byte order: the elements vertex, face and edge. */
#include <inttypes.h>
#include <string.h>

#include "input/mesh/mesh.h"

typedef enum { VERTEX, FACE, EDGE, OTHER_ELEMENT } ElementKind;
typedef enum { X, Y, Z, CORNER, UNUSED } Role;

typedef struct {
  Role role;
  bool list;
  Scalar count_type, type;
} Property;

typedef struct {
  ElementKind kind;
  int64_t count;
  int first, property_count; /* in Ply.properties */
  unsigned roles;
} Element;

typedef struct {
  Mesh *mesh;
  Scanner scanner;
  bool binary;
  int64_t vertex_count;
  LIST(Element) elements;
  LIST(Property) properties;
} Ply;

static const char *const ELEMENT_NAMES[] = {"vertex", "face", "edge", "element"};

static bool holds_binary_data(const TextFile *file) {
  const char *format = strstr(file->bytes, "\nformat binary");
  const char *end = strstr(file->bytes, "end_header");
  return format && (!end || format < end);
}

static Status read_format(Ply *ply) {
  (void)scan_word(&ply->scanner);
  const int format =
      words_find(WORDS("ascii", "binary_little_endian", "binary_big_endian"), ply->scanner.word);
  if (format < 0 || (format > 0) != ply->binary)
    return REFUSE_SCAN(&ply->scanner, "unknown PLY format '%.40s'", ply->scanner.word);
  ply->scanner.big_endian = format == 2;
  return HONE_OK;
}

static Status read_element(Ply *ply) {
  Scanner *scanner = &ply->scanner;
  (void)scan_word(scanner);
  const int kind = words_find((Words){ELEMENT_NAMES, OTHER_ELEMENT}, scanner->word);
  Element element = {kind < 0 ? OTHER_ELEMENT : (ElementKind)kind, 0, ply->properties.count, 0, 0};
  TRY(scan_integer(scanner, UINT64, &element.count));
  if (element.count < 0 || element.count > INT32_MAX)
    return REFUSE_SCAN(scanner, "the count %" PRId64 " is impossible", element.count);
  ply->vertex_count += element.kind == VERTEX ? element.count : 0;
  return APPEND(ply->mesh->reader->scratch, ply->elements, element);
}

static Status word_type(const Scanner *scanner, Scalar *type) {
  const int index =
      words_find(WORDS("char", "uchar", "short", "ushort", "int", "uint", "float", "double", "int8",
                       "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64"),
                 scanner->word);
  if (index < 0)
    return REFUSE_SCAN(scanner, "unknown PLY type '%.40s'", scanner->word);
  *type = (Scalar)(index % 8);
  return HONE_OK;
}

static Role role_of(ElementKind kind, bool list, const char *name) {
  const int axis = words_find(WORDS_OF(AXIS_NAMES), name);
  if (kind == VERTEX)
    return axis >= 0 && !list ? (Role)axis : UNUSED;
  const Words corners = WORDS("vertex_indices", "vertex_index", "vertex1", "vertex2");
  return kind != OTHER_ELEMENT && words_find(corners, name) >= 0 ? CORNER : UNUSED;
}

static Status read_property(Ply *ply) {
  Scanner *scanner = &ply->scanner;
  if (ply->elements.count == 0)
    return REFUSE_SCAN(scanner, "a property comes before any element");
  Element *element = &ply->elements.items[ply->elements.count - 1];
  Property property = {.list = scan_word(scanner) && same_word(scanner->word, "list")};
  if (property.list) {
    (void)scan_word(scanner);
    TRY(word_type(scanner, &property.count_type));
    (void)scan_word(scanner);
  }
  TRY(word_type(scanner, &property.type));
  (void)scan_word(scanner);
  property.role = role_of(element->kind, property.list, scanner->word);
  element->roles |= 1U << property.role;
  element->property_count++;
  return APPEND(ply->mesh->reader->scratch, ply->properties, property);
}

static Status read_header(Ply *ply) {
  Scanner *scanner = &ply->scanner;
  scan_space(scanner);
  if (!scan_word(scanner) || !same_word(scanner->word, "ply"))
    return REFUSE_SCAN(scanner, "this is not a PLY file: it does not start with 'ply'");
  for (;;) {
    scan_next_line(scanner);
    if (scanner_done(scanner))
      return REFUSE_SCAN(scanner, "the file is cut off before end_header");
    (void)scan_word(scanner);
    if (same_word(scanner->word, "end_header"))
      return HONE_OK;
    if (same_word(scanner->word, "format"))
      TRY(read_format(ply));
    else if (same_word(scanner->word, "element"))
      TRY(read_element(ply));
    else if (same_word(scanner->word, "property"))
      TRY(read_property(ply));
    else if (words_find(WORDS("", "comment", "obj_info"), scanner->word) < 0)
      return REFUSE_SCAN(scanner, "'%.40s' has no place in a PLY header", scanner->word);
  }
}

static Status check_elements(const Ply *ply) {
  for (int k = 0; k < ply->elements.count; k++) {
    const Element *element = &ply->elements.items[k];
    const unsigned needed = element->kind == VERTEX ? 1U << X | 1U << Y | 1U << Z : 1U << CORNER;
    if (element->kind != OTHER_ELEMENT && element->count > 0 && (element->roles & needed) != needed)
      return REFUSE_SCAN(&ply->scanner, "the header gives each %s no %s",
                         ELEMENT_NAMES[element->kind],
                         element->kind == VERTEX ? "x, y and z" : "vertex indices");
  }
  return HONE_OK;
}

static Status read_value(Ply *ply, const Property *property, Vertex *vertex) {
  Scanner *scanner = &ply->scanner;
  if (property->role == UNUSED)
    return scan_past(scanner, property->type);
  if (property->role != CORNER)
    return scan_number(scanner, property->type, &vertex->x[property->role]);
  int64_t index = 0;
  TRY(scan_integer(scanner, property->type, &index));
  if (index < 0 || index >= ply->vertex_count || index > INT32_MAX)
    return REFUSE_SCAN(scanner,
                       "vertex index %" PRId64 " is out of range: they run from 0 to %" PRId64,
                       index, ply->vertex_count - 1);
  return mesh_add_corner(ply->mesh, (int)index);
}

static Status read_row(Ply *ply, const Element *element) {
  Scanner *scanner = &ply->scanner;
  if (!ply->binary)
    scan_space(scanner);
  Vertex vertex = {.id = ply->mesh->vertices.count + 1, .line = scanner_line(scanner)};
  const int first_corner = ply->mesh->corners.count;
  for (int p = 0; p < element->property_count; p++) {
    const Property *property = &ply->properties.items[element->first + p];
    int64_t count = 1;
    if (property->list)
      TRY(scan_integer(scanner, property->count_type, &count));
    for (int64_t k = 0; k < count; k++)
      TRY(read_value(ply, property, &vertex));
  }
  if (!ply->binary && scan_word(scanner))
    return REFUSE_SCAN(scanner, "the line has more numbers than the header says");
  if (element->kind == VERTEX || element->kind == OTHER_ELEMENT)
    return element->kind == VERTEX ? mesh_add_vertex(ply->mesh, vertex) : HONE_OK;
  if (ply->mesh->corners.count - first_corner < (element->kind == FACE ? 3 : 2))
    return REFUSE_SCAN(scanner, "it has too few vertices");
  return mesh_end_piece(ply->mesh, element->kind == FACE, vertex.line);
}

Status read_ply(Mesh *mesh) {
  Ply ply = {.mesh = mesh, .binary = holds_binary_data(&mesh->file)};
  Scanner *scanner = &ply.scanner;
  TRY(mesh_scanner(mesh, ply.binary, scanner));
  TRY(read_header(&ply));
  TRY(check_elements(&ply));
  scan_next_line(scanner);
  scanner->binary = ply.binary;
  for (int k = 0; k < ply.elements.count; k++) {
    const Element *element = &ply.elements.items[k];
    scanner->item = ELEMENT_NAMES[element->kind];
    for (int64_t row = 1; row <= element->count && element->property_count > 0; row++) {
      scanner->item_number = row;
      TRY(read_row(&ply, element));
    }
  }
  scanner->item = NULL;
  scan_space(scanner);
  if (!scanner_done(scanner))
    return REFUSE_SCAN(scanner, "the file goes on past the elements that its header counts");
  return ply.binary ? HONE_OK : mesh_remark_if_unfinished(mesh);
}
