/* From a mesh's vertices and pieces to nodes and members. */
#ifndef HONE_INPUT_MESH_WELD_H
#define HONE_INPUT_MESH_WELD_H

#include "input/frame.h"
#include "input/mesh/mesh.h"

/* Adds a node for each group of vertices within `tolerance`, and points the mesh's corners at the
   nodes. A negative tolerance asks for the default. */
Status weld_nodes(Frame *frame, Mesh *mesh, double tolerance);

/* Then adds a member for each distinct edge, and gives the reader the faces and their boundary. */
Status weld_members(Frame *frame, Mesh *mesh);

/* Then remarks on nodes that almost meet each other, or lie on a member that passes them by. */
Status remark_on_near_misses(const Mesh *mesh);

#endif
