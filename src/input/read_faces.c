/* `faces`: polygons on listed nodes, which carry load as a mesh's faces do. */
#include <inttypes.h>

#include "base/random.h"
#include "input/reader.h"

typedef struct {
  Reader *reader;
  IntList starts, corners;
  IdTable sides; /* a pair of nodes to the number of faces that it borders */
  IdTable seen;  /* a hash of the corners, in any order, to their face's line */
} FaceRows;

static uint64_t side_key(const FaceRows *rows, int face, int corner) {
  const int *start = rows->starts.items + face, *corners = rows->corners.items;
  return pair_key(corners[corner], corners[corner + 1 < start[1] ? corner + 1 : start[0]]);
}

static Status read_corners(FaceRows *rows, Field row, uint64_t *set) {
  Reader *reader = rows->reader;
  if (!field_is(row, VALUE_LIST) || field_count(row) < 3)
    return REFUSE_FIELD(row, "a face is a list of three or more nodes, in order round it");
  row.key = "nodes";
  TRY(select_nodes(reader, row, (Leniency){false, false}));
  for (int k = 0; k < reader->selected.count; k++) {
    const int64_t id = reader->model->nodes[reader->selected.items[k]].id;
    TRY(APPEND(reader->scratch, rows->corners, id_table_find(&reader->node_ids, (uint64_t)id)));
    *set += random_bits(0, (uint64_t)id);
  }
  return APPEND(reader->scratch, rows->starts, rows->corners.count);
}

static Status read_face(FaceRows *rows, Field row) {
  Arena *scratch = rows->reader->scratch;
  const int face = rows->starts.count - 1;
  uint64_t set = 0;
  TRY(read_corners(rows, row, &set));
  const int earlier = id_table_find(&rows->seen, set);
  if (earlier != NOT_FOUND)
    return REFUSE_FIELD(row, "the face is repeated: line %d has it too", earlier);
  TRY(id_table_set(&rows->seen, scratch, set, row.line));
  for (int k = rows->starts.items[face]; k < rows->corners.count; k++) {
    const uint64_t key = side_key(rows, face, k);
    TRY(id_table_set(&rows->sides, scratch, key,
                     id_table_find(&rows->sides, key) == NOT_FOUND ? 1 : 2));
  }
  return HONE_OK;
}

static Status keep_faces(const FaceRows *rows, int node_count) {
  Faces *faces = &rows->reader->faces;
  *faces =
      (Faces){rows->starts.count - 1, rows->starts.items, rows->corners.items, NULL, node_count};
  TRY(TAKE(rows->reader->scratch, faces->on_boundary, node_count));
  for (int f = 0; f < faces->count; f++)
    for (int k = faces->start[f]; k < faces->start[f + 1]; k++) {
      const uint64_t key = side_key(rows, f, k);
      if (id_table_find(&rows->sides, key) == 1)
        faces->on_boundary[key >> 32] = faces->on_boundary[(uint32_t)key] = true;
    }
  return HONE_OK;
}

Status read_faces(Reader *reader, Field root) {
  const Field list = field_get(root, "faces");
  FaceRows rows = {.reader = reader};
  if (!list.value)
    return HONE_OK;
  source_about(root.source, "faces", NULL);
  if (field_get(root, "geometry").value)
    return REFUSE_FIELD(list, "geometry brings its own faces: give one or the other");
  if (!field_is(list, VALUE_LIST) || field_count(list) == 0)
    return REFUSE_FIELD(list, "faces must be a list of one or more faces, each a list of nodes");
  TRY(APPEND(reader->scratch, rows.starts, 0));
  for (int k = 0; k < field_count(list); k++)
    TRY(read_face(&rows, field_item(list, k)));
  return keep_faces(&rows, reader->written_nodes);
}
