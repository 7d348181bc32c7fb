#include "input/mesh/mesh.h"

Status mesh_scanner(Mesh *mesh, bool binary, Scanner *scanner) {
  *scanner = (Scanner){.file = &mesh->file, .error = mesh->reader->error, .line = 1};
  TRY(mesh_set_layer(mesh, ""));
  return binary ? HONE_OK : reader_decode(mesh->reader, &mesh->file);
}

bool mesh_prefers_layer(const Mesh *mesh, const char *name) {
  const bool chosen = mesh->wanted.names.count > 0;
  return name_table_find(chosen ? &mesh->wanted : &mesh->reader->shape_names, name) != NOT_FOUND;
}

Status mesh_set_layer(Mesh *mesh, const char *name) {
  mesh->layer = name_table_find_exact(&mesh->layers, name);
  if (mesh->layer != NOT_FOUND)
    return HONE_OK;
  mesh->layer = mesh->layers.names.count;
  name = arena_copy_text(mesh->reader->scratch, name);
  return name ? name_table_add(&mesh->layers, mesh->reader->scratch, name) : HONE_SYSTEM;
}

bool mesh_layer_is_wanted(const Mesh *mesh) {
  return mesh->wanted.names.count == 0 ||
         mesh_prefers_layer(mesh, mesh->layers.names.items[mesh->layer]);
}

Status mesh_add_vertex(Mesh *mesh, Vertex vertex) {
  return APPEND(mesh->reader->scratch, mesh->vertices, vertex);
}

Status mesh_add_corner(Mesh *mesh, int vertex) {
  return APPEND(mesh->reader->scratch, mesh->corners, vertex);
}

Status mesh_end_piece(Mesh *mesh, bool face, int line) {
  const int first = mesh->next_piece_corner;
  const Piece piece = {first, mesh->corners.count - first, mesh->layer, line, face};
  if (!mesh_layer_is_wanted(mesh)) {
    mesh->corners.count = first;
    mesh->left_out++;
    return HONE_OK;
  }
  if (piece.count < (face ? 3 : 2))
    return REFUSE(mesh->reader->error, ((Place){mesh->file.path, line}),
                  "a %s has only %d of the %d vertices it needs: is the file cut off?",
                  face ? "face" : "line", piece.count, face ? 3 : 2);
  mesh->next_piece_corner = mesh->corners.count;
  return APPEND(mesh->reader->scratch, mesh->pieces, piece);
}

Status mesh_remark_if_unfinished(const Mesh *mesh) {
  const TextFile *file = &mesh->file;
  if (file->size == 0 || !ascii_digit(file->bytes[file->size - 1]))
    return HONE_OK;
  return reader_warn(mesh->reader, "%s ends in a number with no line break: is it cut off?",
                     file->path);
}
