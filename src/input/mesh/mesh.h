/* What a geometry file holds, before anything is merged. */
#ifndef HONE_INPUT_MESH_MESH_H
#define HONE_INPUT_MESH_MESH_H

#include "input/mesh/scanner.h"
#include "input/reader.h"

typedef struct {
  double x[3];
  int64_t id; /* 0 where the format does not number its vertices */
  int line;
} Vertex;

/* A chain of lines, or a face. */
typedef struct {
  int first, count; /* in Mesh.corners */
  int layer, line;
  bool face;
} Piece;

typedef struct {
  Reader *reader;
  TextFile file;
  NameTable wanted; /* the layers to import; empty for all */
  LIST(Vertex) vertices;
  LIST(Piece) pieces;
  IntList corners; /* indices of vertices */
  int next_piece_corner;
  NameTable layers; /* "" for none */
  int layer;        /* that new pieces go to */
  int left_out;     /* pieces on layers that are not wanted */
  const char *unit; /* of length, where the file names one of ours; or NULL */
} Mesh;

/* A scanner at the start of the file, which is decoded first unless it is `binary`. */
Status mesh_scanner(Mesh *mesh, bool binary, Scanner *scanner);

/* Whether the name is a wanted layer's or, if all are wanted, a section's. */
bool mesh_prefers_layer(const Mesh *mesh, const char *name);
Status mesh_set_layer(Mesh *mesh, const char *name);
bool mesh_layer_is_wanted(const Mesh *mesh);

Status mesh_add_vertex(Mesh *mesh, Vertex vertex);
Status mesh_add_corner(Mesh *mesh, int vertex);
/* Makes a piece of the corners added since the last one. `line` is its place. */
Status mesh_end_piece(Mesh *mesh, bool face, int line);

/* A text format with no end mark shows that it is cut off only by its last line. */
Status mesh_remark_if_unfinished(const Mesh *mesh);

Status read_obj(Mesh *mesh);
Status read_ply(Mesh *mesh);
Status read_dxf(Mesh *mesh);
Status read_gmsh(Mesh *mesh);

#endif
