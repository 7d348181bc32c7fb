/* Gmsh's MSH 2.2 and 4.1, as text or binary: lines, triangles and quadrangles. Physical groups are
   the layers, and node tags are the ids. */
#include <inttypes.h>
#include <string.h>

#include "input/mesh/mesh.h"

typedef struct {
  Mesh *mesh;
  Scanner scanner;
  bool binary, version_4;
  IdTable nodes;            /* tags to vertices */
  IdTable groups, entities; /* a dimension and a tag to a layer */
} Gmsh;

/* Of a second-order element, only the corners are used; they come first. */
typedef struct {
  int code, dimension, corners, nodes;
} ElementType;

static const ElementType ELEMENT_TYPES[] = {{15, 0, 0, 1}, {1, 1, 2, 2}, {8, 1, 2, 3},
                                            {2, 2, 3, 3},  {9, 2, 3, 6}, {3, 2, 4, 4},
                                            {16, 2, 4, 8}, {10, 2, 4, 9}};

/* A physical group's tag may be negated to reverse it. */
static uint64_t key_of(int64_t dimension, int64_t tag) {
  return (uint64_t)imaxabs(tag) << 2 | ((uint64_t)dimension & 3);
}

static Status scan_integers(Gmsh *gmsh, Scalar type, int count, int64_t *integers) {
  for (int k = 0; k < count; k++)
    TRY(scan_integer(&gmsh->scanner, type, &integers[k]));
  return HONE_OK;
}

static Status scan_past_all(Gmsh *gmsh, Scalar type, int64_t count) {
  for (int64_t k = 0; k < count; k++)
    TRY(scan_past(&gmsh->scanner, type));
  return HONE_OK;
}

static void start_data(Gmsh *gmsh) {
  scan_next_line(&gmsh->scanner);
  gmsh->scanner.binary = gmsh->binary;
}

static Status read_format(Gmsh *gmsh) {
  Scanner *scanner = &gmsh->scanner;
  double version = 0;
  int64_t sizes[2] = {0, 0}; /* whether binary, and the bytes in a number */
  TRY(scan_number(scanner, FLOAT64, &version));
  TRY(scan_integers(gmsh, INT32, 2, sizes));
  gmsh->version_4 = version == 4.1;
  if (!gmsh->version_4 && !(version >= 2 && version < 3))
    return REFUSE_SCAN(scanner, "MSH version %g is not read: save as 4.1 or 2.2", version);
  if (sizes[0] != gmsh->binary || (gmsh->binary && sizes[1] != 8))
    return REFUSE_SCAN(scanner, "this kind of binary MSH is not read: save it as text");
  int64_t one = 1;
  start_data(gmsh);
  if (gmsh->binary)
    TRY(scan_integer(scanner, INT32, &one));
  scanner->big_endian = one != 1;
  return HONE_OK;
}

static Status read_group_names(Gmsh *gmsh) {
  Scanner *scanner = &gmsh->scanner;
  int64_t count = 0;
  TRY(scan_integer(scanner, INT32, &count));
  for (int64_t k = 0; k < count; k++) {
    int64_t group[2] = {0, 0}; /* dimension, tag */
    TRY(scan_integers(gmsh, INT32, 2, group));
    scan_rest(scanner);
    char *name = scanner->word + (scanner->word[0] == '"');
    name[strcspn(name, "\"")] = '\0';
    TRY(mesh_set_layer(gmsh->mesh, name));
    TRY(id_table_set(&gmsh->groups, gmsh->mesh->reader->scratch, key_of(group[0], group[1]),
                     gmsh->mesh->layer));
  }
  return HONE_OK;
}

/* A group with no name goes by its number; tag 0 is no group. */
static Status enter_group(Gmsh *gmsh, int dimension, int64_t tag) {
  gmsh->mesh->layer = id_table_find(&gmsh->groups, key_of(dimension, tag));
  if (gmsh->mesh->layer != NOT_FOUND)
    return HONE_OK;
  return mesh_set_layer(gmsh->mesh, tag == 0 ? "" : number_text((double)imaxabs(tag)).text);
}

static Status read_entity(Gmsh *gmsh, int dimension) {
  Mesh *mesh = gmsh->mesh;
  int64_t tag = 0;
  int64_t count = 0;
  TRY(scan_integer(&gmsh->scanner, INT32, &tag));
  TRY(scan_past_all(gmsh, FLOAT64, dimension == 0 ? 3 : 6));
  TRY(scan_integer(&gmsh->scanner, UINT64, &count));
  for (int64_t k = 0; k < count; k++) {
    int64_t group = 0;
    TRY(scan_integer(&gmsh->scanner, INT32, &group));
    TRY(enter_group(gmsh, dimension, group));
    if (k == 0 || mesh_prefers_layer(mesh, mesh->layers.names.items[mesh->layer]))
      TRY(id_table_set(&gmsh->entities, mesh->reader->scratch, key_of(dimension, tag),
                       mesh->layer));
  }
  if (dimension == 0)
    return HONE_OK;
  TRY(scan_integer(&gmsh->scanner, UINT64, &count)); /* of the entities that bound it */
  return scan_past_all(gmsh, INT32, count);
}

static Status read_entities(Gmsh *gmsh) {
  int64_t counts[4] = {0};
  start_data(gmsh);
  TRY(scan_integers(gmsh, UINT64, 4, counts));
  for (int dimension = 0; dimension < 4; dimension++)
    for (int64_t k = 0; k < counts[dimension]; k++)
      TRY(read_entity(gmsh, dimension));
  return HONE_OK;
}

static Status read_node_tag(Gmsh *gmsh, Scalar type) {
  Mesh *mesh = gmsh->mesh;
  Vertex vertex = {.id = 0};
  TRY(scan_integer(&gmsh->scanner, type, &vertex.id));
  if (vertex.id < 1 || id_table_find(&gmsh->nodes, (uint64_t)vertex.id) != NOT_FOUND)
    return REFUSE_SCAN(&gmsh->scanner, "node tag %" PRId64 " is repeated or below 1", vertex.id);
  TRY(id_table_set(&gmsh->nodes, mesh->reader->scratch, (uint64_t)vertex.id, mesh->vertices.count));
  return mesh_add_vertex(mesh, vertex);
}

static Status read_position(Gmsh *gmsh, int index) {
  Vertex *vertex = &gmsh->mesh->vertices.items[index];
  for (int k = 0; k < 3; k++)
    TRY(scan_number(&gmsh->scanner, FLOAT64, &vertex->x[k]));
  vertex->line = scanner_line(&gmsh->scanner);
  return HONE_OK;
}

/* Both $Nodes and $Elements start with a count: of blocks in version 4, and else of items. */
static Status read_count(Gmsh *gmsh, int64_t *count) {
  if (gmsh->version_4)
    start_data(gmsh);
  TRY(scan_integer(&gmsh->scanner, UINT64, count));
  if (gmsh->version_4)
    return scan_past_all(gmsh, UINT64, 3);
  start_data(gmsh);
  return HONE_OK;
}

static Status read_node_block(Gmsh *gmsh) {
  const int first = gmsh->mesh->vertices.count;
  int64_t block[3] = {0, 0, 0}; /* dimension, entity, whether parametric */
  int64_t count = 1;
  if (gmsh->version_4) {
    TRY(scan_integers(gmsh, INT32, 3, block));
    TRY(scan_integer(&gmsh->scanner, UINT64, &count));
  }
  for (int64_t k = 0; k < count; k++)
    TRY(read_node_tag(gmsh, gmsh->version_4 ? UINT64 : INT32));
  for (int index = first; index < gmsh->mesh->vertices.count; index++) {
    TRY(read_position(gmsh, index));
    TRY(scan_past_all(gmsh, FLOAT64, block[2] ? block[0] : 0));
  }
  return HONE_OK;
}

static Status read_nodes(Gmsh *gmsh) {
  int64_t count = 0;
  TRY(read_count(gmsh, &count));
  for (int64_t k = 0; k < count; k++)
    TRY(read_node_block(gmsh));
  return HONE_OK;
}

static Status find_type(const Gmsh *gmsh, int64_t code, ElementType *type) {
  for (size_t k = 0; k < sizeof ELEMENT_TYPES / sizeof *ELEMENT_TYPES; k++)
    if (ELEMENT_TYPES[k].code == code) {
      *type = ELEMENT_TYPES[k];
      return HONE_OK;
    }
  return REFUSE_SCAN(
      &gmsh->scanner,
      "element type %" PRId64 " is not a line, triangle or quadrangle of order 1 or 2", code);
}

static Status read_element_nodes(Gmsh *gmsh, ElementType type) {
  Scanner *scanner = &gmsh->scanner;
  for (int k = 0; k < type.nodes; k++) {
    int64_t tag = 0;
    TRY(scan_integer(scanner, gmsh->version_4 ? UINT64 : INT32, &tag));
    const int vertex = id_table_find(&gmsh->nodes, (uint64_t)tag);
    if (vertex == NOT_FOUND)
      return REFUSE_SCAN(scanner, "node %" PRId64 " is out of range: $Nodes has no such tag", tag);
    if (k < type.corners)
      TRY(mesh_add_corner(gmsh->mesh, vertex));
  }
  if (type.corners == 0)
    return HONE_OK;
  return mesh_end_piece(gmsh->mesh, type.dimension == 2, scanner_line(scanner));
}

static Status read_element_tag(Gmsh *gmsh) {
  Scanner *scanner = &gmsh->scanner;
  scanner->item = NULL;
  TRY(scan_integer(scanner, gmsh->version_4 ? UINT64 : INT32, &scanner->item_number));
  scanner->item = "element";
  return HONE_OK;
}

static Status read_block_4(Gmsh *gmsh) {
  int64_t block[3] = {0, 0, 0}; /* dimension, entity, type */
  int64_t count = 0;
  ElementType type = {0};
  gmsh->scanner.item = NULL;
  TRY(scan_integers(gmsh, INT32, 3, block));
  TRY(scan_integer(&gmsh->scanner, UINT64, &count));
  TRY(find_type(gmsh, block[2], &type));
  gmsh->mesh->layer = id_table_find(&gmsh->entities, key_of(block[0], block[1]));
  if (gmsh->mesh->layer == NOT_FOUND)
    TRY(mesh_set_layer(gmsh->mesh, ""));
  for (int64_t k = 0; k < count; k++) {
    TRY(read_element_tag(gmsh));
    TRY(read_element_nodes(gmsh, type));
  }
  return HONE_OK;
}

/* Binary data has a header for each run of like elements; text has the type in each line. */
static Status read_run_2(Gmsh *gmsh, int64_t *left) {
  int64_t run[3] = {0, 1, 0}; /* type, elements, tags of each */
  if (gmsh->binary)
    TRY(scan_integers(gmsh, INT32, 3, run));
  for (int64_t k = 0; k < run[1]; k++, --*left) {
    ElementType type = {0};
    int64_t group = 0;
    TRY(read_element_tag(gmsh));
    if (!gmsh->binary) {
      TRY(scan_integer(&gmsh->scanner, INT32, &run[0]));
      TRY(scan_integer(&gmsh->scanner, INT32, &run[2]));
    }
    TRY(find_type(gmsh, run[0], &type));
    TRY(scan_integers(gmsh, INT32, run[2] > 0, &group));
    TRY(scan_past_all(gmsh, INT32, run[2] > 0 ? run[2] - 1 : 0));
    TRY(enter_group(gmsh, type.dimension, group));
    TRY(read_element_nodes(gmsh, type));
  }
  return HONE_OK;
}

static Status read_elements(Gmsh *gmsh) {
  int64_t left = 0;
  TRY(read_count(gmsh, &left));
  for (; gmsh->version_4 && left > 0; left--)
    TRY(read_block_4(gmsh));
  while (left > 0)
    TRY(read_run_2(gmsh, &left));
  return HONE_OK;
}

/* A section that has been read must end at once; any other is passed over. */
static Status end_section(Gmsh *gmsh, const char *end, bool was_read) {
  Scanner *scanner = &gmsh->scanner;
  scanner->item = NULL;
  for (scan_space(scanner); !scanner_done(scanner); scan_space(scanner)) {
    scan_rest(scanner);
    if (same_word(scanner->word, end)) {
      scanner->binary = false;
      return HONE_OK;
    }
    if (was_read && !scanner_done(scanner))
      return REFUSE_SCAN(scanner, "expected %s: the section holds more than it counts", end);
  }
  return REFUSE_SCAN(scanner, "the file is cut off before %s", end);
}

static Status read_section(Gmsh *gmsh) {
  static Status (*const READERS[])(Gmsh *) = {read_format, read_group_names, read_entities,
                                              read_nodes, read_elements};
  Scanner *scanner = &gmsh->scanner;
  const int known = words_find(
      WORDS("$MeshFormat", "$PhysicalNames", "$Entities", "$Nodes", "$Elements"), scanner->word);
  if (scanner->word[0] != '$')
    return REFUSE_SCAN(scanner, "expected a Gmsh section such as $Nodes, not '%.40s'",
                       scanner->word);
  if (same_word(scanner->word, "$PartitionedEntities"))
    return REFUSE_SCAN(scanner, "the mesh is partitioned: save it whole");
  char end[48];
  (void)snprintf(end, sizeof end, "$End%.40s", scanner->word + 1);
  if (known >= 0)
    TRY(READERS[known](gmsh));
  return end_section(gmsh, end, known >= 0);
}

Status read_gmsh(Mesh *mesh) {
  Scanner first = {.file = &mesh->file};
  scan_next_line(&first);
  (void)scan_word(&first);
  Gmsh gmsh = {.mesh = mesh};
  gmsh.binary = mesh->file.bytes[0] == '$' && scan_word(&first) && strcmp(first.word, "1") == 0;
  Scanner *scanner = &gmsh.scanner;
  TRY(mesh_scanner(mesh, gmsh.binary, scanner));
  scanner->free_form = true;
  for (scan_space(scanner); scan_word(scanner); scan_space(scanner))
    TRY(read_section(&gmsh));
  return HONE_OK;
}
