/* Wavefront OBJ: vertices, faces, polylines, and the curves of degree 1 that Rhino writes. */
#include <inttypes.h>
#include <string.h>

#include "input/mesh/mesh.h"

enum { GROUP, OBJECT, MATERIAL, LABEL_KINDS };

typedef struct {
  char text[sizeof((Scanner *)0)->word];
} Label;

typedef struct {
  Mesh *mesh;
  Scanner scanner;
  Label labels[LABEL_KINDS];
  int64_t degree;
  int64_t highest_index; /* a face may come before its vertices */
  int highest_line;
} Obj;

static bool scan_argument(Scanner *scanner) {
  return scan_word(scanner) && scanner->word[0] != '#';
}

static Status read_vertex(Obj *obj) {
  Vertex vertex = {.id = obj->mesh->vertices.count + 1, .line = obj->scanner.line};
  for (int k = 0; k < 3; k++)
    TRY(scan_number(&obj->scanner, FLOAT64, &vertex.x[k]));
  return mesh_add_vertex(obj->mesh, vertex);
}

static Status refuse_index(const Obj *obj, int64_t index) {
  return REFUSE_SCAN(&obj->scanner,
                     "vertex index %" PRId64 " is out of range: they run from 1 to %d", index,
                     obj->mesh->vertices.count);
}

/* An index may have a texture's and a normal's after it. A negative one counts back. */
static Status read_piece(Obj *obj, bool face) {
  Scanner *scanner = &obj->scanner;
  const int count = obj->mesh->vertices.count;
  while (scan_argument(scanner)) {
    int64_t index = 0;
    scanner->word[strcspn(scanner->word, "/")] = '\0';
    TRY(word_integer(scanner, &index));
    if (index == 0 || index < -count || index > INT32_MAX)
      return refuse_index(obj, index);
    if (index > obj->highest_index) {
      obj->highest_index = index;
      obj->highest_line = scanner->line;
    }
    TRY(mesh_add_corner(obj->mesh, (int)(index > 0 ? index - 1 : count + index)));
  }
  return mesh_end_piece(obj->mesh, face, scanner->line);
}

static Status read_curve(Obj *obj) {
  if (obj->degree != 1 && mesh_layer_is_wanted(obj->mesh))
    return REFUSE_SCAN(&obj->scanner, "members are straight: export this curve as a polyline");
  TRY(scan_past(&obj->scanner, FLOAT64));
  TRY(scan_past(&obj->scanner, FLOAT64));
  return read_piece(obj, false);
}

/* A `g` line may list several groups, or be one name with spaces in it. */
static void read_label(Obj *obj, int kind) {
  Scanner words = obj->scanner;
  Label *label = &obj->labels[kind];
  scan_rest(&obj->scanner);
  memcpy(label->text, obj->scanner.word, sizeof label->text);
  while (kind == GROUP && !mesh_prefers_layer(obj->mesh, label->text) && scan_argument(&words))
    if (mesh_prefers_layer(obj->mesh, words.word))
      memcpy(label->text, words.word, sizeof label->text);
}

static Status choose_layer(Obj *obj) {
  for (int kind = 0; kind < LABEL_KINDS; kind++)
    if (mesh_prefers_layer(obj->mesh, obj->labels[kind].text))
      return mesh_set_layer(obj->mesh, obj->labels[kind].text);
  return mesh_set_layer(obj->mesh, obj->labels[*obj->labels[GROUP].text ? GROUP : OBJECT].text);
}

static Status read_statement(Obj *obj) {
  Scanner *scanner = &obj->scanner;
  const char *word = scanner->word;
  const int label = words_find(WORDS("g", "o", "usemtl"), word);
  if (same_word(word, "v"))
    return read_vertex(obj);
  if (same_word(word, "f") || same_word(word, "l"))
    return read_piece(obj, same_word(word, "f"));
  if (same_word(word, "deg"))
    return scan_integer(scanner, INT32, &obj->degree);
  if (same_word(word, "curv"))
    return read_curve(obj);
  if (same_word(word, "surf") && mesh_layer_is_wanted(obj->mesh))
    return REFUSE_SCAN(scanner, "a free-form surface has no members: export it as a mesh");
  if (label >= 0) {
    read_label(obj, label);
    TRY(mesh_set_layer(obj->mesh, obj->labels[label].text)); /* known, even if not chosen */
    return choose_layer(obj);
  }
  const Words idle =
      WORDS("vt", "vn", "vp", "p", "s", "mg", "mtllib", "maplib", "usemap", "cstype", "parm", "end",
            "curv2", "surf", "trim", "hole", "scrv", "sp", "con", "bmat", "step", "bevel", "lod",
            "ctech", "stech", "c_interp", "d_interp", "shadow_obj", "trace_obj");
  if (words_find(idle, word) < 0)
    return REFUSE_SCAN(scanner, "'%.40s' is not an OBJ statement", word);
  while (scan_argument(scanner))
    continue;
  return HONE_OK;
}

Status read_obj(Mesh *mesh) {
  Obj obj = {.mesh = mesh};
  TRY(mesh_scanner(mesh, false, &obj.scanner));
  for (; !scanner_done(&obj.scanner); scan_next_line(&obj.scanner))
    if (scan_argument(&obj.scanner))
      TRY(read_statement(&obj));
  obj.scanner.line = obj.highest_line;
  if (obj.highest_index > mesh->vertices.count)
    return refuse_index(&obj, obj.highest_index);
  return mesh_remark_if_unfinished(mesh);
}
