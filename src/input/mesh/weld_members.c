#include "input/mesh/weld.h"

typedef struct {
  int node[2];
  int layer, line;
  int faces;  /* that it borders */
  bool drawn; /* as a line, and not only as a face's side */
} Edge;

typedef struct {
  Reader *reader;
  const Mesh *mesh;
  int *layer_shapes; /* the section named like each layer, or NOT_FOUND */
  LIST(Edge) edges;
  IdTable edge_table, face_table;
  IntList face_starts, face_corners;
  int repeated_edges, repeated_faces, collapsed_edges, disputed_edges;
} Welder;

/* A layer named like a section goes before one that is not, and a line before a face's side. */
static Status resolve_repeat(Welder *welder, Edge *edge, const Piece *piece) {
  const char *const *layers = welder->mesh->layers.names.items;
  const int held = welder->layer_shapes[edge->layer];
  const int offered = welder->layer_shapes[piece->layer];
  const bool both_lines = edge->drawn && !piece->face;
  const bool dispute = held != NOT_FOUND && offered != NOT_FOUND && held != offered;
  if (dispute && both_lines)
    return REFUSE(welder->reader->error, ((Place){welder->mesh->file.path, piece->line}),
                  "this line, on '%s', repeats one on '%s' (line %d): a member has one section",
                  layers[piece->layer], layers[edge->layer], edge->line);
  welder->repeated_edges += both_lines;
  welder->disputed_edges += dispute && piece->face && !edge->drawn;
  if (offered != NOT_FOUND && (held == NOT_FOUND || !piece->face))
    edge->layer = piece->layer;
  return HONE_OK;
}

static Status add_edge(Welder *welder, int a, int b, const Piece *piece) {
  Arena *arena = welder->reader->scratch;
  int index = id_table_find(&welder->edge_table, pair_key(a, b));
  if (index == NOT_FOUND) {
    index = welder->edges.count;
    TRY(id_table_set(&welder->edge_table, arena, pair_key(a, b), index));
    TRY(APPEND(arena, welder->edges, (Edge){{a, b}, piece->layer, piece->line, 0, false}));
  } else {
    TRY(resolve_repeat(welder, &welder->edges.items[index], piece));
  }
  welder->edges.items[index].faces += piece->face;
  welder->edges.items[index].drawn |= !piece->face;
  return HONE_OK;
}

static Status add_chain(Welder *welder, const Piece *piece, const int *nodes, int count) {
  for (int k = 0; k + 1 < count; k++) {
    if (nodes[k] != nodes[k + 1])
      TRY(add_edge(welder, nodes[k], nodes[k + 1], piece));
    else
      welder->collapsed_edges++;
  }
  return HONE_OK;
}

/* The same for any starting corner and either way round. */
static uint64_t face_key(const int *nodes, int count) {
  uint64_t sum = 0;
  for (int k = 0; k < count; k++) {
    const uint64_t side = pair_key(nodes[k], nodes[(k + 1) % count]);
    uint64_t hash = hash_bytes(HASH_START, &side, sizeof side);
    hash = (hash ^ hash >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
    sum += hash ^ hash >> 32;
  }
  return sum;
}

static Status add_face(Welder *welder, const Piece *piece, const int *written) {
  Arena *arena = welder->reader->scratch;
  IntList *corners = &welder->face_corners;
  const int first = corners->count;
  for (int k = 0; k < piece->count; k++) /* a triangle may be written with a corner twice */
    if (written[k] != written[(k + piece->count - 1) % piece->count])
      TRY(APPEND(arena, *corners, written[k]));
  const int count = corners->count - first;
  if (count == 0)
    return HONE_OK;
  const int *nodes = &corners->items[first];
  const uint64_t key = face_key(nodes, count);
  const bool repeated = id_table_find(&welder->face_table, key) != NOT_FOUND;
  if (count < 3 || repeated) {
    welder->repeated_faces++;
    corners->count = first;
    return HONE_OK;
  }
  TRY(id_table_set(&welder->face_table, arena, key, 0));
  TRY(APPEND(arena, welder->face_starts, corners->count));
  TRY(add_chain(welder, piece, nodes, count));
  return add_edge(welder, nodes[count - 1], nodes[0], piece);
}

static Status add_members(Frame *frame, const Welder *welder) {
  const Mesh *mesh = welder->mesh;
  Source source = {.error = frame->reader->error, .file = mesh->file.path};
  if (welder->edges.count == 0)
    return REFUSE(source.error, ((Place){source.file, 0}),
                  "no member is left after merging: the tolerance is too large");
  TRY(frame_reserve_members(frame, welder->edges.count));
  for (int k = 0; k < welder->edges.count; k++) {
    const Edge *edge = &welder->edges.items[k];
    const Field at = {&source, "edge", NULL, edge->line};
    const char *layer = mesh->layers.names.items[edge->layer];
    Member member = frame->defaults;
    member.id = k + 1;
    member.node[0] = edge->node[0];
    member.node[1] = edge->node[1];
    member.place = field_place(at);
    source_about_id(&source, "member", member.id);
    if (welder->layer_shapes[edge->layer] != NOT_FOUND)
      member.shape = welder->layer_shapes[edge->layer];
    if (member.shape < 0 && *layer)
      return REFUSE_FIELD(at,
                          "no section is named like its layer or group '%s', and member_defaults "
                          "gives none; geometry's layers can leave it out",
                          layer);
    TRY(frame_add_member(frame, at, member));
  }
  return HONE_OK;
}

static Status keep_faces(const Welder *welder) {
  Reader *reader = welder->reader;
  Faces *faces = &reader->faces;
  *faces = (Faces){welder->face_starts.count - 1, welder->face_starts.items,
                   welder->face_corners.items, NULL, reader->model->node_count};
  TRY(TAKE(reader->scratch, faces->on_boundary, faces->node_count));
  for (int k = 0; k < welder->edges.count; k++)
    for (int side = 0; side < 2; side++)
      faces->on_boundary[welder->edges.items[k].node[side]] |= welder->edges.items[k].faces == 1;
  return HONE_OK;
}

/* Where some layers are named like sections, one that is not may be a slip of the pen. */
static Status remark_on_layers(const Frame *frame, const Welder *welder) {
  const Edge *plain = NULL;
  int named = 0;
  for (int k = welder->edges.count - 1; k >= 0; k--)
    if (welder->layer_shapes[welder->edges.items[k].layer] == NOT_FOUND)
      plain = &welder->edges.items[k];
    else
      named++;
  if (!plain || named == 0)
    return HONE_OK;
  const char *layer = welder->mesh->layers.names.items[plain->layer];
  return reader_warn(welder->reader,
                     "%s: members whose layer or group, such as '%s', names no section take the "
                     "default, '%s' (%d)",
                     welder->mesh->file.path, *layer ? layer : "(none)",
                     welder->reader->model->shapes[frame->defaults.shape].name,
                     welder->edges.count - named);
}

static Status remark_on_counts(const Welder *welder) {
  const struct {
    int count;
    const char *what;
    bool warning;
  } counts[] = {
      {welder->repeated_edges, "dropped repeated edges", false},
      {welder->collapsed_edges, "dropped edges whose two ends merged", true},
      {welder->repeated_faces, "dropped faces that are repeated or have no area", false},
      {welder->disputed_edges, "edges between faces of two sections take the first face's", true},
      {welder->mesh->left_out, "left out lines and faces on other layers", false}};
  for (size_t k = 0; k < sizeof counts / sizeof *counts; k++)
    if (counts[k].count > 0)
      TRY(reader_tell(welder->reader, counts[k].warning, "%s: %s (%d)", welder->mesh->file.path,
                      counts[k].what, counts[k].count));
  return HONE_OK;
}

Status weld_members(Frame *frame, Mesh *mesh) {
  Reader *reader = frame->reader;
  Welder welder = {.reader = reader, .mesh = mesh};
  TRY(APPEND(reader->scratch, welder.face_starts, 0));
  TRY(TAKE(reader->scratch, welder.layer_shapes, mesh->layers.names.count));
  for (int k = 0; k < mesh->layers.names.count; k++)
    welder.layer_shapes[k] = name_table_find(&reader->shape_names, mesh->layers.names.items[k]);
  for (int k = 0; k < mesh->pieces.count; k++) {
    const Piece *piece = &mesh->pieces.items[k];
    const int *nodes = &mesh->corners.items[piece->first];
    TRY(piece->face ? add_face(&welder, piece, nodes)
                    : add_chain(&welder, piece, nodes, piece->count));
  }
  TRY(add_members(frame, &welder));
  TRY(keep_faces(&welder));
  TRY(remark_on_counts(&welder));
  return remark_on_layers(frame, &welder);
}
